// Estimates how far a contour turns across each triangle, from the mean normals at its corners. The estimates are
// counted in blocks of the lattice, and the counts of a block and its 26 neighbours give the block's texture.
#include "Contour/dexelKinks.h"

#include <optional>
#include <unordered_map>
#include <utility>

namespace dexel::detail
{
namespace
{

/** A block is this many steps each way. */
constexpr int BlockSize = 8;
constexpr int LayersInSlab = SlabSize / BlockSize;

// The angles below are in radians. They and the shares were chosen from the counts on drilled plates and boxes, and on
// offsets of a mandible and a pelvis, at pitches of 0.2 to 0.25 mm.

/** A triangle is flat if the normals around its three corners spread by less than this in all. */
constexpr float FlatSpread = 0.025F;

/** The least kink that counts on a flat, a curved and a rough surface. */
constexpr float ShallowKink = 0.3F;
constexpr float SharpKink = 0.6F;
constexpr float SteepKink = 1.11F;

/** No smooth surface with a radius of six steps or more has a kink as large as this. */
constexpr float ModerateKink = 0.45F;

/** The numbers of triangles in some blocks. A moderate kink lies between ModerateKink and SteepKink. */
struct Counts
{
  int all = 0;
  int flat = 0;
  int moderate = 0;
  int steep = 0;
};

Texture
Classify(const Counts & counts)
{
  constexpr double fringeOfSteep = 0.7;
  constexpr double allowedPerFlat = 0.3;
  constexpr double leastRoughShare = 0.04;
  constexpr double leastFlatShare = 0.35;

  // A steep crease has a fringe of moderate kinks, and flat faces may meet at any angle. Moderate kinks beyond those
  // are roughness.
  if (counts.moderate - fringeOfSteep * counts.steep - allowedPerFlat * counts.flat > leastRoughShare * counts.all)
  {
    return Texture::Rough;
  }
  return counts.flat > leastFlatShare * counts.all ? Texture::Flat : Texture::Curved;
}

/** A block that the surface passes through. */
struct Block
{
  Counts counts;

  /** It is found when a kink first needs it. */
  std::optional<Texture> texture;
};

/** The blocks of one slab, by their keys, and all its kinks with their blocks' keys. */
struct Survey
{
  std::unordered_map<std::int64_t, Block> blocks;

  struct Candidate
  {
    std::uint32_t triangle;
    float         angle;
    std::int64_t  key;
  };
  std::vector<Candidate> candidates;
};

/** A block's key is the sum of its indices times these. The indices along axes 0 and 1 start at 1. */
constexpr std::int64_t RowKey = std::int64_t{ 1 } << 20;
constexpr std::int64_t LayerKey = std::int64_t{ 1 } << 40;

/** Returns the key of the block that holds a corner of a triangle of this slab. */
std::int64_t
KeyOf(const Vector & corner, std::size_t slab)
{
  const auto along = [&](int axis) { return static_cast<std::int64_t>(corner[axis] + 1) / BlockSize; };
  const auto lastLayer = static_cast<std::int64_t>(slab + 1) * LayersInSlab - 1;
  return (along(0) + 1) + RowKey * (along(1) + 1) + LayerKey * std::min(along(2), lastLayer);
}

/** Adds each triangle's area vector to the normal of each of its corners, and its area to the height. */
void
AddAreas(const Mesh & mesh, const Slab & slab, std::vector<Tangent> & tangents)
{
  for (std::uint32_t i = slab.firstTriangle; i < slab.lastTriangle; ++i)
  {
    const auto [x, y, z] = ToFloats(AreaVector(CornersOf(mesh, mesh.triangles[i])));
    const float area = std::sqrt(x * x + y * y + z * z);
    for (const std::uint32_t vertex : mesh.triangles[i])
    {
      Tangent & sum = tangents[vertex];
      sum.normal = { sum.normal[0] + x, sum.normal[1] + y, sum.normal[2] + z };
      sum.height += area;
    }
  }
}

/** Turns those sums into mean normals, and into the angles by which the triangles' normals spread around them. */
void
TakeMeans(const Slab & slab, std::vector<Tangent> & tangents)
{
  for (std::uint32_t i = slab.firstVertex; i < slab.lastVertex; ++i)
  {
    const auto [x, y, z] = tangents[i].normal;
    const float length = std::max(std::sqrt(x * x + y * y + z * z), 1e-30F);
    const float scale = 1 / length;
    tangents[i] = { { scale * x, scale * y, scale * z },
                    std::sqrt(std::max(2 - 2 * length / tangents[i].height, 0.0F)) };
  }
}

/** Returns about how far the surface turns along an edge: between the mean normals, and around each of them. */
float
EstimateTurn(const Tangent & a, const Tangent & b)
{
  const float cosine = a.normal[0] * b.normal[0] + a.normal[1] * b.normal[1] + a.normal[2] * b.normal[2];
  return a.height + b.height + std::sqrt(std::max(2 - 2 * cosine, 0.0F));
}

/** Counts the triangles of one slab by block, and lists its kinks. */
Survey
SurveySlab(const Mesh & mesh, const Slab & slab, std::size_t index, const std::vector<Tangent> & tangents)
{
  // A row of cells meets the same blocks as the row before it, so most of them are found in this small cache.
  constexpr std::size_t                                    cacheSize = 1024;
  std::array<std::pair<std::int64_t, Counts *>, cacheSize> cache{};

  Survey survey;
  for (std::uint32_t i = slab.firstTriangle; i < slab.lastTriangle; ++i)
  {
    const Triangle &   t = mesh.triangles[i];
    const std::int64_t key = KeyOf(mesh.vertices[t[0]], index);
    auto &             cached = cache[static_cast<std::size_t>(key) % cacheSize];
    if (cached.first != key)
    {
      cached = { key, &survey.blocks[key].counts };
    }
    const Tangent & a = tangents[t[0]];
    const Tangent & b = tangents[t[1]];
    const Tangent & c = tangents[t[2]];
    const float     spread = a.height + b.height + c.height;
    Counts &        counts = *cached.second;
    ++counts.all;
    counts.flat += spread < FlatSpread;
    if (spread > ShallowKink / 2)
    {
      const float angle = std::max(std::max(EstimateTurn(a, b), EstimateTurn(b, c)), EstimateTurn(c, a));
      counts.moderate += static_cast<int>(angle > ModerateKink) - static_cast<int>(angle > SteepKink);
      counts.steep += angle > SteepKink;
      if (angle > ShallowKink)
      {
        survey.candidates.push_back({ i, angle, key });
      }
    }
  }
  return survey;
}

/** Returns the texture of a block, from its own counts and those of its neighbours. */
Texture
FindTexture(const std::vector<Survey> & surveys, std::int64_t key)
{
  Counts sum;
  for (int i = 0; i < 27; ++i)
  {
    const std::int64_t other = key + (i % 3 - 1) + RowKey * (i / 3 % 3 - 1) + LayerKey * (i / 9 - 1);
    const auto         slab = static_cast<std::size_t>(other / LayerKey / LayersInSlab);
    if (other < 0 || slab >= surveys.size())
    {
      continue;
    }
    if (const auto block = surveys[slab].blocks.find(other); block != surveys[slab].blocks.end())
    {
      const Counts & own = block->second.counts;
      sum = { sum.all + own.all, sum.flat + own.flat, sum.moderate + own.moderate, sum.steep + own.steep };
    }
  }
  return Classify(sum);
}

/** Returns whether a kink of this angle is worth asking the exact surfaces about. */
bool
Matters(float angle, Texture texture, Creases creases)
{
  if (texture == Texture::Rough)
  {
    return creases == Creases::ByTexture && angle > SteepKink;
  }
  return texture == Texture::Flat || angle > SharpKink;
}

} // namespace

std::vector<std::vector<Kink>>
FindKinks(const Mesh &              mesh,
          const std::vector<Slab> & slabs,
          Creases                   creases,
          std::vector<Tangent> &    tangents,
          const Task &              task)
{
  const std::size_t count = slabs.size();
  tangents.clear();
  ResizeLarge(tangents, mesh.vertices.size(), task.Aside());
  ForAlternateSlabs(count, task.Part(0, 0.4), [&](std::size_t i) { AddAreas(mesh, slabs[i], tangents); });
  task.Part(0.4, 0.5).For(count, [&](std::size_t i) { TakeMeans(slabs[i], tangents); });

  std::vector<Survey> surveys(count);
  task.Part(0.5, 0.9).For(count, [&](std::size_t i) { surveys[i] = SurveySlab(mesh, slabs[i], i, tangents); });

  // A thread writes only the textures of its own slab's blocks, and reads only the counts of the others.
  std::vector<std::vector<Kink>> kinks(count);
  task.Part(0.9, 1).For(count, [&](std::size_t i) {
    std::int64_t lastKey = 0;
    Texture      texture = Texture::Flat;
    for (const auto & [triangle, angle, key] : std::exchange(surveys[i].candidates, {}))
    {
      if (std::exchange(lastKey, key) != key)
      {
        std::optional<Texture> & known = surveys[i].blocks.find(key)->second.texture;
        if (!known)
        {
          known = creases == Creases::All ? Texture::Flat : FindTexture(surveys, key);
        }
        texture = *known;
      }
      if (Matters(angle, texture, creases))
      {
        kinks[i].push_back({ triangle, angle, texture });
      }
    }
  });
  return kinks;
}

} // namespace dexel::detail
