// One DICOM series may hold several volumes, such as echoes or the phases of a breath, and may hold a slice twice. The
// attributes that should tell volumes apart also change within one volume, so the slices' places decide.
#include "Dicom/dexelFrames.h"
#include "Dicom/dexelSeries.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <cmath>

namespace dexel::io
{
namespace
{
/** Returns whether two slices lie within a thousandth of a pixel, and of a millimetre, of each other. */
bool
Coincide(const Slice & a, const Slice & b)
{
  return std::abs(HeightOf(a) - HeightOf(b)) < 1e-3 * std::min(a.grid.spacing[0], 1.0);
}

/** Returns whether one slice is a copy of the other in another file. */
bool
IsCopy(const Slice & a, const Slice & b)
{
  const auto read = [](const Slice & slice) {
    return Naming(slice.path, [&] { return Frames(DicomFile(slice.path)).GetValues(slice.frame); });
  };
  return a.path != b.path && a.slope == b.slope && a.intercept == b.intercept && read(a) == read(b);
}

/** A slice that has the place and the acquisition of earlier ones. */
struct Repeat
{
  /** Its index in the series, and that of the first such slice. */
  std::size_t index;
  std::size_t original;

  /** How many such slices come before it. */
  int count;
};

std::vector<Repeat>
FindRepeats(const Series & sorted)
{
  std::vector<Repeat> repeats;
  for (std::size_t i = 0; i < sorted.size(); ++i)
  {
    Repeat repeat{ i, i, 0 };
    for (std::size_t earlier = i; earlier-- > 0 && Coincide(sorted[i], sorted[earlier]);)
    {
      if (sorted[i].acquisition == sorted[earlier].acquisition)
      {
        repeat.original = earlier;
        ++repeat.count;
      }
    }
    if (repeat.count > 0)
    {
      repeats.push_back(repeat);
    }
  }
  return repeats;
}

/** Drops the repeats if they are all copies. Otherwise they are further volumes, and get an acquisition of their own.
 */
void
SettleRepeats(Series & sorted, const Context & context)
{
  const auto repeats = FindRepeats(sorted);
  if (repeats.empty())
  {
    return;
  }
  const auto isCopy = [&](const Repeat & repeat) { return IsCopy(sorted[repeat.index], sorted[repeat.original]); };
  if (!std::all_of(repeats.begin(), repeats.end(), isCopy))
  {
    for (const Repeat & repeat : repeats)
    {
      std::string & acquisition = sorted[repeat.index].acquisition;
      acquisition += detail::Text(acquisition.empty() ? "" : ", ", "repeat ", repeat.count);
    }
    return;
  }
  detail::Note(context,
               "repeated-slices",
               detail::Text("passed over ", repeats.size(), " second copy of a slice: "),
               sorted[repeats[0].index].path,
               repeats.size() > 1 ? " and more" : "");
  for (auto repeat = repeats.rbegin(); repeat != repeats.rend(); ++repeat)
  {
    sorted.erase(sorted.begin() + static_cast<std::ptrdiff_t>(repeat->index));
  }
}

/** Returns whether the slices make one stack, though they are of so many `acquisitions`. Those of a scanner that steps
 * and shoots do, and some scanners count an acquisition for each slice. */
bool
IsOneStack(const Series & sorted, std::size_t acquisitions)
{
  const auto  changesAfter = [&](std::size_t i) { return sorted[i].acquisition != sorted[i + 1].acquisition; };
  std::size_t changes = 0;
  for (std::size_t i = 0; i + 1 < sorted.size(); ++i)
  {
    if (Coincide(sorted[i + 1], sorted[i]))
    {
      return false;
    }
    changes += changesAfter(i) ? 1 : 0;
  }
  const Arrangement whole = Arrange(sorted);

  // Acquisitions that alternate at uneven gaps are stacks that overlap.
  const bool overlap = changes >= acquisitions && !whole.isEven;

  // A wide gap between acquisitions of several slices each is between two stacks, and is no sign of missing slices.
  const bool haveSeveralSlices = 2 * acquisitions <= sorted.size();
  const bool lieApart = haveSeveralSlices && std::any_of(whole.breaks.begin(), whole.breaks.end(), changesAfter);
  return !overlap && !lieApart;
}
} // namespace

std::vector<Series>
SplitIntoVolumes(Series slices, const Context & context)
{
  std::stable_sort(slices.begin(), slices.end(), [](const Slice & a, const Slice & b) {
    return std::pair(HeightOf(a), a.number) < std::pair(HeightOf(b), b.number);
  });
  SettleRepeats(slices, context);

  std::map<std::string, Series> byAcquisition;
  for (const Slice & slice : slices)
  {
    byAcquisition[slice.acquisition].push_back(slice);
  }
  if (IsOneStack(slices, byAcquisition.size()))
  {
    return { std::move(slices) };
  }
  std::vector<Series> volumes;
  for (auto & [acquisition, volume] : byAcquisition)
  {
    if (!acquisition.empty())
    {
      volume[0].title += ", " + acquisition;
    }
    volumes.push_back(std::move(volume));
  }
  return volumes;
}

} // namespace dexel::io
