// Orients triangles by a flood fill across their edges, and finds two-sided pieces by a hash in which the two windings
// of a face cancel.
#include "Cast/dexelOrientation.h"

#include "Mesh/dexelTopology.h"

namespace dexel::detail
{
namespace
{

/** Returns whether a triangle's indices rise when they are read from the least one. That holds for exactly one of the
 * two windings of a face. */
bool
IsRising(const Triangle & t)
{
  return static_cast<int>(t[0] < t[1]) + static_cast<int>(t[1] < t[2]) + static_cast<int>(t[2] < t[0]) == 2;
}

/** Returns a hash of a face, which changes its sign with the winding. */
std::uint64_t
HashFace(const Triangle & t)
{
  const auto          mixed = [&](int corner) { return MixBits(std::uint64_t{ t[corner] } + 1); };
  const std::uint64_t hash = MixBits(mixed(0) + mixed(1) + mixed(2));
  return IsRising(t) ? hash : 0 - hash;
}

} // namespace

void
OrientTriangles(Mesh & mesh)
{
  // Two triangles that alone share an edge. They are opposed if they run along it the same way.
  struct Link
  {
    std::array<std::uint32_t, 2> triangles;
    bool                         opposed;
  };
  std::vector<Link> links;
  ForEachEdge(mesh, [&](Ray<EdgeUse> uses) {
    if (uses.size() == 2)
    {
      links.push_back({ { uses[0].triangle, uses[1].triangle }, uses[0].from == uses[1].from });
    }
  });
  if (std::none_of(links.begin(), links.end(), [](const Link & link) { return link.opposed; }))
  {
    return;
  }
  const Groups linksOf(mesh.triangles.size(), links.size(), [&](std::size_t i, const auto & add) {
    add(links[i].triangles[0]);
    add(links[i].triangles[1]);
  });

  // A triangle's facing is 1 if it agrees with the first of its sheet, -1 if it does not, and 0 until it is reached.
  std::vector<int>           facing(mesh.triangles.size());
  std::vector<std::uint32_t> sheet;
  for (std::uint32_t seed = 0; seed < facing.size(); ++seed)
  {
    if (facing[seed] != 0)
    {
      continue;
    }
    facing[seed] = 1;
    sheet = { seed };
    double vote = 0;
    for (std::size_t i = 0; i < sheet.size(); ++i)
    {
      const std::uint32_t triangle = sheet[i];
      vote += facing[triangle] * Norm(AreaVector(CornersOf(mesh, mesh.triangles[triangle])));
      for (const std::uint32_t link : linksOf[triangle])
      {
        const std::uint32_t other = links[link].triangles[links[link].triangles[0] == triangle];
        if (facing[other] == 0)
        {
          facing[other] = links[link].opposed ? -facing[triangle] : facing[triangle];
          sheet.push_back(other);
        }
      }
    }
    for (const std::uint32_t triangle : sheet)
    {
      if ((facing[triangle] < 0) != (vote < 0))
      {
        std::swap(mesh.triangles[triangle][1], mesh.triangles[triangle][2]);
      }
    }
  }
}

bool
RemoveBackFaces(Mesh & mesh)
{
  struct Piece
  {
    /** Sums of hashes: 0 if every face has both windings, and 0 if one winding of each makes a closed surface. */
    std::uint64_t faces = 0;
    std::uint64_t boundary = 0;

    std::uint32_t apex = NoIndex;
    double        volume = 0;
  };
  const std::vector<std::uint32_t> pieceOf = FindVertexPieces(mesh);
  std::vector<Piece> pieces(pieceOf.empty() ? 0 : *std::max_element(pieceOf.begin(), pieceOf.end()) + std::size_t{ 1 });
  const auto         pieceWith = [&](const Triangle & t) -> Piece & { return pieces[pieceOf[t[0]]]; };
  for (const Triangle & t : mesh.triangles)
  {
    pieceWith(t).faces += HashFace(t);
  }

  // One winding of each face of the two-sided pieces.
  Mesh                     fronts;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    if (pieceWith(mesh.triangles[i]).faces == 0 && IsRising(mesh.triangles[i]))
    {
      fronts.triangles.push_back(mesh.triangles[i]);
      places.push_back(i);
    }
  }
  if (places.empty())
  {
    return false;
  }
  fronts.vertices = mesh.vertices;
  OrientTriangles(fronts);
  for (const Triangle & t : fronts.triangles)
  {
    Piece & piece = pieceWith(t);
    if (piece.apex == NoIndex)
    {
      piece.apex = t[0];
    }
    piece.boundary += HashBoundary(t[0], t[1], t[2]);
    piece.volume += VolumeUnder(CornersOf(mesh, t), mesh.vertices[piece.apex]);
  }

  // An open piece keeps both sides. With only one, it would disturb the winding number of what lies around it.
  const auto        isClosedAndTwoSided = [](const Piece & piece) { return piece.faces == 0 && piece.boundary == 0; };
  std::vector<bool> keep(mesh.triangles.size());
  for (std::size_t i = 0; i < keep.size(); ++i)
  {
    keep[i] = !isClosedAndTwoSided(pieceWith(mesh.triangles[i]));
  }
  bool changed = false;
  for (std::size_t i = 0; i < places.size(); ++i)
  {
    const Triangle & t = fronts.triangles[i];
    if (isClosedAndTwoSided(pieceWith(t)))
    {
      mesh.triangles[places[i]] = pieceWith(t).volume < 0 ? Triangle{ t[0], t[2], t[1] } : t;
      keep[places[i]] = true;
      changed = true;
    }
  }
  if (changed)
  {
    mesh = SelectTriangles(mesh, keep);
  }
  return changed;
}

} // namespace dexel::detail
