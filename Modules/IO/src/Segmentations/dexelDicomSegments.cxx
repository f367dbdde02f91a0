// Opens a DICOM file by its kind, and starts a structure set or SEG that belongs to a scan.
#include "Segmentations/dexelDicomSegments.h"

#include "Storage/dexelLabelData.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelImageStreams.h"
#include "dexelPlacement.h"
#include "dexelWords.h"

#include <dcmtk/dcmdata/dcitem.h>
#include <dcmtk/dcmdata/dcvrda.h>
#include <dcmtk/dcmdata/dcvrtm.h>
#include <dcmtk/ofstd/ofuuid.h>

#include <filesystem>
#include <random>
#include <set>

namespace dexel::io
{
namespace
{
using namespace detail;

std::optional<DicomKind>
KindOf(const DicomFile & file)
{
  const std::string sopClass = file.GetClass();
  return IsSegClass(sopClass)                    ? std::optional(DicomKind::Segmentation)
         : sopClass == UID_RTStructureSetStorage ? std::optional(DicomKind::StructureSet)
                                                 : std::nullopt;
}

bool
IsAscii(const std::string & text)
{
  return std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 128; });
}

void
CopyPatientAndStudy(Item from, Item to)
{
  for (const DcmTagKey & tag : { DCM_SpecificCharacterSet,
                                 DCM_IssuerOfPatientID,
                                 DCM_PatientIdentityRemoved,
                                 DCM_DeidentificationMethod,
                                 DCM_DeidentificationMethodCodeSequence,
                                 DCM_StudyDescription })
  {
    // These must not be there empty.
    if (!from.GetText(tag).empty() || from.GetFirst(tag))
    {
      to.Copy(tag, from);
    }
  }
  for (const DcmTagKey & tag : { DCM_PatientName,
                                 DCM_PatientID,
                                 DCM_PatientBirthDate,
                                 DCM_PatientSex,
                                 DCM_StudyInstanceUID,
                                 DCM_StudyDate,
                                 DCM_StudyTime,
                                 DCM_ReferringPhysicianName,
                                 DCM_StudyID,
                                 DCM_AccessionNumber,
                                 DCM_FrameOfReferenceUID,
                                 DCM_PositionReferenceIndicator })
  {
    // These must be there, if only empty. Archives refuse a study's ID that is too long, and go by its UID.
    if (!to.Copy(tag, from) || (tag == DCM_StudyID && to.GetText(tag).size() > 16))
    {
      to.Put(tag, "");
    }
  }
  if (to.GetText(DCM_StudyInstanceUID).empty() || to.GetText(DCM_FrameOfReferenceUID).empty())
  {
    throw Error("its scan names no study or no frame of reference, and it must refer to both; export the scan again");
  }
}

void
DescribeSeries(Item root, bool structures)
{
  OFString date;
  OFString time;
  DcmDate::getCurrentDate(date);
  DcmTime::getCurrentTime(time);
  for (const auto & [day, hour] : { std::pair(DCM_InstanceCreationDate, DCM_InstanceCreationTime),
                                    { DCM_SeriesDate, DCM_SeriesTime },
                                    structures ? std::pair(DCM_StructureSetDate, DCM_StructureSetTime)
                                               : std::pair(DCM_ContentDate, DCM_ContentTime) })
  {
    root.Put(day, date.c_str());
    root.Put(hour, time.c_str());
  }
  root.Put(DCM_SOPClassUID, structures ? UID_RTStructureSetStorage : UID_SegmentationStorage);
  root.Put(DCM_Modality, structures ? "RTSTRUCT" : "SEG");
  root.Put(DCM_SOPInstanceUID, MakeUid());
  root.Put(DCM_SeriesInstanceUID, MakeUid());
  root.Put(DCM_SeriesNumber, 300);
  root.Put(DCM_InstanceNumber, 1);
  root.Put(DCM_SeriesDescription, structures ? "Structures from dexel" : "Segments from dexel");
  root.Put(DCM_Manufacturer, "DexelMorphology");
  root.Put(DCM_ManufacturerModelName, "dexel");
  root.Put(DCM_DeviceSerialNumber, "0");
  root.Put(DCM_SoftwareVersions, DEXEL_VERSION);
}

SharedBits
MaskOf(const Labels & labels, const Context & context)
{
  return detail::GetMask(LabelData::Of(labels), Task(Quietly(context)));
}
} // namespace

OpenedImage
OpenDicom(const std::string & path, const Selection & selection, const Context & context)
{
  const DicomFile file(path);
  const auto      kind = KindOf(file);
  if (!kind)
  {
    return OpenScan(path, selection, context);
  }
  file.RequireWhole();
  if (selection.threshold)
  {
    throw Error("it holds segments, not grey values; leave out --threshold, and choose with --segment NAME");
  }
  Segmentation segmentation =
    (kind == DicomKind::StructureSet ? ReadStructureSet : ReadDicomSeg)(file, selection, context);
  segmentation.header.dicom = { *kind, selection.like, selection.series, path };
  return { segmentation.header, nullptr, std::move(segmentation) };
}

DicomTarget
FindDicomTarget(const std::string &      input,
                const Selection &        selection,
                std::optional<DicomKind> kind,
                const std::string &      output)
{
  const DicomFile file(input);
  if (IsDicomFile(input) || (IsDicomPath(input) && !std::filesystem::is_directory(input)))
  {
    RequireReadable(input);
    file.RequireWhole();
  }
  const auto  ofInput = KindOf(file);
  DicomTarget target{
    kind.value_or(ofInput.value_or(DicomKind::StructureSet)), selection.like, selection.series, ofInput ? input : ""
  };
  if (!kind && !ofInput)
  {
    throw FileError(output, "it could be either of two kinds; choose with --dicom rtstruct or --dicom seg");
  }
  if (target.scan.empty() && !ofInput && (IsDicomFile(input) || std::filesystem::is_directory(input)))
  {
    target.scan = input;
  }
  if (target.scan.empty() && (ofInput != DicomKind::Segmentation || target.kind != DicomKind::Segmentation))
  {
    throw FileError(output, "it must refer to the slices of a DICOM scan; give that with --like FOLDER");
  }
  return target;
}

void
WriteDicom(const Segmentation & segmentation, OutputFile & file, const Context & context)
{
  const DicomOutput output(segmentation, context);
  const bool        structures = segmentation.header.dicom.kind == DicomKind::StructureSet;
  structures ? AddStructures(output) : AddSegments(output);
  // With explicit types, a contour could hold no more than 64 KB.
  output.file.Write(file, !structures);
}

std::string
FindReferencedSeries(Item root)
{
  const Item study = root.GetFirst(DCM_ReferencedFrameOfReferenceSequence).GetFirst(DCM_RTReferencedStudySequence);
  return (study ? study.GetFirst(DCM_RTReferencedSeriesSequence) : root.GetFirst(DCM_ReferencedSeriesSequence))
    .GetText(DCM_SeriesInstanceUID);
}

void
RequireFrameOfReference(const Scan & scan, const std::string & frameOfReference)
{
  const std::string ofScan = scan.slices.empty() ? "" : scan.slices[0].frameOfReference;
  if (!ofScan.empty() && !frameOfReference.empty() && ofScan != frameOfReference)
  {
    throw Error(Text("it is in another frame of reference, ",
                     frameOfReference,
                     ", than the scan, ",
                     ofScan,
                     "; give --like the scan that it was drawn on"));
  }
}

Segmentation
Assemble(std::vector<Segment> segments, std::vector<Bits> masks, const Grid & grid)
{
  std::set<Label> numbers;
  for (const Segment & segment : segments)
  {
    numbers.insert(std::clamp<Label>(*segment.number, 0, UINT16_MAX + 1));
  }
  const bool numbered = numbers.size() == segments.size() && numbers.count(0) + numbers.count(UINT16_MAX + 1) == 0;
  const auto highest = numbered && !numbers.empty() ? *numbers.rbegin() : static_cast<Label>(segments.size());

  Segmentation  all;
  ImageHeader & header = all.header;
  header.grid = grid;
  header.type = highest > UINT8_MAX ? PixelType::UInt16 : PixelType::UInt8;
  for (std::size_t i = 0; i < segments.size(); ++i)
  {
    Segment & segment = segments[i];
    segment.layer = i;
    segment.label = numbered ? *segment.number : static_cast<Label>(i + 1);
    segment.asRead = all.layers.emplace_back(
      LabelData{ grid, header.type, segment.label, Share(std::move(masks[i])), nullptr }.ToLabels());
  }
  if (segments.empty())
  {
    all.layers.push_back(LabelData{ grid, header.type, 1, Share(Bits(grid.box.size)), nullptr }.ToLabels());
  }
  all.segments = std::move(segments);
  header.layers = static_cast<std::int64_t>(all.layers.size());
  return all;
}

bool
ShareLattice(const Grid & a, const Grid & b)
{
  try
  {
    FindPlacement(a, b);
    return true;
  }
  catch (const Error &)
  {
    return false;
  }
}

DicomOutput::DicomOutput(const Segmentation & segmentation, const Context & context)
  : segmentation(segmentation)
  , context(context)
{
  const DicomTarget & target = segmentation.header.dicom;
  const Grid &        grid = segmentation.layers.at(0).GetGrid();
  if (!target.source.empty())
  {
    input.emplace(target.source).RequireWhole();
    source = KindOf(*input) == target.kind ? input->GetRoot() : Item();
  }
  Selection like;
  like.like = target.scan;
  like.series = target.series;
  std::vector<Message> notes;
  const Context        holding{ context.threads, {}, {}, [&](const Message & note) { notes.push_back(note); } };
  scan = target.scan.empty() ? Scan() : ReadScan(like, input ? FindReferencedSeries(input->GetRoot()) : "", holding);
  if (scan.slices.empty() && !(source && target.kind == DicomKind::Segmentation))
  {
    throw Error("it must refer to the slices of a DICOM scan, and " + target.scan +
                " is none; give one with --like FOLDER");
  }
  scan.grid = scan.slices.empty() ? grid : scan.grid;
  if (!ShareLattice(scan.grid, grid))
  {
    // Segments that lie on the scan were made from it, and its notes were given then.
    notes.push_back(detail::Compose(
      "resampled", "the segments are not on the scan's voxels, so they are resampled onto those, by the nearest"));
    std::for_each(notes.begin(), notes.end(), [&](const Message & note) { Note(context, note); });
  }

  std::optional<DicomFile> slice;
  DicomFile &              owner = scan.slices.empty() ? *input : slice.emplace(scan.slices[0].path);
  const std::string        sourceSet = source.GetText(DCM_SpecificCharacterSet);
  const bool plain = std::all_of(segmentation.segments.begin(), segmentation.segments.end(), [](const Segment & one) {
    return IsAscii(one.GetName()) && (one.fields.count("Tags") == 0 || IsAscii(one.fields.at("Tags")));
  });
  if (!plain || (!sourceSet.empty() && sourceSet != owner.GetRoot().GetText(DCM_SpecificCharacterSet)))
  {
    owner.ConvertToUtf8();
    (source ? *input : owner).ConvertToUtf8();
  }
  root = file.GetRoot();
  CopyPatientAndStudy(owner.GetRoot(), root);
  DescribeSeries(root, target.kind == DicomKind::StructureSet);
}

SharedBits
DicomOutput::GetMask(const Segment & segment) const
{
  const Labels & layer = segmentation.layers[segment.layer];
  Bits           mask(scan.grid.box.size);
  if (!Overlay(*MaskOf(layer.Select({ segment.label }, Quietly(context)), context), layer.GetGrid(), mask, scan.grid))
  {
    Note(context, "cut-off", "segment \"" + segment.GetName() + "\" reaches beyond the scan, and is cut off there");
  }
  return Share(std::move(mask));
}

bool
DicomOutput::IsUnchanged(const Segment & segment) const
{
  if (!source || !segment.number)
  {
    return false;
  }
  const Context quietly = Quietly(context);
  const Labels  now = segmentation.layers[segment.layer].Select({ segment.label }, quietly);
  const auto    a = MaskOf(now, context);
  const auto    b = MaskOf(segment.asRead.Reframe(now.GetGrid().box, quietly), context);
  return std::equal(a->Row(0, 0), a->Row(0, a->GetSize()[2]), b->Row(0, 0));
}

void
Refer(Item item, const Slice & slice, bool withFrame)
{
  item.Put(DCM_ReferencedSOPClassUID, slice.sopClass);
  item.Put(DCM_ReferencedSOPInstanceUID, slice.instance);
  if (withFrame && slice.multiFrame)
  {
    item.Put(DCM_ReferencedFrameNumber, static_cast<std::int64_t>(slice.frame + 1));
  }
}

std::string
NameForDicom(const Segment & segment)
{
  const std::string name = segment.GetName();
  const auto characters = std::count_if(name.begin(), name.end(), [](unsigned char c) { return (c & 0xC0) != 0x80; });
  if (characters > 64 || std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < ' ' || c == '\\'; }))
  {
    throw Error("DICOM cannot hold the name \"" + name + "\"; give one of up to 64 characters, without a backslash");
  }
  return name;
}

Vector
ColourOf(const Segment & segment)
{
  auto given = ToNumbers<double>(segment.fields.count("Color") > 0 ? segment.fields.at("Color") : "");
  given = given.size() >= 3 ? given : ToNumbers<double>(MakeColour(segment.label));
  const auto part = [&](std::size_t i) { return given[i] > 0 ? std::min(given[i], 1.0) : 0; };
  return { part(0), part(1), part(2) };
}

std::string
MakeUid()
{
  // From a random UUID, so that it tells nothing of this computer.
  std::random_device           random;
  OFUUID::BinaryRepresentation bytes;
  std::generate_n(bytes.value, 16, [&] { return static_cast<Uint8>(random()); });
  bytes.value[6] = (bytes.value[6] & 0x0F) | 0x40;
  bytes.value[8] = (bytes.value[8] & 0x3F) | 0x80;
  OFString text;
  return OFUUID(bytes).toString(text, OFUUID::ER_RepresentationOID).c_str();
}

} // namespace dexel::io
