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
 * The input is a 2-D or 3-D image of any integer type; zero is background and every other value is a label. A voxel is
 * the point at its centre, and is in reach when d <= r (1 + 1e-6). The output has the input's grid and metadata.
 *
 * The filters stream: each asks only for its output region plus the reach of its operation.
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

  /** Optional. Changes are confined to its non-zero voxels, which lie on the input's lattice. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

protected:
  explicit DexelImageFilterBase(dexel::Operation operation)
    : m_Operation(operation)
  {
    this->AddOptionalInputName("MaskImage", 1);
  }

  /** GenerateOutputInformation compares the grids, by the same rule as every other front end. */
  void
  VerifyInputInformation() const override
  {}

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
        const auto shift = mask->GetLargestPossibleRegion().GetIndex() - input->GetLargestPossibleRegion().GetIndex();
        region.SetIndex(region.GetIndex() + shift);
        const bool aligned = dexel::detail::AreAligned(DexelDetail::ToGrid(*input), DexelDetail::ToGrid(*mask));
        mask->SetRequestedRegion(aligned ? region : mask->GetLargestPossibleRegion());
      }
    });
  }

  void
  GenerateData() override
  {
    // A source that makes more than it was asked for also widens the request.
    this->GenerateInputRequestedRegion();
    DexelDetail::Run(*this, [&](const dexel::Context & context) {
      const dexel::detail::Step step = this->MakeStep(m_Operation);
      dexel::detail::Inputs     inputs{ DexelDetail::ToInput(*this->GetInput(), !step.labels.empty()) };
      if (const MaskImageType * mask = this->GetMaskImage())
      {
        inputs.second = DexelDetail::ToInput(*mask);
      }
      TImage & output = *this->GetOutput();
      if (!m_Job)
      {
        m_Job.emplace(dexel::detail::FrontEnd::Filters, DexelDetail::ToGrid(output));
        m_Left = { DexelDetail::ToGrid(output).box };
        this->NoteIgnored(m_Operation, context);
      }
      const dexel::detail::Wanted wanted = DexelDetail::AllocateOutput(output);
      m_Job->Run(step, inputs, wanted, context);
      m_Left = dexel::detail::Subtract(m_Left, *wanted.box);
      if (m_Left.empty())
      {
        m_Job->Finish(context);
        m_Job.reset();
      }
    });
  }

private:
  dexel::Operation m_Operation;

  /** Lasts over the parts of a streamed output. */
  std::optional<dexel::detail::Job> m_Job;

  /** What no part has covered yet. Parts overlap where the next filter has a reach. */
  std::vector<dexel::Box> m_Left;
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
