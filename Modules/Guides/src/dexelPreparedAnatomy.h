// Brings a guide's anatomy and its plan together: checks that the plan's labels are in the image, and makes the
// surfaces that the guide rests on and is checked against.
#ifndef dexelPreparedAnatomy_h
#define dexelPreparedAnatomy_h

#include "Check/dexelInspection.h"

namespace dexel::detail
{

class PreparedAnatomy
{
public:
  /** The arguments are as in GuideAnatomy, and must outlive it. The plan is valid, and gets the surfaces of the labels
   * that it keeps out. Throws Error, naming the field, if it does not suit the image. */
  PreparedAnatomy(const Mesh &               surface,
                  const NamedLabels &        image,
                  const std::vector<Label> & chosen,
                  GuidePlan &                plan,
                  const Task &               task);

  /** Returns what the guide rests on. */
  [[nodiscard]] const Mesh &
  GetSurface() const
  {
    return m_GivenSurface.triangles.empty() ? m_LabelSurface : m_GivenSurface;
  }

  /** Returns all that the checks need, for the same plan once it is resolved. It lasts as long as this and that plan,
   * or until the next call. */
  Patient
  ToPatient(const GuidePlan & resolved, const Task & task);

private:
  const Mesh &        m_GivenSurface;
  const NamedLabels & m_Image;

  /** The labels of the image that the tools are checked against, and those of them that are bone. */
  std::vector<Label> m_Labels;
  std::vector<Label> m_BoneLabels;

  /** The surface of the chosen labels if none was given, and that of the plan's `bone` if it has one. */
  Mesh m_LabelSurface;
  Mesh m_BoneSurface;
};

} // namespace dexel::detail

#endif
