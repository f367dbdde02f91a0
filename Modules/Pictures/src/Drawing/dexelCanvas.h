// Draws meshes into a picture, with no display: shaded as they are seen from a direction, or cut by a plane.
#ifndef dexelCanvas_h
#define dexelCanvas_h

#include "Drawing/dexelPicture.h"
#include "Support/dexelTask.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** One square view of meshes, in parallel projection. Places are LPS millimetres. If a mesh's triangles have several
 * labels, each label is drawn in a colour of its own, in place of the one that is given. */
class Canvas
{
public:
  /** The side of the picture, in pixels. */
  static constexpr int Size = 560;

  /** The colours of the background, of lines and text, of anatomy, and of a printed part. */
  static constexpr Colour Paper{ 250, 250, 248 };
  static constexpr Colour Ink{ 50, 42, 36 };
  static constexpr Colour Bone{ 232, 218, 188 };
  static constexpr Colour Part{ 86, 160, 222 };

  /** Looks along `ahead`, with `up` toward the top. The view is `margin` times as large as the points of `subject`. */
  Canvas(const std::vector<Vector> & subject, const Vector & ahead, const Vector & up, double margin);

  /** Draws a mesh's lit surface, wherever nothing that was shaded earlier lies before it. What lies more than the width
   * of the view before the subject is left out, so that it cannot hide the subject. */
  void
  Shade(const Mesh & mesh, const Colour & colour);

  /** Fills the section of a closed mesh by the plane through `point` that faces the viewer. Returns whether any of that
   * section is in the view. */
  bool
  FillSection(const Mesh & mesh, const Vector & point, const Colour & colour);

  /** Draws the edge of such a section. The mesh may be open. */
  void
  OutlineSection(const Mesh & mesh, const Vector & point, const Colour & colour);

  /** Multiplies what has been shaded by colourAt(the point that is seen), as a filter over a white surface would. The
   * function is called from several threads. */
  void
  Tint(const std::function<Colour(const Vector &)> & colourAt, const Task & task);

  /** Returns where a point falls in the picture. */
  [[nodiscard]] Pixel
  ToPixel(const Vector & point) const;

  /** Whether a shaded surface lies more than `slack` millimetres before the point. */
  [[nodiscard]] bool
  Hides(const Vector & point, double slack) const;

  /** Returns the picture, with a scale bar and two of the patient's axes. */
  [[nodiscard]] Picture
  ToPicture() const;

private:
  /** The samples across the view. There are two for each pixel, which smooths edges. */
  static constexpr int Samples = 2 * Size;

  /** Where a plane cuts one triangle, as projected points. The solid lies to the same side of every segment. */
  struct Segment
  {
    Vector      from;
    Vector      to;
    std::size_t triangle;
  };

  /** Returns a point's coordinates to the right, down and away from the viewer, in samples. */
  [[nodiscard]] Vector
  Project(const Vector & point) const;

  /** Returns the segments in which the plane through `point` that faces the viewer cuts a mesh. */
  [[nodiscard]] std::vector<Segment>
  Section(const Mesh & mesh, const Vector & point) const;

  /** The directions to the right, down and away. A point is projected onto them, scaled, and then shifted. */
  std::array<Vector, 3> m_Axes;
  double                m_Scale = 1;
  Vector                m_Shift{};

  /** The colour of each sample, and how far away the nearest shaded surface is there. */
  Picture            m_Samples;
  std::vector<float> m_Depths;
};

/** Returns the vertex of median depth along a direction. A section through it cannot miss the mesh. */
Vector
MiddleVertex(const Mesh & mesh, const Vector & ahead);

} // namespace dexel::detail

#endif
