// libzip reads and writes the archive in memory. Expat parses the XML piece by piece, so a large model is never held as
// text.
#include "Meshes/dexelXmlArchive.h"

#include "Support/dexelText.h"
#include "dexelRefusals.h"
#include "dexelWords.h"

#include <expat.h>
#include <zip.h>

#include <exception>
#include <map>

namespace dexel::io
{
namespace
{
/** Files are unpacked in pieces of this size. */
constexpr std::size_t PieceBytes = std::size_t{ 1 } << 16;

/** Expat puts this between the namespace of a name and the name itself. */
constexpr char NamespaceEnd = '|';

/** libzip's handles of some bytes, and of an archive. Discarding an archive writes nothing. */
using ZipSource = std::unique_ptr<zip_source_t, void (*)(zip_source_t *)>;
using ZipArchive = std::unique_ptr<zip_t, void (*)(zip_t *)>;

/** Returns a source that refers to the bytes, which must outlive it. */
ZipSource
MakeSource(std::string_view bytes)
{
  ZipSource source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), zip_source_free);
  if (!source)
  {
    throw std::bad_alloc();
  }
  return source;
}

/** Returns the archive in a source, or null if there is none. The archive shares the source. */
ZipArchive
OpenArchive(const ZipSource & source, int flags)
{
  ZipArchive archive(zip_open_from_source(source.get(), flags, nullptr), zip_discard);
  if (archive)
  {
    // The archive will free the source once, and so will the caller.
    zip_source_keep(source.get());
  }
  return archive;
}

std::string_view
WithoutNamespace(std::string_view name)
{
  return name.substr(name.rfind(NamespaceEnd) + 1);
}

/** Parses one XML file with Expat. */
class XmlParser
{
public:
  explicit XmlParser(XmlHandler & handler)
    : m_Handler(handler)
  {
    XML_Parser parser = m_Parser.get();
    if (parser == nullptr)
    {
      throw std::bad_alloc();
    }
    XML_SetUserData(parser, this);
    XML_SetStartNamespaceDeclHandler(parser, [](void * self, const char * prefix, const char * uri) {
      Pass(self, [&](XmlHandler & to) { to.Declare(prefix != nullptr ? prefix : "", uri != nullptr ? uri : ""); });
    });
    XML_SetStartElementHandler(parser, [](void * self, const char * name, const char ** attributes) {
      Pass(self, [&](XmlHandler & to) { to.Start(XmlTag(name, attributes)); });
    });
    XML_SetCharacterDataHandler(parser, [](void * self, const char * text, int length) {
      Pass(self, [&](XmlHandler & to) { to.AddText({ text, static_cast<std::size_t>(length) }); });
    });
    XML_SetEndElementHandler(parser, [](void * self, const char * name) {
      Pass(self, [&](XmlHandler & to) { to.End(WithoutNamespace(name)); });
    });
    // Entities could blow a small file up to any size, and 3MF forbids them.
    XML_SetStartDoctypeDeclHandler(parser, [](void * self, const char *, const char *, const char *, int) {
      Pass(self, [](XmlHandler &) { RefuseDamaged("its XML declares a document type"); });
    });
  }

  /** Parses the next piece of the file. An empty piece is its end. */
  void
  Add(std::string_view piece)
  {
    const auto status = XML_Parse(m_Parser.get(), piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0);
    if (m_Failure)
    {
      std::rethrow_exception(m_Failure);
    }
    if (status != XML_STATUS_OK)
    {
      RefuseDamaged(detail::Text("its XML has a fault: ", XML_ErrorString(XML_GetErrorCode(m_Parser.get()))));
    }
  }

private:
  /** Tells the handler of something. An exception must not pass through Expat, which is C, so it is kept for Add. */
  template <typename TTell>
  static void
  Pass(void * self, const TTell & tell)
  {
    auto & parser = *static_cast<XmlParser *>(self);
    try
    {
      if (!parser.m_Failure)
      {
        tell(parser.m_Handler);
      }
    }
    catch (...)
    {
      parser.m_Failure = std::current_exception();
      XML_StopParser(parser.m_Parser.get(), XML_FALSE);
    }
  }

  XmlHandler &                                            m_Handler;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> m_Parser{ XML_ParserCreateNS(nullptr, NamespaceEnd),
                                                                    XML_ParserFree };
  std::exception_ptr                                      m_Failure;
};

void
RequirePacked(bool succeeded)
{
  if (!succeeded)
  {
    throw Error(detail::Compose("unwritable-file", "its archive cannot be packed; use another format, such as STL"));
  }
}
} // namespace

XmlTag::XmlTag(const char * name, const char * const * attributes)
  : m_Name(WithoutNamespace(name))
  , m_Attributes(attributes)
{}

std::string_view
XmlTag::Get(std::string_view attribute) const
{
  for (const char * const * pair = m_Attributes; pair[0] != nullptr; pair += 2)
  {
    if (WithoutNamespace(pair[0]) == attribute)
    {
      return pair[1];
    }
  }
  return {};
}

struct XmlArchive::State
{
  std::string bytes;
  ZipArchive  archive{ nullptr, zip_discard };

  /** The index of each file in the archive, by its normalized name. */
  std::map<std::string, zip_uint64_t> indices;
};

XmlArchive::XmlArchive(std::string bytes)
  : m_State(std::make_unique<State>())
{
  if (!StartsWith(bytes, "PK"))
  {
    RefuseMalformed("it does not start as a ZIP archive does; check that its extension names its format");
  }
  // The list of an archive's files is at its end, and closes with this mark and a comment of up to 64 KB.
  constexpr std::size_t longestClosing = 22 + UINT16_MAX;
  if (bytes.find("PK\5\6", bytes.size() - std::min(bytes.size(), longestClosing)) == std::string::npos)
  {
    RefuseTruncated("its archive has no end");
  }
  m_State->bytes = std::move(bytes);
  m_State->archive = OpenArchive(MakeSource(m_State->bytes), ZIP_RDONLY);
  zip_t * archive = m_State->archive.get();
  if (archive == nullptr)
  {
    RefuseDamaged("the list of the files in its archive cannot be read");
  }
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive, 0); ++index)
  {
    if (const char * name = zip_get_name(archive, index, ZIP_FL_ENC_RAW))
    {
      m_State->indices[Normalize(name)] = index;
    }
  }
}

XmlArchive::~XmlArchive() = default;

std::string
XmlArchive::Normalize(std::string_view name)
{
  return ToLower(name.substr(StartsWith(name, "/") ? 1 : 0));
}

std::vector<std::string>
XmlArchive::ListNames() const
{
  std::vector<std::string> names;
  for (const auto & [name, index] : m_State->indices)
  {
    names.push_back(name);
  }
  return names;
}

void
XmlArchive::Parse(std::string_view name, XmlHandler & handler) const
{
  const auto found = m_State->indices.find(Normalize(name));
  if (found == m_State->indices.end())
  {
    RefuseDamaged(detail::Text("its archive lacks the file ", Quote(name)));
  }
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t *)> file(
    zip_fopen_index(m_State->archive.get(), found->second, 0), zip_fclose);
  if (!file)
  {
    RefuseDamaged(detail::Text("a file in its archive cannot be opened: ", zip_strerror(m_State->archive.get())));
  }
  XmlParser         parser(handler);
  std::vector<char> piece(PieceBytes);
  zip_int64_t       size = 0;
  do
  {
    // The read that meets the end also compares the checksum.
    size = zip_fread(file.get(), piece.data(), piece.size());
    if (size < 0)
    {
      RefuseDamaged(detail::Text("a file in its archive cannot be unpacked: ", zip_file_strerror(file.get())));
    }
    parser.Add({ piece.data(), static_cast<std::size_t>(size) });
  } while (size > 0);
}

std::string
MakeArchive(const std::vector<std::pair<std::string, std::string>> & files)
{
  const ZipSource packed = MakeSource({});
  ZipArchive      archive = OpenArchive(packed, ZIP_TRUNCATE);
  RequirePacked(archive != nullptr);
  for (const auto & [name, content] : files)
  {
    const ZipSource   source = MakeSource(content);
    const zip_int64_t index = zip_file_add(archive.get(), name.c_str(), source.get(), 0);
    RequirePacked(index >= 0);
    zip_source_keep(source.get());

    // Every file is dated 1 January 1980, ZIP's earliest day, so that the same content gives the same bytes.
    constexpr zip_uint16_t earliestDay = (1 << 5) | 1;
    constexpr zip_uint32_t fastestLevel = 1;
    RequirePacked(zip_file_set_dostime(archive.get(), index, 0, earliestDay, 0) == 0 &&
                  zip_set_file_compression(archive.get(), index, ZIP_CM_DEFLATE, fastestLevel) == 0);
  }
  // Closing packs the files, and frees the archive if that succeeds.
  RequirePacked(zip_close(archive.get()) == 0);
  static_cast<void>(archive.release());

  zip_stat_t status;
  RequirePacked(zip_source_stat(packed.get(), &status) == 0 && zip_source_open(packed.get()) == 0);
  std::string bytes(status.size, '\0');
  RequirePacked(zip_source_read(packed.get(), bytes.data(), bytes.size()) == static_cast<zip_int64_t>(bytes.size()));
  return bytes;
}

} // namespace dexel::io
