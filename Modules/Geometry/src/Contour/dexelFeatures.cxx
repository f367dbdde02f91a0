// Finds features. The exact surfaces are asked for their tangent planes at the corners of each kink. Those planes are
// intersected by least squares, and the point is projected back onto the surfaces until it settles.
#include "Contour/dexelFeatures.h"

#include "Cast/dexelLattice.h"
#include "Contour/dexelKinks.h"

#include <Eigen/Eigenvalues>

namespace dexel::detail
{
namespace
{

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

  /** Returns how many steps off its surface a vertex may lie. The ends of an offset's rays settle on one face, and
   * beside a crease that can leave them short of the other. */
  [[nodiscard]] double
  GetSlack() const
  {
    return m_Solid.grow != nullptr ? 0.2 : 1.0 / 32;
  }

  /** Returns the direction out of the solid along a vertex's own ray. That ray runs along the one axis on which the
   * vertex lies between nodes. */
  [[nodiscard]] Vector
  FindWayOut(const Vector & vertex) const
  {
    const Vector       node{ std::floor(vertex[0]), std::floor(vertex[1]), std::floor(vertex[2]) };
    const Ray<RealRun> ray = m_Solid.rays[0].At(static_cast<std::int64_t>(node[1]), static_cast<std::int64_t>(node[2]));
    const auto         holds = [&](const RealRun & run) { return run.begin <= node[0] && node[0] < run.end; };
    return (node[0] >= 0 && std::any_of(ray.begin(), ray.end(), holds) ? 1 : -1) * Normalized(vertex - node);
  }

  /** Converts a point from steps to the millimetres that the solid's surfaces take. */
  [[nodiscard]] Vector
  ToMillimetres(const Vector & point) const
  {
    return m_Origin + m_Pitch * point;
  }

  /** Converts a point back to steps. */
  [[nodiscard]] Vector
  ToSteps(const Vector & point) const
  {
    return (1 / m_Pitch) * (point - m_Origin);
  }

  /** Does what Touch does, for contacts that are in millimetres. `reach` is in steps. */
  void
  TouchInMillimetres(std::uint32_t surface, std::vector<Contact> & contacts, double reach) const
  {
    m_Solid.surfaces[surface](contacts, reach * m_Pitch);
  }

  /** Moves contacts onto one surface, as Surface describes. Their points and `reach` are in steps. */
  void
  Touch(std::uint32_t surface, std::vector<Contact> & contacts, double reach) const
  {
    for (Contact & contact : contacts)
    {
      contact.point = ToMillimetres(contact.point);
    }
    TouchInMillimetres(surface, contacts, reach);
    for (Contact & contact : contacts)
    {
      contact.point = ToSteps(contact.point);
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

/** A vertex whose tangent plane is wanted. */
struct Question
{
  Vector *  vertex;
  Tangent * tangent;

  /** Whether it lies beside a steep edge. */
  bool isAtEdge;
};

/** A vertex within this many steps of one surface needs no other to be tried. */
constexpr double OnSurface = 0.005;

/** Moves a vertex along its edge of the lattice to its tangent plane, if that is within a quarter of a step and is
 * allowed. */
void
Slide(Vector & vertex, Tangent & tangent, double margin, const Allows & allows)
{
  constexpr double furthest = 0.25;
  for (int axis = 0; axis < 3; ++axis)
  {
    const double node = std::floor(vertex[axis]);
    if (node != vertex[axis] && std::abs(tangent.height) < furthest * std::abs(tangent.normal[axis]))
    {
      Vector to = vertex;
      to[axis] = std::clamp(vertex[axis] + tangent.height / tangent.normal[axis], node + margin, node + 1 - margin);
      if (!allows || allows(to))
      {
        tangent.height -= static_cast<float>((to[axis] - vertex[axis]) * tangent.normal[axis]);
        vertex = to;
      }
    }
  }
}

/** Gives a vertex the plane of a contact, which is in millimetres, if that is the nearest so far. `wayOut` points out
 * of the solid. Returns whether the vertex lies on its plane. */
bool
Consider(const Question & question,
         const Vector &   wayOut,
         const Contact &  contact,
         std::uint32_t    surface,
         const Surfaces & surfaces)
{
  Tangent &    tangent = *question.tangent;
  const Vector normal = std::copysign(1.0, Dot(contact.normal, wayOut)) * contact.normal;
  const double height = Dot(normal, surfaces.ToSteps(contact.point) - *question.vertex);
  const double best = tangent.surface == Tangent::Unknown ? Bounds::Far : std::abs(tangent.height);

  // The second step of a closing stands just off the input, and has lost the tips of its edges. Elsewhere it may be
  // leaving the input along a round.
  const bool coincides =
    question.isAtEdge && best < surfaces.GetSlack() / 3 && Dot(normal, tangent.GetNormal()) > CreaseCosine;
  if (std::abs(height) < best && !coincides)
  {
    tangent = { ToFloats(normal), static_cast<float>(height), surface };
  }
  return std::abs(tangent.height) <= OnSurface;
}

/** Replaces mean normals by the planes of the surfaces that the vertices lie on. Where two coincide, the first wins. */
void
AskSurfaces(std::vector<Question> questions, const Surfaces & surfaces, double margin, const Allows & allows)
{
  // A guide has dozens of surfaces, and most vertices lie near none of them. So a miss must cost little.
  std::vector<Contact> rays;
  for (const auto & [vertex, tangent, isAtEdge] : questions)
  {
    rays.push_back({ surfaces.ToMillimetres(*vertex), surfaces.FindWayOut(*vertex) });
    tangent->surface = Tangent::Unknown;
  }
  std::vector<Contact> contacts;
  for (std::uint32_t surface = 0; surface < surfaces.Count() && !rays.empty(); ++surface)
  {
    contacts = rays;
    surfaces.TouchInMillimetres(surface, contacts, surfaces.GetSlack());
    std::size_t open = 0;
    for (std::size_t i = 0; i < rays.size(); ++i)
    {
      const bool isAnswered =
        contacts[i].normal != Vector{} && Consider(questions[i], rays[i].normal, contacts[i], surface, surfaces);
      if (!isAnswered && open++ != i)
      {
        questions[open - 1] = questions[i];
        rays[open - 1] = rays[i];
      }
    }
    rays.resize(open);
  }
  for (std::size_t i = 0; i < rays.size(); ++i)
  {
    if (questions[i].tangent->surface != Tangent::Unknown)
    {
      Slide(*questions[i].vertex, *questions[i].tangent, margin, allows);
    }
  }
}

/** Returns the cosine between the two normals that differ most. */
double
LeastCosine(const std::array<Tangent, 3> & tangents)
{
  const Facet n{ tangents[0].GetNormal(), tangents[1].GetNormal(), tangents[2].GetNormal() };
  return std::min({ Dot(n[0], n[1]), Dot(n[1], n[2]), Dot(n[2], n[0]) });
}

/** Adds the bevels that lean so little from one of their faces that they showed no kink. They show once the plane at
 * one corner is known. Only the corners that are marked in `isFollowed` are looked at. */
void
AddHiddenKinks(const Mesh &                      mesh,
               const Slab &                      slab,
               const std::vector<Tangent> &      tangents,
               const std::vector<std::uint8_t> & isFollowed,
               std::vector<Kink> &               kinks)
{
  const std::size_t known = kinks.size();
  std::size_t       next = 0;
  const auto isLead = [&](std::uint32_t v) { return isFollowed[v] != 0 && tangents[v].surface < Tangent::Unknown; };
  for (std::uint32_t i = slab.firstTriangle; i < slab.lastTriangle; ++i)
  {
    const auto & [a, b, c] = mesh.triangles[i];
    if (next < known && kinks[next].triangle == i)
    {
      ++next;
    }
    else if ((isLead(a) || isLead(b) || isLead(c)) &&
             LeastCosine({ tangents[a], tangents[b], tangents[c] }) < CreaseCosine)
    {
      kinks.push_back({ i, 0, Texture::Flat });
    }
  }
}

/** Returns the vertices of a slab whose planes are wanted, with neighbours together. */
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

/** Moves a feature's point, and leaves its planes where they are. */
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
  // Planes that meet at less than about 13 degrees do not fix the point in that direction.
  constexpr double leastEigenvalue = 0.025;

  // The point may miss its planes by this many steps.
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

/** Handles a feature that overshot its surface and landed on a face too narrow for the lattice, which has a crease
 * on each side. Appends a feature for each of them to `halves`, and returns whether at least two were found. */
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
  if (halves.size() < before + 2)
  {
    halves.resize(before);
    return false;
  }
  return true;
}

/** Moves the features that have a plane from this surface onto it. Each one's entry in `shifts` grows to how far it
 * went. It becomes infinite if the feature missed the surface, or was split into `halves`, which may be null. */
void
Project(const std::vector<Feature *> & features,
        std::uint32_t                  surface,
        const Surfaces &               surfaces,
        std::vector<double> &          shifts,
        std::vector<Feature> *         halves)
{
  // A feature is dropped if it lies more steps than the first from the surface, and split if more than the second.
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
      if (tangent.surface == surface)
      {
        outward = outward + tangent.GetNormal();
      }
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
    const bool   isSplit = halves != nullptr && feature.isAmongFlatFaces && std::isfinite(shift) &&
                         Norm(move) > overshoot && Split(feature, { ToFloats(normal), 0, surface }, *halves);
    shift = isSplit ? Bounds::Far : std::max(shift, Norm(move));
  }
}

/** Returns the features that settle on the surfaces by alternating projections. Tangent planes alone would overshoot
 * a curved face or a small round. A feature may be split up to `splits` times. */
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

/** Returns whether a feature is worth a fan. One on a shallow crease is not if its bevel passes close by it. */
bool
IsWorthInserting(const Feature & feature, const Facet & bevel)
{
  // A little under the tenth of a step that the manual promises, since the crease may lie deeper beside the feature.
  constexpr double closeBy = 0.08;
  return LeastCosine(feature.tangents) < SharpCosine ||
         Norm(feature.point - NearestOnTriangle(feature.point, bevel)) > closeBy;
}

/** Returns a feature for each kink whose corners lie on different faces, with neighbours together. */
std::vector<Feature>
SolveBevels(const Mesh & mesh, const std::vector<Kink> & kinks, const std::vector<Tangent> & tangents, Creases creases)
{
  std::vector<Feature> features;
  for (const Kink & kink : kinks)
  {
    const auto & [a, b, c] = mesh.triangles[kink.triangle];
    const auto [first, last] = std::minmax({ tangents[a].surface, tangents[b].surface, tangents[c].surface });
    const bool isRough = kink.texture == Texture::Rough;
    if (last >= Tangent::Unknown || (isRough && first == last))
    {
      continue;
    }
    const Facet corners = CornersOf(mesh, { a, b, c });
    Feature     feature{ (1.0 / 3) * (corners[0] + corners[1] + corners[2]),
                     kink.triangle,
                     { tangents[a], tangents[b], tangents[c] } };
    feature.isAmongFlatFaces = kink.texture == Texture::Flat;
    for (int i = 0; i < 3; ++i)
    {
      feature.tangents[i].height +=
        static_cast<float>(Dot(feature.tangents[i].GetNormal(), corners[i] - feature.point));
    }
    if (LeastCosine(feature.tangents) < (feature.isAmongFlatFaces ? CreaseCosine : SharpCosine) && Solve(feature) &&
        (creases == Creases::All || IsWorthInserting(feature, corners)))
    {
      features.push_back(feature);
    }
  }
  SortByBlock(features, [](const Feature & feature) -> const Vector & { return feature.point; });
  return features;
}

/** Drops the kinks on a rough surface that cannot be seams. A seam has a corner on some surface other than the first.
 * The first is most often the scan itself, which is the slowest to ask, so it is not asked here. */
void
DropRoughKinksOffSeams(const Mesh & mesh, const Surfaces & surfaces, std::vector<Kink> & kinks)
{
  std::vector<std::uint32_t> corners;
  for (const Kink & kink : kinks)
  {
    if (kink.texture == Texture::Rough)
    {
      corners.insert(corners.end(), mesh.triangles[kink.triangle].begin(), mesh.triangles[kink.triangle].end());
    }
  }
  if (corners.empty())
  {
    return;
  }
  std::sort(corners.begin(), corners.end());
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  SortByBlock(corners, [&](std::uint32_t vertex) -> const Vector & { return mesh.vertices[vertex]; });

  std::vector<Contact> asked(corners.size());
  std::transform(corners.begin(), corners.end(), asked.begin(), [&](std::uint32_t vertex) {
    return Contact{ mesh.vertices[vertex], surfaces.FindWayOut(mesh.vertices[vertex]) };
  });
  std::vector<std::uint32_t> onOthers;
  for (std::uint32_t surface = 1; surface < surfaces.Count(); ++surface)
  {
    std::vector<Contact> contacts = asked;
    surfaces.Touch(surface, contacts, surfaces.GetSlack());
    for (std::size_t i = 0; i < contacts.size(); ++i)
    {
      if (contacts[i].normal != Vector{})
      {
        onOthers.push_back(corners[i]);
      }
    }
  }
  std::sort(onOthers.begin(), onOthers.end());

  const auto isOnOther = [&](std::uint32_t v) { return std::binary_search(onOthers.begin(), onOthers.end(), v); };
  const auto isOffSeam = [&](const Kink & kink) {
    const Triangle & t = mesh.triangles[kink.triangle];
    return kink.texture == Texture::Rough && std::none_of(t.begin(), t.end(), isOnOther);
  };
  kinks.erase(std::remove_if(kinks.begin(), kinks.end(), isOffSeam), kinks.end());
}

/** Marks the corners of kinks whose planes have not been asked for yet. The corners of a kink among flat faces are
 * also marked in `isFollowed`. */
void
MarkWanted(const Mesh &                mesh,
           const std::vector<Kink> &   kinks,
           std::vector<Tangent> &      tangents,
           std::vector<std::uint8_t> & isFollowed)
{
  for (const Kink & kink : kinks)
  {
    for (const std::uint32_t vertex : mesh.triangles[kink.triangle])
    {
      if (std::uint32_t & surface = tangents[vertex].surface; surface > Tangent::Unknown)
      {
        surface = std::min(surface, kink.angle > EdgeKink ? Tangent::WantedAtEdge : Tangent::Wanted);
      }
      isFollowed[vertex] |= static_cast<std::uint8_t>(kink.texture == Texture::Flat);
    }
  }
}

} // namespace

Features
FindFeatures(Mesh &            mesh,
             const SolidData & solid,
             Creases           creases,
             double            margin,
             const Allows &    allows,
             const Task &      task)
{
  constexpr int mostSplits = 2;

  const Surfaces surfaces(solid);
  if (creases == Creases::ByTexture && surfaces.Count() == 1)
  {
    creases = Creases::WithoutSeams;
  }
  const std::size_t count = solid.grid.box.size[2] / SlabSize + 1;
  std::vector<Slab> slabs;
  for (std::size_t i = 0; i < count; ++i)
  {
    slabs.emplace_back(mesh, mesh.vertices.size(), FirstSlice(i), FirstSlice(i + 1));
  }

  Features                       found{ {}, std::vector<std::vector<Feature>>(count) };
  std::vector<Tangent> &         tangents = found.tangents;
  std::vector<std::vector<Kink>> kinks = FindKinks(mesh, slabs, creases, tangents, task.Part(0, 0.35));
  task.Aside().For(count, [&](std::size_t i) { DropRoughKinksOffSeams(mesh, surfaces, kinks[i]); });

  // A slab's triangles have corners in the next slab too.
  const auto                hasKinks = [&](std::size_t i) { return i < count && !kinks[i].empty(); };
  std::vector<std::uint8_t> isFollowed(mesh.vertices.size());
  const auto                askAtKinks = [&](const Task & part) {
    ForAlternateSlabs(
      count, part.Part(0, 0.1), [&](std::size_t i) { MarkWanted(mesh, kinks[i], tangents, isFollowed); });
    part.Part(0.1, 1).For(count, [&](std::size_t i) {
      if (hasKinks(i) || hasKinks(i - 1))
      {
        AskSurfaces(ListWanted(mesh, slabs[i], tangents), surfaces, margin, allows);
      }
    });
  };
  askAtKinks(task.Part(0.35, 0.65));
  task.Aside().For(count, [&](std::size_t i) { AddHiddenKinks(mesh, slabs[i], tangents, isFollowed, kinks[i]); });
  askAtKinks(task.Part(0.65, 0.7));

  task.Part(0.7, 1).For(count, [&](std::size_t i) {
    for (const Feature & feature : Settle(SolveBevels(mesh, kinks[i], tangents, creases), surfaces, mostSplits))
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
