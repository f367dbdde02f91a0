// Reading, changing and writing DICOM attributes.
#include "Dicom/dexelDataset.h"

#include "Images/dexelFormats.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcistrmf.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcostrmb.h>
#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/dcmdata/dcspchrs.h>
#include <dcmtk/dcmdata/dcstack.h>

#include <cmath>

namespace dexel::io
{
namespace
{
using detail::Text;

void
Configure()
{
  static const bool ready = [] {
    OFLog::configure(OFLogger::OFF_LOG_LEVEL);
    // What follows the pixels is padding, or worse.
    dcmStopParsingAfterElement.set(DCM_PixelData);
    // A long contour is too much for its type in some encodings, and is stored as of unknown type.
    dcmEnableUnknownVRConversion.set(OFTrue);
    return dcmDataDict.isDictionaryLoaded();
  }();
  if (!ready)
  {
    throw Error("DCMTK's dictionary of attributes is missing; install it, or point DCMDICTPATH at dicom.dic");
  }
}

void
Require(const OFCondition & condition)
{
  if (condition.bad())
  {
    throw Error(Text("DCMTK cannot encode it (", condition.text(), "); write a .seg.nrrd"));
  }
}

/** One that has another type must not pass for one that is absent: its contours, say, would be lost. */
DcmSequenceOfItems *
FindSequence(DcmItem * item, const DcmTagKey & tag)
{
  DcmElement * element = nullptr;
  if (item == nullptr || item->findAndGetElement(tag, element).bad())
  {
    return nullptr;
  }
  if (element->ident() != EVR_SQ && element->getLengthField() > 0)
  {
    RefuseDamaged(Text("its ", DcmTag(tag).getTagName(), " is no sequence"));
  }
  return element->ident() == EVR_SQ ? static_cast<DcmSequenceOfItems *>(element) : nullptr;
}

/** Written without its type, a copied attribute is read as the dictionary says, which may not be what it holds. */
void
RequireUsualTypes(DcmItem & root)
{
  for (DcmStack stack; root.nextObject(stack, OFTrue).good();)
  {
    const DcmObject & one = *stack.top();
    DcmTag            usual(DcmTagKey(one.getTag()), one.getTag().getPrivateCreator());
    const auto        kindOf = [](const DcmVR & type) { return std::pair(type.getEVR() == EVR_SQ, type.isaString()); };
    // Vendors disagree on the types of their own attributes, and only a false sequence stops a reader.
    const bool matters = usual.isPrivate() ? usual.getEVR() == EVR_SQ : usual.getEVR() != EVR_UNKNOWN;
    const bool typed = one.ident() != EVR_item && one.ident() != EVR_UN && one.getLengthField() > 0;
    if (matters && typed && kindOf(DcmVR(one.ident())) != kindOf(usual.getVR()))
    {
      throw Error(
        Text("the input's ", usual.getTagName(), " has the wrong type, and cannot be copied; export it again"));
    }
  }
}

/** DCMTK's own conversion overlooks an item that has a character set of its own. */
bool
ToUtf8(Item item, const std::string & inherited)
{
  const std::string       own = item.GetText(DCM_SpecificCharacterSet);
  const std::string &     set = own.empty() ? inherited : own;
  DcmSpecificCharacterSet converter;
  bool                    done = converter.selectCharacterSet(set.c_str()).good();
  for (DcmObject * one = item.Get().nextInContainer(nullptr); done && one != nullptr;
       one = item.Get().nextInContainer(one))
  {
    if (one->ident() != EVR_SQ)
    {
      done = one->convertCharacterSet(converter).good();
      continue;
    }
    const auto inner = item.GetItems(one->getTag());
    done = std::all_of(inner.begin(), inner.end(), [&](Item next) { return ToUtf8(next, set); });
  }
  if (item.Has(DCM_SpecificCharacterSet))
  {
    item.Put(DCM_SpecificCharacterSet, "ISO_IR 192");
  }
  return done;
}

/** DCMTK parses sequences by recursion, without a limit. This runs dry before the stack does. */
class ShallowStream : public DcmInputFileStream
{
public:
  using DcmInputFileStream::DcmInputFileStream;

  offile_off_t
  avail() override
  {
    const auto here = reinterpret_cast<std::intptr_t>(__builtin_frame_address(0));
    m_First = m_First != 0 ? m_First : here;
    tooDeep = tooDeep || std::abs(here - m_First) > 1 << 19;
    return tooDeep ? 0 : DcmInputFileStream::avail();
  }

  bool tooDeep = false;

private:
  std::intptr_t m_First = 0;
};
} // namespace

bool
Item::Has(const DcmTagKey & tag) const
{
  return m_Item != nullptr && m_Item->tagExists(tag);
}

std::string
Item::GetText(const DcmTagKey & tag) const
{
  // The second way takes quadratic time for a long list, and is for numbers in binary. It reserves the length that
  // the attribute claims, which in a damaged file may be gigabytes.
  constexpr Uint32 longestBinary = 1 << 24;
  const char *     stored = nullptr;
  OFString         made;
  DcmElement *     element = nullptr;
  if (m_Item != nullptr && m_Item->findAndGetString(tag, stored).bad() &&
      m_Item->findAndGetElement(tag, element).good() && element->getLengthField() <= longestBinary)
  {
    element->getOFStringArray(made);
  }
  return std::string(Trim(stored != nullptr ? stored : made.c_str()));
}

std::vector<double>
Item::GetNumbers(const DcmTagKey & tag) const
{
  std::string text = GetText(tag);
  std::replace(text.begin(), text.end(), '\\', ' ');
  // Some programs write numbers as their country does.
  std::replace(text.begin(), text.end(), ',', '.');
  const auto numbers = ToNumbers<double>(text);
  return std::all_of(numbers.begin(), numbers.end(), [](double one) { return std::abs(one) < 1e30; })
           ? numbers
           : std::vector<double>();
}

double
Item::GetNumber(const DcmTagKey & tag, double otherwise) const
{
  const auto numbers = GetNumbers(tag);
  return numbers.empty() ? otherwise : numbers[0];
}

std::int64_t
Item::GetWhole(const DcmTagKey & tag, std::int64_t otherwise) const
{
  return ToNumber<std::int32_t>(GetText(tag)).value_or(otherwise);
}

std::vector<Item>
Item::GetItems(const DcmTagKey & sequence) const
{
  std::vector<Item> items;
  if (DcmSequenceOfItems * list = FindSequence(m_Item, sequence))
  {
    for (DcmObject * item = list->nextInContainer(nullptr); item != nullptr; item = list->nextInContainer(item))
    {
      items.emplace_back(static_cast<DcmItem *>(item));
    }
  }
  return items;
}

Item
Item::GetFirst(const DcmTagKey & sequence) const
{
  DcmSequenceOfItems * list = FindSequence(m_Item, sequence);
  return Item(list != nullptr ? list->getItem(0) : nullptr);
}

void
Item::Put(const DcmTagKey & tag, const std::string & text) const
{
  Require(text.empty() ? m_Item->insertEmptyElement(tag) : m_Item->putAndInsertString(tag, text.c_str()));
}

void
Item::Put(const DcmTagKey & tag, std::int64_t number) const
{
  Put(tag, Exact(number));
}

void
Item::PutNumbers(const DcmTagKey & tag, const std::vector<double> & numbers) const
{
  std::string text;
  for (const double number : numbers)
  {
    // A decimal string has 16 characters at most.
    std::array<char, 24> digits;
    const double         tidy = std::abs(number) < 1e-9 ? 0 : number;
    text.append(text.empty() ? "" : "\\")
      .append(digits.data(), std::to_chars(digits.data(), &digits.back(), tidy, std::chars_format::general, 10).ptr);
  }
  Put(tag, text);
}

Item
Item::Add(const DcmTagKey & sequence, Item original) const
{
  auto item = original ? std::make_unique<DcmItem>(original.Get()) : std::make_unique<DcmItem>();
  Require(m_Item->insertSequenceItem(sequence, item.get()));
  return Item(item.release());
}

bool
Item::Copy(const DcmTagKey & tag, Item from) const
{
  return from && from.Get().findAndInsertCopyOfElement(tag, m_Item).good();
}

void
Item::Remove(const DcmTagKey & tag) const
{
  m_Item->findAndDeleteElement(tag);
}

DicomFile::DicomFile()
{
  Configure();
  m_File = std::make_unique<DcmFileFormat>();
}

DicomFile::DicomFile(const std::string & path)
  : DicomFile()
{
  m_Path = path;
  if (!IsDicomFile(path))
  {
    m_Fault = "it is no DICOM file, or is truncated; check its extension, or copy it again";
    return;
  }
  ShallowStream stream(path.c_str());
  m_File->transferInit();
  const OFCondition loaded = m_File->read(stream);
  m_File->transferEnd();
  // Zeros after the last attribute read as one more, and then as a part of another.
  DcmElement * zeros = nullptr;
  const bool   padded = m_File->getDataset()->findAndGetElement(DCM_CommandGroupLength, zeros).good() &&
                      zeros->getLengthField() == 0 && m_File->getDataset()->card() > 1;
  const OFCondition result = padded ? EC_Normal : loaded;
  m_EndsEarly = result == EC_StreamNotifyClient || result == EC_InvalidStream || result == EC_EndOfStream ||
                result == EC_SequDelimitationItemMissing || result == EC_ItemDelimitationItemMissing ||
                m_File->getDataset()->card() == 0;
  if (result.bad() || m_EndsEarly)
  {
    // The last attribute may hold whatever was in memory.
    DcmItem & last = m_File->getDataset()->card() > 0 ? GetRoot().Get() : *m_File->getMetaInfo();
    delete (last.card() > 0 ? last.remove(last.card() - 1) : nullptr);
  }
  const std::string syntax = Item(m_File->getMetaInfo()).GetText(DCM_TransferSyntaxUID);
  if (stream.tooDeep)
  {
    m_EndsEarly = false;
    m_Fault = "its sequences lie hundreds deep within each other; export it again";
  }
  else if (syntax.size() > 20 && DcmXfer(syntax.c_str()).getXfer() == EXS_Unknown)
  {
    m_EndsEarly = false;
    m_Fault = "its transfer syntax, " + syntax + ", is not read; export it uncompressed";
  }
  else if (result.bad())
  {
    m_Fault =
      Text("DCMTK cannot parse it (", result.text(), "); copy it again if it is truncated, or else export it again");
  }
}

DicomFile::~DicomFile() = default;

void
DicomFile::RequireWhole() const
{
  if (m_EndsEarly)
  {
    Naming(m_Path, [] { RefuseTruncated("it ends before its last attribute does"); });
  }
  if (!m_Fault.empty())
  {
    throw FileError(m_Path, m_Fault);
  }
}

Item
DicomFile::GetRoot() const
{
  return Item(m_File->getDataset());
}

std::string
DicomFile::GetClass() const
{
  const std::string opening = Item(m_File->getMetaInfo()).GetText(DCM_MediaStorageSOPClassUID);
  return opening.empty() ? GetRoot().GetText(DCM_SOPClassUID) : opening;
}

std::string
DicomFile::GetInstance() const
{
  const std::string own = GetRoot().GetText(DCM_SOPInstanceUID);
  return own.empty() ? Item(m_File->getMetaInfo()).GetText(DCM_MediaStorageSOPInstanceUID) : own;
}

std::string
DicomFile::GetName(Item item, const DcmTagKey & tag) const
{
  const std::string stored = item.GetText(tag);
  // Text that is not in the character set which its file names is mostly Latin-1.
  for (const std::string & set :
       { (item.Has(DCM_SpecificCharacterSet) ? item : GetRoot()).GetText(DCM_SpecificCharacterSet),
         std::string("ISO_IR 100") })
  {
    DcmSpecificCharacterSet converter;
    OFString                converted;
    if (converter.selectCharacterSet(set.c_str()).good() && converter.convertString(stored.c_str(), converted).good())
    {
      return converted.c_str();
    }
  }
  return stored;
}

void
DicomFile::ConvertToUtf8()
{
  GetRoot().Put(DCM_SpecificCharacterSet, GetRoot().GetText(DCM_SpecificCharacterSet));
  if (!ToUtf8(GetRoot(), "ISO_IR 100"))
  {
    throw FileError(m_Path, "its text cannot be converted to UTF-8, as the output's names need; export it as UTF-8");
  }
}

void
DicomFile::Write(OutputFile & file, bool explicitTypes) const
{
  if (!explicitTypes)
  {
    RequireUsualTypes(GetRoot().Get());
  }
  std::vector<char>     buffer(std::size_t{ 1 } << 20);
  DcmOutputBufferStream stream(buffer.data(), static_cast<offile_off_t>(buffer.size()));
  m_File->transferInit();
  OFCondition result = EC_StreamNotifyClient;
  while (result == EC_StreamNotifyClient)
  {
    result = m_File->write(
      stream, explicitTypes ? EXS_LittleEndianExplicit : EXS_LittleEndianImplicit, EET_ExplicitLength, nullptr);
    void *       bytes = nullptr;
    offile_off_t size = 0;
    stream.flushBuffer(bytes, size);
    file.Write({ static_cast<const char *>(bytes), static_cast<std::size_t>(size) });
  }
  m_File->transferEnd();
  Require(result);
}

FrameGroups::FrameGroups(Item root)
  : m_Root(root)
  , m_Shared(root.GetFirst(DCM_SharedFunctionalGroupsSequence))
  , m_Frames(root.GetItems(DCM_PerFrameFunctionalGroupsSequence))
{}

Item
FrameGroups::Find(std::size_t frame, const DcmTagKey & group) const
{
  const Item own = frame < m_Frames.size() ? m_Frames[frame].GetFirst(group) : Item();
  const Item shared = own ? own : m_Shared.GetFirst(group);
  return shared ? shared : m_Root;
}

std::optional<Grid>
FrameGroups::Place(std::size_t frame) const
{
  const Item measures = Find(frame, DCM_PixelMeasuresSequence);
  const auto p = Find(frame, DCM_PlanePositionSequence).GetNumbers(DCM_ImagePositionPatient);
  const auto o = Find(frame, DCM_PlaneOrientationSequence).GetNumbers(DCM_ImageOrientationPatient);
  const auto spacing = measures.GetNumbers(DCM_PixelSpacing);
  if (p.size() != 3 || o.size() != 6 || spacing.size() != 2)
  {
    return std::nullopt;
  }
  Grid grid;
  SetStep(grid, 0, { o[0], o[1], o[2] });
  SetStep(grid, 1, { o[3], o[4], o[5] });
  SetStep(grid, 2, NormalOf(grid));
  const double thickness = measures.GetNumber(DCM_SliceThickness, 0);
  grid.spacing = { spacing[1], spacing[0], thickness > 0 ? thickness : 1 };
  grid.origin = { p[0], p[1], p[2] };
  grid.box.size = { m_Root.GetWhole(DCM_Columns), m_Root.GetWhole(DCM_Rows), 1 };
  return grid;
}

bool
IsSegClass(const std::string & sopClass)
{
  return sopClass == UID_SegmentationStorage || sopClass == "1.2.840.10008.5.1.4.1.1.66.7";
}

} // namespace dexel::io
