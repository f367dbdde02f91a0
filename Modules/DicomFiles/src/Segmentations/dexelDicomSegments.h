// What DICOM's structure sets (RTSTRUCT) and segmentations (SEG) share. Each structure is read into a layer of its own,
// so that no other is ever in the way of its margin.
#ifndef dexelDicomSegments_h
#define dexelDicomSegments_h

#include "Dicom/dexelDataset.h"
#include "Dicom/dexelSeries.h"
#include "Segmentations/dexelOutlines.h"
#include "Storage/dexelLabelData.h"

namespace dexel::io
{

/** Reads a structure set onto the scan that the selection names. Throws Error if it names none, unless any grid will
 * do; if no structure lies in the scan's frame of reference; or if the file is damaged. */
Segmentation
ReadStructureSet(const DicomFile & file, const Selection & selection, const Context & context);

/** Reads a SEG onto the image that the selection names, or else onto a grid that holds just its frames. Throws Error if
 * the file is damaged or lies in another frame of reference. */
Segmentation
ReadDicomSeg(const DicomFile & file, const Selection & selection, const Context & context);

/** Returns the items of one of a structure set's sequences that belong to the structure of a number. */
std::vector<Item>
FindItems(Item root, const DcmTagKey & sequence, std::int64_t number);

/** How a structure's frame of reference, which is the coordinate system of its points, compares with a scan's. */
enum class FrameFit
{
  /** They are the same, or one of the two is not known. */
  Same,

  /** The structure names another, but refers only to the scan's own slices. Anonymisers do that. */
  Misnamed,

  Other
};

/** Compares the frame of reference of `roi`, an item of the Structure Set ROI Sequence of `root`, with the scan's. */
FrameFit
FindFrameFit(Item root, Item roi, const Scan & scan);

/** Returns the UID of the series that a structure set or SEG was drawn on, or nothing if it names none. */
std::string
FindReferencedSeries(Item root);

/** Throws Error if the scan is DICOM, and in another frame of reference. */
void
RequireFrameOfReference(const Scan & scan, const std::string & frameOfReference);

/** Gives each segment its mask as a layer, and its number as its value. A segment whose number cannot be a value, such
 * as 0, gets the lowest value that is free. */
Segmentation
Assemble(std::vector<Segment> segments, std::vector<detail::Bits> masks, const Grid & grid);

/** Returns whether each voxel of one grid is a voxel of the other, or would be if that were larger. */
bool
ShareLattice(const Grid & a, const Grid & b);

/** A structure set or SEG that is being made. */
class DicomOutput
{
public:
  /** Starts it with new UIDs, and the patient, study and frame of reference of its scan. Both arguments must outlive
   * it. Throws Error if there is no DICOM scan to refer to, or if that is of another patient than the segments. */
  DicomOutput(const Segmentation & segmentation, const Context & context);

  /** Returns the segment's voxels on the scan's grid. Gives a note if some do not fit. */
  [[nodiscard]] detail::SharedBits
  GetMask(const Segment & segment) const;

  /** Returns whether the segment is one of the source's, and still is as it was read. */
  [[nodiscard]] bool
  IsUnchanged(const Segment & segment) const;

  const Segmentation & segmentation;
  const Context &      context;

  /** The scan that the file refers to. A SEG from a SEG may have none: then this has no slices, and the segments' grid.
   */
  Scan scan;

  /** The top level of the new file. */
  Item root;

  /** The top level of the file that was read, if that is of the same kind as the new one. */
  Item source;

  /** The structure set or SEG that was read, whichever its kind. */
  std::optional<DicomFile> input;

  DicomFile file;
};

/** Adds the segments to a structure set, with all its references. Throws Error for a name that DICOM cannot hold. */
void
AddStructures(const DicomOutput & output);

/** Adds the segments to a SEG, with all its references. Throws Error if DICOM cannot hold them. */
void
AddSegments(const DicomOutput & output);

/** Puts in an item the UIDs of a slice. With `withFrame`, it adds the frame's number if the slice's file has many. */
void
Refer(Item item, const Slice & slice, bool withFrame = true);

/** Returns the segment's name. Throws Error if DICOM cannot hold it. */
std::string
NameForDicom(const Segment & segment);

/** Returns the segment's red, green and blue, from 0 to 1. One that has no colour gets one by its value. */
Vector
ColourOf(const Segment & segment);

/** Returns a new, random UID. */
std::string
MakeUid();

} // namespace dexel::io

#endif
