// What the five filters from image to image share. It answers ITK's questions about regions, so that they can stream,
// and then has the library work straight from the input's pixels into the output's.
#ifndef itkDexelImageFilterBase_h
#define itkDexelImageFilterBase_h

#include "itkDexelDetail.h"
#include "itkDexelMorphologyOptions.h"
#include "itkDexelPipelineStep.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class DexelImageFilterBase
 * \brief The base of the filters that grow, shrink, open, close or hollow a label image by exact millimetres.
 *
 * The input is a 2-D or 3-D image of any integer type; zero is background and every other value is a label. By default,
 * distances are measured between the centres of voxels. A voxel is in reach if its distance is at most the radius, plus
 * one part in a million. The output has the input's grid and metadata.
 *
 * Update throws ExceptionObject for a bad option, or for a mask whose voxels do not line up with the input's.
 *
 * The filters can stream. Each asks only for its output region, grown by the distance over which its operation acts.
 *
 * The method follows Z. Chen, D. Panozzo and J. Dumas, "Half-Space Power Diagrams and Discrete Surface Offsets".
 *
 * \sa DexelMorphologyOptions
 * \ingroup DexelMorphology
 */
template <typename TImage, typename TMaskImage>
class ITK_TEMPLATE_EXPORT DexelImageFilterBase
  : public DexelMorphologyOptions<DexelPipelineStep<ImageToImageFilter<TImage, TImage>>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelImageFilterBase);

  using Self = DexelImageFilterBase;
  using Superclass = DexelMorphologyOptions<DexelPipelineStep<ImageToImageFilter<TImage, TImage>>>;
  using MaskImageType = TMaskImage;

  static constexpr unsigned int ImageDimension = TImage::ImageDimension;

  /** An optional mask. Voxels change only where it is not zero. Its voxels must line up with the input's, but it may be
   * flipped, permuted, cropped or padded. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

protected:
  explicit DexelImageFilterBase(dexel::Operation operation)
    : m_Operation(operation)
  {
    this->AddOptionalInputName("MaskImage", 1);
  }

  /** Returns the images that steer the step. A filter that has any must ask for all of its inputs. */
  virtual dexel::detail::Companions
  ReadCompanions(const dexel::Context &) const
  {
    return {};
  }

  /** Turns off ITK's check that the mask has the input's grid. GenerateOutputInformation has a looser one. */
  void
  VerifyInputInformation() const override
  {}

  /** Checks the options and the mask, pads the output's region if that was asked for, and copies the metadata. */
  void
  GenerateOutputInformation() override
  {
    m_Job.reset();
    Superclass::GenerateOutputInformation();
    DexelDetail::Run(*this, [&](const dexel::Context &) {
      const dexel::detail::Step step = this->MakeStep(m_Operation);
      dexel::Grid               grid = DexelDetail::ToGrid(*this->GetInput());
      const dexel::Index        first = grid.box.start;
      dexel::RequireValid(grid);
      if (const MaskImageType * mask = this->GetMaskImage())
      {
        // This throws if the voxels do not line up. There is no padding with a mask, as nothing outside it may change.
        dexel::detail::FindPlacement(grid, DexelDetail::ToGrid(*mask));
      }
      else if (this->GetPad())
      {
        grid.box = FindPaddedBox(step, grid, grid.box, std::nullopt);
        dexel::RequireValid(grid);
        this->GetOutput()->SetLargestPossibleRegion(DexelDetail::ToRegion<ImageDimension>(grid.box));
      }
      DexelDetail::CopyMetaData(*this->GetInput(), first, *this->GetOutput(), grid.box);
    });
  }

  /** Asks for the part of the input that decides the output's requested region, and for the same part of the mask. */
  void
  GenerateInputRequestedRegion() override
  {
    DexelDetail::Run(*this, [&](const dexel::Context &) {
      auto *     input = const_cast<TImage *>(this->GetInput());
      const auto output = DexelDetail::ToBox(this->GetOutput()->GetRequestedRegion());
      const auto needed = FindNeededInput(this->MakeStep(m_Operation), DexelDetail::ToGrid(*input), output);
      auto       region = DexelDetail::ToRegion<ImageDimension>(needed);
      input->SetRequestedRegion(region);
      if (auto * mask = const_cast<MaskImageType *>(this->GetMaskImage()))
      {
        // A mask that has other voxels than the input, or has them in another order, is asked for whole.
        const auto shift = mask->GetLargestPossibleRegion().GetIndex() - input->GetLargestPossibleRegion().GetIndex();
        region.SetIndex(region.GetIndex() + shift);
        const bool aligned = dexel::detail::AreAligned(DexelDetail::ToGrid(*input), DexelDetail::ToGrid(*mask));
        mask->SetRequestedRegion(aligned ? region : mask->GetLargestPossibleRegion());
      }
    });
  }

  /** Makes the output's requested region. The notes about the whole image are given with its last part. */
  void
  GenerateData() override
  {
    // A source that made more than it was asked for has also widened its requested region, so that is set again.
    this->GenerateInputRequestedRegion();
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      const dexel::detail::Step step = this->MakeStep(m_Operation);
      dexel::detail::Inputs     inputs{ DexelDetail::ToInput(*this->GetInput(), !step.labels.empty()) };
      if (const MaskImageType * mask = this->GetMaskImage())
      {
        inputs.second = DexelDetail::ToInput(*mask);
      }
      inputs.companions = this->ReadCompanions(context);
      TImage & output = *this->GetOutput();
      if (!m_Job)
      {
        m_Job.emplace(dexel::detail::FrontEnd::Filters, DexelDetail::ToGrid(output));
        m_Unmade = { DexelDetail::ToGrid(output).box };
        this->NoteIgnored(m_Operation, context);
      }
      const dexel::detail::Wanted wanted = DexelDetail::AllocateOutput(output);
      m_Job->Run(step, inputs, wanted, context);
      m_Unmade = dexel::detail::Subtract(m_Unmade, *wanted.box);
      if (m_Unmade.empty())
      {
        m_Job->Finish(context);
        m_Job.reset();
      }
    });
  }

private:
  dexel::Operation m_Operation;

  /** The job lasts over all parts of a streamed output, so that each note is given only once. */
  std::optional<dexel::detail::Job> m_Job;

  /** The boxes of the output that have not been made yet. Counting voxels would not do, since parts may overlap. */
  std::vector<dexel::Box> m_Unmade;
};
} // namespace itk

/** The members that ITK expects of each of the five filters, which differ only in their operation. */
#define itkDexelImageFilterMacro(Name, Value)                                                                          \
  itkDexelFilterMacro(Name, DexelImageFilterBase<TImage, TMaskImage>);                                                 \
                                                                                                                       \
protected:                                                                                                             \
  Name()                                                                                                               \
    : Superclass(dexel::Operation::Value)                                                                              \
  {}                                                                                                                   \
  ~Name() override = default

#endif
