// From a folder as a clinic exports it to the slices of one volume.
#include "Dicom/dexelSeries.h"

#include "Dicom/dexelFrames.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <filesystem>

namespace dexel::io
{
namespace
{
using namespace detail;

/** A file that gives no slices. */
struct Stray
{
  std::string path;
  std::string fault;

  /** It starts as DICOM does, and is cut short or damaged. */
  bool broken = false;

  // As far as they could be read.
  std::string sopClass;
  std::string instance;
  std::string series;
};

std::string
FindAcquisition(Item root, Item content)
{
  std::vector<std::string> parts;
  for (const auto & [item, tag, name] : { std::tuple(root, DCM_AcquisitionNumber, "acquisition "),
                                          { root, DCM_TemporalPositionIdentifier, "time " },
                                          { root, DCM_EchoNumbers, "echo " },
                                          { content, DCM_FrameAcquisitionNumber, "part " },
                                          { content, DCM_TemporalPositionIndex, "time " },
                                          { content, DCM_StackID, "stack " } })
  {
    parts.insert(parts.end(), item.GetText(tag).empty() ? 0 : 1, name + item.GetText(tag));
  }
  return Join(parts, ", ");
}

/** A slope or intercept that is there, and is no number, must not pass for one that is absent. */
double
ReadRescale(Item item, const DcmTagKey & tag, double otherwise)
{
  if (item.GetNumbers(tag).empty() && !item.GetText(tag).empty())
  {
    RefuseDamaged("its rescale slope or intercept is no number");
  }
  return item.GetNumber(tag, otherwise);
}

/** Some cone-beam scanners place only the first frame. How far along the normal each lies; empty if that is unknown. */
std::vector<double>
FindOffsets(Item root, std::size_t frames)
{
  for (const DcmTagKey & tag : { DCM_GridFrameOffsetVector, DCM_SliceLocationVector })
  {
    if (auto offsets = root.GetNumbers(tag); offsets.size() == frames && offsets.back() != offsets[0])
    {
      return offsets;
    }
  }
  const double        gap = root.GetNumber(DCM_SpacingBetweenSlices, root.GetNumber(DCM_SliceThickness, 0));
  std::vector<double> offsets;
  while ((gap != 0 || frames == 1) && offsets.size() < frames)
  {
    offsets.push_back(gap * static_cast<double>(offsets.size()));
  }
  return offsets;
}

/** Throws Error for a file that is no sound scan. */
Series
ReadSlices(const DicomFile & file, const std::string & path, bool & broken)
{
  const Item root = file.GetRoot();
  const auto sopClass = file.GetClass();
  broken = ReadStart(path, 134).find(std::string("DICM\2\0", 6), 128) == 128 || root.Has(DCM_SOPClassUID);
  file.RequireWhole();
  if (!root.Has(DCM_PixelData) &&
      (sopClass == UID_CTImageStorage || sopClass == UID_MRImageStorage || sopClass == UID_EnhancedCTImageStorage))
  {
    RefuseTruncated("it ends before its pixels");
  }
  broken = false;
  if (!root.Has(DCM_PixelData) || sopClass == UID_RTDoseStorage || IsSegClass(sopClass))
  {
    throw Error(Text("it is DICOM of the kind ",
                     dcmSOPClassUIDToModality(sopClass.c_str(), sopClass.c_str()),
                     ", not a scan; give a CT or MR series"));
  }

  if (root.GetText(DCM_ImageType).find("MOSAIC") != std::string::npos)
  {
    throw Error("it is a mosaic, with many slices in one picture; convert it to NIfTI first");
  }

  const FrameGroups groups(root);
  const StoredBits  bits(root);
  const auto        frames = std::max<std::int64_t>(root.GetWhole(DCM_NumberOfFrames, 1), 1);
  if (frames > MaximumAxisLength / 16 || (groups.Count() > 0 && groups.Count() != static_cast<std::size_t>(frames)))
  {
    throw Error(
      Text("it claims ", frames, " frames, and describes ", groups.Count(), " of at most 65536; export it again"));
  }
  Slice slice;
  slice.path = path;
  slice.multiFrame = root.Has(DCM_NumberOfFrames) && (frames > 1 || groups.Count() > 0);
  slice.number = root.GetWhole(DCM_InstanceNumber);
  slice.sopClass = sopClass;
  slice.instance = file.GetInstance();
  slice.series = root.GetText(DCM_SeriesInstanceUID);
  slice.frameOfReference = root.GetText(DCM_FrameOfReferenceUID);
  slice.title = Trim(root.GetText(DCM_Modality) + ' ' + file.GetName(root, DCM_SeriesDescription));
  slice.range = { bits.isSigned ? -std::ldexp(1, bits.used - 1) : 0,
                  std::ldexp(1, bits.used - (bits.isSigned ? 1 : 0)) - 1 };

  const auto offsets = groups.Count() > 0 ? std::vector<double>(frames) : FindOffsets(root, frames);
  Series     slices;
  for (; slice.frame < static_cast<std::size_t>(frames); ++slice.frame)
  {
    const auto grid = groups.Place(slice.frame);
    if (!grid || offsets.empty())
    {
      throw Error("it gives no position, orientation or pixel spacing; choose a CT or MR series");
    }
    RequireValid(slice.grid = *grid);
    slice.grid.origin = grid->origin + (offsets[slice.frame] - offsets[0]) * grid->axes[2];
    const Item rescale = groups.Find(slice.frame, DCM_PixelValueTransformationSequence);
    slice.slope = ReadRescale(rescale, DCM_RescaleSlope, 1);
    slice.slope = slice.slope != 0 ? slice.slope : 1;
    slice.intercept = ReadRescale(rescale, DCM_RescaleIntercept, 0);
    slice.acquisition = FindAcquisition(root, groups.Find(slice.frame, DCM_FrameContentSequence));
    slices.push_back(slice);
  }
  return slices;
}

bool
BelongTogether(const Slice & a, const Slice & b)
{
  const auto alike = [&](std::size_t axis) {
    return Norm(a.grid.axes[axis] - b.grid.axes[axis]) < 1e-3 &&
           std::abs(a.grid.spacing[axis] - b.grid.spacing[axis]) < 1e-3;
  };
  return a.series == b.series && a.grid.box == b.grid.box && alike(0) && alike(1);
}

bool
Coincide(const Slice & a, const Slice & b)
{
  return std::abs(HeightOf(a) - HeightOf(b)) < 1e-3 * std::min(a.grid.spacing[0], 1.0);
}

bool
HaveSamePixels(const Slice & a, const Slice & b)
{
  const auto read = [](const Slice & slice) {
    return Naming(slice.path, [&] { return Frames(DicomFile(slice.path)).GetValues(slice.frame); });
  };
  return a.path != b.path && a.slope == b.slope && a.intercept == b.intercept && read(a) == read(b);
}

/** Of slices at one place in one acquisition: drops them if all are copies, or else numbers them as repeats. */
void
SettleRepeats(Series & series, const Context & context)
{
  std::map<std::size_t, std::pair<std::size_t, int>> repeats;
  for (std::size_t i = 0; i < series.size(); ++i)
  {
    for (std::size_t j = i; j-- > 0 && Coincide(series[i], series[j]);)
    {
      if (series[i].acquisition == series[j].acquisition)
      {
        repeats[i] = { j, repeats[i].second + 1 };
      }
    }
  }
  const bool copies = std::all_of(repeats.begin(), repeats.end(), [&](const auto & one) {
    return HaveSamePixels(series[one.first], series[one.second.first]);
  });
  if (copies && !repeats.empty())
  {
    Note(context,
         "repeated-slices",
         Text("passed over ",
              repeats.size(),
              " second copy of a slice: ",
              series[repeats.begin()->first].path,
              repeats.size() > 1 ? " and more" : ""));
  }
  for (auto repeat = repeats.rbegin(); repeat != repeats.rend(); ++repeat)
  {
    std::string & acquisition = series[repeat->first].acquisition;
    acquisition += Text(acquisition.empty() ? "" : ", ", "repeat ", repeat->second.second);
    series.erase(series.begin() + repeat->first, series.begin() + repeat->first + (copies ? 1 : 0));
  }
}

/** Acquisitions stay together where they make one stack, as those of a scanner that steps and shoots do. */
std::vector<Series>
SplitIntoVolumes(const Series & series)
{
  std::map<std::string, Series> parts;
  std::size_t                   changes = 0;
  bool                          repeated = false;
  for (std::size_t i = 0; i < series.size(); ++i)
  {
    parts[series[i].acquisition].push_back(series[i]);
    changes += i > 0 && series[i].acquisition != series[i - 1].acquisition ? 1 : 0;
    repeated = repeated || (i > 0 && Coincide(series[i], series[i - 1]));
  }
  const Arrangement whole = Arrange(series);
  const bool        mingled = changes >= parts.size() && whole.irregularity.find("uneven") != std::string::npos;
  const bool        apart =
    2 * parts.size() <= series.size() && std::any_of(whole.breaks.begin(), whole.breaks.end(), [&](std::size_t i) {
      return series[i].acquisition != series[i + 1].acquisition;
    });
  if (!repeated && !mingled && !apart)
  {
    return { series };
  }
  std::vector<Series> volumes;
  for (auto & [acquisition, part] : parts)
  {
    part[0].title += acquisition.empty() ? "" : ", " + acquisition;
    volumes.push_back(std::move(part));
  }
  return volumes;
}

/** A broken file that is likely a slice of the series, whose loss might otherwise go unseen. */
bool
IsLostSlice(const Stray & stray, const Series & series)
{
  const auto pattern = [](std::string path) {
    path.erase(std::remove_if(path.begin(), path.end(), [](char c) { return c >= '0' && c <= '9'; }), path.end());
    return path;
  };
  const bool named = pattern(stray.path) == pattern(series[0].path);
  if (!stray.broken || series[0].sopClass.rfind(stray.sopClass, 0) != 0)
  {
    return false;
  }
  const bool copy =
    std::any_of(series.begin(), series.end(), [&](const Slice & one) { return one.instance == stray.instance; });
  return (stray.series.empty() ? named : series[0].series.rfind(stray.series, 0) == 0) && (named || !copy);
}

bool
PlacesEachFrame(Item root)
{
  return root.Has(DCM_PerFrameFunctionalGroupsSequence) || root.Has(DCM_GridFrameOffsetVector);
}

class Folder
{
public:
  void
  Add(const std::string & path)
  {
    if (ToLower(std::filesystem::path(path).filename().string()) == "dicomdir" ||
        (!IsDicomFile(path) && !IsDicomPath(path) && !HasExtension(path, ".ima")))
    {
      return;
    }
    const DicomFile file(path);
    bool            broken = false;
    try
    {
      for (Slice & slice : Naming(path, [&] { return ReadSlices(file, path, broken); }))
      {
        const auto home =
          std::find_if(all.begin(), all.end(), [&](const Series & one) { return BelongTogether(one[0], slice); });
        // One normal for all, so that their heights compare.
        slice.grid.axes = home == all.end() ? slice.grid.axes : home->front().grid.axes;
        (home == all.end() ? all.emplace_back() : *home).push_back(std::move(slice));
      }
    }
    catch (const FileError & error)
    {
      strays.push_back({ path,
                         std::string(error.what()).substr(path.size() + 2),
                         broken,
                         file.GetClass(),
                         file.GetInstance(),
                         file.GetRoot().GetText(DCM_SeriesInstanceUID) });
    }
  }

  /** If `given` is a slice, only the volumes that hold it. */
  Series
  Choose(const std::string & given, const std::string & wanted, const Context & context)
  {
    const auto holds = [&](const Series & one) {
      return std::any_of(one.begin(), one.end(), [&](const Slice & slice) { return slice.path == given; });
    };
    std::vector<Series> volumes;
    for (Series & series : all)
    {
      if (given.empty() || holds(series))
      {
        std::stable_sort(series.begin(), series.end(), [](const Slice & a, const Slice & b) {
          return std::pair(HeightOf(a), a.number) < std::pair(HeightOf(b), b.number);
        });
        SettleRepeats(series, context);
        const auto parts = SplitIntoVolumes(series);
        const bool some = wanted.empty() && std::any_of(parts.begin(), parts.end(), holds);
        std::copy_if(parts.begin(), parts.end(), std::back_inserter(volumes), [&](const Series & one) {
          return !some || holds(one);
        });
      }
    }
    if (volumes.empty() && !strays.empty())
    {
      throw FileError(strays[0].path, strays[0].fault);
    }
    if (volumes.empty())
    {
      throw Error("the folder holds no DICOM images or slices; name a file, or the folder of a series");
    }
    std::vector<SeriesName> names(volumes.size());
    std::transform(volumes.begin(), volumes.end(), names.begin(), [](const Series & one) {
      return SeriesName{
        Text(one[0].title, " (", Join(one[0].grid.box.size, "x", 2), 'x', one.size(), ", UID ", one[0].series, ')'),
        one[0].series
      };
    });
    return volumes[ChooseSeries(names, wanted, "DICOM")];
  }

  void
  Report(const Series & chosen, const Context & context) const
  {
    std::vector<std::string> names;
    for (const Stray & stray : strays)
    {
      if (IsLostSlice(stray, chosen))
      {
        throw FileError(stray.path, stray.fault + ", or take it out of the folder");
      }
      // Structures and their scan are meant to lie together.
      if (stray.broken || (stray.sopClass != UID_RTStructureSetStorage && !IsSegClass(stray.sopClass)))
      {
        names.push_back(stray.path + " (" + stray.fault.substr(0, stray.fault.find(';')) + ')');
      }
    }
    if (!names.empty())
    {
      Note(context,
           "files-passed-over",
           "passed over " + Join(names, ", ", 3) + (names.size() > 3 ? Text(" and ", names.size() - 3, " more") : ""));
    }
  }

  std::vector<Series> all;
  std::vector<Stray>  strays;
};
} // namespace

Series
FindSeries(const std::string & path, const std::string & wanted, const Context & context)
{
  namespace fs = std::filesystem;
  const bool index = ToLower(fs::path(path).filename().string()) == "dicomdir";
  const bool whole = fs::is_directory(path) || index;
  const auto home = fs::is_directory(path)             ? fs::path(path)
                    : fs::path(path).has_parent_path() ? fs::path(path).parent_path()
                                                       : ".";
  Folder     folder;
  if (!whole)
  {
    folder.Add(path);
  }
  const bool part =
    !folder.all.empty() && (!folder.all[0][0].multiFrame || DicomFile(path).GetRoot().Has(DCM_ConcatenationUID));
  if (whole || part)
  {
    folder = {};
    for (const std::string & other : ListFiles(home, whole))
    {
      folder.Add(!whole && fs::path(other).filename() == fs::path(path).filename() ? path : other);
    }
  }
  Series series = folder.Choose(whole ? "" : path, wanted, context);
  folder.Report(series, context);
  if (series[0].multiFrame && !PlacesEachFrame(DicomFile(series[0].path).GetRoot()))
  {
    Note(context,
         "geometry-assumed",
         "only its first frame has a position, and the rest are taken to follow it; check which end is up");
  }
  if (part && std::any_of(series.begin(), series.end(), [&](const Slice & one) { return one.path != path; }))
  {
    const char * what = series[0].multiFrame ? " is one part, so all " : " is one slice, so all ";
    Note(context, "whole-series", Text(path, what, series.size(), " slices of its series in that folder are read"));
  }
  return series;
}

} // namespace dexel::io
