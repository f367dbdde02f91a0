// Decodes DICOM's character sets (PS3.3, section C.12.1.1.2) with iconv. DCMTK's own conversion lacks the Japanese
// ones when it is built on the C library's iconv, as Debian's is.
//
// Most of the sets follow ISO 2022. Two tables of characters are in use at a time: G0 for the bytes below 128, and G1
// for the others. An escape sequence within the text puts another table in one of the two places.
#include "Dicom/dexelCharacterSets.h"

#include "dexelWords.h"

#include <iconv.h>

#include <cstdint>

namespace dexel::io
{
namespace
{
constexpr char Escape = '\x1B';

/** Returns the text converted from an encoding that iconv knows, or nullopt if it is not valid in that. */
std::optional<std::string>
Convert(std::string text, const char * encoding)
{
  const iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
  {
    return std::nullopt;
  }
  // No character takes more than four bytes in UTF-8.
  std::string converted(4 * text.size(), '\0');
  char *      in = text.data();
  char *      out = converted.data();
  std::size_t inLeft = text.size();
  std::size_t outLeft = converted.size();
  const bool  failed = iconv(converter, &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1);
  iconv_close(converter);
  if (failed)
  {
    return std::nullopt;
  }
  converted.resize(converted.size() - outLeft);
  return converted;
}

/** One table of characters. */
struct Table
{
  /** Its number in the ISO register, which ends the name that DICOM gives it. */
  std::string_view number;

  /** What follows the escape character to select it. */
  std::string_view escape;

  /** An encoding of iconv that holds it. */
  const char * encoding;

  bool isG1;
};

constexpr Table Tables[] = {
  { "6", "(B", "ASCII", false },
  // The Latin half of JIS X 0201 differs from ASCII only in how two signs look.
  { "14", "(J", "ASCII", false },
  { "87", "$B", "EUC-JP", false },
  { "159", "$(D", "EUC-JP", false },
  { "13", ")I", "CP932", true },
  { "58", "$)A", "GBK", true },
  { "100", "-A", "ISO-8859-1", true },
  { "101", "-B", "ISO-8859-2", true },
  { "109", "-C", "ISO-8859-3", true },
  { "110", "-D", "ISO-8859-4", true },
  { "126", "-F", "ISO-8859-7", true },
  { "127", "-G", "ISO-8859-6", true },
  { "138", "-H", "ISO-8859-8", true },
  { "144", "-L", "ISO-8859-5", true },
  { "148", "-M", "ISO-8859-9", true },
  { "149", "$)C", "EUC-KR", true },
  { "166", "-T", "TIS-620", true },
  { "203", "-b", "ISO-8859-15", true },
};
constexpr const Table * Ascii = &Tables[0];

/** Returns whether a table of G0 has two bytes for each character, as the two of Japanese kanji have. */
bool
IsKanji(const Table & table)
{
  return !table.isG1 && table.escape[0] == '$';
}

/** Returns the table that a value such as "ISO_IR 100" or "ISO 2022 IR 87" names, or null. An empty one means ASCII. */
const Table *
FindByName(const std::string & name)
{
  if (name.empty())
  {
    return Ascii;
  }
  const std::string number = name.substr(name.find_last_not_of("0123456789") + 1);
  for (const Table & table : Tables)
  {
    if (StartsWith(name, "ISO") && table.number == number)
    {
      return &table;
    }
  }
  return nullptr;
}

/** Takes an escape sequence off the text, and returns the table that it selects, or null. */
const Table *
TakeEscape(std::string_view & text)
{
  text.remove_prefix(1);
  for (const Table & table : Tables)
  {
    if (StartsWith(text, table.escape))
    {
      text.remove_prefix(table.escape.size());
      return &table;
    }
  }
  return nullptr;
}

bool
IsHigh(char c)
{
  return static_cast<unsigned char>(c) >= 0x80;
}

/** Takes one kanji off the text, and returns it as EUC-JP has it: with the highest bit of both bytes set, and for the
 * supplementary table after one more byte. */
std::string
TakeKanji(std::string_view & text, const Table & table)
{
  std::string bytes = table.number == "159" ? "\x8F" : "";
  for (const char c : text.substr(0, 2))
  {
    bytes += static_cast<char>(c | 0x80);
  }
  text.remove_prefix(std::min<std::size_t>(2, text.size()));
  return bytes;
}

/** `initialG1` is the table of the high bytes at the start and after each delimiter. It may be null. */
std::optional<std::string>
DecodeIso2022(std::string_view text, const Table * initialG1, std::string_view delimiters)
{
  const Table * g0 = Ascii;
  const Table * g1 = initialG1;
  std::string   decoded;
  while (!text.empty())
  {
    const char                 first = text[0];
    std::optional<std::string> part;
    if (first == Escape)
    {
      if (const Table * table = TakeEscape(text))
      {
        const Table *& place = table->isG1 ? g1 : g0;
        place = table;
        continue;
      }
    }
    else if (IsHigh(first))
    {
      const std::size_t length = std::find_if_not(text.begin(), text.end(), IsHigh) - text.begin();
      if (g1 != nullptr)
      {
        part = Convert(std::string(text.substr(0, length)), g1->encoding);
      }
      text.remove_prefix(length);
    }
    else if (IsKanji(*g0) && first > ' ')
    {
      part = Convert(TakeKanji(text, *g0), g0->encoding);
    }
    else
    {
      part = std::string(1, first);
      text.remove_prefix(1);
      if (first < ' ' || delimiters.find(first) != std::string_view::npos)
      {
        g0 = Ascii;
        g1 = initialG1;
      }
    }
    if (!part)
    {
      return std::nullopt;
    }
    decoded += *part;
  }
  return decoded;
}
} // namespace

std::optional<std::string>
DecodeText(std::string_view text, const std::string & characterSet, bool isPersonName)
{
  if (std::none_of(text.begin(), text.end(), [](char c) { return IsHigh(c) || c == Escape; }))
  {
    return std::string(text);
  }
  // These three stand alone, and have no escape sequences.
  const auto names = Split(characterSet, '\\');
  if (names[0] == Utf8CharacterSet)
  {
    return Convert(std::string(text), "UTF-8");
  }
  if (names[0] == "GB18030" || names[0] == "GBK")
  {
    return Convert(std::string(text), "GB18030");
  }

  // Strictly, only the first value names the initial G1. Some writers use a later one without its escape sequence.
  const Table * initialG1 = nullptr;
  for (const std::string & name : names)
  {
    const Table * table = FindByName(name);
    if (initialG1 == nullptr && table != nullptr && table->isG1)
    {
      initialG1 = table;
    }
  }
  return DecodeIso2022(text, initialG1, isPersonName ? "\\^=" : "\\");
}

} // namespace dexel::io
