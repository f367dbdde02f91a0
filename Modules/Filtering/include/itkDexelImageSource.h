// The base class that gives a filter a DexelImage as its output.
#ifndef itkDexelImageSource_h
#define itkDexelImageSource_h

#include "dexelExport.h"
#include "itkDexelImage.h"
#include "itkDexelPipelineStep.h"

namespace itk
{
/** \class DexelImageSource
 * \brief The base of filters whose output is a DexelImage.
 * \ingroup DexelMorphology
 */
class DEXEL_EXPORT DexelImageSource : public DexelPipelineStep<ProcessObject>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelImageSource);

  using Self = DexelImageSource;
  using Superclass = DexelPipelineStep<ProcessObject>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  const char *
  GetNameOfClass() const override
  {
    return "DexelImageSource";
  }

  /** Returns the output, which is empty until Update is called. */
  DexelImage *
  GetOutput();

  const DexelImage *
  GetOutput() const;

  /** Returns a new, empty output. ITK's pipeline calls this. */
  using Superclass::MakeOutput;
  DataObjectPointer
  MakeOutput(DataObjectPointerArraySizeType index) override;

protected:
  DexelImageSource();
};
} // namespace itk

#endif
