#ifndef dexelCanvas_h
#define dexelCanvas_h

#include "dexelMesh.h"
#include "dexelPicture.h"

namespace dexel::io
{

/** One square view of meshes, in parallel projection, drawn in memory. */
class Canvas
{
public:
  static constexpr int    Size = 560;
  static constexpr Colour Paper{ 250, 250, 248 };

  /** Looks along `ahead`, from far enough that all of `subject` shows. */
  Canvas(const Mesh & subject, const Vector & ahead, const Vector & up, double margin);

  /** A labelled triangle takes its label's colour, if there are several. What lies well before the subject is left
   * out, lest it hide it. */
  void
  Shade(const Mesh & mesh, const Colour & colour);

  /** The section by the plane through `point` that faces the viewer. Only a closed mesh can be filled. */
  void
  FillSection(const Mesh & mesh, const Vector & point, const Colour & colour);
  void
  OutlineSection(const Mesh & mesh, const Vector & point, const Colour & colour);

  void
  CopyTo(Picture & picture, int left) const;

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

} // namespace dexel::io

#endif
