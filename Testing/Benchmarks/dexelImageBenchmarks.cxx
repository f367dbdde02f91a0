// The "Suite/" benchmarks of label images, on the CT scans of docs/performance.md, and the targets that they must meet.
// A filter is timed from its creation to the end of Update, so allocating the output counts.
#include "Storage/dexelLabelData.h"
#include "Support/dexelText.h"
#include "Sweeps/Bits/dexelBitSweep.h"
#include "Sweeps/Envelope/dexelEnvelopeSweep.h"
#include "Sweeps/dexelMaskMorphology.h"
#include "Sweeps/dexelSweep.h"
#include "dexelMeasure.h"
#include "dexelPeers.h"
#include "itkDexelClosingImageFilter.h"
#include "itkDexelDilateImageFilter.h"
#include "itkDexelErodeImageFilter.h"
#include "itkDexelFillHolesImageFilter.h"
#include "itkDexelIslandsImageFilter.h"

#include <map>
#include <numeric>
#include <random>

namespace
{
using namespace dexel::detail;
using measure::Seconds;
using measure::Target;
using suite::LabelImage;
using suite::Mask;

/** A case that takes milliseconds is run this many times, and its median is reported. */
constexpr int QuickRuns = 15;

const dexel::Context TwoThreads{ 2, {}, {} };

/** Returns a scan with every label as foreground. It is read only once. */
const Mask *
MaskOf(const std::string & scan)
{
  static std::map<std::string, Mask::Pointer> masks;
  if (masks.count(scan) == 0)
  {
    masks[scan] = suite::ReadMask(scan);
  }
  return masks[scan];
}

/** Returns ten copies of a mask as one image, two across the rows by five across the slices. */
Mask::Pointer
Tenfold(const Mask & mask)
{
  const auto size = mask.GetBufferedRegion().GetSize();
  auto       tiled = Mask::New();
  tiled->SetRegions(Mask::SizeType{ { size[0], 2 * size[1], 5 * size[2] } });
  tiled->SetSpacing(mask.GetSpacing());
  tiled->Allocate();
  const std::size_t area = size[0] * size[1];
  for (std::size_t part = 0; part < 10 * size[2]; ++part)
  {
    std::copy_n(mask.GetBufferPointer() + part / 2 % size[2] * area, area, tiled->GetBufferPointer() + part * area);
  }
  return tiled;
}

/** Returns a function that runs a new filter on the image, with the margins if there are any and otherwise with the
 * radius. */
template <template <typename, typename> class TFilter, typename TImage>
std::function<void()>
Update(const TImage * image, double radius, unsigned int threads = 2, std::optional<dexel::Margins> margins = {})
{
  return [=, held = typename TImage::ConstPointer(image)] {
    auto filter = TFilter<TImage, TImage>::New();
    filter->SetInput(held);
    filter->SetNumberOfWorkUnits(threads);
    if (margins)
    {
      filter->SetMargins(*margins);
    }
    else
    {
      filter->SetRadius(radius);
    }
    filter->Update();
  };
}

dexel::Labels
ToLabels(const Mask & mask)
{
  return ReadPixels(itk::DexelDetail::ToInput(mask), TwoThreads).labels;
}

/** Returns a function that runs one sweep alone, from dexels to dexels. `kind` is "bits", "envelope", "runs", "paper"
 * for the published diagrams, or "real" for the run sweep with real ends. */
std::function<void()>
Sweep(const Mask & mask, double radius, const std::string & kind)
{
  const dexel::Labels labels = ToLabels(mask);
  const dexel::Grid & grid = labels.GetGrid();
  const SharedBits    bits = LabelData::Of(labels).bits;
  const dexel::Radii  radii = dexel::Shape::Ball(radius).Resolve(grid);
  const Kernel        kernel = Kernel::ForVoxels(radii, grid.spacing);
  const Task          task(TwoThreads);
  const VoxelRays     whole = ToRays(*bits, task);
  if (kind == "bits")
  {
    return [=] { SweepBits(*bits, kernel, task); };
  }
  if (kind == "envelope")
  {
    const dexel::Box box{ {}, bits->GetSize() };
    return [=] { SweepEnvelope(*bits, box, FixedKernel::Fit(kernel, box.size).value(), box, task); };
  }
  if (kind != "real")
  {
    const auto method = kind == "runs" ? dexel::Method::Auto : dexel::Method::PowerDiagram;
    return [=] { Dilate(whole, static_cast<int>(bits->GetSize()[0]), kernel, method, task); };
  }

  // The ends are moved off the voxels' faces, by amounts that vary from ray to ray as those of a mesh do.
  const auto real = RealRays::Generate(whole.GetRows(), whole.GetSlices(), task, [&](int row, int slice, auto & runs) {
    for (const VoxelRun & run : whole(row, slice))
    {
      runs.push_back({ run.begin - 0.5 + 0.3 * std::sin(row + slice), run.end - 0.5 + 0.3 * std::cos(row - slice) });
    }
  });
  return [=, exact = Kernel::ForReals(radii, grid.spacing)] { Dilate(real, exact, dexel::Method::Auto, task); };
}

std::string
NameOf(const suite::Case & example, const std::string & what)
{
  return Text("Suite/", example.scan, "/", example.radius, "mm/", what);
}

/** A radiotherapy prescription, and the worst case, in which all the margins are large and no two are alike. */
const std::map<std::string, dexel::Margins> MarginSets{ { "clinical", { 5, 5, 7, 3, 10, 10 } },
                                                        { "all-different", { 10, 9.1, 9.7, 8.3, 9.4, 8.8 } } };

/** For each case, the ratios of the time on one thread to the time on two. The two take turns, since their difference
 * is small beside the machine's drift. */
std::map<std::string, std::vector<double>> speedups;

/** Registers every measurement of one scan at one radius. */
void
AddSuite(const suite::Case & example)
{
  const double radius = example.radius;
  const auto   add = [&](const std::string & what, int runs, const auto & make) {
    measure::Add(NameOf(example, what), runs, [=, scan = example.scan] { return make(MaskOf(scan)); });
  };
  add("dilate", QuickRuns, [=](auto mask) { return Update<itk::DexelDilateImageFilter>(mask, radius); });
  add("erode", QuickRuns, [=](auto mask) { return Update<itk::DexelErodeImageFilter>(mask, radius); });
  add("one-thread-then-two", 2 * QuickRuns, [=](auto mask) {
    return [=] {
      const double one = measure::Time(Update<itk::DexelDilateImageFilter>(mask, radius, 1));
      speedups[NameOf(example, "")].push_back(one / measure::Time(Update<itk::DexelDilateImageFilter>(mask, radius)));
    };
  });
  add("floor", QuickRuns, [](auto mask) { return [=] { peers::AllocateAndCopy(mask); }; });
  add("maurer", 1, [=](auto mask) { return [=] { peers::MaurerAndThreshold(mask, radius); }; });
  if (radius <= 5)
  {
    add("binary-dilate", 1, [=](auto mask) { return [=] { peers::BinaryDilate(mask, radius); }; });
  }
  for (const std::string kind : { "bits", "envelope", "runs", "real", "paper" })
  {
    add("sweep-" + kind, kind == "paper" ? 1 : 5, [=](auto mask) { return Sweep(*mask, radius, kind); });
  }
  if (example.scan == "abdomen")
  {
    const auto labels = [] { return suite::ReadLabels("abdomen"); };
    add("labels-dilate", 5, [=](auto) { return Update<itk::DexelDilateImageFilter, LabelImage>(labels(), radius); });
    add("labels-erode", 5, [=](auto) { return Update<itk::DexelErodeImageFilter, LabelImage>(labels(), radius); });
    add("labels-close", 1, [=](auto) { return Update<itk::DexelClosingImageFilter, LabelImage>(labels(), radius); });
  }
  if (radius == 5)
  {
    add("tenfold", 5, [=](auto mask) { return Update<itk::DexelDilateImageFilter, Mask>(Tenfold(*mask), radius); });
    add("ball-10mm", QuickRuns, [](auto mask) { return Update<itk::DexelDilateImageFilter>(mask, 10); });
    for (const auto & set : MarginSets)
    {
      add("margins-" + set.first, QuickRuns, [=](auto mask) {
        return Update<itk::DexelDilateImageFilter>(mask, 0, 2, set.second);
      });
    }
  }
}

/** Registers the memory that is needed beyond the two images, at a radius of 200 voxels. A closing's memory is counted
 * for each voxel of its padded box. */
void
AddLargeRadius(const std::string & scan)
{
  const auto radius = [=] { return 200 * MaskOf(scan)->GetSpacing()[0]; };
  const auto name = [=](const char * what) { return Text("Suite/", scan, "/200-voxels/", what); };
  measure::Add(name("dilate"), 3, [=] { return Update<itk::DexelDilateImageFilter>(MaskOf(scan), radius()); });
  measure::Add(name("close"), 1, [=] { return Update<itk::DexelClosingImageFilter>(MaskOf(scan), radius()); });
  measure::Add(name("labels-dilate"), 3, [=] {
    return Update<itk::DexelDilateImageFilter, LabelImage>(suite::ReadLabels(scan), radius());
  });
  measure::AddSummary([=] {
    const auto beyond = [&](const char * what, std::size_t pixel, double padding, double most) {
      if (const double bytes = measure::Bytes(name(what)); !std::isnan(bytes))
      {
        const dexel::Labels labels = ToLabels(*MaskOf(scan));
        const dexel::Grid & grid = labels.GetGrid();
        const dexel::Box    box = padding > 0
                                    ? Grow(labels.Summarize()[0].bounds,
                                        Kernel::ForVoxels(dexel::Shape::Ball(padding).Resolve(grid), grid.spacing))
                                    : grid.box;
        const auto          output = static_cast<double>(CountVoxels(grid.box) * pixel);
        Target(name(what) + ": bytes a voxel beyond the two images",
               (bytes - output) / static_cast<double>(CountVoxels(box)),
               "<=",
               most);
      }
    };
    beyond("dilate", 1, 0, 2);
    beyond("close", 1, std::isnan(measure::Bytes(name("close"))) ? 0 : radius(), 2);
    beyond("labels-dilate", sizeof(LabelImage::PixelType), 0, 6);
  });
}

/** Returns `count` labels, each made of four hollow cubes at random places. The image grows with the number of labels.
 */
LabelImage::Pointer
MakeScatteredLabels(int count)
{
  constexpr int    blobsInLabel = 4;
  constexpr int    cellSide = 8;
  constexpr int    cubeSide = 5;
  const auto       cellsAlong = static_cast<int>(std::ceil(std::cbrt(blobsInLabel * count)));
  std::vector<int> cells(cellsAlong * cellsAlong * cellsAlong);
  std::iota(cells.begin(), cells.end(), 0);
  std::shuffle(cells.begin(), cells.end(), std::mt19937(1));

  auto image = LabelImage::New();
  image->SetRegions(LabelImage::SizeType::Filled(cellSide * cellsAlong));
  image->Allocate(true);
  for (int blob = 0; blob < blobsInLabel * count; ++blob)
  {
    const int cell = cells[blob];
    for (int voxel = 0; voxel < cubeSide * cubeSide * cubeSide; ++voxel)
    {
      const LabelImage::IndexType index{ { cell % cellsAlong * cellSide + voxel % cubeSide,
                                           cell / cellsAlong % cellsAlong * cellSide + voxel / cubeSide % cubeSide,
                                           cell / cellsAlong / cellsAlong * cellSide + voxel / cubeSide / cubeSide } };
      const bool                  isCentre = voxel == cubeSide * cubeSide * cubeSide / 2;
      image->SetPixel(index, static_cast<LabelImage::PixelType>(isCentre ? 0 : 1 + blob % count));
    }
  }
  return image;
}

/** Registers the closing and filling of labels whose bounds each span most of the image. */
void
AddScatteredLabels()
{
  const auto name = [](const char * what, int count) { return Text("Suite/scattered/", count, "-labels/", what); };
  for (const int count : { 1000, 10000 })
  {
    measure::Add(name("close", count), 3, [=] {
      return Update<itk::DexelClosingImageFilter, LabelImage>(MakeScatteredLabels(count), 2);
    });
    measure::Add(name("fill", count), 3, [=] {
      return [labels = MakeScatteredLabels(count)] {
        const auto filter = itk::DexelFillHolesImageFilter<LabelImage>::New();
        filter->SetInput(labels);
        filter->Update();
      };
    });
  }
  measure::AddSummary([=] {
    for (const char * what : { "close", "fill" })
    {
      Target(name(what, 10000) + ": time for ten times the labels",
             Seconds(name(what, 10000)) / Seconds(name(what, 1000)),
             "<=",
             12);
    }
  });
}

/** Registers how the time and memory of removing islands, or of filling holes, grow with ten times the voxels. */
template <typename TFilter>
void
AddTenfoldPieces(const std::string & scan, const std::string & what)
{
  const std::string name = Text("Suite/", scan, "/pieces/", what);
  for (const bool tenfold : { false, true })
  {
    measure::Add(name + (tenfold ? "-tenfold" : ""), 5, [=] {
      return [mask = Mask::ConstPointer(tenfold ? Tenfold(*MaskOf(scan)).GetPointer() : MaskOf(scan))] {
        const auto filter = TFilter::New();
        filter->SetInput(mask);
        if constexpr (std::is_same_v<TFilter, itk::DexelIslandsImageFilter<Mask>>)
        {
          filter->SetMinVolume(100);
        }
        filter->Update();
      };
    });
  }
  measure::AddSummary([=] {
    Target(name + ": time for ten times the voxels", Seconds(name + "-tenfold") / Seconds(name), "<=", 12);
    Target(
      name + ": memory for ten times the voxels", measure::Bytes(name + "-tenfold") / measure::Bytes(name), "<=", 12);
  });
}

/** Prints each case's ratios beside their targets. */
void
Summarize()
{
  double logs = 0;
  for (const suite::Case & example : suite::Cases)
  {
    const auto name = [&](const std::string & what) { return NameOf(example, what); };
    const auto ratio = [&](const std::string & a, const std::string & b, const char * relation, double target) {
      Target(name(a + " : " + b), Seconds(name(a)) / Seconds(name(b)), relation, target);
    };
    logs += std::log(Seconds(name("maurer")) / Seconds(name("dilate")));
    ratio("maurer", "dilate", ">=", 15);
    ratio("erode", "dilate", "<=", 1.5);
    if (std::vector<double> & turns = speedups[name("")]; !turns.empty())
    {
      Target(name("one thread : two"), measure::Median(turns), ">=", 1.7);
    }
    ratio("sweep-real", "sweep-runs", "<=", 3);
    ratio("maurer", "labels-dilate", ">=", 10);
    ratio("maurer", "labels-erode", ">=", 10);
    ratio("tenfold", "dilate", "<=", 12);
    for (const auto & set : MarginSets)
    {
      ratio("margins-" + set.first, "ball-10mm", "<=", 1.5);
    }
    const double bytes = measure::Bytes(name("dilate"));
    Target(name("memory, tenfold : dilate"), measure::Bytes(name("tenfold")) / bytes, "<=", 12);
    if (example.scan != "trabecular" && !std::isnan(bytes))
    {
      const auto voxels = static_cast<double>(MaskOf(example.scan)->GetBufferedRegion().GetNumberOfPixels());
      Target(name("bytes a voxel beyond the two images"), bytes / voxels - 1, "<=", 1);
    }
  }
  Target(
    "Suite/geometric mean of maurer : dilate", std::exp(logs / static_cast<double>(suite::Cases.size())), ">=", 50);
}

const bool Registered = [] {
  std::for_each(suite::Cases.begin(), suite::Cases.end(), AddSuite);
  AddLargeRadius("jaw");
  AddLargeRadius("abdomen");
  for (const std::string scan : { "jaw", "trabecular" })
  {
    AddTenfoldPieces<itk::DexelIslandsImageFilter<Mask>>(scan, "islands");
    AddTenfoldPieces<itk::DexelFillHolesImageFilter<Mask>>(scan, "fill");
  }
  AddScatteredLabels();
  measure::AddSummary(Summarize);
  return true;
}();
} // namespace
