// Finds the slices of one volume in a folder as a clinic exports it. Every file is parsed, and its slices are grouped
// by series, size and orientation. Files that give no slices are passed over, unless one seems to be a lost slice.
#include "Dicom/dexelSeries.h"

#include "Dicom/dexelDataset.h"
#include "Images/dexelFolders.h"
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
namespace fs = std::filesystem;

/** A file that gives no slices. */
struct Stray
{
  std::string path;

  /** Says why, without the path. */
  Message fault;

  /** Whether it starts as DICOM does, but is cut short or damaged. */
  bool isBroken = false;

  /** Its UIDs, as far as they could be read. */
  std::string sopClass;
  std::string instance;
  std::string series;
};

/** A DICOMDIR is the index of a disc. The files that it lists lie in the folders below it. */
bool
IsDicomDir(const std::string & path)
{
  return ToLower(fs::path(path).filename().string()) == "dicomdir";
}

/** Returns whether a file has enough of DICOM in it to have been a slice before it was damaged. */
bool
LooksLikeDicom(const DicomFile & file, const std::string & path)
{
  // After the preamble of 128 bytes come the mark and a tag of group 0002.
  constexpr std::size_t      preamble = 128;
  constexpr std::string_view opening("DICM\2\0", 6);
  return ReadStart(path, preamble + opening.size()).find(opening, preamble) == preamble ||
         file.GetRoot().Has(DCM_SOPClassUID);
}

/** Throws Error, without the path, if the file is cut short or damaged. */
void
RequireIntact(const DicomFile & file)
{
  file.RequireParsed();
  // A file that is cut between two attributes parses without a fault.
  const std::string sopClass = file.GetClass();
  const bool        mustHavePixels =
    sopClass == UID_CTImageStorage || sopClass == UID_MRImageStorage || sopClass == UID_EnhancedCTImageStorage;
  if (mustHavePixels && !file.GetRoot().Has(DCM_PixelData))
  {
    RefuseTruncated("it ends before its pixels");
  }
}

/** Returns whether two slices could be of one volume. */
bool
BelongTogether(const Slice & a, const Slice & b)
{
  // Directions and spacings are stored as text, and are rounded there.
  constexpr double rounding = 1e-3;
  const auto       isAlike = [&](std::size_t axis) {
    return Norm(a.grid.axes[axis] - b.grid.axes[axis]) < rounding &&
           std::abs(a.grid.spacing[axis] - b.grid.spacing[axis]) < rounding;
  };
  return a.series == b.series && a.isScout == b.isScout && a.grid.box == b.grid.box && isAlike(0) && isAlike(1);
}

bool
HoldsFile(const Series & series, const std::string & path)
{
  return std::any_of(series.begin(), series.end(), [&](const Slice & slice) { return slice.path == path; });
}

std::string
WithoutDigits(std::string text)
{
  text.erase(std::remove_if(text.begin(), text.end(), [](char c) { return c >= '0' && c <= '9'; }), text.end());
  return text;
}

/** Returns whether a broken file is likely a slice of the series. At an end of the stack, its loss would leave no gap
 * to show it. The file may be cut inside a UID, so only the starts of those are compared. */
bool
IsLostSlice(const Stray & stray, const Series & series)
{
  if (!stray.isBroken || !StartsWith(series[0].sopClass, stray.sopClass))
  {
    return false;
  }
  const bool isNamedAlike = WithoutDigits(stray.path) == WithoutDigits(series[0].path);
  if (stray.series.empty())
  {
    return isNamedAlike;
  }
  const bool isCopyOfSlice =
    std::any_of(series.begin(), series.end(), [&](const Slice & one) { return one.instance == stray.instance; });
  return StartsWith(series[0].series, stray.series) && (isNamedAlike || !isCopyOfSlice);
}

/** Returns a few words on why a file gives no slices. */
std::string
Summarize(const Stray & stray)
{
  const std::string & code = stray.fault.GetCode();
  if (code == "not-a-scan")
  {
    return DescribeClass(stray.sopClass) + ", not a scan";
  }
  if (code == "truncated-file")
  {
    return "truncated";
  }
  return code == "damaged-file" ? "damaged, or not DICOM" : "no slice of a kind that is read";
}

/** Returns the first few items with commas between them, and says how many more there are. */
std::string
ListSome(const std::vector<std::string> & items)
{
  constexpr std::size_t shown = 3;
  return Join(items, ", ", shown) + (items.size() > shown ? Text(" and ", items.size() - shown, " more") : "");
}

/** Returns whether a volume is a scout: an overview that shows where the slices lie. It is one if it is marked so. So
 * is a lone image that crosses a stack of its own series, as scanners put before the slices that they reformat. */
bool
IsScout(const Series & volume, const std::vector<Series> & all)
{
  const Slice & first = volume[0];
  const auto    isCrossedStack = [&](const Series & other) {
    // The cosine is that of 45 degrees.
    return other.size() > 2 && other[0].series == first.series &&
           std::abs(Dot(other[0].grid.axes[2], first.grid.axes[2])) < std::sqrt(0.5);
  };
  return first.isScout || (volume.size() == 1 && std::any_of(all.begin(), all.end(), isCrossedStack));
}

/** Returns the volume that `wanted` means, as in ChooseSeries. Where it means one volume and some scouts, those are
 * passed over with a note. They keep their numbers in the list, and can be chosen by them. */
const Series &
ChooseVolume(const std::vector<Series> & volumes, const std::string & wanted, const Context & context)
{
  std::vector<SeriesName>     names;
  std::vector<const Series *> candidates;
  std::vector<std::string>    scouts;
  for (const Series & volume : volumes)
  {
    const Slice &     first = volume[0];
    const std::string size = Text(Join(first.grid.box.size, "x", 2), 'x', volume.size());
    names.push_back({ Text(first.title, " (", size, ", UID ", first.series, ')'), first.series });
    if (!wanted.empty() && wanted != first.series)
    {
      continue;
    }
    if (IsScout(volume, volumes))
    {
      scouts.push_back(first.path);
    }
    else
    {
      candidates.push_back(&volume);
    }
  }
  if (candidates.size() == 1 && !scouts.empty())
  {
    Note(context, "scout-passed-over", "passed over the scout ", ListSome(scouts));
    return *candidates[0];
  }
  return volumes[ChooseSeries(names, wanted, "DICOM")];
}

/** Collects the slices and the strays among some files. */
class Collection
{
public:
  /** Parses one more file. One that is not DICOM by its name or its content is ignored. */
  void
  Add(const std::string & path)
  {
    if (IsDicomDir(path) || (!IsDicomFile(path) && !IsDicomPath(path) && !HasExtension(path, ".ima")))
    {
      return;
    }
    const DicomFile file(path);
    bool            isIntact = false;
    try
    {
      RequireIntact(file);
      isIntact = true;
      for (Slice & slice : ReadSlices(file, path))
      {
        AddSlice(std::move(slice));
      }
    }
    catch (const Error & error)
    {
      m_Strays.push_back({ path,
                           error.ToMessage(),
                           !isIntact && LooksLikeDicom(file, path),
                           file.GetClass(),
                           file.GetInstance(),
                           file.GetRoot().GetText(DCM_SeriesInstanceUID) });
    }
  }

  /** Returns the first slice that was added, or null. */
  [[nodiscard]] const Slice *
  GetFirstSlice() const
  {
    return m_Groups.empty() ? nullptr : &m_Groups[0][0];
  }

  /** Returns the volume that `wanted` means. If `given` is the path of a slice, the choice is among the volumes of its
   * series, and by default is the one that holds it. */
  [[nodiscard]] Series
  Choose(const std::string & given, const std::string & wanted, const Context & context) const
  {
    const auto          holdsGiven = [&](const Series & series) { return HoldsFile(series, given); };
    std::vector<Series> volumes;
    for (const Series & group : m_Groups)
    {
      if (!given.empty() && !holdsGiven(group))
      {
        continue;
      }
      // The given file is in no volume if it was dropped as a copy.
      auto       parts = SplitIntoVolumes(group, context);
      const bool givenChooses = wanted.empty() && std::any_of(parts.begin(), parts.end(), holdsGiven);
      for (Series & part : parts)
      {
        if (!givenChooses || holdsGiven(part))
        {
          volumes.push_back(std::move(part));
        }
      }
    }
    if (volumes.empty() && !m_Strays.empty())
    {
      throw FileError(m_Strays[0].path, m_Strays[0].fault);
    }
    if (volumes.empty())
    {
      throw Error(
        Compose("not-a-scan", "the folder holds no DICOM images or slices; name a file, or the folder of a series"));
    }
    return ChooseVolume(volumes, wanted, context);
  }

  /** Throws FileError if a stray seems to be a slice of the chosen volume, and otherwise notes the strays. */
  void
  ReportStrays(const Series & chosen, const Context & context) const
  {
    std::vector<std::string> passedOver;
    for (const Stray & stray : m_Strays)
    {
      if (IsLostSlice(stray, chosen))
      {
        throw FileError(stray.path, Compose(stray.fault.GetCode(), stray.fault, ", or take it out of the folder"));
      }
      // Structures and their scan are meant to lie together.
      const bool holdsStructures = stray.sopClass == UID_RTStructureSetStorage || IsSegClass(stray.sopClass);
      if (stray.isBroken || !holdsStructures)
      {
        passedOver.push_back(stray.path + " (" + Summarize(stray) + ')');
      }
    }
    if (!passedOver.empty())
    {
      Note(context, "files-passed-over", "passed over ", ListSome(passedOver));
    }
  }

private:
  void
  AddSlice(Slice slice)
  {
    for (Series & group : m_Groups)
    {
      if (BelongTogether(group[0], slice))
      {
        // The slices of a group share one normal exactly, so that their heights can be compared.
        slice.grid.axes = group[0].grid.axes;
        group.push_back(std::move(slice));
        return;
      }
    }
    m_Groups.push_back({ std::move(slice) });
  }

  /** Slices that belong together, in the order in which they were found. */
  std::vector<Series> m_Groups;
  std::vector<Stray>  m_Strays;
};

/** Returns the folder that a file is in. */
std::string
FolderOf(const std::string & path)
{
  return fs::path(path).has_parent_path() ? fs::path(path).parent_path().string() : ".";
}

/** Collects all the files in a folder and below it. */
Collection
CollectTree(const std::string & folder)
{
  Collection collection;
  for (const std::string & path : ListFiles(folder, true))
  {
    collection.Add(path);
  }
  return collection;
}

/** Collects one file. If it is only a part of a volume, the other files in its folder are collected too. */
Collection
CollectAround(const std::string & path)
{
  Collection alone;
  alone.Add(path);
  const Slice * first = alone.GetFirstSlice();
  // A concatenation is a file of many frames that has been split into several.
  if (first == nullptr || (first->multiFrame && !DicomFile(path).GetRoot().Has(DCM_ConcatenationUID)))
  {
    return alone;
  }
  Collection together;
  for (const std::string & other : ListFiles(FolderOf(path), false))
  {
    // The given file keeps its path as the user spelled it, by which it is found again.
    together.Add(fs::path(other).filename() == fs::path(path).filename() ? path : other);
  }
  return together;
}

bool
PlacesEachFrame(Item root)
{
  return root.Has(DCM_PerFrameFunctionalGroupsSequence) || root.Has(DCM_GridFrameOffsetVector);
}
} // namespace

Series
FindSeries(const std::string & path, const std::string & wanted, const Context & context)
{
  Collection  collection;
  std::string givenFile;
  if (fs::is_directory(path))
  {
    collection = CollectTree(path);
  }
  else if (IsDicomDir(path))
  {
    collection = CollectTree(FolderOf(path));
  }
  else
  {
    collection = CollectAround(path);
    givenFile = path;
  }
  Series series = collection.Choose(givenFile, wanted, context);
  collection.ReportStrays(series, context);

  if (series[0].multiFrame && !PlacesEachFrame(DicomFile(series[0].path).GetRoot()))
  {
    Note(context,
         "geometry-assumed",
         "only its first frame has a position, and the rest are taken to follow it; check which end is up");
  }
  const auto isOfOtherFile = [&](const Slice & slice) { return slice.path != givenFile; };
  if (!givenFile.empty() && std::any_of(series.begin(), series.end(), isOfOtherFile))
  {
    const char * what = series[0].multiFrame ? " is one part, so all " : " is one slice, so all ";
    Note(context, "whole-series", path, what, series.size(), " slices of its series in that folder are read");
  }
  return series;
}

} // namespace dexel::io
