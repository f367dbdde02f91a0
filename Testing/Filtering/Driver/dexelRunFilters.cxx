// DexelRunFilters image|chain|mesh COMMAND A.nii OUT.raw [NAME VALUE]...
// Runs a command through the streamed image filters or a chain of dexels, and writes its voxels as floats and
// prints their size. "mesh" takes the chain's result to a vtkPolyData and back.
#include "itkDexelBooleanFilter.h"
#include "itkDexelClosingImageFilter.h"
#include "itkDexelDilateImageFilter.h"
#include "itkDexelErodeImageFilter.h"
#include "itkDexelFillHolesFilter.h"
#include "itkDexelFillHolesImageFilter.h"
#include "itkDexelIslandsFilter.h"
#include "itkDexelIslandsImageFilter.h"
#include "itkDexelMorphologyFilter.h"
#include "itkDexelOpeningImageFilter.h"
#include "itkDexelShellImageFilter.h"
#include "itkDexelToImageFilter.h"
#include "itkDexelToPolyDataFilter.h"
#include "itkImageFileReader.h"
#include "itkImageToDexelFilter.h"
#include "itkNiftiImageIO.h"
#include "itkPolyDataToDexelFilter.h"
#include "itkStreamingImageFilter.h"

#include <fstream>

namespace
{
using Image = itk::Image<float, 3>;
using Dexels = itk::DexelImage::Pointer;
using dexel::Operation;

std::map<std::string, std::string> given;

bool
Has(const std::string & name)
{
  return given.count(name) > 0;
}

double
Number(const std::string & name, double otherwise = 0)
{
  return Has(name) ? std::stod(given[name]) : otherwise;
}

template <typename TFilter>
auto
Output(const TFilter & filter)
{
  filter->Update();
  return itk::SmartPointer(filter->GetOutput());
}

Image::Pointer
Read(const std::string & path)
{
  const auto reader = itk::ImageFileReader<Image>::New();
  reader->SetImageIO(itk::NiftiImageIO::New());
  reader->SetFileName(path);
  return Output(reader);
}

Dexels
ReadDexels(const std::string & path, const std::string & threshold)
{
  const auto filter = itk::ImageToDexelFilter<Image>::New();
  filter->SetInput(Read(path));
  if (Has(threshold))
  {
    filter->SetThreshold(Number(threshold), std::stod(given[threshold].substr(given[threshold].find(':') + 1)));
  }
  if (Has("refine") && threshold == "threshold")
  {
    filter->SetGreyImage(Read(given["refine"]).GetPointer());
    filter->SetLevel(Number("level"));
  }
  return Output(filter);
}

/** Reads margins such as S=4,L=2. */
dexel::Margins
ReadMargins(const std::string & text)
{
  const auto toward = [&](char side) {
    const std::size_t place = text.find(side);
    return place == std::string::npos ? 0 : std::stod(text.substr(place + 2));
  };
  return { toward('L'), toward('R'), toward('A'), toward('P'), toward('S'), toward('I') };
}

template <typename TFilter>
void
Choose(TFilter & filter)
{
  std::vector<dexel::Label> labels;
  std::istringstream        list(given["label"]);
  for (std::string label; std::getline(list, label, ',');)
  {
    labels.push_back(std::stoll(label));
  }
  filter.SetLabels(labels);
  filter.SetBinary(Has("binary"));
}

template <typename TFilter>
void
SetMorphology(TFilter & filter)
{
  Choose(filter);
  filter.SetRadius(Number("radius"));
  filter.SetFrom(Number("from"));
  filter.SetTo(Number("to"));
  if (Has("margins"))
  {
    filter.SetMargins(ReadMargins(given["margins"]));
  }
  filter.SetPad(Has("pad"));
  filter.SetMethod(Has("method") ? dexel::Method::PowerDiagram : dexel::Method::Auto);
  filter.SetMeasure(Has("measure") ? dexel::Measure::Surface : dexel::Measure::Auto);
  filter.SetRounding(Has("round") ? dexel::Rounding::Outward : dexel::Rounding::Nearest);
  filter.SetOverwrite(Has("overwrite"));
  filter.SetBorder(Has("border") ? dexel::Border::Background : dexel::Border::Foreground);
}

template <typename TFilter, typename TInput>
auto
Clean(const TInput & input)
{
  const auto filter = TFilter::New();
  filter->SetInput(input);
  Choose(*filter);
  filter->SetConnectivity(static_cast<dexel::Connectivity>(static_cast<int>(Number("connectivity", 6))));
  if constexpr (std::is_same_v<TFilter, itk::DexelIslandsFilter> ||
                std::is_same_v<TFilter, itk::DexelIslandsImageFilter<Image>>)
  {
    filter->SetLargest(static_cast<int>(Number("largest")));
    filter->SetMinVolume(Number("min-volume"));
    filter->SetDropBorder(Has("drop-border"));
    if constexpr (std::is_same_v<TFilter, itk::DexelIslandsFilter>)
    {
      filter->SetSeedImage(Has("seeds") ? ReadDexels(given["seeds"], "") : nullptr);
    }
    else
    {
      filter->SetSeedImage(Has("seeds") ? Read(given["seeds"]) : nullptr);
    }
  }
  else
  {
    filter->SetMaxVolume(Number("max-volume", filter->GetMaxVolume()));
    filter->SetPerSlice(Has("per-slice") ? std::optional(static_cast<int>(Number("per-slice"))) : std::nullopt);
  }
  return Output(filter);
}

Image::Pointer
RunOnImage(const std::string & command, const Image::Pointer & input)
{
  if (command == "islands" || command == "fill")
  {
    return command == "fill" ? Clean<itk::DexelFillHolesImageFilter<Image>>(input)
                             : Clean<itk::DexelIslandsImageFilter<Image>>(input);
  }
  const auto dilation = itk::DexelDilateImageFilter<Image>::New();
  dilation->SetBarrierImage(Has("barrier") ? Read(given["barrier"]) : nullptr);
  dilation->SetRadiusMap(Has("radius-map") ? Read(given["radius-map"]) : nullptr);
  const std::map<std::string, itk::SmartPointer<itk::DexelImageFilterBase<Image, Image>>> filters{
    { "dilate", dilation },
    { "erode", itk::DexelErodeImageFilter<Image>::New() },
    { "open", itk::DexelOpeningImageFilter<Image>::New() },
    { "close", itk::DexelClosingImageFilter<Image>::New() },
    { "shell", itk::DexelShellImageFilter<Image>::New() }
  };
  const auto & filter = filters.at(command);
  filter->SetInput(input);
  SetMorphology(*filter);
  filter->SetMaskImage(Has("mask") ? Read(given["mask"]) : nullptr);
  const auto streamer = itk::StreamingImageFilter<Image, Image>::New();
  streamer->SetInput(filter->GetOutput());
  streamer->SetNumberOfStreamDivisions(3);
  return Output(streamer);
}

Dexels
RunOnDexels(const std::string & command, const Dexels & input)
{
  if (command == "islands" || command == "fill")
  {
    return command == "fill" ? Clean<itk::DexelFillHolesFilter>(input) : Clean<itk::DexelIslandsFilter>(input);
  }
  if (Has("b"))
  {
    const auto filter = itk::DexelBooleanFilter::New();
    filter->SetInput1(input);
    filter->SetInput2(ReadDexels(given["b"], "threshold-b"));
    filter->SetOperation(command == "union"      ? dexel::Boolean::Union
                         : command == "subtract" ? dexel::Boolean::Difference
                                                 : dexel::Boolean::Intersection);
    Choose(*filter);
    return Output(filter);
  }
  const std::map<std::string, Operation> operations{ { "dilate", Operation::Dilate },
                                                     { "erode", Operation::Erode },
                                                     { "open", Operation::Open },
                                                     { "close", Operation::Close },
                                                     { "shell", Operation::Shell } };
  const auto                             filter = itk::DexelMorphologyFilter::New();
  filter->SetInput(input);
  filter->SetOperation(operations.at(command));
  SetMorphology(*filter);
  filter->SetMaskImage(Has("mask") ? ReadDexels(given["mask"], "") : nullptr);
  filter->SetBarrierImage(Has("barrier") ? ReadDexels(given["barrier"], "") : nullptr);
  if (Has("radius-map"))
  {
    filter->SetRadiusMap(Read(given["radius-map"]).GetPointer());
  }
  return Output(filter);
}

Dexels
ThroughMesh(const Dexels & dexels, const Image::Pointer & reference)
{
  const auto toMesh = itk::DexelToPolyDataFilter::New();
  toMesh->SetInput(dexels);
  toMesh->Update();
  const auto back = itk::PolyDataToDexelFilter::New();
  back->SetInput(toMesh->GetOutput());
  back->SetReferenceImage(reference);
  return Output(back);
}
} // namespace

int
main(int argc, char ** argv)
{
  const std::vector<std::string> words(argv + 1, argv + argc);
  for (std::size_t i = 4; i + 1 < words.size(); i += 2)
  {
    given[words[i]] = words[i + 1];
  }
  try
  {
    Image::Pointer result;
    if (words.at(0) == "image")
    {
      result = RunOnImage(words.at(1), Read(words.at(2)));
    }
    else
    {
      const Dexels dexels = RunOnDexels(words.at(1), ReadDexels(words.at(2), "threshold"));
      const auto   voxels = itk::DexelToImageFilter<Image>::New();
      voxels->SetInput(words.at(0) == "mesh" ? ThroughMesh(dexels, Read(words.at(2))) : dexels);
      result = Output(voxels);
    }
    const auto size = result->GetBufferedRegion().GetSize();
    std::cout << size[0] << ' ' << size[1] << ' ' << size[2] << '\n';
    const auto bytes = static_cast<std::streamsize>(result->GetBufferedRegion().GetNumberOfPixels() * sizeof(float));
    std::ofstream(words.at(3), std::ios::binary)
      .write(reinterpret_cast<const char *>(result->GetBufferPointer()), bytes);
  }
  catch (const itk::ExceptionObject & error)
  {
    std::cerr << error.GetDescription() << '\n';
    return 1;
  }
}
