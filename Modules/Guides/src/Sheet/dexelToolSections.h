// Draws sections through a guide's tools, which show what each passes through and what it can reach.
#ifndef dexelToolSections_h
#define dexelToolSections_h

#include "Build/dexelLabelImage.h"
#include "Sheet/dexelAnnotations.h"
#include "Sheet/dexelGuideViews.h"

namespace dexel::detail
{

/** Threads may share it. */
class SectionPainter
{
public:
  /** Meshes the labels round the tools. The guide and the anatomy must outlive it. */
  SectionPainter(const Guide & guide, const Mesh & anatomy, const Context & context);

  /** Returns a section along the axis of the tool that has this place in the report. The first runs across the guide,
   * or across a slot. The `turned` one is square to that, since one plane cannot show both of a path's dangers, such as
   * the next root and the side of the jaw. */
  [[nodiscard]] GuideView
  Draw(std::size_t index, bool turned) const;

private:
  /** Fills the anatomy, its labels and the plan's meshes where the canvas's plane through a point cuts them. Returns
   * the key to the colours that show. */
  std::vector<KeyEntry>
  FillPatient(Canvas & canvas, const Vector & point) const;

  const Guide &     m_Guide;
  const Mesh &      m_Anatomy;
  bool              m_IsClosed;
  std::vector<Tool> m_Tools;

  /** The labels round the tools, from the largest on. */
  std::vector<LabelSurface> m_Labels;
};

/** Returns the direction, square to `axis`, in which a mesh's vertices spread most. */
Vector
FindLengthwise(const Mesh & mesh, const Vector & axis);

} // namespace dexel::detail

#endif
