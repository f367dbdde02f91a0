// A z-buffer rasteriser of triangles, and of their plane sections by the non-zero winding rule.
#ifndef dexelCanvas_h
#define dexelCanvas_h

#include "Drawing/dexelPicture.h"
#include "Support/dexelTask.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** One square view of meshes, in parallel projection, drawn in memory. */
class Canvas
{
public:
  static constexpr int    Size = 560;
  static constexpr Colour Paper{ 250, 250, 248 };
  static constexpr Colour Ink{ 50, 42, 36 };
  static constexpr Colour Bone{ 232, 218, 188 };
  static constexpr Colour Part{ 86, 160, 222 };

  /** Looks along `ahead`, from far enough that all of `subject` shows. */
  Canvas(const std::vector<Vector> & subject, const Vector & ahead, const Vector & up, double margin);

  /** A labelled triangle takes its label's colour, if there are several. What lies well before the subject is left
   * out, lest it hide it. */
  void
  Shade(const Mesh & mesh, const Colour & colour);

  /** The section by the plane through `point` that faces the viewer. Only a closed mesh can be filled. */
  void
  FillSection(const Mesh & mesh, const Vector & point, const Colour & colour);
  void
  OutlineSection(const Mesh & mesh, const Vector & point, const Colour & colour);

  /** Multiplies what has been shaded by colourAt(the point seen), as a filter over a white surface would. */
  void
  Tint(const std::function<Colour(const Vector &)> & colourAt, const Task & task);

  /** Where a point falls in the picture. */
  [[nodiscard]] Pixel
  ToPixel(const Vector & point) const;

  /** Whether a shaded surface lies more than `slack` millimetres before the point. */
  [[nodiscard]] bool
  Hides(const Vector & point, double slack) const;

  /** With a scale bar, and the patient's axes. */
  [[nodiscard]] Picture
  ToPicture() const;

private:
  /** Samples across the view: two a pixel, to smooth edges. */
  static constexpr int Samples = 2 * Size;

  struct Cut
  {
    Vector      from;
    Vector      to;
    std::size_t triangle;
  };

  /** To the right, down and away, in samples. */
  [[nodiscard]] Vector
  Project(const Vector & point) const;

  [[nodiscard]] std::vector<Cut>
  Section(const Mesh & mesh, const Vector & point) const;

  std::array<Vector, 3> m_Axes;
  Vector                m_Shift{};
  double                m_Scale = 1;
  Picture               m_Samples;
  std::vector<float>    m_Depths;
};

/** The vertex of median depth: a section through it cannot miss the mesh. */
Vector
MiddleVertex(const Mesh & mesh, const Vector & ahead);

} // namespace dexel::detail

#endif
