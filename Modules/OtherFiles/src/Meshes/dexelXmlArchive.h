// A ZIP archive of XML files, held in memory. A 3MF file is one.
#ifndef dexelXmlArchive_h
#define dexelXmlArchive_h

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace dexel::io
{

/** The opening tag of an XML element. Names are without their namespaces. It is valid only while it is being handled.
 */
class XmlTag
{
public:
  /** `attributes` has names and values in turn, and ends with null. */
  XmlTag(const char * name, const char * const * attributes);

  [[nodiscard]] std::string_view
  GetName() const
  {
    return m_Name;
  }

  /** Returns the value of an attribute, which is empty if the tag lacks it. */
  [[nodiscard]] std::string_view
  Get(std::string_view attribute) const;

private:
  std::string_view     m_Name;
  const char * const * m_Attributes;
};

/** Is told of the parts of an XML file, in their order. An exception from it ends the parsing, and reaches the caller.
 */
class XmlHandler
{
public:
  virtual ~XmlHandler() = default;

  /** A namespace is declared, before the element that declares it starts. */
  virtual void
  Declare(std::string_view /*prefix*/, std::string_view /*uri*/)
  {}

  virtual void
  Start(const XmlTag & tag) = 0;

  /** The text between two tags may come in several pieces. */
  virtual void
  AddText(std::string_view /*text*/)
  {}

  virtual void
  End(std::string_view /*name*/)
  {}
};

/** Reads the files of an archive. Their names are compared in lower case and without a leading slash. */
class XmlArchive
{
public:
  /** Throws Error if the bytes are not a whole ZIP archive. */
  explicit XmlArchive(std::string bytes);
  ~XmlArchive();

  /** Returns a name as it is compared. */
  static std::string
  Normalize(std::string_view name);

  /** Returns the normalized names of all its files. */
  [[nodiscard]] std::vector<std::string>
  ListNames() const;

  /** Parses one file as it is unpacked. Throws Error if it is missing, fails its checksum, or is not well-formed XML.
   */
  void
  Parse(std::string_view name, XmlHandler & handler) const;

private:
  struct State;
  std::unique_ptr<State> m_State;
};

/** Returns the bytes of a ZIP archive, from the name and the content of each file. Throws Error if that fails. */
std::string
MakeArchive(const std::vector<std::pair<std::string, std::string>> & files);

} // namespace dexel::io

#endif
