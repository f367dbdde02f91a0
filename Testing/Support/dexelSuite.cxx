#include "dexelSuite.h"

#include "itkImageFileReader.h"
#include "itkNiftiImageIO.h"
#include "itkNrrdImageIO.h"

namespace suite
{
namespace
{
LabelImage::Pointer
Read(const std::string & name, itk::ImageIOBase * format)
{
  auto reader = itk::ImageFileReader<LabelImage>::New();
  reader->SetImageIO(format);
  reader->SetFileName(std::string(std::getenv("DEXEL_DATA_DIR")) + "/" + name);
  reader->Update();
  return reader->GetOutput();
}

/** Twice as large on each axis; source(i, length) gives the index that each is copied from. */
template <typename TSource>
LabelImage::Pointer
Double(const LabelImage & image, const LabelImage::SpacingType & spacing, const TSource & source)
{
  const auto size = image.GetBufferedRegion().GetSize();
  auto       doubled = LabelImage::New();
  doubled->SetRegions(LabelImage::SizeType{ { 2 * size[0], 2 * size[1], 2 * size[2] } });
  doubled->SetSpacing(spacing);
  doubled->Allocate();
  std::uint16_t * next = doubled->GetBufferPointer();
  for (std::size_t ray = 0; ray < 4 * size[1] * size[2]; ++ray)
  {
    const std::size_t from = source(ray / (2 * size[1]), size[2]) * size[1] + source(ray % (2 * size[1]), size[1]);
    for (std::size_t x = 0; x < 2 * size[0]; ++x)
    {
      *next++ = image.GetBufferPointer()[from * size[0] + source(x, size[0])];
    }
  }
  return doubled;
}
} // namespace

bool
HasData()
{
  const char * folder = std::getenv("DEXEL_DATA_DIR");
  return folder != nullptr && *folder != '\0';
}

LabelImage::Pointer
ReadLabels(const std::string & scan)
{
  if (scan == "jaw")
  {
    return Read("jaw_cbct_5labels.nii.gz", itk::NiftiImageIO::New());
  }
  if (scan == "abdomen")
  {
    const auto image = Read("abdomen_95labels.nrrd", itk::NrrdImageIO::New());
    return Double(*image, image->GetSpacing() / 2, [](std::size_t i, std::size_t) { return i / 2; });
  }
  if (scan == "trabecular")
  {
    const auto image = Read("trabecular_microct.nrrd", itk::NrrdImageIO::New());
    const auto mirror = [](std::size_t i, std::size_t length) { return i < length ? i : 2 * length - 1 - i; };
    return Double(*image, LabelImage::SpacingType(1.0), mirror);
  }
  return Read("headneck_oars_aniso.nrrd", itk::NrrdImageIO::New());
}

Mask::Pointer
ReadMask(const std::string & scan)
{
  const auto labels = ReadLabels(scan);
  auto       mask = Mask::New();
  mask->CopyInformation(labels);
  mask->SetRegions(labels->GetBufferedRegion());
  mask->Allocate();
  std::transform(labels->GetBufferPointer(),
                 labels->GetBufferPointer() + labels->GetBufferedRegion().GetNumberOfPixels(),
                 mask->GetBufferPointer(),
                 [](std::uint16_t label) { return label != 0; });
  return mask;
}

} // namespace suite
