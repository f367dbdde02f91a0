#include "dexelRandomCases.h"
#include "itkDexelBooleanFilter.h"
#include "itkDexelClosingImageFilter.h"
#include "itkDexelDilateImageFilter.h"
#include "itkDexelErodeImageFilter.h"
#include "itkDexelMorphologyFilter.h"
#include "itkDexelOpeningImageFilter.h"
#include "itkDexelShellImageFilter.h"
#include "itkDexelToImageFilter.h"
#include "itkImageToDexelFilter.h"
#include "itkMetaDataObject.h"
#include "itkOutputWindow.h"
#include "itkStreamingImageFilter.h"

#include <future>
#include <utility>

using dexel::Operation;
using oracle::Same;
using oracle::Volume;

namespace
{
using Image = itk::Image<std::uint8_t, 3>;
using Dilate = itk::DexelDilateImageFilter<Image>;
using Base = itk::DexelImageFilterBase<Image, Image>;

template <typename TImage = Image>
typename TImage::Pointer
ToImage(const Volume & volume, const dexel::Vector & spacing = { 1, 1, 1 })
{
  auto image = TImage::New();
  image->SetRegions(itk::DexelDetail::ToRegion<TImage::ImageDimension>(volume.box));
  image->SetSpacing(spacing.data());
  image->Allocate();
  std::copy(volume.values.begin(), volume.values.end(), image->GetBufferPointer());
  return image;
}

template <typename TImage>
Volume
ToVolume(const TImage * image)
{
  Volume volume(itk::DexelDetail::ToBox(image->GetBufferedRegion()));
  std::copy_n(image->GetBufferPointer(), volume.values.size(), volume.values.begin());
  return volume;
}

Volume
Dot(std::int64_t margin, std::int64_t depth, dexel::Label value = 1)
{
  return Volume::From({ { -margin, -margin, -depth }, { 2 * margin + 1, 2 * margin + 1, 2 * depth + 1 } },
                      [&](const dexel::Index & index) { return index == dexel::Index{} ? value : 0; });
}

Dilate::Pointer
Grow(const Image * image, double radius)
{
  auto filter = Dilate::New();
  filter->SetInput(image);
  filter->SetRadius(radius);
  return filter;
}

itk::SmartPointer<Base>
MakeFilter(Operation operation)
{
  const std::array<itk::SmartPointer<Base>, 5> filters{ Dilate::New(),
                                                        itk::DexelErodeImageFilter<Image>::New(),
                                                        itk::DexelOpeningImageFilter<Image>::New(),
                                                        itk::DexelClosingImageFilter<Image>::New(),
                                                        itk::DexelShellImageFilter<Image>::New() };
  return filters[static_cast<std::size_t>(operation)];
}

std::string
FailureOf(itk::ProcessObject * filter)
{
  try
  {
    filter->Update();
  }
  catch (const itk::ExceptionObject & error)
  {
    return error.GetDescription();
  }
  return "";
}

std::int64_t
CountSet(const Image * image)
{
  const Volume volume = ToVolume(image);
  return std::count_if(volume.values.begin(), volume.values.end(), [](auto value) { return value != 0; });
}

std::string
WarningsOf(itk::ProcessObject * filter)
{
  struct Window : itk::OutputWindow
  {
    void
    DisplayText(const char * text) override
    {
      said += text;
    }
    std::string said;
  };
  const itk::SmartPointer<Window> window = new Window;
  window->UnRegister();
  const auto before = itk::OutputWindow::GetInstance();
  itk::OutputWindow::SetInstance(window);
  const std::string failure = FailureOf(filter);
  itk::OutputWindow::SetInstance(before);
  return failure + window->said;
}

#define EXPECT_HOLDS(text, words) EXPECT_PRED_FORMAT2(testing::IsSubstring, words, text)
} // namespace

TEST(ImageFilters, EqualBruteForceWholeAndStreamed)
{
  for (unsigned int seed = 0; seed < 400; ++seed)
  {
    oracle::Random random(seed);
    dexel::Grid    grid = random.MakeGrid(1000);
    grid.dimension = 3;
    const Volume       input = random.MakeVolume(grid.box, 3);
    const Volume       mask = random.MakeVolume(grid.box, 1);
    const dexel::Radii r = random.MakeRadii(grid, 3);
    const bool         masked = random.OneIn(3);
    dexel::Morphology  how;
    how.operation = static_cast<Operation>(seed % 5);

    const auto filter = MakeFilter(how.operation);
    filter->SetInput(ToImage(input, grid.spacing));
    filter->SetMaskImage(masked ? ToImage(mask, grid.spacing) : nullptr);
    if (how.operation != Operation::Shell)
    {
      filter->SetMargins({ r.upper[0], r.lower[0], r.lower[1], r.upper[1], r.upper[2], r.lower[2] });
    }
    filter->SetFrom(how.from = random.Real(-3, 2));
    filter->SetTo(how.to = how.from + random.Real(0.1, 3));
    filter->SetBorder(how.border = random.Pick({ dexel::Border::Foreground, dexel::Border::Background }));
    filter->SetLabels(how.labels = random.OneIn(2) ? std::vector<dexel::Label>{ 1, 3 } : how.labels);
    filter->SetBinary(how.binary = random.OneIn(4));
    filter->SetOverwrite(how.overwrite = random.OneIn(2));
    filter->SetPad(random.OneIn(3));

    auto streamer = itk::StreamingImageFilter<Image, Image>::New();
    streamer->SetInput(filter->GetOutput());
    streamer->SetNumberOfStreamDivisions(random.Pick({ 1, 3, 50 }));
    streamer->Update();
    const Volume got = ToVolume(streamer->GetOutput());
    ASSERT_TRUE(filter->GetPad() || got.box == grid.box);
    ASSERT_TRUE(Same(got, oracle::Apply(input, grid, r, how, masked ? &mask : nullptr, got.box))) << "seed " << seed;
  }
}

TEST(ImageFilters, AskOnlyForTheirRegionAndReach)
{
  const auto image = ToImage(Dot(20, 20), { 1, 2, 4 });
  for (const auto & [operation, reaches] : { std::pair{ Operation::Dilate, 1 }, std::pair{ Operation::Close, 2 } })
  {
    const auto filter = MakeFilter(operation);
    filter->SetInput(image);
    filter->SetRadius(4.5);
    filter->GetOutput()->SetRequestedRegion({ { { 0, 0, 0 } }, { { 1, 1, 1 } } });
    filter->Update();
    EXPECT_EQ(itk::DexelDetail::ToBox(image->GetRequestedRegion()).size,
              (dexel::Index{ 1 + 8 * reaches, 1 + 4 * reaches, 1 + 2 * reaches }));
    EXPECT_EQ(filter->GetOutput()->GetBufferedRegion().GetNumberOfPixels(), 1U);
  }
}

TEST(ImageFilters, PadSoThatNothingIsCut)
{
  const auto filter = Grow(ToImage(Dot(0, 0)), 3);
  filter->PadOn();
  filter->Update();
  EXPECT_EQ(ToVolume(filter->GetOutput()).box, Dot(3, 3).box);
  EXPECT_EQ(oracle::Count(ToVolume(filter->GetOutput())), 123);
}

TEST(ImageFilters, KeepTheExtentsOfASlicerSegmentationTrue)
{
  const auto image = ToImage(Dot(1, 1));
  itk::EncapsulateMetaData<std::string>(image->GetMetaDataDictionary(), "Segment12_Extent", "1 1 1 1 1 1");
  itk::EncapsulateMetaData<std::string>(
    image->GetMetaDataDictionary(), "Segmentation_ReferenceImageExtentOffset", "10 20 30");
  const auto filter = Grow(image, 3);
  filter->PadOn();
  filter->Update();
  std::string text;
  itk::ExposeMetaData(filter->GetOutput()->GetMetaDataDictionary(), "Segment12_Extent", text);
  EXPECT_EQ(text, "0 8 0 8 0 8");
  itk::ExposeMetaData(filter->GetOutput()->GetMetaDataDictionary(), "Segmentation_ReferenceImageExtentOffset", text);
  EXPECT_EQ(text, "7 17 27");
  itk::ExposeMetaData(image->GetMetaDataDictionary(), "Segment12_Extent", text);
  EXPECT_EQ(text, "1 1 1 1 1 1");
}

TEST(ImageFilters, WorkIn2DAndOnWidePixels)
{
  using Flat = itk::Image<std::int64_t, 2>;
  for (const dexel::Label value : { 1, 70000, -5 })
  {
    auto filter = itk::DexelDilateImageFilter<Flat>::New();
    filter->SetInput(ToImage<Flat>(Dot(4, 0, value)));
    filter->SetRadius(2);
    filter->Update();
    const Volume disc = ToVolume(filter->GetOutput());
    EXPECT_EQ(std::count(disc.values.begin(), disc.values.end(), value), 13);
    EXPECT_EQ(oracle::Count(disc), 13);
  }
}

TEST(ImageFilters, KeepGeometryAndMetadataAndTurnMarginsWithIt)
{
  const auto           image = ToImage(Dot(6, 6), { 1, 2, 3 });
  Image::DirectionType direction;
  direction.Fill(0);
  direction(2, 0) = direction(1, 2) = 1;
  direction(0, 1) = -1;
  image->SetDirection(direction);
  image->SetOrigin(Image::PointType(7.5));
  itk::EncapsulateMetaData<std::string>(image->GetMetaDataDictionary(), "organ", "jaw");

  const auto filter = Grow(image, 0);
  filter->SetMargins({ 4, 0, 0, 0, 0, 0 });
  filter->Update();
  const Image * output = filter->GetOutput();
  EXPECT_EQ(output->GetDirection(), direction);
  EXPECT_EQ(output->GetOrigin(), image->GetOrigin());
  EXPECT_EQ(output->GetSpacing(), image->GetSpacing());
  EXPECT_TRUE(output->GetMetaDataDictionary().HasKey("organ"));
  EXPECT_EQ(oracle::Count(ToVolume(output)), 3);
  EXPECT_EQ(output->GetPixel({ { 0, -2, 0 } }), 1);
}

TEST(ImageFilters, PlaceAMaskByItsPositionNotItsIndices)
{
  Volume half = Volume::From(Dot(3, 3).box, [](const dexel::Index & index) { return index[0] > 0; });
  half.box.start = { 0, 0, 0 };
  const auto mask = ToImage(half);
  const auto filter = Grow(ToImage(Dot(3, 3)), 1);
  filter->SetMaskImage(mask);
  filter->Update();
  EXPECT_EQ(oracle::Count(ToVolume(filter->GetOutput())), 1); // it allows no voxel that is in reach
  mask->SetOrigin(Image::PointType(-2.5));
  EXPECT_HOLDS(FailureOf(filter), "origin");
  mask->SetOrigin(Image::PointType(-3.0));
  filter->Update();
  EXPECT_EQ(oracle::Count(ToVolume(filter->GetOutput())), 2);
  EXPECT_EQ(filter->GetOutput()->GetPixel({ { 1, 0, 0 } }), 1);
}

TEST(ImageFilters, RunAgainOnlyWhenSomethingChanged)
{
  const auto image = ToImage(Dot(4, 4));
  const auto filter = Grow(image, 2);
  int        runs = 0;
  filter->AddObserver(itk::StartEvent(), [&](const itk::EventObject &) { ++runs; });
  filter->Update();
  filter->SetRadius(2);
  filter->SetBorder(dexel::Border::Foreground);
  filter->Update();
  EXPECT_EQ(runs, 1);
  filter->SetRadius(3);
  filter->Update();
  EXPECT_EQ(oracle::Count(ToVolume(filter->GetOutput())), 123);
  image->FillBuffer(0);
  image->Modified();
  filter->Update();
  EXPECT_EQ(oracle::Count(ToVolume(filter->GetOutput())), 0);
  EXPECT_EQ(runs, 3);
}

TEST(ImageFilters, ReportProgressAndRunAgainAfterAnAbort)
{
  const auto         filter = Grow(ToImage(Dot(80, 80)), 17);
  std::vector<float> seen;
  bool               abort = true;
  filter->AddObserver(itk::ProgressEvent(), [&](const itk::EventObject &) {
    seen.push_back(filter->GetProgress());
    filter->SetAbortGenerateData(abort && seen.back() > 0.3);
  });
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
  abort = false;
  seen.clear();
  filter->Update();
  EXPECT_EQ(oracle::Count(ToVolume(filter->GetOutput())), 20479);
  EXPECT_GT(seen.size(), 3U);
  EXPECT_TRUE(std::is_sorted(seen.begin(), seen.end()));
  EXPECT_FLOAT_EQ(seen.back(), 1);
}

TEST(ImageFilters, FollowAnOptionThatIsPutRight)
{
  const auto first = Grow(ToImage(Dot(6, 6)), 1);
  const auto second = Grow(first->GetOutput(), 0);
  const auto dexels = itk::ImageToDexelFilter<Image>::New();
  dexels->SetInput(second->GetOutput());
  const auto voxels = itk::DexelToImageFilter<Image>::New();
  voxels->SetInput(dexels->GetOutput());
  voxels->Update();

  first->SetRadius(-1);
  EXPECT_HOLDS(FailureOf(voxels), "radius is -1");
  first->SetRadius(4);
  voxels->Update();
  EXPECT_EQ(CountSet(voxels->GetOutput()), 257);

  const auto abort = first->AddObserver(itk::ProgressEvent(), [&](const auto &) { first->AbortGenerateDataOn(); });
  first->SetRadius(5);
  EXPECT_THROW(voxels->Update(), itk::ProcessAborted);
  first->RemoveObserver(abort);
  voxels->Update();
  EXPECT_EQ(CountSet(voxels->GetOutput()), 515);
}

TEST(ImageFilters, FollowAnOutputThatChangesItsSize)
{
  const auto first = Grow(ToImage(Dot(2, 2)), 4);
  const auto second = Grow(first->GetOutput(), 0);
  EXPECT_HOLDS(WarningsOf(second), "PadOn");
  first->PadOn();
  for (const auto & [radius, count] : { std::pair(4, 257), { 5, 515 }, { 1, 7 } })
  {
    first->SetRadius(radius);
    second->Update();
    EXPECT_EQ(CountSet(second->GetOutput()), count);
  }

  first->SetRadius(-1);
  EXPECT_HOLDS(FailureOf(first), "radius is -1");
  first->SetRadius(5);
  first->Update();
  EXPECT_EQ(CountSet(first->GetOutput()), 515);

  const Image::RegionType line({ 0, 0, 0 }, { 3, 1, 1 });
  second->GetOutput()->SetRequestedRegion(line);
  first->SetRadius(4);
  second->Update();
  EXPECT_EQ(second->GetOutput()->GetBufferedRegion(), line);
}

TEST(ImageFilters, SpeakOfTheWholeOnlyWhenOverlappingPartsHaveCoveredIt)
{
  Volume late({ {}, { 12, 12, 40 } });
  late.values[(34 * 12 + 6) * 12 + 6] = 7;
  const auto first = Grow(ToImage(late), 1);
  const auto second = Grow(first->GetOutput(), 3);
  const auto stream = itk::StreamingImageFilter<Image, Image>::New();
  stream->SetInput(second->GetOutput());
  stream->SetNumberOfStreamDivisions(10);
  first->SetLabels({ 7 });
  EXPECT_EQ(WarningsOf(stream), "");
  first->SetLabels({ 7, 9 });
  EXPECT_HOLDS(WarningsOf(stream), "no label 9");
}

TEST(ImageFilters, GiveTheSameBytesForAnyWorkUnitsAndSideBySide)
{
  const Volume input = oracle::Random(5).MakeVolume({ {}, { 150, 140, 130 } }, 3);
  const auto   run = [&](unsigned int units) {
    const auto filter = Grow(ToImage(input), 3.3);
    filter->GetMultiThreader()->SetMaximumNumberOfThreads(16);
    filter->SetNumberOfWorkUnits(units);
    filter->Update();
    return ToVolume(filter->GetOutput());
  };
  const Volume alone = run(1);
  ASSERT_GT(oracle::Count(alone), oracle::Count(input));
  std::vector<std::future<Volume>> results;
  for (const unsigned int units : { 1, 2, 2, 16 })
  {
    results.push_back(std::async(std::launch::async, run, units));
  }
  for (auto & result : results)
  {
    EXPECT_TRUE(Same(result.get(), alone));
  }
}

TEST(ImageFilters, NameWhatIsWrong)
{
  const auto image = ToImage(Dot(2, 2));
  EXPECT_HOLDS(FailureOf(Grow(image, -1)), "radius is -1");
  EXPECT_HOLDS(FailureOf(Grow(image, std::nan(""))), "radius is nan");
  EXPECT_HOLDS(FailureOf(Dilate::New()), "required");

  const auto shell = MakeFilter(Operation::Shell);
  shell->SetInput(image);
  shell->SetFrom(5);
  EXPECT_HOLDS(FailureOf(shell), "lower one first");
  shell->SetRadii(1, 2, 3);
  EXPECT_HOLDS(FailureOf(shell), "no radii");
  shell->SetFrom(0);
  EXPECT_EQ(FailureOf(shell), "");
  shell->SetRadius(-2);
  EXPECT_HOLDS(FailureOf(shell), "radius is -2");
  shell->SetTo(1);
  EXPECT_EQ(FailureOf(shell), "");
  EXPECT_EQ(CountSet(shell->GetOutput()), 6);

  const auto grow = Dilate::New();
  grow->SetInput(image);
  grow->SetTo(2);
  EXPECT_HOLDS(WarningsOf(grow), "use SetRadius");
  grow->SetRadius(2);
  grow->SetTo(1);
  EXPECT_EQ(WarningsOf(grow), "");

  auto tilted = image->GetDirection();
  tilted(1, 2) = std::sin(0.2);
  tilted(2, 2) = std::cos(0.2);
  image->SetDirection(tilted);
  EXPECT_HOLDS(FailureOf(Grow(image, 1)), "sheared");
}

TEST(ImageFilters, PrintTheirOptions)
{
  const auto filter = Grow(nullptr, 2.5);
  filter->SetLabels({ 4, 7 });
  std::ostringstream text;
  filter->Print(text);
  for (const char * words : { "DexelDilateImageFilter", "Radius: 2.5\n", "Labels: 4 7", "Border: Foreground" })
  {
    EXPECT_HOLDS(text.str(), words);
  }
}

TEST(DexelPipeline, ChainsStepsAndFollowsChanges)
{
  const auto image = ToImage(Dot(1, 1, 9));
  image->SetOrigin(Image::PointType(2.0));
  auto dexels = itk::ImageToDexelFilter<Image>::New();
  dexels->SetInput(image);
  auto grow = itk::DexelMorphologyFilter::New();
  grow->SetInput(dexels->GetOutput());
  grow->SetRadius(5);
  grow->PadOn();
  auto shrink = itk::DexelMorphologyFilter::New();
  shrink->SetInput(grow->GetOutput());
  shrink->SetOperation(Operation::Erode);
  shrink->SetRadius(5);
  auto wall = itk::DexelBooleanFilter::New();
  wall->SetInput1(grow->GetOutput());
  wall->SetInput2(shrink->GetOutput());
  wall->SetOperation(dexel::Boolean::Difference);
  auto voxels = itk::DexelToImageFilter<Image>::New();
  voxels->SetInput(wall->GetOutput());

  voxels->UpdateOutputInformation();
  EXPECT_EQ(voxels->GetOutput()->GetLargestPossibleRegion().GetSize(0), 13U);
  EXPECT_EQ(dexels->GetOutput()->GetGrid().box.size[0], 0) << "nothing has run yet";

  voxels->Update();
  const Volume hollow = ToVolume(voxels->GetOutput());
  EXPECT_EQ(std::count(hollow.values.begin(), hollow.values.end(), 9), 515 - 1);
  EXPECT_EQ(voxels->GetOutput()->GetOrigin(), image->GetOrigin());

  const auto converted = dexels->GetOutput()->GetUpdateMTime();
  wall->SetOperation(dexel::Boolean::Intersection);
  voxels->Update();
  EXPECT_TRUE(Same(ToVolume(voxels->GetOutput()), Dot(6, 6, 9)));
  EXPECT_EQ(dexels->GetOutput()->GetUpdateMTime(), converted);

  wall->SetInput2(dexels->GetOutput());
  voxels->Update();
  EXPECT_TRUE(Same(ToVolume(voxels->GetOutput()), Dot(6, 6, 9))) << "a cropped image lies on the same lattice";

  const auto coarse = itk::ImageToDexelFilter<Image>::New();
  coarse->SetInput(ToImage(Dot(1, 1), { 2, 2, 2 }));
  wall->SetInput2(coarse->GetOutput());
  EXPECT_HOLDS(FailureOf(voxels), "differ in spacing");
}

TEST(DexelPipeline, StartsFromDexelsMadeByHand)
{
  auto made = itk::DexelImage::New();
  made->SetLabels(oracle::ToLabels(Dot(2, 2, 300)));
  auto grafted = itk::DexelImage::New();
  grafted->Graft(made);
  auto voxels = itk::DexelToImageFilter<Image>::New();
  voxels->SetInput(grafted);
  EXPECT_HOLDS(FailureOf(voxels), "label 300");
  grafted->SetLabels(oracle::ToLabels(Dot(2, 2, 3)));
  voxels->Update();
  EXPECT_TRUE(Same(ToVolume(voxels->GetOutput()), Dot(2, 2, 3)));
}
