// Finds feature points: the kinks of a contour, the exact tangent planes there, and where those meet.
#include "Contour/dexelFeatures.h"

#include "Cast/dexelLattice.h"

#include <Eigen/Eigenvalues>

namespace dexel::detail
{
namespace
{

std::array<float, 3>
ToFloats(const Vector & v)
{
  return { static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2]) };
}

/** A solid's surfaces, as seen from its lattice. */
class Surfaces
{
public:
  explicit Surfaces(const SolidData & solid)
    : m_Solid(solid)
    , m_Origin(FromLattice(Upright(solid.grid), {}))
    , m_Pitch(solid.grid.spacing[0])
  {}

  [[nodiscard]] std::uint32_t
  Count() const
  {
    return static_cast<std::uint32_t>(m_Solid.surfaces.size());
  }

  /** How far off its surface a vertex may lie. The ends of an offset's rays settle on one face, and beside a crease
   * that can leave them short of the other. */
  [[nodiscard]] double
  GetSlack() const
  {
    return m_Solid.grow != nullptr ? 0.2 : 1.0 / 32;
  }

  /** Along the ray of a vertex, which is off the nodes on that axis alone. */
  [[nodiscard]] Vector
  FindWayOut(const Vector & vertex) const
  {
    const Vector       node{ std::floor(vertex[0]), std::floor(vertex[1]), std::floor(vertex[2]) };
    const Ray<RealRun> ray = m_Solid.rays[0].At(static_cast<std::int64_t>(node[1]), static_cast<std::int64_t>(node[2]));
    const auto         holds = [&](const RealRun & run) { return run.begin <= node[0] && node[0] < run.end; };
    return (node[0] >= 0 && std::any_of(ray.begin(), ray.end(), holds) ? 1 : -1) * Normalized(vertex - node);
  }

  void
  Touch(std::uint32_t surface, std::vector<Contact> & contacts, double reach) const
  {
    for (Contact & contact : contacts)
    {
      contact.point = m_Origin + m_Pitch * contact.point;
    }
    m_Solid.surfaces[surface](contacts, reach * m_Pitch);
    for (Contact & contact : contacts)
    {
      contact.point = (1 / m_Pitch) * (contact.point - m_Origin);
    }
  }

private:
  const SolidData & m_Solid;
  Vector            m_Origin;
  double            m_Pitch;
};

/** Puts items in order of small blocks of the lattice, since surfaces answer fastest for points that lie together. */
template <typename T, typename TPointOf>
void
SortByBlock(std::vector<T> & items, const TPointOf & pointOf)
{
  std::vector<std::pair<std::uint64_t, std::uint32_t>> keys(items.size());
  for (std::uint32_t i = 0; i < items.size(); ++i)
  {
    const Vector & point = pointOf(items[i]);
    const auto     x = static_cast<std::uint64_t>(point[0] + 8) / 4;
    const auto     y = static_cast<std::uint64_t>(point[1] + 8) / 4;
    const auto     z = static_cast<std::uint64_t>(point[2] + 9) / 4;
    keys[i] = { (y / 4) << 40 | (x / 4) << 8 | (z & 3) << 4 | (y & 3) << 2 | (x & 3), i };
  }
  std::sort(keys.begin(), keys.end());
  std::vector<T> sorted;
  sorted.reserve(items.size());
  for (const auto & key : keys)
  {
    sorted.push_back(items[key.second]);
  }
  items.swap(sorted);
}

struct Question
{
  Vector *  vertex;
  Tangent * tangent;
  bool      isAtEdge;
};

constexpr double OnSurface = 0.005;

/** Moves a vertex along its edge of the lattice to its tangent plane, if that is near. */
void
Slide(Vector & vertex, Tangent & tangent, double margin)
{
  constexpr double furthest = 0.25;
  for (int axis = 0; axis < 3; ++axis)
  {
    const double node = std::floor(vertex[axis]);
    if (node != vertex[axis] && std::abs(tangent.height) < furthest * std::abs(tangent.normal[axis]))
    {
      const double to =
        std::clamp(vertex[axis] + tangent.height / tangent.normal[axis], node + margin, node + 1 - margin);
      tangent.height -= static_cast<float>((to - vertex[axis]) * tangent.normal[axis]);
      vertex[axis] = to;
    }
  }
}

/** Replaces mean normals by the planes of the surfaces that the vertices lie on. Where two coincide, the first wins. */
void
AskSurfaces(std::vector<Question> questions, const Surfaces & surfaces, double margin)
{
  std::vector<Contact> rays;
  for (const auto & [vertex, tangent, isAtEdge] : questions)
  {
    rays.push_back({ *vertex, surfaces.FindWayOut(*vertex) });
    tangent->surface = Tangent::Unknown;
  }
  for (std::uint32_t surface = 0; surface < surfaces.Count() && !rays.empty(); ++surface)
  {
    std::vector<Contact> contacts = rays;
    surfaces.Touch(surface, contacts, surfaces.GetSlack());
    std::size_t open = 0;
    for (std::size_t i = 0; i < rays.size(); ++i)
    {
      Tangent &    tangent = *questions[i].tangent;
      const Vector normal = std::copysign(1.0, Dot(contacts[i].normal, rays[i].normal)) * contacts[i].normal;
      const double height = Dot(normal, contacts[i].point - rays[i].point);
      const double best = tangent.surface == Tangent::Unknown ? Bounds::Far : std::abs(tangent.height);

      // The second step of a closing stands just off the input, and has lost the tips of its edges. Elsewhere it
      // may be leaving the input along a round.
      const bool coincides =
        questions[i].isAtEdge && best < surfaces.GetSlack() / 3 && Dot(normal, tangent.GetNormal()) > CreaseCosine;
      if (normal != Vector{} && std::abs(height) < best && !coincides)
      {
        tangent = { ToFloats(normal), static_cast<float>(height), surface };
      }
      if (tangent.surface == Tangent::Unknown || std::abs(tangent.height) > OnSurface)
      {
        questions[open] = questions[i];
        rays[open++] = rays[i];
      }
    }
    rays.resize(open);
  }
  for (std::size_t i = 0; i < rays.size(); ++i)
  {
    if (questions[i].tangent->surface != Tangent::Unknown)
    {
      Slide(*questions[i].vertex, *questions[i].tangent, margin);
    }
  }
}

/** Leaves the sum of the area vectors around each vertex in its normal, and the sum of the areas in its height. */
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

/** Turns those sums into mean normals, and the angles by which the normals spread around them. */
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

constexpr float LeastKink = 0.3F;

/** A triangle, and about how far the surface turns across it, in radians. */
struct Kink
{
  [[nodiscard]] bool
  MayTurn(double degrees) const
  {
    return ToDegrees(angle) > 0.85 * degrees;
  }

  std::uint32_t triangle;
  float         angle;
};

std::vector<Kink>
FindKinks(const Mesh & mesh, const Slab & slab, const std::vector<Tangent> & tangents)
{
  const auto across = [](const Tangent & a, const Tangent & b) {
    const float cosine = a.normal[0] * b.normal[0] + a.normal[1] * b.normal[1] + a.normal[2] * b.normal[2];
    return a.height + b.height + std::sqrt(std::max(2 - 2 * cosine, 0.0F));
  };
  std::vector<Kink> kinks;
  for (std::uint32_t i = slab.firstTriangle; i < slab.lastTriangle; ++i)
  {
    const Tangent & a = tangents[mesh.triangles[i][0]];
    const Tangent & b = tangents[mesh.triangles[i][1]];
    const Tangent & c = tangents[mesh.triangles[i][2]];
    if (a.height + b.height + c.height > LeastKink / 2)
    {
      if (const float angle = std::max({ across(a, b), across(b, c), across(c, a) }); angle > LeastKink)
      {
        kinks.push_back({ i, angle });
      }
    }
  }
  return kinks;
}

/** In degrees. A scan is creased all over by its own facets. That is no part of its shape, and restoring it would take
 * many times as long as all the rest. So where shallow kinks abound, only steep creases count; and one surface that is
 * mostly kinks has none worth the search. */
double
ChooseLeastCrease(const std::vector<std::vector<Kink>> & kinks, std::size_t triangles, std::size_t surfaces)
{
  constexpr double steep = 75;
  constexpr double few = 6000;

  double shallow = -few;
  for (const std::vector<Kink> & some : kinks)
  {
    shallow += static_cast<double>(
      std::count_if(some.begin(), some.end(), [&](const Kink & kink) { return !kink.MayTurn(steep); }));
  }
  const double share = shallow / static_cast<double>(triangles);
  return share < 0.04 ? 0 : (share < 0.4 || surfaces > 1 ? steep : 360);
}

double
LeastCosine(const std::array<Tangent, 3> & tangents)
{
  const Facet n{ tangents[0].GetNormal(), tangents[1].GetNormal(), tangents[2].GetNormal() };
  return std::min({ Dot(n[0], n[1]), Dot(n[1], n[2]), Dot(n[2], n[0]) });
}

/** A bevel that leans only a little from one of its faces shows no kink. It does once the plane at a corner is known.
 */
void
AddHiddenKinks(const Mesh & mesh, const Slab & slab, const std::vector<Tangent> & tangents, std::vector<Kink> & kinks)
{
  const std::size_t known = kinks.size();
  std::size_t       next = 0;
  for (std::uint32_t i = slab.firstTriangle; i < slab.lastTriangle; ++i)
  {
    const auto & [a, b, c] = mesh.triangles[i];
    if (next < known && kinks[next].triangle == i)
    {
      ++next;
    }
    else if (std::min({ tangents[a].surface, tangents[b].surface, tangents[c].surface }) < Tangent::Unknown &&
             LeastCosine({ tangents[a], tangents[b], tangents[c] }) < CreaseCosine)
    {
      kinks.push_back({ i, LeastKink });
    }
  }
}

std::vector<Question>
ListWanted(Mesh & mesh, const Slab & slab, std::vector<Tangent> & tangents)
{
  std::vector<Question> questions;
  for (std::uint32_t i = slab.firstVertex; i < slab.lastVertex; ++i)
  {
    if (const bool isAtEdge = tangents[i].surface == Tangent::WantedAtEdge;
        isAtEdge || tangents[i].surface == Tangent::Wanted)
    {
      questions.push_back({ &mesh.vertices[i], &tangents[i], isAtEdge });
    }
  }
  SortByBlock(questions, [](const Question & question) -> const Vector & { return *question.vertex; });
  return questions;
}

/** The planes stay where they are. */
void
Move(Feature & feature, const Vector & to)
{
  for (Tangent & tangent : feature.tangents)
  {
    tangent.height -= static_cast<float>(Dot(tangent.GetNormal(), to - feature.point));
  }
  feature.point = to;
}

/** Moves a feature to the nearest point of its planes, by a truncated pseudo-inverse. Returns false if they do not meet
 * nearby. */
bool
Solve(Feature & feature)
{
  constexpr double leastEigenvalue = 0.025;
  constexpr double largestResidual = 0.15;

  Eigen::Matrix3d normals;
  Eigen::Vector3d heights;
  for (int i = 0; i < 3; ++i)
  {
    const Tangent & tangent = feature.tangents[i];
    normals.row(i) << tangent.normal[0], tangent.normal[1], tangent.normal[2];
    heights[i] = tangent.height;
  }
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(normals.transpose() * normals);
  const Eigen::Vector3d pull = normals.transpose() * heights;

  // The tip of a sharp wedge lies far from the last nodes in it, and that of a blunt one cannot.
  const double    reach = std::min(3.5, 3.25 - 2 * LeastCosine(feature.tangents));
  Eigen::Vector3d move = Eigen::Vector3d::Zero();
  int             rank = 0;
  for (int i = 2; i >= 0 && solver.eigenvalues()[i] > leastEigenvalue; --i, ++rank)
  {
    const Eigen::Vector3d direction = solver.eigenvectors().col(i);
    const Eigen::Vector3d further = move + direction * (direction.dot(pull) / solver.eigenvalues()[i]);
    if (further.norm() > reach)
    {
      break;
    }
    move = further;
  }
  Move(feature, feature.point + Vector{ move[0], move[1], move[2] });
  feature.isCorner = rank == 3;
  return rank > 1 && (normals * move - heights).norm() < largestResidual;
}

/** A feature that overshot its surface has landed on a face too narrow for the lattice, which has a crease on each
 * side. Adds a feature for each, if they can be found. */
bool
Split(const Feature & feature, const Tangent & landing, std::vector<Feature> & halves)
{
  const std::size_t before = halves.size();
  const auto        agree = [](const Tangent & a, const Tangent & b) {
    return a.surface == b.surface && Dot(a.GetNormal(), b.GetNormal()) > CreaseCosine;
  };
  const auto & tangents = feature.tangents;
  for (auto replaced = tangents.begin(); replaced != tangents.end(); ++replaced)
  {
    const auto isReplaced = [&](const Tangent & tangent) { return agree(tangent, *replaced); };
    Feature    half = feature;
    std::replace_if(half.tangents.begin(), half.tangents.end(), isReplaced, landing);
    if (replaced->surface == landing.surface && std::none_of(tangents.begin(), replaced, isReplaced) && Solve(half))
    {
      halves.push_back(half);
    }
  }
  halves.resize(halves.size() > before + 1 ? halves.size() : before);
  return halves.size() > before;
}

/** Moves the features that name a surface onto it. Each one's shift grows to how far it went: infinite if it missed. */
void
Project(const std::vector<Feature *> & features,
        std::uint32_t                  surface,
        const Surfaces &               surfaces,
        std::vector<double> &          shifts,
        std::vector<Feature> *         halves)
{
  constexpr double reach = 0.75;
  constexpr double overshoot = 0.04;

  std::vector<Contact>     contacts;
  std::vector<std::size_t> owners;
  std::vector<Vector>      outwards;
  for (std::size_t i = 0; i < features.size(); ++i)
  {
    Vector outward{};
    for (const Tangent & tangent : features[i]->tangents)
    {
      outward = tangent.surface == surface ? outward + tangent.GetNormal() : outward;
    }
    if (outward != Vector{})
    {
      contacts.push_back({ features[i]->point, Normalized(outward) });
      owners.push_back(i);
      outwards.push_back(outward);
    }
  }
  if (!contacts.empty())
  {
    surfaces.Touch(surface, contacts, reach);
  }
  for (std::size_t i = 0; i < contacts.size(); ++i)
  {
    Feature &    feature = *features[owners[i]];
    double &     shift = shifts[owners[i]];
    const Vector move = contacts[i].point - feature.point;
    if (contacts[i].normal == Vector{})
    {
      shift = Bounds::Far;
      continue;
    }
    Move(feature, contacts[i].point);
    const Vector normal = std::copysign(1.0, Dot(contacts[i].normal, outwards[i])) * contacts[i].normal;
    const bool   isSplit = halves != nullptr && std::isfinite(shift) && Norm(move) > overshoot &&
                         Split(feature, { ToFloats(normal), 0, surface }, *halves);
    shift = isSplit ? Bounds::Far : std::max(shift, Norm(move));
  }
}

/** Tangent planes overshoot a curved face or a small round, and mean little on a rough surface. So features go by
 * alternating projections onto the surfaces themselves, and those that do not settle there are dropped. One may
 * be split up to `splits` times. */
std::vector<Feature>
Settle(std::vector<Feature> features, const Surfaces & surfaces, int splits)
{
  constexpr int    rounds = 3;
  constexpr double settled = 0.02;

  // The second step of a closing can stand just off the input, so that their edges never quite meet.
  constexpr double nearEnough = 0.15;

  std::vector<Feature>   kept;
  std::vector<Feature>   halves;
  std::vector<Feature *> moving(features.size());
  std::transform(features.begin(), features.end(), moving.begin(), [](Feature & feature) { return &feature; });
  for (int round = 0; round < rounds && !moving.empty(); ++round)
  {
    std::vector<double> shifts(moving.size());
    for (std::uint32_t surface = surfaces.Count(); surface-- > 0;)
    {
      Project(moving, surface, surfaces, shifts, splits > 0 && round == 0 ? &halves : nullptr);
    }
    std::size_t left = 0;
    for (std::size_t i = 0; i < moving.size(); ++i)
    {
      if (shifts[i] <= (round + 1 < rounds ? settled : nearEnough))
      {
        kept.push_back(*moving[i]);
      }
      else if (std::isfinite(shifts[i]))
      {
        moving[left++] = moving[i];
      }
    }
    moving.resize(left);
  }
  if (!halves.empty())
  {
    halves = Settle(std::move(halves), surfaces, splits - 1);
    kept.insert(kept.end(), halves.begin(), halves.end());
  }
  return kept;
}

/** A feature for each kink whose corners lie on different faces. */
std::vector<Feature>
SolveBevels(const Mesh & mesh, const std::vector<Kink> & kinks, const std::vector<Tangent> & tangents, double cosine)
{
  std::vector<Feature> features;
  for (const Kink & kink : kinks)
  {
    const auto & [a, b, c] = mesh.triangles[kink.triangle];
    if (std::max({ tangents[a].surface, tangents[b].surface, tangents[c].surface }) < Tangent::Unknown)
    {
      const Facet corners = CornersOf(mesh, { a, b, c });
      Feature     feature{ (1.0 / 3) * (corners[0] + corners[1] + corners[2]),
                       kink.triangle,
                       { tangents[a], tangents[b], tangents[c] } };
      for (int i = 0; i < 3; ++i)
      {
        feature.tangents[i].height +=
          static_cast<float>(Dot(feature.tangents[i].GetNormal(), corners[i] - feature.point));
      }
      if (LeastCosine(feature.tangents) < cosine && Solve(feature))
      {
        features.push_back(feature);
      }
    }
  }
  SortByBlock(features, [](const Feature & feature) -> const Vector & { return feature.point; });
  return features;
}

} // namespace

Slab::Slab(const Mesh & mesh, std::size_t vertexCount, int lower, int upper)
{
  const auto vertexAt = [&](int slice) {
    const Vector * first = mesh.vertices.data();
    const auto     below = [&](const Vector & vertex) { return vertex[2] < slice; };
    return static_cast<std::uint32_t>(std::partition_point(first, first + vertexCount, below) - first);
  };
  const auto triangleAt = [&](int slice) {
    const auto below = [&](const Triangle & t) {
      return std::min({ mesh.vertices[t[0]][2], mesh.vertices[t[1]][2], mesh.vertices[t[2]][2] }) < slice;
    };
    const auto first = mesh.triangles.begin();
    return static_cast<std::uint32_t>(std::partition_point(first, mesh.triangles.end(), below) - first);
  };
  firstVertex = vertexAt(lower);
  lastVertex = vertexAt(upper);
  firstTriangle = triangleAt(lower);
  lastTriangle = triangleAt(upper);
}

void
ForAlternateSlabs(std::size_t count, const Task & task, const std::function<void(std::size_t)> & visit)
{
  task.Part(0, 0.5).For((count + 1) / 2, [&](std::size_t i) { visit(2 * i); });
  task.Part(0.5, 1).For(count / 2, [&](std::size_t i) { visit(2 * i + 1); });
}

Features
FindFeatures(Mesh & mesh, const SolidData & solid, double margin, const Task & task)
{
  const Surfaces    surfaces(solid);
  const std::size_t count = solid.grid.box.size[2] / SlabSize + 1;
  std::vector<Slab> slabs;
  for (std::size_t i = 0; i < count; ++i)
  {
    slabs.emplace_back(mesh, mesh.vertices.size(), FirstSlice(i), FirstSlice(i + 1));
  }

  Features               found{ std::vector<Tangent>(mesh.vertices.size()), std::vector<std::vector<Feature>>(count) };
  std::vector<Tangent> & tangents = found.tangents;
  std::vector<std::vector<Kink>> kinks(count);
  ForAlternateSlabs(count, task.Part(0, 0.2), [&](std::size_t i) { AddAreas(mesh, slabs[i], tangents); });
  task.Part(0.2, 0.25).For(count, [&](std::size_t i) { TakeMeans(slabs[i], tangents); });
  task.Part(0.25, 0.35).For(count, [&](std::size_t i) { kinks[i] = FindKinks(mesh, slabs[i], tangents); });

  const double least = ChooseLeastCrease(kinks, mesh.triangles.size(), surfaces.Count());
  const double cosine = std::min(std::cos(least / ToDegrees(1)), CreaseCosine);
  const auto   ask = [&](const Task & part) {
    ForAlternateSlabs(count, part.Part(0, 0.1), [&](std::size_t i) {
      for (const Kink & kink : kinks[i])
      {
        for (int k = 0; k < 3 && kink.MayTurn(least); ++k)
        {
          std::uint32_t & surface = tangents[mesh.triangles[kink.triangle][k]].surface;
          if (surface > Tangent::Unknown)
          {
            surface = std::min(surface, kink.MayTurn(60) ? Tangent::WantedAtEdge : Tangent::Wanted);
          }
        }
      }
    });
    part.Part(0.1, 1).For(count,
                          [&](std::size_t i) { AskSurfaces(ListWanted(mesh, slabs[i], tangents), surfaces, margin); });
  };
  ask(task.Part(0.35, 0.65));

  found.isThorough = least == 0;
  if (found.isThorough && std::any_of(kinks.begin(), kinks.end(), [](const auto & some) { return !some.empty(); }))
  {
    task.Aside().For(count, [&](std::size_t i) { AddHiddenKinks(mesh, slabs[i], tangents, kinks[i]); });
    ask(task.Part(0.65, 0.7));
  }
  task.Part(0.7, 1).For(count, [&](std::size_t i) {
    for (const Feature & feature :
         Settle(SolveBevels(mesh, kinks[i], tangents, cosine), surfaces, found.isThorough ? 2 : 0))
    {
      if (feature.point[2] >= FirstSlice(i) - FeatureReach && feature.point[2] <= FirstSlice(i + 1) + FeatureReach)
      {
        found.bySlab[i].push_back(feature);
      }
    }
  });
  return found;
}

} // namespace dexel::detail
