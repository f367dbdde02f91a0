#ifndef dexelDicomSegments_h
#define dexelDicomSegments_h

#include "Dicom/dexelDataset.h"
#include "Dicom/dexelSeries.h"
#include "Segmentations/dexelOutlines.h"
#include "Storage/dexelLabelData.h"

// What DICOM's structure sets (RTSTRUCT) and segmentations (SEG) share. Each structure is read into a layer of its own,
// so that no other is ever in the way of its margin.
namespace dexel::io
{

Segmentation
ReadStructureSet(const DicomFile & file, const Selection & selection, const Context & context);
Segmentation
ReadDicomSeg(const DicomFile & file, const Selection & selection, const Context & context);

/** The items of one of a structure set's sequences that belong to the structure of a number. */
std::vector<Item>
FindItems(Item root, const DcmTagKey & sequence, std::int64_t number);

/** The UID of the series that a structure set or SEG was drawn on. */
std::string
FindReferencedSeries(Item root);

/** Throws Error if the scan is DICOM, and in another frame of reference. */
void
RequireFrameOfReference(const Scan & scan, const std::string & frameOfReference);

/** Gives each segment its mask as a layer, and its number as its value if all the numbers can be values. */
Segmentation
Assemble(std::vector<Segment> segments, std::vector<detail::Bits> masks, const Grid & grid);

/** Whether each voxel of one grid is a voxel of the other, or would be if that were larger. */
bool
ShareLattice(const Grid & a, const Grid & b);

/** A file that is being made. */
class DicomOutput
{
public:
  /** Starts it with new UIDs, and the patient, study and frame of reference of its scan. */
  DicomOutput(const Segmentation & segmentation, const Context & context);

  /** The segment's voxels on the scan's grid. Notes it if some do not fit. */
  [[nodiscard]] detail::SharedBits
  GetMask(const Segment & segment) const;

  /** Whether the segment is one of the source's, with the voxels that were read. */
  [[nodiscard]] bool
  IsUnchanged(const Segment & segment) const;

  const Segmentation & segmentation;
  const Context &      context;

  /** With no slices, and on the segmentation's grid, if there is none. */
  Scan scan;

  /** The top levels of the new file, and of the one that was read if that is of the same kind. */
  Item root;
  Item source;

  /** Of the structure set or SEG that was read, whichever its kind. */
  std::optional<DicomFile> input;
  DicomFile                file;
};

void
AddStructures(const DicomOutput & output);
void
AddSegments(const DicomOutput & output);

/** Puts in an item the UIDs of a slice, and its frame if `withFrame`. */
void
Refer(Item item, const Slice & slice, bool withFrame = true);

/** Throws Error for a name that DICOM cannot hold. */
std::string
NameForDicom(const Segment & segment);

/** Red, green and blue, from 0 to 1. */
Vector
ColourOf(const Segment & segment);

std::string
MakeUid();

} // namespace dexel::io

#endif
