// Joins one feature to a contour by a fan of triangles.
#ifndef dexelFan_h
#define dexelFan_h

#include "Contour/dexelFaceGrid.h"
#include "Contour/dexelFeatures.h"
#include "Contour/dexelSeparation.h"

namespace dexel::detail
{

/** No fan reaches further than this from its apex, in steps. */
constexpr int FanReach = 4;

/** A contour's vertices, followed by one for each feature, and the faces of the solid that they lie on. */
struct FeatureVertices
{
  const Mesh &                 mesh;
  const std::vector<Tangent> & tangents;
  std::vector<const Feature *> features;

  /** Returns the feature that a vertex stands for, or null for one of the contour's own vertices. */
  [[nodiscard]] const Feature *
  FeatureAt(std::uint32_t vertex) const
  {
    return vertex < tangents.size() ? nullptr : features[vertex - tangents.size()];
  }

  /** Returns where a vertex would be if no node had kept it from its surface. */
  [[nodiscard]] Vector
  OnSurface(std::uint32_t vertex) const
  {
    const bool known = vertex < tangents.size() && tangents[vertex].surface < Tangent::Unknown;
    return known ? mesh.vertices[vertex] + double{ tangents[vertex].height } * tangents[vertex].GetNormal()
                 : mesh.vertices[vertex];
  }

  /** Finds the faces of two vertices that agree best. Returns their cosine, but no more than CreaseCosine, and the
   * normal of the first. Of several that agree, it takes the one that is nearest to `preferred`. */
  [[nodiscard]] std::pair<double, Vector>
  Match(std::uint32_t a, std::uint32_t b, const Vector & preferred = {}) const;

  /** Returns the planes that a vertex lies on: one for a vertex of the contour, and three for a feature. */
  [[nodiscard]] Ray<Tangent>
  TangentsAt(std::uint32_t vertex) const
  {
    if (const Feature * feature = FeatureAt(vertex))
    {
      return { feature->tangents.data(), feature->tangents.data() + 3 };
    }
    return { &tangents[vertex], &tangents[vertex] + 1 };
  }

  /** Returns whether the edge between two vertices would cut through a crease, because they share no face. A
   * vertex that lies on no known surface may share any. */
  [[nodiscard]] bool
  IsCut(std::uint32_t a, std::uint32_t b, double cosine = CreaseCosine) const
  {
    const Ray<Tangent> others = TangentsAt(b);
    for (const Tangent & first : TangentsAt(a))
    {
      for (const Tangent & second : others)
      {
        if (Dot(first.GetNormal(), second.GetNormal()) >= cosine || first.surface == Tangent::Unknown ||
            second.surface == Tangent::Unknown)
        {
          return false;
        }
      }
    }
    return true;
  }

  /** Returns whether any edge of a triangle cuts through a crease. */
  [[nodiscard]] bool
  IsBevel(const Triangle & t, double cosine = CreaseCosine) const
  {
    return IsCut(t[0], t[1], cosine) || IsCut(t[1], t[2], cosine) || IsCut(t[2], t[0], cosine);
  }
};

/** Joins a feature to the mesh. As in Bowyer and Watson's insertion, it takes out a disc of triangles, the cavity.
 * Each side of the cavity's rim then gets a new triangle, a blade, which reaches to the feature, the apex. Taking
 * the neighbour across a crease into the cavity is the edge flip of extended marching cubes. */
class Fan
{
public:
  /** Blades keep `margin` from all that they do not join. Mending is for creases whose cosine is less than `cosine`.
   * The other arguments must outlive this object. */
  Fan(const FeatureVertices & vertices,
      FaceGrid &              faces,
      double                  margin,
      const Allows &          allows,
      double                  cosine = SharpCosine);

  /** Which bevels a cavity takes in, besides those that it must. */
  enum class Policy
  {
    /** Those that lead to another feature. */
    Flips,

    /** Also those close by. */
    Neighbours,

    /** All in reach. The fan must then leave fewer edges cutting through creases. */
    Mending
  };

  /** Grows a cavity from the seed until its fan neither folds nor crosses anything, or returns false. If the apex is in
   * the mesh already, it must be a corner of the seed. */
  bool
  Open(std::uint32_t apex, const FaceGrid::Face & seed, Policy policy);

  /** Returns the flags of the triangles that the fan replaces. */
  [[nodiscard]] const std::vector<std::uint8_t *> &
  GetCavity() const
  {
    return m_Cavity;
  }

  [[nodiscard]] std::size_t
  CountBlades() const
  {
    return m_Rim.size();
  }

  /** Returns the new triangle on one side of the rim. */
  [[nodiscard]] Triangle
  Blade(std::size_t side) const
  {
    return { Rim(side), Rim(side + 1), m_Apex };
  }

private:
  static constexpr std::size_t NoSide = ~std::size_t{ 0 };

  /** The triangle beyond a side of the rim, by its flag and its far corner. */
  struct Neighbour
  {
    std::uint8_t * removed = nullptr;
    std::uint32_t  corner = 0;
  };

  /** Returns a vertex of the rim. `i` may have gone once round. */
  [[nodiscard]] std::uint32_t
  Rim(std::size_t i) const
  {
    return m_Rim[i < m_Rim.size() ? i : i - m_Rim.size()];
  }

  /** Returns the triangle that lies across an edge from the triangle that runs along it from `from` to `to`. */
  [[nodiscard]] Neighbour
  Across(std::uint32_t from, std::uint32_t to) const;

  /** Returns the triangle beyond a side of the rim. */
  [[nodiscard]] Neighbour
  Beyond(std::size_t side) const
  {
    return Across(Rim(side), Rim(side + 1));
  }

  /** Takes a neighbour into the cavity, unless that would no longer be a small disc. Returns whether it did. */
  bool
  Take(std::size_t side, const Neighbour & neighbour);

  /** Returns whether a vertex of the rim is the tip of a spike: a pyramid of three triangles that stands on the apex
   * and on two vertices across a crease. Earlier fans leave one where they close in round a bevel. */
  [[nodiscard]] bool
  IsSpike(std::size_t tip) const;

  /** Records an edge that has come to lie inside the cavity. */
  void
  Cover(std::uint32_t from, std::uint32_t to);

  /** Takes in the bevels around the rim that the policy wants. */
  void
  FollowCreases(Policy policy);

  /** Returns a side, from `first` on, whose blade has no width or lies upside down on its face; or else NoSide. */
  [[nodiscard]] std::size_t
  FindFold(std::size_t first) const;

  /** Returns a side that the cavity must grow across because a blade meets another triangle, or else NoSide. */
  std::size_t
  FindCrossing();

  /** Returns the side of the rim that a triangle lies on, or NoSide. */
  [[nodiscard]] std::size_t
  FindSideOf(const Triangle & triangle) const;

  /** Returns whether the fan still passes by the vertices and the creases that it replaces. */
  [[nodiscard]] bool
  KeepsShape() const;

  const FeatureVertices &     m_Vertices;
  const std::vector<Vector> & m_Points;
  FaceGrid &                  m_Faces;
  double                      m_Margin;
  const Allows &              m_Allows;
  double                      m_Cosine;

  std::uint32_t               m_Apex = 0;
  std::vector<std::uint32_t>  m_Rim;
  std::vector<std::uint8_t *> m_Cavity;

  /** What the cavity takes away: vertices and points of creases, and a number of edges that cut through creases. */
  std::vector<Vector> m_Covered;
  std::ptrdiff_t      m_Cuts = 0;

  std::vector<std::pair<Separable, Bounds>> m_Blades;
};

} // namespace dexel::detail

#endif
