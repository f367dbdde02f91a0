#ifndef dexelDataset_h
#define dexelDataset_h

#include "dexelGrid.h"
#include "dexelOutputFile.h"

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcuid.h>

#include <optional>

class DcmFileFormat;
class DcmItem;

// DCMTK's data sets, with attributes as text and numbers. DCMTK parses because it reports damage; GDCM aborts on it.
namespace dexel::io
{

/** A data set, or an item of a sequence, in a DicomFile. One that is absent reads as empty. */
class Item
{
public:
  explicit Item(DcmItem * item = nullptr)
    : m_Item(item)
  {}

  explicit operator bool() const
  {
    return m_Item != nullptr;
  }

  [[nodiscard]] DcmItem &
  Get() const
  {
    return *m_Item;
  }

  [[nodiscard]] bool
  Has(const DcmTagKey & tag) const;

  [[nodiscard]] std::string
  GetText(const DcmTagKey & tag) const;

  /** None unless all are finite. */
  [[nodiscard]] std::vector<double>
  GetNumbers(const DcmTagKey & tag) const;

  [[nodiscard]] double
  GetNumber(const DcmTagKey & tag, double otherwise) const;

  [[nodiscard]] std::int64_t
  GetWhole(const DcmTagKey & tag, std::int64_t otherwise = 0) const;

  [[nodiscard]] std::vector<Item>
  GetItems(const DcmTagKey & sequence) const;

  [[nodiscard]] Item
  GetFirst(const DcmTagKey & sequence) const;

  void
  Put(const DcmTagKey & tag, const std::string & text) const;

  void
  Put(const DcmTagKey & tag, std::int64_t number) const;

  void
  PutNumbers(const DcmTagKey & tag, const std::vector<double> & numbers) const;

  /** Appends to a sequence a copy of the item, or else a new one. */
  Item
  Add(const DcmTagKey & sequence, Item original = Item()) const;

  /** Returns whether the other has the attribute. */
  bool
  Copy(const DcmTagKey & tag, Item from) const;

  void
  Remove(const DcmTagKey & tag) const;

private:
  DcmItem * m_Item;
};

class DicomFile
{
public:
  /** An empty one, to be written. */
  DicomFile();

  /** Keeps what it could parse, whatever the fault. Long values are read only when they are used. */
  explicit DicomFile(const std::string & path);

  ~DicomFile();
  DicomFile(const DicomFile &) = delete;
  DicomFile &
  operator=(const DicomFile &) = delete;

  /** Throws FileError, with the cause, unless it was parsed to its end. */
  void
  RequireWhole() const;

  [[nodiscard]] Item
  GetRoot() const;

  /** An attribute that the file's opening repeats, from whichever was read. */
  [[nodiscard]] std::string
  GetClass() const;
  [[nodiscard]] std::string
  GetInstance() const;

  /** An attribute of one of the file's items, in UTF-8. */
  [[nodiscard]] std::string
  GetName(Item item, const DcmTagKey & tag) const;

  /** Converts all its text. */
  void
  ConvertToUtf8();

  void
  Write(OutputFile & file, bool explicitTypes) const;

private:
  std::unique_ptr<DcmFileFormat> m_File;
  std::string                    m_Path;
  std::string                    m_Fault;
  bool                           m_EndsEarly = false;
};

/** The functional groups of a file's frames. A file of one slice has the same attributes at its top level. */
class FrameGroups
{
public:
  explicit FrameGroups(Item root);

  /** The frame's own item of the group, or else the shared one, or else the top level. */
  [[nodiscard]] Item
  Find(std::size_t frame, const DcmTagKey & group) const;

  /** The frame as a grid of one slice, as thick as it says. Nothing if its place or pixel spacing is missing. */
  [[nodiscard]] std::optional<Grid>
  Place(std::size_t frame) const;

  /** How many frames have groups of their own. */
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

/** Whether the class is that of a DICOM SEG, of masks or of a label map. */
bool
IsSegClass(const std::string & sopClass);

} // namespace dexel::io

#endif
