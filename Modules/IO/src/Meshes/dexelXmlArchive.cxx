// minizip reads and writes the archive, through functions that treat a string as its file. Expat parses the XML piece
// by piece, so a large model is never held as text.
#include "Meshes/dexelXmlArchive.h"

#include "Support/dexelText.h"
#include "dexelRefusals.h"
#include "dexelWords.h"

#include <expat.h>
#include <unzip.h>
#include <zip.h>

#include <exception>
#include <map>

namespace dexel::io
{
namespace
{
/** Files are packed and unpacked in pieces of this size. */
constexpr std::size_t PieceBytes = std::size_t{ 1 } << 16;

/** Expat puts this between the namespace of a name and the name itself. */
constexpr char NamespaceEnd = '|';

/** A file in memory, for minizip. */
struct MemoryFile
{
  std::string bytes;
  std::size_t position = 0;

  /** Returns the functions by which minizip reaches this file, which must not move while they are in use. */
  zlib_filefunc64_def
  GetFunctions()
  {
    zlib_filefunc64_def functions{};
    functions.opaque = this;
    functions.zopen64_file = [](void * self, const void *, int) { return self; };
    functions.zclose_file = [](void *, void *) { return 0; };
    functions.zerror_file = [](void *, void *) { return 0; };
    functions.ztell64_file = [](void * self, void *) -> ZPOS64_T { return Of(self).position; };
    functions.zseek64_file = [](void * self, void *, ZPOS64_T offset, int origin) {
      return Of(self).Seek(offset, origin);
    };
    functions.zread_file = [](void * self, void *, void * to, uLong size) { return Of(self).Read(to, size); };
    functions.zwrite_file = [](void * self, void *, const void * from, uLong size) {
      return Of(self).Write(from, size);
    };
    return functions;
  }

private:
  static MemoryFile &
  Of(void * self)
  {
    return *static_cast<MemoryFile *>(self);
  }

  /** Returns 0, or -1 for a place beyond the end. */
  long
  Seek(ZPOS64_T offset, int origin)
  {
    if (origin == ZLIB_FILEFUNC_SEEK_CUR)
    {
      offset += position;
    }
    else if (origin == ZLIB_FILEFUNC_SEEK_END)
    {
      offset += bytes.size();
    }
    if (offset > bytes.size())
    {
      return -1;
    }
    position = offset;
    return 0;
  }

  uLong
  Read(void * to, uLong size)
  {
    const std::size_t count = bytes.copy(static_cast<char *>(to), size, position);
    position += count;
    return count;
  }

  uLong
  Write(const void * from, uLong size)
  {
    try
    {
      bytes.replace(position, size, static_cast<const char *>(from), size);
    }
    catch (const std::bad_alloc &)
    {
      // An exception must not pass through minizip, which is C.
      return 0;
    }
    position += size;
    return size;
  }
};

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
  MemoryFile                              file;
  std::unique_ptr<void, int (*)(unzFile)> archive{ nullptr, unzClose };
  std::map<std::string, unz64_file_pos>   places;
};

XmlArchive::XmlArchive(std::string bytes)
  : m_State(std::make_unique<State>())
{
  if (!StartsWith(bytes, "PK"))
  {
    RefuseMalformed("it does not start as a ZIP archive does; check that its extension names its format");
  }
  m_State->file.bytes = std::move(bytes);
  zlib_filefunc64_def functions = m_State->file.GetFunctions();
  m_State->archive.reset(unzOpen2_64("", &functions));
  unzFile archive = m_State->archive.get();
  if (archive == nullptr)
  {
    // The list of an archive's files is at its end.
    RefuseTruncated("its archive has no end");
  }

  // A name has at most 65535 bytes, so this always holds one with its final zero.
  std::vector<char> name(PieceBytes);
  int               status = unzGoToFirstFile(archive);
  for (; status == UNZ_OK; status = unzGoToNextFile(archive))
  {
    unz64_file_pos place{};
    if (unzGetCurrentFileInfo64(archive, nullptr, name.data(), name.size(), nullptr, 0, nullptr, 0) != UNZ_OK ||
        unzGetFilePos64(archive, &place) != UNZ_OK)
    {
      break;
    }
    m_State->places[Normalize(name.data())] = place;
  }
  if (status != UNZ_END_OF_LIST_OF_FILE)
  {
    RefuseDamaged("the list of the files in its archive breaks off");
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
  for (const auto & [name, place] : m_State->places)
  {
    names.push_back(name);
  }
  return names;
}

void
XmlArchive::Parse(std::string_view name, XmlHandler & handler) const
{
  unzFile    archive = m_State->archive.get();
  const auto found = m_State->places.find(Normalize(name));
  if (found == m_State->places.end())
  {
    RefuseDamaged(detail::Text("its archive lacks the file ", Quote(name)));
  }
  if (unzGoToFilePos64(archive, &found->second) != UNZ_OK || unzOpenCurrentFile(archive) != UNZ_OK)
  {
    RefuseDamaged("a file in its archive cannot be opened");
  }
  XmlParser         parser(handler);
  std::vector<char> piece(PieceBytes);
  int               size = 0;
  while ((size = unzReadCurrentFile(archive, piece.data(), piece.size())) > 0)
  {
    parser.Add({ piece.data(), static_cast<std::size_t>(size) });
  }
  // Closing the file compares its checksum.
  if (size < 0 || unzCloseCurrentFile(archive) != UNZ_OK)
  {
    RefuseDamaged("a file in its archive cannot be unpacked");
  }
  parser.Add("");
}

std::string
MakeArchive(const std::vector<std::pair<std::string, std::string>> & files)
{
  MemoryFile                             memory;
  zlib_filefunc64_def                    functions = memory.GetFunctions();
  const auto                             close = [](zipFile archive) { return zipClose(archive, nullptr); };
  std::unique_ptr<void, decltype(close)> archive(zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &functions), close);
  RequirePacked(archive != nullptr);

  // Every file gets ZIP's earliest date, so that the same content gives the same bytes.
  zip_fileinfo info{};
  info.tmz_date.tm_mday = 1;
  info.tmz_date.tm_year = 1980;
  for (const auto & [name, content] : files)
  {
    const int needsZip64 = content.size() >= UINT32_MAX ? 1 : 0;
    RequirePacked(
      zipOpenNewFileInZip64(
        archive.get(), name.c_str(), &info, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED, Z_BEST_SPEED, needsZip64) ==
      ZIP_OK);
    for (std::size_t at = 0; at < content.size(); at += PieceBytes)
    {
      RequirePacked(zipWriteInFileInZip(archive.get(), &content[at], std::min(PieceBytes, content.size() - at)) ==
                    ZIP_OK);
    }
    RequirePacked(zipCloseFileInZip(archive.get()) == ZIP_OK);
  }
  RequirePacked(close(archive.release()) == ZIP_OK);
  return std::move(memory.bytes);
}

} // namespace dexel::io
