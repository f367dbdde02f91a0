// Reads from one DICOM file what is needed to sort its frames into a volume and to rescale their values.
#include "Dicom/dexelSeries.h"
#include "Dicom/dexelStoredBits.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

namespace dexel::io
{
namespace
{
using namespace detail;

constexpr std::size_t MostFrames = 65536;

/** Returns a text such as "acquisition 2, echo 1", from every attribute that tells the volumes of a series apart.
 * `content` is the frame's Frame Content group. */
std::string
DescribeAcquisition(Item root, Item content)
{
  std::vector<std::string> parts;
  for (const auto & [item, tag, name] : { std::tuple(root, DCM_AcquisitionNumber, "acquisition "),
                                          { root, DCM_TemporalPositionIdentifier, "time " },
                                          { root, DCM_EchoNumbers, "echo " },
                                          { content, DCM_FrameAcquisitionNumber, "part " },
                                          { content, DCM_TemporalPositionIndex, "time " },
                                          { content, DCM_StackID, "stack " } })
  {
    if (const std::string value = item.GetText(tag); !value.empty())
    {
      parts.push_back(name + value);
    }
  }
  return Join(parts, ", ");
}

/** Returns a slope or an intercept, or `otherwise` if it is absent. One that is there but is no number must not pass
 * for absent, since every value would then be wrong. */
double
ReadRescale(Item item, const DcmTagKey & tag, double otherwise)
{
  if (item.GetNumbers(tag).empty() && !item.GetText(tag).empty())
  {
    RefuseDamaged("its rescale slope or intercept is no number");
  }
  return item.GetNumber(tag, otherwise);
}

/** Returns how far along the normal each frame lies, for a file that places only its first, as some cone-beam scanners
 * write. Returns an empty list if the file does not say. */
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
  const double gap = root.GetNumber(DCM_SpacingBetweenSlices, root.GetNumber(DCM_SliceThickness, 0));
  if (gap == 0 && frames > 1)
  {
    return {};
  }
  std::vector<double> offsets;
  for (std::size_t frame = 0; frame < frames; ++frame)
  {
    offsets.push_back(gap * static_cast<double>(frame));
  }
  return offsets;
}

/** LOCALIZER is the standard's word in Image Type, and the others are those of vendors. */
bool
IsMarkedAsScout(Item root)
{
  const auto words = Split(root.GetText(DCM_ImageType), '\\');
  return std::any_of(words.begin(), words.end(), [](const std::string & word) {
    return IsOneOf(word, "LOCALIZER SCOUT TOPOGRAM SCANOGRAM");
  });
}

/** Returns a slice with all that the frames of a file have in common. */
Slice
DescribeFile(const DicomFile & file, const std::string & path)
{
  const Item       root = file.GetRoot();
  const StoredBits bits = ReadStoredBits(file);
  Slice            slice;
  slice.path = path;
  slice.number = root.GetWhole(DCM_InstanceNumber);
  slice.sopClass = file.GetClass();
  slice.instance = file.GetInstance();
  slice.series = root.GetText(DCM_SeriesInstanceUID);
  slice.frameOfReference = root.GetText(DCM_FrameOfReferenceUID);
  slice.title = Trim(root.GetText(DCM_Modality) + ' ' + file.GetName(root, DCM_SeriesDescription));
  slice.range = FindRange(bits);
  slice.isScout = IsMarkedAsScout(root);
  slice.isLossy = file.IsLossy();
  slice.isSignInDoubt = IsSignInDoubt(bits);
  return slice;
}
} // namespace

double
HeightOf(const Slice & slice)
{
  return Dot(slice.grid.origin, slice.grid.axes[2]);
}

Series
ReadSlices(const DicomFile & file, const std::string & path)
{
  const Item        root = file.GetRoot();
  const std::string sopClass = file.GetClass();
  if (!root.Has(DCM_PixelData) || sopClass == UID_RTDoseStorage || IsSegClass(sopClass))
  {
    throw Error(Compose("not-a-scan", "it is ", DescribeClass(sopClass), ", not a scan; give a CT or MR series"));
  }
  if (root.GetText(DCM_ImageType).find("MOSAIC") != std::string::npos)
  {
    RefuseUnsupported("it is a mosaic, with many slices in one picture; convert it to NIfTI first");
  }

  const FrameGroups groups(root);
  const bool        placesEachFrame = groups.Count() > 0;
  const auto        frames = static_cast<std::size_t>(std::max<std::int64_t>(root.GetWhole(DCM_NumberOfFrames, 1), 1));
  if (frames > MostFrames || (placesEachFrame && groups.Count() != frames))
  {
    RefuseMalformed(Text("it claims ",
                         frames,
                         " frames, and describes ",
                         groups.Count(),
                         " of at most ",
                         MostFrames,
                         "; export it again"));
  }
  const auto offsets = placesEachFrame ? std::vector<double>(frames) : FindOffsets(root, frames);

  Slice slice = DescribeFile(file, path);
  slice.multiFrame = root.Has(DCM_NumberOfFrames) && (frames > 1 || placesEachFrame);
  Series slices;
  for (std::size_t frame = 0; frame < frames; ++frame)
  {
    const auto grid = groups.Place(frame);
    if (!grid || offsets.empty())
    {
      RefuseUnsupported("it gives no position, orientation or pixel spacing; choose a CT or MR series");
    }
    RequireValid(*grid);
    slice.frame = frame;
    slice.grid = *grid;
    slice.grid.origin = grid->origin + (offsets[frame] - offsets[0]) * grid->axes[2];

    const Item rescale = groups.Find(frame, DCM_PixelValueTransformationSequence);
    slice.intercept = ReadRescale(rescale, DCM_RescaleIntercept, 0);
    slice.slope = ReadRescale(rescale, DCM_RescaleSlope, 1);
    if (slice.slope == 0)
    {
      slice.slope = 1;
    }
    slice.acquisition = DescribeAcquisition(root, groups.Find(frame, DCM_FrameContentSequence));
    slices.push_back(slice);
  }
  return slices;
}

} // namespace dexel::io
