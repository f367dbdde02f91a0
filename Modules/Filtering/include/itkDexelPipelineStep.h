#ifndef itkDexelPipelineStep_h
#define itkDexelPipelineStep_h

#include "itkImageBase.h"
#include "itkProcessObject.h"

namespace itk
{

/** \class DexelPipelineStep
 * \brief Keeps a filter from giving an old or a cut result when it runs again, as ITK's pipeline would.
 *
 * ITK leaves a filter marked as busy when one before it throws, and then skips it without a word. It also keeps asking
 * for the region of the last run, though a radius may have changed the size of the output.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelPipelineStep : public TFilter
{
public:
  void
  UpdateOutputInformation() override
  {
    DataObject * output = this->GetPrimaryOutput();
    const bool   whole = IsAskedWhole<2>(output) || IsAskedWhole<3>(output);
    const auto   follow = [&] {
      if (whole)
      {
        output->SetRequestedRegionToLargestPossibleRegion();
      }
    };
    try
    {
      this->ResetOnFailure([&] { TFilter::UpdateOutputInformation(); });
    }
    catch (...)
    {
      // The size may have changed before the fault was found.
      follow();
      throw;
    }
    follow();
  }

  void
  PropagateRequestedRegion(DataObject * output) override
  {
    this->ResetOnFailure([&] { TFilter::PropagateRequestedRegion(output); });
  }

  void
  UpdateOutputData(DataObject * output) override
  {
    this->ResetOnFailure([&] { TFilter::UpdateOutputData(output); });
  }

private:
  template <unsigned int VDimension>
  static bool
  IsAskedWhole(const DataObject * output)
  {
    const auto * image = dynamic_cast<const ImageBase<VDimension> *>(output);
    return image != nullptr && image->GetRequestedRegion() == image->GetLargestPossibleRegion();
  }

  template <typename TStep>
  void
  ResetOnFailure(const TStep & step)
  {
    try
    {
      step();
    }
    catch (...)
    {
      this->ResetPipeline();
      throw;
    }
  }
};

} // namespace itk

#endif
