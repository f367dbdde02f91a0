// The text of a NRRD header. People type such headers, so stray spaces and a last line without an end are accepted.
#include "Images/dexelNrrdText.h"

#include "Images/dexelPayload.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

namespace dexel::io
{
namespace
{
constexpr std::int64_t LongestHeader = std::int64_t{ 1 } << 24;

/** No standard field but "content" has a reason to be longer. */
constexpr std::size_t LongestStandardField = 4096;

/** The normalised names of the standard fields. */
constexpr std::string_view StandardNames =
  "axismaxs axismins blocksize byteskip centerings centers content datafile dimension encoding endian kinds labels "
  "lineskip max measurementframe min number oldmax oldmin sampleunits sizes space spacedimension spacedirections "
  "spaceorigin spaceunits spacings thicknesses type units";

/** Returns the next line without its end, which may be LF, CR or both. Returns an empty line at the end of the file.
 * Adds the bytes that it reads to `length`. */
std::string
ReadLine(std::FILE * file, std::int64_t & length)
{
  std::string line;
  for (int c = std::getc(file); c != EOF; c = std::getc(file))
  {
    if (++length > LongestHeader)
    {
      RefuseUnsupported("its header is longer than the limit of 16 MB; export it with fewer fields");
    }
    if (c == '\r')
    {
      const int next = std::getc(file);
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

/** Adds a line that is no comment, as a standard or a free field. Throws Error if it is neither. */
void
AddField(std::string_view line, NrrdText & text)
{
  const std::size_t colon = line.find(':');
  const std::size_t mark = line.find(":=");
  const std::string name = NormalizeNrrdName(line.substr(0, colon));
  if (colon != mark && colon != std::string::npos && IsOneOf(name, StandardNames))
  {
    if (line.size() > LongestStandardField && name != "content")
    {
      RefuseUnsupported(detail::Text("its header line \"",
                                     line.substr(0, 20),
                                     "...\" is longer than the limit of ",
                                     LongestStandardField,
                                     " characters; shorten it, or export the file again"));
    }
    if (!text.standard.emplace(name, Trim(line.substr(colon + 1))).second)
    {
      RefuseMalformed("its header has the field " + Quote(line.substr(0, colon)) + " twice; remove one");
    }
  }
  else if (mark > 0 && mark != std::string::npos && line.find('\0') == std::string::npos)
  {
    text.free[Unescape(line.substr(0, mark))] = Unescape(line.substr(mark + 2));
  }
  else
  {
    RefuseMalformed("its header line " + Quote(line) +
                    " is no field of NRRD; copy it again if it is truncated, or correct the header");
  }
}
} // namespace

NrrdText
ReadNrrdText(const std::string & path)
{
  const File  file = OpenFile(path);
  NrrdText    text;
  std::string line = ReadLine(file.get(), text.length);
  if (!IsOneOf(Trim(WithoutByteOrderMark(line)), "NRRD00.01 NRRD0001 NRRD0002 NRRD0003 NRRD0004 NRRD0005 NRRD0006"))
  {
    RefuseUtf16(line);
    RefuseMalformed("it does not start as a NRRD file does; check that its extension names its format");
  }
  while (!(line = ReadLine(file.get(), text.length)).empty())
  {
    // After "data file: LIST", every line is the name of a file, whatever it looks like.
    const auto             data = text.standard.find("datafile");
    const std::string_view tidy = Trim(line);
    if (!tidy.empty() && data != text.standard.end() && Split(data->second, ' ')[0] == "LIST")
    {
      text.listedFiles.emplace_back(tidy);
    }
    else if (!tidy.empty() && tidy[0] != '#')
    {
      AddField(line, text);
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

std::string
NormalizeNrrdName(std::string_view name)
{
  std::string plain = ToLower(Trim(name));
  const auto  isSeparator = [](char c) { return c == ' ' || c == '-' || c == '_'; };
  plain.erase(std::remove_if(plain.begin(), plain.end(), isSeparator), plain.end());
  return plain;
}

} // namespace dexel::io
