#ifndef itkDexelPiecesOptions_h
#define itkDexelPiecesOptions_h

#include "itkDexelLabelOptions.h"

namespace itk
{

/** \class DexelPiecesOptions
 * \brief What the filters of islands and holes share. Volumes are cubic millimetres, or square ones in 2-D.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelPiecesOptions : public DexelLabelOptions<TFilter>
{
public:
  /** What two voxels must share to be neighbours; a face by default. */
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
 * \brief Which pieces of each label stay: those that pass both tests.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelIslandsOptions : public DexelPiecesOptions<TFilter>
{
public:
  /** How many of the largest; 0, the default, for any number. Of equal ones, the first in index order stays. */
  itkSetMacro(Largest, std::int64_t);
  itkGetConstMacro(Largest, std::int64_t);

  itkSetMacro(MinVolume, double);
  itkGetConstMacro(MinVolume, double);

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
    return step;
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    DexelPiecesOptions<TFilter>::PrintSelf(os, indent);
    os << indent << "Largest: " << m_Largest << '\n' << indent << "MinVolume: " << m_MinVolume << '\n';
  }

private:
  std::int64_t m_Largest = 0;
  double       m_MinVolume = 0;
};

/** \class DexelHolesOptions
 * \brief Which holes of each label are filled.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelHolesOptions : public DexelPiecesOptions<TFilter>
{
public:
  /** Any, by default. */
  itkSetMacro(MaxVolume, double);
  itkGetConstMacro(MaxVolume, double);

  /** Treats each slice across this axis alone; std::nullopt turns that off. */
  void
  SetPerSlice(std::optional<int> axis)
  {
    this->Change(m_PerSlice, axis);
  }
  /** False would mean axis 0. */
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
