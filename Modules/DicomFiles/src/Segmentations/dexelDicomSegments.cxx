// Opens a DICOM file by its kind, and starts a structure set or SEG that belongs to a scan.
#include "Segmentations/dexelDicomSegments.h"

#include "Storage/dexelLabelData.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelDicomFormats.h"
#include "dexelOptionalFormats.h"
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

/** The most characters that DICOM allows in a short string, such as a study's ID, and in a long one, such as a name. */
constexpr std::size_t    ShortStringLength = 16;
constexpr std::ptrdiff_t LongStringLength = 64;

/** Returns nothing for a file that is neither a structure set nor a SEG. */
std::optional<DicomKind>
KindOf(const DicomFile & file)
{
  const std::string sopClass = file.GetClass();
  if (IsSegClass(sopClass))
  {
    return DicomKind::Segmentation;
  }
  if (sopClass == UID_RTStructureSetStorage)
  {
    return DicomKind::StructureSet;
  }
  return std::nullopt;
}

bool
IsAscii(const std::string & text)
{
  return std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 128; });
}

/** Returns whether the texts of a segment that go into a DICOM file are the same in every character set. */
bool
HasOnlyAscii(const Segment & segment)
{
  return IsAscii(segment.GetName()) && (segment.fields.count("Tags") == 0 || IsAscii(segment.fields.at("Tags")));
}

/** A frame of reference can be shared by mistake, as by the copies of a phantom or by anonymised scans. */
void
RequireSamePatient(const DicomFile & segments, const DicomFile & slice)
{
  const std::string ofSegments = segments.GetName(segments.GetRoot(), DCM_PatientID);
  const std::string ofScan = slice.GetName(slice.GetRoot(), DCM_PatientID);
  if (!ofSegments.empty() && !ofScan.empty() && ofSegments != ofScan)
  {
    throw Error(
      Compose("other-patient",
              "the scan has another Patient ID than the segments, which would be filed under that patient; give ",
              OptionName{ "like" },
              " the scan that they were drawn on"));
  }
}

/** Copies who the patient is, and which study and frame of reference the scan belongs to. */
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
    if (!to.Copy(tag, from) || (tag == DCM_StudyID && to.GetText(tag).size() > ShortStringLength))
    {
      to.Put(tag, "");
    }
  }
  if (to.GetText(DCM_StudyInstanceUID).empty() || to.GetText(DCM_FrameOfReferenceUID).empty())
  {
    throw Error("its scan names no study or no frame of reference, and it must refer to both; export the scan again");
  }
}

/** Makes the file the only instance of a new series, which was made now. */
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
  // Viewers sort series by their numbers, so a high one puts this after the scans.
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
  if (selection.threshold && kind == DicomKind::StructureSet)
  {
    throw Error(Compose("invalid-input",
                        "it holds structures, not grey values; leave out ",
                        OptionName{ "threshold" },
                        ", and choose with ",
                        OptionName{ "segment", "NAME" }));
  }
  Segmentation segmentation =
    (kind == DicomKind::StructureSet ? ReadStructureSet : ReadDicomSeg)(file, selection, context);
  DicomTarget & target = segmentation.header.dicom;
  target = { *kind, selection.like, selection.series, path, selection.acceptGaps, target.knownScan };
  return { segmentation.header, nullptr, std::move(segmentation) };
}

DicomTarget
FindTarget(const std::string &      input,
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
  DicomTarget target{ kind.value_or(ofInput.value_or(DicomKind::StructureSet)),
                      selection.like,
                      selection.series,
                      ofInput ? input : "",
                      selection.acceptGaps };
  if (!kind && !ofInput)
  {
    throw FileError(output,
                    Compose("invalid-input",
                            "a .dcm can be a structure set or a SEG; choose with ",
                            OptionName{ "dicom", "rtstruct" },
                            " or ",
                            OptionName{ "dicom", "seg" }));
  }
  if (target.scan.empty() && !ofInput && (IsDicomFile(input) || std::filesystem::is_directory(input)))
  {
    target.scan = input;
  }
  if (target.scan.empty() && (ofInput != DicomKind::Segmentation || target.kind != DicomKind::Segmentation))
  {
    throw FileError(output,
                    Compose("invalid-input",
                            "it must refer to the slices of a DICOM scan; give its folder with ",
                            OptionName{ "like" }));
  }
  return target;
}

void
WriteDicom(const Segmentation & segmentation, OutputFile & file, const Context & context)
{
  const DicomOutput output(segmentation, context);
  const bool        structures = segmentation.header.dicom.kind == DicomKind::StructureSet;
  if (structures)
  {
    AddStructures(output);
  }
  else
  {
    AddSegments(output);
  }
  // With explicit types, a contour could hold no more than 64 KB.
  const bool explicitTypes = !structures;
  output.file.Write(file, explicitTypes);
}
} // namespace

void
AddDicomFormats(const std::string & dictionaries)
{
  GetSpareDictionaries() = dictionaries;
  OptionalFormats & formats = GetOptionalFormats();
  formats.openDicom = OpenDicom;
  formats.isDicomSeg = [](const std::string & path) { return IsSegClass(DicomFile(path).GetClass()); };
  formats.findDicomTarget = FindTarget;
  formats.writeDicom = WriteDicom;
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
    throw Error(Compose("other-frame",
                        "it is in another frame of reference, ",
                        frameOfReference,
                        ", than the scan, ",
                        ofScan,
                        "; give ",
                        OptionName{ "like" },
                        " the scan that it was drawn on"));
  }
}

Segmentation
Assemble(std::vector<Segment> segments, std::vector<Bits> masks, const Grid & grid)
{
  std::set<Label> values;
  for (Segment & segment : segments)
  {
    const bool canBeValue = *segment.number > 0 && *segment.number <= UINT16_MAX;
    segment.label = canBeValue && values.insert(*segment.number).second ? *segment.number : 0;
  }
  Label free = 1;
  for (Segment & segment : segments)
  {
    for (; segment.label == 0; ++free)
    {
      if (values.insert(free).second)
      {
        segment.label = free;
      }
    }
  }
  const Label highest = values.empty() ? 0 : *values.rbegin();

  Segmentation  all;
  ImageHeader & header = all.header;
  header.grid = grid;
  header.type = highest > UINT8_MAX ? PixelType::UInt16 : PixelType::UInt8;
  for (std::size_t i = 0; i < segments.size(); ++i)
  {
    Segment & segment = segments[i];
    segment.layer = i;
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

  // Segments that lie on the scan were made from it, and its notes were given then. So these are held back for now.
  std::vector<Message> notes;
  if (target.knownScan)
  {
    scan = *target.knownScan;
  }
  else if (!target.scan.empty())
  {
    Selection like;
    like.like = target.scan;
    like.series = target.series;
    like.acceptGaps = target.acceptGaps;
    const Context holding{ context.threads, {}, {}, [&](const Message & note) { notes.push_back(note); } };
    scan = ReadScan(like, input ? FindReferencedSeries(input->GetRoot()) : "", holding);
  }
  if (scan.slices.empty())
  {
    if (!source || target.kind != DicomKind::Segmentation)
    {
      throw Error(Compose("invalid-input",
                          "it must refer to the slices of a DICOM scan, and ",
                          target.scan,
                          " is none; give the folder of one with ",
                          OptionName{ "like" }));
    }
    scan.grid = grid;
  }
  if (!ShareLattice(scan.grid, grid))
  {
    for (const Message & note : notes)
    {
      Note(context, note);
    }
    Note(context,
         "resampled",
         "the segments are not on the scan's voxels, so they are resampled onto those, by the nearest");
  }

  // The patient and the study come from the scan's first slice, or else from the SEG that was read.
  std::optional<DicomFile> slice;
  DicomFile &              owner = scan.slices.empty() ? *input : slice.emplace(scan.slices[0].path);
  if (input && slice)
  {
    RequireSamePatient(*input, *slice);
  }

  // All text in a file is in one character set.
  const std::string sourceSet = source.GetText(DCM_SpecificCharacterSet);
  const bool        setsDiffer = !sourceSet.empty() && sourceSet != owner.GetRoot().GetText(DCM_SpecificCharacterSet);
  if (setsDiffer || !std::all_of(segmentation.segments.begin(), segmentation.segments.end(), HasOnlyAscii))
  {
    owner.ConvertToUtf8();
    if (source)
    {
      input->ConvertToUtf8();
    }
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
  // A segment whose contours were changed has forgotten how it was read, since its voxels may well be the same.
  if (!source || !segment.number || CountVoxels(segment.asRead.GetGrid().box) == 0)
  {
    return false;
  }
  const Context quietly = Quietly(context);
  const Labels  now = segmentation.layers[segment.layer].Select({ segment.label }, quietly);
  return HaveSameVoxels(*MaskOf(now, context), *MaskOf(segment.asRead.Reframe(now.GetGrid().box, quietly), context));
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
  // In UTF-8, each byte starts a character unless its two highest bits are 10.
  const auto characters = std::count_if(name.begin(), name.end(), [](unsigned char c) { return (c & 0xC0) != 0x80; });
  if (characters > LongStringLength ||
      std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < ' ' || c == '\\'; }))
  {
    throw Error("DICOM cannot hold the name \"" + name + "\"; give one of up to 64 characters, without a backslash");
  }
  return name;
}

Vector
ColourOf(const Segment & segment)
{
  auto given = ToNumbers<double>(segment.fields.count("Color") > 0 ? segment.fields.at("Color") : "");
  if (given.size() < 3)
  {
    given = ToNumbers<double>(MakeColour(segment.label));
  }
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
  // These bits mark it as a UUID of version 4, in the layout of RFC 4122.
  bytes.value[6] = (bytes.value[6] & 0x0F) | 0x40;
  bytes.value[8] = (bytes.value[8] & 0x3F) | 0x80;
  OFString text;
  return OFUUID(bytes).toString(text, OFUUID::ER_RepresentationOID).c_str();
}

} // namespace dexel::io
