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

  /** Null for one of the contour's own. */
  [[nodiscard]] const Feature *
  FeatureAt(std::uint32_t vertex) const
  {
    return vertex < tangents.size() ? nullptr : features[vertex - tangents.size()];
  }

  /** Where a vertex would be if no node had kept it from its surface. */
  [[nodiscard]] Vector
  OnSurface(std::uint32_t vertex) const
  {
    const bool known = vertex < tangents.size() && tangents[vertex].surface < Tangent::Unknown;
    return known ? mesh.vertices[vertex] + double{ tangents[vertex].height } * tangents[vertex].GetNormal()
                 : mesh.vertices[vertex];
  }

  /** The cosine between the faces of two vertices that agree best, and the normal of the first. */
  [[nodiscard]] std::pair<double, Vector>
  Match(std::uint32_t a, std::uint32_t b, const Vector & preferred = {}) const;

  /** Whether the edge between two vertices would cut through a crease. */
  [[nodiscard]] bool
  IsCut(std::uint32_t a, std::uint32_t b, double cosine = CreaseCosine) const
  {
    return Match(a, b).first < cosine;
  }

  [[nodiscard]] bool
  IsBevel(const Triangle & t, double cosine = CreaseCosine) const
  {
    return IsCut(t[0], t[1], cosine) || IsCut(t[1], t[2], cosine) || IsCut(t[2], t[0], cosine);
  }
};

/** Joins a feature to the mesh. As in Bowyer and Watson's insertion, it takes out a cavity of triangles, and gets a
 * blade to each side of the rim. Taking in the neighbour across a crease is the edge flip of extended marching cubes.
 */
class Fan
{
public:
  /** Blades keep `margin` from all that they do not join. Mending is for creases sharper than `cosine`. */
  Fan(const FeatureVertices & vertices,
      FaceGrid &              faces,
      double                  margin,
      const Allows &          allows,
      double                  cosine = SharpCosine);

  /** Which bevels a cavity takes in, besides those that it must. */
  enum class Appetite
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
  Open(std::uint32_t apex, const FaceGrid::Face & seed, Appetite appetite);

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

  /** Counts round the rim up to twice. */
  [[nodiscard]] std::uint32_t
  Rim(std::size_t i) const
  {
    return m_Rim[i < m_Rim.size() ? i : i - m_Rim.size()];
  }

  Neighbour
  Beyond(std::size_t side);
  bool
  Take(std::size_t side, const Neighbour & neighbour);
  void
  Cover(std::uint32_t from, std::uint32_t to);
  void
  FollowCreases(Appetite appetite);
  [[nodiscard]] std::size_t
  FindFold(std::size_t first) const;
  std::size_t
  FindCrossing();
  [[nodiscard]] std::size_t
  FindSideOf(const Triangle & triangle) const;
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
