// The options of the filters that remove islands and fill holes. A piece, or island, is a connected component of one
// label. A hole of a label is a connected component of all other voxels that does not reach the border of the image.
#ifndef itkDexelPiecesOptions_h
#define itkDexelPiecesOptions_h

#include "itkDexelLabelOptions.h"

namespace itk
{

/** \class DexelPiecesOptions
 * \brief Adds the options that the filters of islands and of holes share.
 *
 * Volumes are cubic millimetres, or square millimetres in a 2-D image. Bad values are reported by Update.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelPiecesOptions : public DexelLabelOptions<TFilter>
{
public:
  /** Says what two voxels must share to be connected. By default it is a face. */
  void
  SetConnectivity(dexel::Connectivity connectivity)
  {
    this->Change(m_Connectivity, connectivity);
  }
  itkGetConstMacro(Connectivity, dexel::Connectivity);

protected:
  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    DexelLabelOptions<TFilter>::PrintSelf(os, indent);
    os << indent << "Connectivity: " << static_cast<int>(m_Connectivity) << '\n';
  }

private:
  dexel::Connectivity m_Connectivity = dexel::Connectivity::Face;
};

/** \class DexelIslandsOptions
 * \brief Adds the options that say which pieces of each label stay. Pieces are first chosen by what they
 * touch. Those that are left must then satisfy both Largest and MinVolume.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelIslandsOptions : public DexelPiecesOptions<TFilter>
{
public:
  /** The number of pieces that stay, from the largest down. The default of 0 sets no limit. Of two pieces of equal
   * size, the first in index order counts as the larger. */
  itkSetMacro(Largest, std::int64_t);
  itkGetConstMacro(Largest, std::int64_t);

  /** The volume of the smallest piece that stays. The default is 0. */
  itkSetMacro(MinVolume, double);
  itkGetConstMacro(MinVolume, double);

  /** If this is on, the pieces that have a voxel on the image's border are dropped. It is off by default. */
  itkSetMacro(DropBorder, bool);
  itkGetConstMacro(DropBorder, bool);
  itkBooleanMacro(DropBorder);

protected:
  dexel::Islands
  MakeOptions() const
  {
    return { m_Largest, m_MinVolume, this->GetConnectivity(), this->GetLabels(), this->GetBinary() };
  }

  dexel::detail::Step
  MakeStep() const
  {
    dexel::detail::Step step = this->StartStep("islands");
    step.islands = this->MakeOptions();
    step.dropsBorderPieces = m_DropBorder;
    return step;
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    DexelPiecesOptions<TFilter>::PrintSelf(os, indent);
    os << indent << "Largest: " << m_Largest << '\n'
       << indent << "MinVolume: " << m_MinVolume << '\n'
       << indent << "DropBorder: " << (m_DropBorder ? "On" : "Off") << '\n';
  }

private:
  std::int64_t m_Largest = 0;
  double       m_MinVolume = 0;
  bool         m_DropBorder = false;
};

/** \class DexelHolesOptions
 * \brief Adds the options that say which holes of each label are filled.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelHolesOptions : public DexelPiecesOptions<TFilter>
{
public:
  /** The volume of the largest hole that is filled. By default there is no limit. */
  itkSetMacro(MaxVolume, double);
  itkGetConstMacro(MaxVolume, double);

  /** Looks for holes within each slice across this axis, and not in the volume. The default of std::nullopt turns that
   * off. */
  void
  SetPerSlice(std::optional<int> axis)
  {
    this->Change(m_PerSlice, axis);
  }
  /** SetPerSlice(false) must not compile, because it would choose axis 0 instead of turning the option off. */
  template <typename T, typename = std::enable_if_t<std::is_same_v<T, bool>>>
  void SetPerSlice(T) = delete;
  itkGetConstMacro(PerSlice, std::optional<int>);

protected:
  dexel::Holes
  MakeOptions() const
  {
    return { m_MaxVolume, m_PerSlice, this->GetConnectivity(), this->GetLabels(), this->GetBinary() };
  }

  dexel::detail::Step
  MakeStep() const
  {
    dexel::detail::Step step = this->StartStep("fill");
    step.holes = this->MakeOptions();
    return step;
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    DexelPiecesOptions<TFilter>::PrintSelf(os, indent);
    os << indent << "MaxVolume: " << m_MaxVolume << '\n'
       << indent << "PerSlice: " << (m_PerSlice ? std::to_string(*m_PerSlice) : "Off") << '\n';
  }

private:
  double             m_MaxVolume = dexel::Holes().maxVolume;
  std::optional<int> m_PerSlice;
};

} // namespace itk

#endif
