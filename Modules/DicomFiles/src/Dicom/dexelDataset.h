// DICOM files and their attributes, as text and numbers. A file is a data set of attributes, each known by its tag. An
// attribute may be a sequence, whose items are data sets in turn.
//
// DCMTK does the parsing because it reports damage, whereas GDCM aborts on it.
#ifndef dexelDataset_h
#define dexelDataset_h

#include "dexelGrid.h"
#include "dexelOutputFile.h"

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcuid.h>

#include <optional>

class DcmFileFormat;
class DcmItem;
class DcmPixelItem;

namespace dexel::io
{

/** Refers to the top level of a DicomFile, or to an item of one of its sequences. It may be absent, and then reads as
 * empty. Only one that is there may be changed, and a failure to change it is an Error. */
class Item
{
public:
  explicit Item(DcmItem * item = nullptr)
    : m_Item(item)
  {}

  /** Returns whether the item is there. */
  explicit operator bool() const
  {
    return m_Item != nullptr;
  }

  /** Returns DCMTK's own item, which must be there. */
  [[nodiscard]] DcmItem &
  Get() const
  {
    return *m_Item;
  }

  /** Returns whether the attribute is there, even if it is empty. */
  [[nodiscard]] bool
  Has(const DcmTagKey & tag) const;

  /** Returns the value of an attribute, trimmed, with backslashes between several values. It is in the file's character
   * set, so use DicomFile::GetName for a name. */
  [[nodiscard]] std::string
  GetText(const DcmTagKey & tag) const;

  /** Returns the numbers of an attribute, or none unless they are all finite numbers. */
  [[nodiscard]] std::vector<double>
  GetNumbers(const DcmTagKey & tag) const;

  /** Returns the first of GetNumbers, or `otherwise` if there is none. */
  [[nodiscard]] double
  GetNumber(const DcmTagKey & tag, double otherwise) const;

  /** Returns the value of an attribute if it is one whole number of 32 bits, and else `otherwise`. */
  [[nodiscard]] std::int64_t
  GetWhole(const DcmTagKey & tag, std::int64_t otherwise = 0) const;

  /** Returns the items of a sequence. Throws Error if the attribute is there with a value, but is not a sequence. */
  [[nodiscard]] std::vector<Item>
  GetItems(const DcmTagKey & sequence) const;

  /** Returns the first of GetItems, or an absent item. */
  [[nodiscard]] Item
  GetFirst(const DcmTagKey & sequence) const;

  /** Sets an attribute from its text, with backslashes between several values. An empty text makes it empty. */
  void
  Put(const DcmTagKey & tag, const std::string & text) const;

  /** Sets an attribute to one whole number. */
  void
  Put(const DcmTagKey & tag, std::int64_t number) const;

  /** Sets an attribute to numbers, rounded so that each fits the 16 characters of a decimal string. */
  void
  PutNumbers(const DcmTagKey & tag, const std::vector<double> & numbers) const;

  /** Appends an item to a sequence, and returns it. It is a copy of `original`, or else empty. */
  Item
  Add(const DcmTagKey & sequence, Item original = Item()) const;

  /** Copies an attribute from another item. Returns whether that one has it. */
  bool
  Copy(const DcmTagKey & tag, Item from) const;

  /** Removes an attribute, if it is there. */
  void
  Remove(const DcmTagKey & tag) const;

private:
  DcmItem * m_Item;
};

/** A DICOM file in memory. Its items are valid for as long as it lives. */
class DicomFile
{
public:
  /** Makes an empty file, to be filled and written. */
  DicomFile();

  /** Parses a file. A fault is not thrown here, and what came before it is kept. Long values, such as the pixels, are
   * read only when they are used. */
  explicit DicomFile(const std::string & path);

  ~DicomFile();
  DicomFile(const DicomFile &) = delete;
  DicomFile &
  operator=(const DicomFile &) = delete;

  /** Throws FileError, with the cause, unless the file was parsed to its end. */
  void
  RequireWhole() const;

  /** The same, but the Error does not name the file. */
  void
  RequireParsed() const;

  /** Returns the top level of the data set. */
  [[nodiscard]] Item
  GetRoot() const;

  /** Returns the UID of the file's kind of object, its SOP class. The file's opening repeats it, so even a file that
   * ends early may have it. */
  [[nodiscard]] std::string
  GetClass() const;

  /** Returns the UID of the file itself, which its opening repeats too. */
  [[nodiscard]] std::string
  GetInstance() const;

  /** Returns the text of an attribute in one of the file's items, converted to UTF-8. */
  [[nodiscard]] std::string
  GetName(Item item, const DcmTagKey & tag) const;

  /** Returns whether the pixels have ever been compressed with loss. */
  [[nodiscard]] bool
  IsLossy() const;

  /** Returns whether the pixels are stored in fragments, as compressed ones are. */
  [[nodiscard]] bool
  IsEncapsulated() const;

  /** Returns the fragments in which compressed pixels are stored. Plain pixels have none. */
  [[nodiscard]] std::vector<DcmPixelItem *>
  ListFragments() const;

  /** Converts all the file's text to UTF-8. Throws FileError if some is not valid in its character set. */
  void
  ConvertToUtf8();

  /** Writes the file in little-endian order, and with the type of each attribute if `explicitTypes`. Throws Error if it
   * cannot be encoded. The caller commits the output. */
  void
  Write(OutputFile & file, bool explicitTypes) const;

private:
  std::unique_ptr<DcmFileFormat> m_File;
  std::string                    m_Path;

  /** Why parsing stopped early: because the file ends, or else for the fault that the message gives. */
  bool                   m_EndsEarly = false;
  std::optional<Message> m_Fault;
};

/** Finds the attributes of a frame. A file of many frames keeps them in sequences that are called functional groups,
 * either for each frame or shared by all. A file of one slice has the same attributes at its top level. */
class FrameGroups
{
public:
  explicit FrameGroups(Item root);

  /** Returns the frame's own item of a group, or else the shared one, or else the top level. */
  [[nodiscard]] Item
  Find(std::size_t frame, const DcmTagKey & group) const;

  /** Returns the frame as a grid of one slice, as thick as it says or else 1 mm. Returns nullopt if its position,
   * orientation or pixel spacing is missing. */
  [[nodiscard]] std::optional<Grid>
  Place(std::size_t frame) const;

  /** Returns how many frames have groups of their own. */
  [[nodiscard]] std::size_t
  Count() const
  {
    return m_Frames.size();
  }

private:
  Item              m_Root;
  Item              m_Shared;
  std::vector<Item> m_Frames;
};

/** Returns words for a SOP class, such as "DICOM of the kind RD". */
std::string
DescribeClass(const std::string & sopClass);

/** Returns whether a SOP class is that of a DICOM SEG, be it of masks or of a label map. */
bool
IsSegClass(const std::string & sopClass);

/** Returns the folder of the dictionaries that serve if DCMTK does not find its own. It is empty unless it is set. */
std::string &
GetSpareDictionaries();

} // namespace dexel::io

#endif
