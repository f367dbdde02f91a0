// Inserts feature points into a contour one fan at a time, so that the mesh is sound after every step. Slabs of the
// lattice work side by side.
#include "Contour/dexelFan.h"

#include <deque>
#include <numeric>
#include <optional>

namespace dexel::detail
{
namespace
{

using Face = FaceGrid::Face;

/** A slab's fans change nothing further than this beyond it, so alternate slabs never meet. */
constexpr int Overlap = FeatureReach + FanReach;
static_assert(2 * Overlap < SlabSize);

/** A blade of a fan. A later fan may remove it again. */
struct NewTriangle
{
  Triangle     triangle;
  std::uint8_t removed = 0;
};

/** A column of the lattice is this many steps wide. Columns are wrapped into a square table with this side. */
constexpr int           ColumnSize = 2;
constexpr std::uint32_t ColumnsInSide = 256;

/** Returns the place of a column in that table. No point lies as far before the lattice as the lead. */
std::uint16_t
ColumnAt(double x, double y)
{
  constexpr int lead = 24;
  const auto    along = [](double at) { return static_cast<std::uint32_t>(at + lead) / ColumnSize % ColumnsInSide; };
  return static_cast<std::uint16_t>(along(x) + ColumnsInSide * along(y));
}

/** Roughly where a triangle lies. It is small, since each slab looks through all the triangles around it. */
struct Place
{
  std::uint16_t column;

  /** The low bits of the slice. */
  std::uint16_t slice;
};

/** The mesh while it changes. Its own triangles stay in place until the end. */
struct Work
{
  FeatureVertices vertices;

  /** A flag for each of the contour's own triangles, and the new triangles of each slab. */
  std::vector<std::uint8_t>            removed;
  std::vector<std::deque<NewTriangle>> added;

  double         margin;
  const Allows & allows;

  /** The vertex of each slab's first feature, and one past the last. */
  std::vector<std::uint32_t> firstApexes;

  /** The place of each of the contour's own triangles. */
  std::unique_ptr<Place[]> places{};

  [[nodiscard]] Face
  FaceOf(const Triangle & triangle, std::uint8_t & flag) const
  {
    return { triangle, BoundsAround(CornersOf(vertices.mesh, triangle)), &flag };
  }

  [[nodiscard]] Face
  FaceAt(std::uint32_t triangle)
  {
    return FaceOf(vertices.mesh.triangles[triangle], removed[triangle]);
  }

  /** Calls visit(face) for the new triangles in and near a slab. The neighbouring slabs, which made some of them,
   * are idle. */
  template <typename TVisit>
  void
  ForAddedAround(std::size_t slab, const TVisit & visit)
  {
    for (std::size_t other = std::max<std::size_t>(slab, 1) - 1; other <= slab + 1 && other < added.size(); ++other)
    {
      for (NewTriangle & made : added[other])
      {
        // The flag of one further off may be another thread's to write.
        const Face face = FaceOf(made.triangle, made.removed);
        if (face.bounds.upper[2] >= FirstSlice(slab) - Overlap - 0.25 &&
            face.bounds.lower[2] <= FirstSlice(slab + 1) + Overlap + 0.25 && made.removed == 0)
        {
          visit(face);
        }
      }
    }
  }
};

/** Returns the triangles that fans from these vertices can meet. */
FaceGrid
GatherFaces(Work & work, std::size_t slab, const std::vector<std::uint32_t> & apexes)
{
  // For each column, a bit for each slice that lies near an apex.
  constexpr int              reach = FanReach + 2;
  const int                  lowest = FirstSlice(slab) - Overlap - 1;
  const int                  past = FirstSlice(slab + 1) + Overlap + 1;
  std::vector<std::uint32_t> wanted(std::size_t{ ColumnsInSide } * ColumnsInSide);
  static_assert(SlabSize + 2 * (Overlap + 1) <= 32);
  const auto   sliceOf = [&](double z) { return static_cast<int>(std::clamp(z - lowest, 0.0, 31.0)); };
  const Mesh & mesh = work.vertices.mesh;
  for (const std::uint32_t apex : apexes)
  {
    const Vector &      at = mesh.vertices[apex];
    const std::uint32_t slices = (2U << sliceOf(at[2] + reach)) - (1U << sliceOf(at[2] - reach));
    for (int y = -reach; y <= reach; y += ColumnSize)
    {
      for (int x = -reach; x <= reach; x += ColumnSize)
      {
        wanted[ColumnAt(at[0] + x, at[1] + y)] |= slices;
      }
    }
  }

  const Slab                 around(mesh, 0, lowest, past);
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t i = around.firstTriangle; i < around.lastTriangle; ++i)
  {
    const Place & place = work.places[i];
    const int     slice = std::min<int>(static_cast<std::uint16_t>(place.slice - lowest), 31);
    if ((wanted[place.column] >> slice & 1) != 0)
    {
      chosen.push_back(i);
    }
  }
  FaceGrid faces(chosen.size() + 8 * apexes.size());
  for (const std::uint32_t triangle : chosen)
  {
    faces.Add(work.FaceAt(triangle));
  }
  work.ForAddedAround(slab, [&](const Face & face) { faces.Add(face); });
  return faces;
}

/** Replaces the cavity of a fan by its blades. */
void
Commit(const Fan & fan, Work & work, std::size_t slab, FaceGrid & faces)
{
  for (std::uint8_t * removed : fan.GetCavity())
  {
    *removed = 1;
  }
  for (std::size_t side = 0; side < fan.CountBlades(); ++side)
  {
    NewTriangle & made = work.added[slab].emplace_back(NewTriangle{ fan.Blade(side) });
    faces.Add(work.FaceOf(made.triangle, made.removed));
  }
}

/** Returns the triangle nearest to a feature that is not in the mesh. Returns nullopt if the mesh passes close by
 * the feature all the same, or is more than a step away. */
std::optional<Face>
FindFaceShortOf(const Vector & point, const Mesh & mesh, FaceGrid & faces)
{
  constexpr double closeBy = 0.06;

  std::optional<Face> nearest;
  double              least = 1;
  for (const double radius : { closeBy, least })
  {
    faces.ForFacesIn(Grown({ point, point }, radius), [&](const Face & face) {
      const double distance =
        least < closeBy ? least : Norm(point - NearestOnTriangle(point, CornersOf(mesh, face.triangle)));
      if (distance < least)
      {
        least = distance;
        nearest = face;
      }
    });
    if (least < closeBy)
    {
      return {};
    }
  }
  return nearest;
}

/** Inserts the features of a slab, corners first. Each takes the place of its own bevel. If another fan has taken
 * that bevel and still falls short of the feature, it takes the place of the nearest blade. */
void
InsertSlab(Work & work, std::size_t slab)
{
  std::vector<std::uint32_t> apexes(work.firstApexes[slab + 1] - work.firstApexes[slab]);
  if (apexes.empty())
  {
    return;
  }
  std::iota(apexes.begin(), apexes.end(), work.firstApexes[slab]);
  std::stable_partition(
    apexes.begin(), apexes.end(), [&](auto apex) { return work.vertices.FeatureAt(apex)->isCorner; });
  FaceGrid   faces = GatherFaces(work, slab, apexes);
  Fan        fan(work.vertices, faces, work.margin, work.allows);
  const auto insert = [&](std::uint32_t apex, const Face & seed) {
    const bool opens = fan.Open(apex, seed, Fan::Policy::Neighbours) || fan.Open(apex, seed, Fan::Policy::Flips);
    if (opens)
    {
      Commit(fan, work, slab, faces);
    }
    return opens;
  };
  std::vector<std::uint32_t> left;
  for (const std::uint32_t apex : apexes)
  {
    const Face bevel = work.FaceAt(work.vertices.FeatureAt(apex)->triangle);
    if (*bevel.removed != 0 || !insert(apex, bevel))
    {
      left.push_back(apex);
    }
  }
  for (const std::uint32_t apex : left)
  {
    if (const std::optional<Face> seed = FindFaceShortOf(work.vertices.mesh.vertices[apex], work.vertices.mesh, faces))
    {
      insert(apex, *seed);
    }
  }
}

/** A bevel that is left in a sharp crease, and the features that could take its place, the nearest first. */
struct Notch
{
  Face                       bevel;
  std::vector<std::uint32_t> apexes;
};

/** Returns the bevels of a slab that are left in creases whose cosine is less than `cosine`. */
std::vector<Notch>
FindNotches(Work & work, std::size_t slab, double cosine)
{
  // This many features are tried for each notch, from within this many steps of it.
  constexpr std::size_t tries = 6;
  constexpr double      radius = 2;

  const auto within = [&](double z, int margin) {
    return z >= FirstSlice(slab) - margin && z < FirstSlice(slab + 1) + margin;
  };
  std::vector<Notch> notches;
  const auto         consider = [&](const Face & face) {
    if (within(face.bounds.lower[2], 0) && *face.removed == 0 && work.vertices.IsBevel(face.triangle, cosine))
    {
      notches.push_back({ face, {} });
    }
  };
  work.ForAddedAround(slab, consider);
  for (std::uint32_t apex = work.firstApexes[slab]; apex < work.firstApexes[slab + 1]; ++apex)
  {
    consider(work.FaceAt(work.vertices.FeatureAt(apex)->triangle));
  }

  const std::vector<Vector> & points = work.vertices.mesh.vertices;
  const std::uint32_t         first = work.firstApexes[std::max<std::size_t>(slab, 1) - 1];
  const std::uint32_t         last = notches.empty() ? first : work.firstApexes[std::min(slab + 2, work.added.size())];
  FaceGrid                    features(last - first);
  std::uint8_t                present = 0;
  for (std::uint32_t apex = first; apex < last; ++apex)
  {
    const bool counts = cosine <= SharpCosine || work.vertices.FeatureAt(apex)->isAmongFlatFaces;
    if (counts && within(points[apex][2], FeatureReach))
    {
      features.Add(work.FaceOf({ apex, apex, apex }, present));
    }
  }
  for (Notch & notch : notches)
  {
    const Triangle & corners = notch.bevel.triangle;
    features.ForFacesIn(Grown(notch.bevel.bounds, radius), [&](const Face & feature) {
      const auto cuts = [&](std::uint32_t corner) { return work.vertices.IsCut(corner, feature.triangle[0], cosine); };
      if (std::none_of(corners.begin(), corners.end(), cuts))
      {
        notch.apexes.push_back(feature.triangle[0]);
      }
    });
    const Vector centre = 0.5 * (notch.bevel.bounds.lower + notch.bevel.bounds.upper);
    const auto   rank = [&](std::uint32_t apex) { return std::pair(Norm(points[apex] - centre), apex); };
    std::sort(notch.apexes.begin(), notch.apexes.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
    notch.apexes.resize(std::min(notch.apexes.size(), tries));
  }
  return notches;
}

/** Tries to close some notches of a slab, and returns whether it closed any. */
bool
MendNotches(const std::vector<Notch> & notches, double cosine, Work & work, std::size_t slab, FaceGrid & faces)
{
  Fan  fan(work.vertices, faces, work.margin, work.allows, cosine);
  bool mended = false;
  for (const Notch & notch : notches)
  {
    for (auto apex = notch.apexes.begin(); apex != notch.apexes.end() && *notch.bevel.removed == 0; ++apex)
    {
      const Vector & at = work.vertices.mesh.vertices[*apex];
      Face           seed = notch.bevel;
      faces.ForFacesIn({ at, at }, [&](const Face & face) {
        if (std::count(face.triangle.begin(), face.triangle.end(), *apex) > 0)
        {
          seed = face;
        }
      });
      if (fan.Open(*apex, seed, Fan::Policy::Mending))
      {
        Commit(fan, work, slab, faces);
        mended = true;
      }
    }
  }
  return mended;
}

/** Closes the notches of a slab, which are left where a fan could not be made until its neighbours were in. Those in
 * sharp creases go first. */
void
MendSlab(Work & work, std::size_t slab)
{
  // Gathering takes longer than mending, so it is done again only when a notch needs a feature that is new.
  std::optional<FaceGrid>    faces;
  std::vector<std::uint32_t> gathered;
  for (const double cosine : { SharpCosine, CreaseCosine })
  {
    // A notch that is closed may let its neighbour be closed too.
    bool mended = true;
    for (int round = 0; round < 2 && mended; ++round)
    {
      const std::vector<Notch>   notches = FindNotches(work, slab, cosine);
      std::vector<std::uint32_t> apexes;
      for (const Notch & notch : notches)
      {
        apexes.insert(apexes.end(), notch.apexes.begin(), notch.apexes.end());
      }
      std::sort(apexes.begin(), apexes.end());
      apexes.erase(std::unique(apexes.begin(), apexes.end()), apexes.end());
      if (!std::includes(gathered.begin(), gathered.end(), apexes.begin(), apexes.end()))
      {
        faces = GatherFaces(work, slab, apexes);
        gathered = apexes;
      }
      mended = !apexes.empty() && MendNotches(notches, cosine, work, slab, *faces);
    }
  }
}

/** Puts the new triangles in place of those removed. */
void
ReplaceTriangles(Mesh & mesh, const Work & work)
{
  auto hole = work.removed.begin();
  for (const auto & some : work.added)
  {
    for (const NewTriangle & made : some)
    {
      if (made.removed == 0)
      {
        hole = std::find(hole, work.removed.end(), 1);
        if (hole == work.removed.end())
        {
          mesh.triangles.push_back(made.triangle);
        }
        else
        {
          mesh.triangles[hole++ - work.removed.begin()] = made.triangle;
        }
      }
    }
  }

  // Any holes that are left take the last triangles.
  for (auto last = work.removed.end(); last != hole;)
  {
    if (*--last != 0)
    {
      mesh.triangles[last - work.removed.begin()] = mesh.triangles.back();
      mesh.triangles.pop_back();
    }
  }
}

/** Finishes the mesh. The last vertices move into the places of those that no triangle uses any more, which are the
 * features that were left out and the vertices inside cavities. */
void
Compact(Mesh & mesh, const Work & work, const Task & task)
{
  std::vector<std::uint8_t> unused(work.vertices.tangents.size());
  unused.resize(mesh.vertices.size(), 1);
  const auto mark = [&](const Triangle & t, std::uint8_t value) { unused[t[0]] = unused[t[1]] = unused[t[2]] = value; };
  const auto first = work.removed.begin();
  for (auto at = first; (at = std::find(at, work.removed.end(), 1)) != work.removed.end(); ++at)
  {
    mark(mesh.triangles[at - first], 1);
  }
  for (const auto & some : work.added)
  {
    for (const NewTriangle & made : some)
    {
      if (made.removed == 0)
      {
        mark(made.triangle, 0);
      }
    }
  }

  const auto                 count = static_cast<std::uint32_t>(std::count(unused.begin(), unused.end(), 0));
  std::vector<std::uint32_t> numbers(unused.size() - count);
  auto                       hole = unused.begin();
  for (std::size_t i = count; i < unused.size(); ++i)
  {
    if (unused[i] == 0)
    {
      hole = std::find(hole, unused.end(), 1);
      numbers[i - count] = static_cast<std::uint32_t>(hole++ - unused.begin());
      mesh.vertices[numbers[i - count]] = mesh.vertices[i];
    }
  }
  mesh.vertices.resize(count);
  ReplaceTriangles(mesh, work);
  task.ForRanges(mesh.triangles.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
    {
      for (std::uint32_t & vertex : mesh.triangles[i])
      {
        if (vertex >= count)
        {
          vertex = numbers[vertex - count];
        }
      }
    }
  });
}

} // namespace

void
InsertFeatures(Mesh & mesh, const Features & features, double margin, const Allows & allows, const Task & task)
{
  Work work{ { mesh, features.tangents, {} }, {}, {}, margin, allows, {} };
  for (const std::vector<Feature> & some : features.bySlab)
  {
    work.firstApexes.push_back(static_cast<std::uint32_t>(mesh.vertices.size()));
    for (const Feature & feature : some)
    {
      work.vertices.features.push_back(&feature);
      mesh.vertices.push_back(feature.point);
    }
  }
  if (work.vertices.features.empty())
  {
    return;
  }
  work.removed.resize(mesh.triangles.size());
  work.places = AllocateUncleared<Place>(mesh.triangles.size());
  ForItems(mesh.triangles.size(), task.Aside(), [&](std::size_t i) {
    // Slices start at -1, and a cast rounds down only from zero on.
    const Vector & at = mesh.vertices[mesh.triangles[i][0]];
    work.places[i] = { ColumnAt(at[0], at[1]), static_cast<std::uint16_t>(static_cast<int>(at[2] + 1) - 1) };
  });
  work.added.resize(features.bySlab.size());
  work.firstApexes.push_back(static_cast<std::uint32_t>(mesh.vertices.size()));
  ForAlternateSlabs(work.added.size(), task.Part(0, 0.8), [&](std::size_t slab) { InsertSlab(work, slab); });
  ForAlternateSlabs(work.added.size(), task.Part(0.8, 0.9), [&](std::size_t slab) { MendSlab(work, slab); });
  Compact(mesh, work, task.Part(0.9, 1));
}

} // namespace dexel::detail
