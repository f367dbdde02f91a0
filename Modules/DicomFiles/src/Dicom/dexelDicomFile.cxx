// Parses and writes whole DICOM files with DCMTK. A damaged file is parsed as far as it goes, since what it starts with
// tells whether it was a slice of the series that the user wants.
#include "Dicom/dexelCharacterSets.h"
#include "Dicom/dexelDataset.h"
#include "Support/dexelText.h"

#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcistrmf.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcostrmb.h>
#include <dcmtk/dcmdata/dcpixel.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <dcmtk/dcmdata/dcstack.h>

namespace dexel::io
{
namespace
{
using detail::Compose;
using detail::Text;

/** What a transfer syntax does to the pixels. */
struct PixelEncoding
{
  bool isEncapsulated;
  bool isLossy;
};

PixelEncoding
FindEncoding(const DcmDataset & dataset)
{
  const DcmXfer syntax(dataset.getOriginalXfer());
#if PACKAGE_VERSION_NUMBER >= 369
  return { syntax.usesEncapsulatedFormat(), syntax.isPixelDataLossyCompressed() };
#else
  return { syntax.isEncapsulated(), syntax.isLossy() };
#endif
}

/** Sets DCMTK's global options, once. Throws Error if it has no dictionary of attributes. */
void
Configure()
{
  static const bool ready = [] {
    OFLog::configure(OFLogger::OFF_LOG_LEVEL);
    // What follows the pixels is padding or rubbish.
    dcmStopParsingAfterElement.set(DCM_PixelData);
    // A contour of over 64 KB does not fit its explicit type, so it is stored as of unknown type.
    dcmEnableUnknownVRConversion.set(OFTrue);
    if (!dcmDataDict.isDictionaryLoaded() && !GetSpareDictionaries().empty())
    {
      for (const char * name : { "/dicom.dic", "/private.dic" })
      {
        dcmDataDict.wrlock().loadDictionary((GetSpareDictionaries() + name).c_str(), OFFalse);
        dcmDataDict.wrunlock();
      }
    }
    return dcmDataDict.isDictionaryLoaded();
  }();
  if (!ready)
  {
    throw Error("DCMTK's dictionary of attributes is missing; install it, or point DCMDICTPATH at dicom.dic");
  }
}

/** DCMTK parses sequences by recursion, without a limit. This stream seems to end once the parser is deep in the stack,
 * so that a file of endlessly nested sequences cannot overflow it. */
class ShallowStream : public DcmInputFileStream
{
public:
  using DcmInputFileStream::DcmInputFileStream;

  offile_off_t
  avail() override
  {
    constexpr std::intptr_t mostStackBytes = 1 << 19;
    const auto              stack = reinterpret_cast<std::intptr_t>(__builtin_frame_address(0));
    if (m_StackAtStart == 0)
    {
      m_StackAtStart = stack;
    }
    m_WentTooDeep = m_WentTooDeep || std::abs(stack - m_StackAtStart) > mostStackBytes;
    return m_WentTooDeep ? 0 : DcmInputFileStream::avail();
  }

  [[nodiscard]] bool
  WentTooDeep() const
  {
    return m_WentTooDeep;
  }

private:
  std::intptr_t m_StackAtStart = 0;
  bool          m_WentTooDeep = false;
};

/** Returns whether zeros follow the last attribute. They parse as an empty attribute of tag zero, and then as a part of
 * another, for which DCMTK reports a fault. */
bool
IsPaddedWithZeros(DcmDataset & dataset)
{
  DcmElement * zeros = nullptr;
  return dataset.findAndGetElement(DCM_CommandGroupLength, zeros).good() && zeros->getLengthField() == 0 &&
         dataset.card() > 1;
}

bool
MeansEarlyEnd(const OFCondition & result)
{
  return result == EC_StreamNotifyClient || result == EC_InvalidStream || result == EC_EndOfStream ||
         result == EC_SequDelimitationItemMissing || result == EC_ItemDelimitationItemMissing;
}

/** Drops the attribute that was being parsed when a fault came, as it may hold whatever was in memory. */
void
DropLastAttribute(DcmFileFormat & file)
{
  DcmItem * item = file.getDataset();
  if (item->card() == 0)
  {
    item = file.getMetaInfo();
  }
  if (item->card() > 0)
  {
    delete item->remove(item->card() - 1);
  }
}

/** Throws Error if an attribute has another kind of type than the dictionary gives it. In a file without explicit
 * types, it would be read as the dictionary says, which is not what it holds. */
void
RequireUsualTypes(DcmItem & root)
{
  const auto kindOf = [](const DcmVR & type) { return std::pair(type.getEVR() == EVR_SQ, type.isaString()); };
  for (DcmStack stack; root.nextObject(stack, OFTrue).good();)
  {
    const DcmObject & attribute = *stack.top();
    DcmTag            usual(DcmTagKey(attribute.getTag()), attribute.getTag().getPrivateCreator());
    // Vendors disagree on the types of their own attributes, and only a false sequence stops a reader.
    const bool matters = usual.isPrivate() ? usual.getEVR() == EVR_SQ : usual.getEVR() != EVR_UNKNOWN;
    const bool hasType = attribute.ident() != EVR_item && attribute.ident() != EVR_UN && attribute.getLengthField() > 0;
    if (matters && hasType && kindOf(DcmVR(attribute.ident())) != kindOf(usual.getVR()))
    {
      RefuseMalformed(
        Text("the input's ", usual.getTagName(), " has the wrong type, and cannot be copied; export it again"));
    }
  }
}

/** Converts the text of an item, and of the items within it, to UTF-8. An item may name a character set of its own, and
 * otherwise has the `inherited` one. Returns false if some text is not valid in its set. */
bool
ConvertItemToUtf8(Item item, const std::string & inherited)
{
  const std::string own = item.GetText(DCM_SpecificCharacterSet);
  const std::string characterSet = own.empty() ? inherited : own;
  for (DcmObject * attribute = item.Get().nextInContainer(nullptr); attribute != nullptr;
       attribute = item.Get().nextInContainer(attribute))
  {
    if (attribute->ident() == EVR_SQ)
    {
      for (const Item inner : item.GetItems(attribute->getTag()))
      {
        if (!ConvertItemToUtf8(inner, characterSet))
        {
          return false;
        }
      }
    }
    else if (attribute->isAffectedBySpecificCharacterSet())
    {
      auto & element = static_cast<DcmElement &>(*attribute);
      char * stored = nullptr;
      element.getString(stored);
      const auto text = DecodeText(stored != nullptr ? stored : "", characterSet, element.ident() == EVR_PN);
      if (!text || element.putString(text->c_str()).bad())
      {
        return false;
      }
    }
  }
  if (item.Has(DCM_SpecificCharacterSet))
  {
    item.Put(DCM_SpecificCharacterSet, Utf8CharacterSet);
  }
  return true;
}
} // namespace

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
    m_Fault = Compose("damaged-file", "it is no DICOM file, or is truncated; check its extension, or copy it again");
    return;
  }
  ShallowStream stream(path.c_str());
  m_File->transferInit();
  OFCondition result = m_File->read(stream);
  m_File->transferEnd();
  if (IsPaddedWithZeros(*m_File->getDataset()))
  {
    result = EC_Normal;
  }
  const bool endsEarly = MeansEarlyEnd(result) || m_File->getDataset()->card() == 0;
  if (result.bad() || endsEarly)
  {
    DropLastAttribute(*m_File);
  }

  // A short UID that DCMTK does not know was cut or garbled. Those of newer transfer syntaxes are all longer.
  constexpr std::size_t longestGarbledUid = 20;
  const std::string     syntax = Item(m_File->getMetaInfo()).GetText(DCM_TransferSyntaxUID);
  if (stream.WentTooDeep())
  {
    m_Fault = Compose("damaged-file", "its sequences lie hundreds deep within each other; export it again");
  }
  else if (syntax.size() > longestGarbledUid && DcmXfer(syntax.c_str()).getXfer() == EXS_Unknown)
  {
    m_Fault = Compose("unsupported-file", "its transfer syntax, ", syntax, ", is not read; export it uncompressed");
  }
  else if (endsEarly)
  {
    m_EndsEarly = true;
  }
  else if (result.bad())
  {
    m_Fault = Compose("damaged-file",
                      Text("DCMTK cannot parse it (", result.text(), ')'),
                      "; copy it again if it is truncated, or else export it again");
  }
}

DicomFile::~DicomFile() = default;

void
DicomFile::RequireWhole() const
{
  Naming(m_Path, [&] { RequireParsed(); });
}

void
DicomFile::RequireParsed() const
{
  if (m_EndsEarly)
  {
    RefuseTruncated("it ends before its last attribute does");
  }
  if (m_Fault)
  {
    throw Error(*m_Fault);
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
  const Item        owner = item.Has(DCM_SpecificCharacterSet) ? item : GetRoot();
  const bool        isPersonName = DcmTag(tag).getEVR() == EVR_PN;
  if (const auto text = DecodeText(stored, owner.GetText(DCM_SpecificCharacterSet), isPersonName))
  {
    return *text;
  }
  // Text that is not in the character set which its file names is mostly Latin-1.
  return DecodeText(stored, Latin1CharacterSet, isPersonName).value_or(stored);
}

bool
DicomFile::IsLossy() const
{
  // The attribute remembers earlier compression too. Without it, the present encoding is all that is known.
  const std::string stated = GetRoot().GetText(DCM_LossyImageCompression);
  return stated.empty() ? FindEncoding(*m_File->getDataset()).isLossy : stated == "01";
}

bool
DicomFile::IsEncapsulated() const
{
  return FindEncoding(*m_File->getDataset()).isEncapsulated;
}

std::vector<DcmPixelItem *>
DicomFile::ListFragments() const
{
  DcmDataset &       dataset = *m_File->getDataset();
  DcmElement *       element = nullptr;
  DcmPixelSequence * sequence = nullptr;
  if (!IsEncapsulated() || dataset.findAndGetElement(DCM_PixelData, element).bad())
  {
    return {};
  }
  auto * pixels = dynamic_cast<DcmPixelData *>(element);
  if (pixels == nullptr || pixels->getEncapsulatedRepresentation(dataset.getOriginalXfer(), nullptr, sequence).bad() ||
      sequence == nullptr || sequence->card() == 0)
  {
    return {};
  }
  std::vector<DcmPixelItem *> fragments;
  DcmObject * const           tableOfOffsets = sequence->nextInContainer(nullptr);
  for (DcmObject * item = sequence->nextInContainer(tableOfOffsets); item != nullptr;
       item = sequence->nextInContainer(item))
  {
    fragments.push_back(static_cast<DcmPixelItem *>(item));
  }
  return fragments;
}

void
DicomFile::ConvertToUtf8()
{
  if (!ConvertItemToUtf8(GetRoot(), Latin1CharacterSet))
  {
    throw FileError(
      m_Path,
      Compose("damaged-file", "its text cannot be converted to UTF-8, as the output's names need; export it as UTF-8"));
  }
  GetRoot().Put(DCM_SpecificCharacterSet, Utf8CharacterSet);
}

void
DicomFile::Write(OutputFile & file, bool explicitTypes) const
{
  if (!explicitTypes)
  {
    RequireUsualTypes(GetRoot().Get());
  }
  // DCMTK fills the buffer, and returns EC_StreamNotifyClient until it has written all.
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
  if (result.bad())
  {
    RefuseUnsupported(Text("DCMTK cannot encode it (", result.text(), "); write a .seg.nrrd"));
  }
}

std::string &
GetSpareDictionaries()
{
  static std::string folder;
  return folder;
}

} // namespace dexel::io
