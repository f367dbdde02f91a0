// A base class of all our filters that mends two ways in which ITK's pipeline gives a stale result.
#ifndef itkDexelPipelineStep_h
#define itkDexelPipelineStep_h

#include "itkImageBase.h"
#include "itkProcessObject.h"

namespace itk
{

/** \class DexelPipelineStep
 * \brief Keeps a filter from giving an old or a cut result when it runs again, as ITK's pipeline would.
 *
 * ITK leaves a filter marked as busy when an earlier filter throws, and silently skips it in the next Update. So each
 * stage of an update resets the pipeline here if it fails.
 *
 * ITK also keeps asking for the region of the last run, although a new radius may have changed the size of a padded
 * output. So an output that was requested whole stays requested whole here. \ingroup DexelMorphology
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
    const auto   keepWhole = [&] {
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
      keepWhole();
      throw;
    }
    keepWhole();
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
  /** Returns whether the output is an image of this dimension whose requested region is all of it. */
  template <unsigned int VDimension>
  static bool
  IsAskedWhole(const DataObject * output)
  {
    const auto * image = dynamic_cast<const ImageBase<VDimension> *>(output);
    return image != nullptr && image->GetRequestedRegion() == image->GetLargestPossibleRegion();
  }

  /** Calls `step`. If that throws, the pipeline is marked as idle again before the exception goes on. */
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
