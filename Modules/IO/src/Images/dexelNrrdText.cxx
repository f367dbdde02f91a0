// The text of a NRRD header. People type such headers, and NrrdIO trips on a stray space, ignores a last line that has
// no end, and overruns a buffer on a long one. So it is given only the standard fields, checked and trimmed.
#include "Images/dexelNrrdText.h"

#include "Images/dexelPayload.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <NrrdIO.h>

namespace dexel::io
{
namespace
{
constexpr std::int64_t LongestHeader = std::int64_t{ 1 } << 24;

/** NrrdIO prints a bad line into a buffer of 1 KB, with other words around it. */
constexpr std::size_t LongestStandardField = 400;

/** Returns the next line without its end, which may be LF, CR or both. Returns an empty line at the end of the file.
 * Adds the bytes that it reads to `length`. */
std::string
ReadLine(std::FILE * file, std::int64_t & length)
{
  std::string line;
  for (int c = getc_unlocked(file); c != EOF; c = getc_unlocked(file))
  {
    if (++length > LongestHeader)
    {
      RefuseUnsupported("its header is longer than the limit of 16 MB; export it with fewer fields");
    }
    if (c == '\r')
    {
      const int next = getc_unlocked(file);
      if (next == '\n')
      {
        ++length;
      }
      else
      {
        std::ungetc(next, file);
      }
    }
    if (c == '\r' || c == '\n')
    {
      break;
    }
    line += static_cast<char>(c);
  }
  return line;
}

/** A free field writes a backslash as two, and a line end as a backslash and an n. */
std::string
Escape(const std::string & text)
{
  std::string escaped;
  for (const char c : text)
  {
    if (c == '\\')
    {
      escaped += "\\\\";
    }
    else if (c == '\n' || c == '\r')
    {
      escaped += "\\n";
    }
    else
    {
      escaped += c;
    }
  }
  return escaped;
}

std::string
Unescape(std::string_view text)
{
  std::string plain;
  while (!text.empty())
  {
    if (StartsWith(text, "\\n") || StartsWith(text, "\\\\"))
    {
      plain += text[1] == 'n' ? '\n' : '\\';
      text.remove_prefix(2);
    }
    else
    {
      plain += text[0];
      text.remove_prefix(1);
    }
  }
  return plain;
}

/** Returns the name of a standard field as NrrdIO compares it, which is without regard to case or to the spaces in it.
 */
std::string
GetFieldName(std::string_view line)
{
  std::string name = ToLower(line.substr(0, line.find(": ")));
  name.erase(std::remove(name.begin(), name.end(), ' '), name.end());
  return name;
}

void
AddStandardLine(const std::string & line, NrrdText & text)
{
  if (line.size() > LongestStandardField && !StartsWith(line, "content: "))
  {
    RefuseUnsupported(detail::Text("its header line \"",
                                   line.substr(0, 20),
                                   "...\" is longer than the limit of ",
                                   LongestStandardField,
                                   " characters; shorten it, or export the file again"));
  }
  const std::string name = GetFieldName(line);
  text.isDetached = text.isDetached || name == "datafile";
  text.skips = text.skips || name == "lineskip" || name == "byteskip";
  if (const std::string_view tidy = Trim(WithoutByteOrderMark(line)); !tidy.empty())
  {
    text.standard.append(tidy) += '\n';
  }
}
} // namespace

NrrdText
ReadNrrdText(const std::string & path)
{
  const File  file = OpenFile(path);
  NrrdText    text;
  std::string line = ReadLine(file.get(), text.length);
  if (!StartsWith(WithoutByteOrderMark(line), "NRRD"))
  {
    RefuseUtf16(line);
    RefuseMalformed("it does not start as a NRRD file does; check that its extension names its format");
  }
  AddStandardLine(line, text);

  // After "data file: LIST", every line is the name of a file, whatever it looks like.
  bool inFileList = false;
  while (!(line = ReadLine(file.get(), text.length)).empty())
  {
    const std::size_t mark = line.find(":=");
    const bool        isComment = line[0] == '#';
    const bool        isFree = mark > 0 && mark < line.find(": ") && line.find('\0') == std::string::npos;
    if (inFileList || (!isComment && !isFree))
    {
      AddStandardLine(line, text);
      inFileList = inFileList || (GetFieldName(line) == "datafile" && line.find(": LIST") != std::string::npos);
    }
    else if (!isComment)
    {
      const std::string_view field = line;
      text.free[Unescape(field.substr(0, mark))] = Unescape(field.substr(mark + 2));
    }
  }
  return text;
}

std::string
FormatNrrdField(const std::string & key, const std::string & value)
{
  if (key.empty() || key[0] == '#' || key.find(": ") != std::string::npos || key.find(":=") != std::string::npos)
  {
    return {};
  }
  return Escape(key) + ":=" + Escape(value) + '\n';
}

const TypeCodes<int> &
GetNrrdTypes()
{
  static constexpr TypeCodes<int> types{ nrrdTypeUChar, nrrdTypeChar,   nrrdTypeUShort, nrrdTypeShort, nrrdTypeUInt,
                                         nrrdTypeInt,   nrrdTypeULLong, nrrdTypeLLong,  nrrdTypeFloat, nrrdTypeDouble };
  return types;
}

} // namespace dexel::io
