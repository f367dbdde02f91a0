// Parses the standard fields of NRRD. Names and keywords count without regard to case. Fields that say nothing of the
// voxels or their place, such as "content" and "measurement frame", are not looked at.
#include "Images/dexelNrrdFields.h"

#include "Support/dexelText.h"
#include "dexelWords.h"

#include <cmath>

namespace dexel::io
{
namespace
{
using detail::Text;

/** The format's limits on the axes of an image, and on those of its space. */
constexpr std::int64_t MostAxes = 16;
constexpr std::int64_t MostSpaceAxes = 8;

/** The names of each pixel type. The first is the one that is written. */
constexpr TypeCodes<const char *> TypeNames{
  "unsigned char,uchar,uint8,uint8_t",
  "signed char,int8,int8_t",
  "unsigned short,ushort,unsigned short int,uint16,uint16_t",
  "short,short int,signed short,signed short int,int16,int16_t",
  "unsigned int,uint,uint32,uint32_t",
  "int,signed int,int32,int32_t",
  "unsigned long long int,ulonglong,unsigned long long,uint64,uint64_t",
  "long long int,longlong,long long,signed long long,signed long long int,int64,int64_t",
  "float",
  "double",
};

[[noreturn]] void
RefuseField(const std::string & name, const std::string & fault)
{
  RefuseMalformed(
    Text("its field \"", name, "\" ", fault, "; copy it again if it is truncated, or correct the header"));
}

/** Returns the value of a field, or null. */
const std::string *
Find(const NrrdText & text, const std::string & name)
{
  const auto found = text.standard.find(NormalizeNrrdName(name));
  return found == text.standard.end() ? nullptr : &found->second;
}

const std::string &
Require(const NrrdText & text, const std::string & name)
{
  const std::string * value = Find(text, name);
  if (value == nullptr)
  {
    RefuseField(name, "is missing");
  }
  return *value;
}

std::int64_t
ToWhole(const std::string & name, std::string_view word, std::int64_t lowest, std::int64_t highest)
{
  const auto number = ToNumber<std::int64_t>(word);
  if (!number || *number < lowest || *number > highest)
  {
    RefuseField(name, "cannot be " + Quote(word));
  }
  return *number;
}

/** Returns nullopt for "nan", by which a header leaves a number out. */
std::optional<double>
ToReal(const std::string & name, std::string_view word)
{
  const auto number = ToNumber<double>(word);
  if (!number || std::isinf(*number))
  {
    RefuseField(name, "cannot be " + Quote(word));
  }
  return std::isnan(*number) ? std::nullopt : number;
}

/** Parses a vector such as "(1,0,0)". Returns an empty one for "none". */
std::vector<double>
ToVector(const std::string & name, const std::string & entry, std::size_t length)
{
  if (ToLower(entry) == "none")
  {
    return {};
  }
  const bool isBracketed = entry.size() > 2 && entry.front() == '(' && entry.back() == ')';
  const auto parts = Split(isBracketed ? entry.substr(1, entry.size() - 2) : "", ',');
  if (!isBracketed || parts.size() != length)
  {
    RefuseField(name, Text("has ", Quote(entry), " for a vector of ", length, " numbers"));
  }
  std::vector<double> vector;
  for (const std::string & part : parts)
  {
    if (const auto number = ToReal(name, part))
    {
      vector.push_back(*number);
    }
  }
  if (!vector.empty() && vector.size() < length)
  {
    RefuseField(name, "has only some of the numbers in " + Quote(entry));
  }
  return vector;
}

/** Returns the `count` entries of a field, or none if it is absent. Each is a word, a vector in brackets, or a text in
 * quotation marks, which is returned without them. */
std::vector<std::string>
ListEntries(const NrrdText & text, const std::string & name, std::size_t count)
{
  const std::string * value = Find(text, name);
  if (value == nullptr)
  {
    return {};
  }
  std::vector<std::string> entries;
  for (std::string_view rest = *value; !rest.empty(); rest = Trim(rest))
  {
    if (rest[0] != '(' && rest[0] != '"')
    {
      entries.emplace_back(TakeWord(rest));
      continue;
    }
    const bool        isText = rest[0] == '"';
    const std::size_t end = rest.find(isText ? '"' : ')', 1);
    if (end == std::string_view::npos)
    {
      RefuseField(name, "does not close " + Quote(rest));
    }
    entries.emplace_back(isText ? rest.substr(1, end - 1) : rest.substr(0, end + 1));
    rest.remove_prefix(end + 1);
  }
  if (entries.size() != count)
  {
    RefuseField(name, Text("has ", entries.size(), " entries, and needs ", count));
  }
  return entries;
}

PixelType
ParseType(const std::string & value)
{
  const std::string name = ToLower(value);
  for (const char * names : TypeNames)
  {
    const auto list = Split(names, ',');
    if (std::find(list.begin(), list.end(), name) != list.end())
    {
      return FindPixelType(TypeNames, names);
    }
  }
  if (name == "block")
  {
    RefuseUnsupported("its pixels are neither integers nor real numbers; save it as a label image");
  }
  RefuseField("type", "cannot be " + Quote(value));
}

/** Sets what the name of the space says, and returns the number of its axes. That is 0 if there is no space. */
std::size_t
ParseSpace(const NrrdText & text, NrrdFields & fields)
{
  const std::string * space = Find(text, "space");
  const std::string * dimension = Find(text, "space dimension");
  if (space == nullptr)
  {
    return dimension == nullptr ? 0 : ToWhole("space dimension", *dimension, 1, MostSpaceAxes);
  }
  const std::pair<std::string_view, std::optional<Vector>> spaces[] = {
    { "ras rightanteriorsuperior", Vector{ -1, -1, 1 } },
    { "las leftanteriorsuperior", Vector{ 1, -1, 1 } },
    { "lps leftposteriorsuperior", Vector{ 1, 1, 1 } },
    { "scannerxyz 3drighthanded 3dlefthanded", std::nullopt },
  };
  const std::string name = NormalizeNrrdName(*space);
  for (auto [names, signs] : spaces)
  {
    while (!names.empty())
    {
      // Each space may have time as a fourth axis.
      const std::string known(TakeWord(names));
      if (name == known || name == known + 't' || name == known + "time")
      {
        fields.namesSpace = true;
        fields.signsToLps = signs;
        return name == known ? 3 : 4;
      }
    }
  }
  RefuseField("space", "cannot be " + Quote(*space));
}

void
ParseEncoding(const NrrdText & text, PixelType type, DataFiles & files)
{
  const std::string encoding = ToLower(Require(text, "encoding"));
  if (IsOneOf(encoding, "txt text ascii"))
  {
    files.notation = Notation::Decimal;
    return;
  }
  if (!IsOneOf(encoding, "raw hex gz gzip bz2 bzip2"))
  {
    RefuseField("encoding", "cannot be " + Quote(encoding));
  }
  files.notation = encoding == "hex" ? Notation::Hexadecimal : Notation::Binary;
  if (encoding[0] == 'g' || encoding[0] == 'b')
  {
    files.compression = encoding[0] == 'g' ? Compression::Deflate : Compression::Bzip2;
  }
  if (SizeOf(type) > 1)
  {
    const std::string endian = ToLower(Require(text, "endian"));
    if (!IsOneOf(endian, "little big"))
    {
      RefuseField("endian", "cannot be " + Quote(endian));
    }
    files.bigEndian = endian == "big";
  }
}

/** Throws Error unless so many files can each hold the first `axesInFile` axes. If that is all of them, the files split
 * the last axis evenly. */
void
RequireFileCount(const NrrdFields & fields, std::int64_t count, std::size_t axesInFile)
{
  std::int64_t needed = 1;
  for (std::size_t axis = axesInFile; axis < fields.axes.size(); ++axis)
  {
    needed *= fields.axes[axis].size;
  }
  const bool splitsLastAxis = axesInFile == fields.axes.size();
  if (count < 1 || (splitsLastAxis ? fields.axes.back().size % count != 0 : count != needed))
  {
    RefuseField("data file", Text("names ", count, " files, which does not fit the sizes"));
  }
}

/** Returns the files that the field "data file" stands for. It is one name, or "LIST", or a pattern with its first
 * number, its last and its step. The last two forms may end with the number of axes in each file. */
std::vector<std::string>
ListDataFiles(const NrrdText & text, const NrrdFields & fields, const std::string & path)
{
  const std::string        name = "data file";
  const std::string &      value = Require(text, name);
  std::vector<std::string> words;
  for (std::string_view rest = value; !rest.empty();)
  {
    words.emplace_back(TakeWord(rest));
  }
  const auto countAxesInFile = [&](std::size_t place) -> std::size_t {
    const auto axes = static_cast<std::int64_t>(fields.axes.size());
    return place < words.size() ? ToWhole(name, words[place], 1, axes) : axes - 1;
  };
  if (!words.empty() && words[0] == "LIST")
  {
    RequireFileCount(fields, static_cast<std::int64_t>(text.listedFiles.size()), countAxesInFile(1));
    std::vector<std::string> paths;
    for (const std::string & file : text.listedFiles)
    {
      paths.push_back(Beside(path, file));
    }
    return paths;
  }
  if (words.size() < 4 || words[0].find('%') == std::string::npos)
  {
    return { Beside(path, value) };
  }
  const std::int64_t first = ToWhole(name, words[1], INT32_MIN, INT32_MAX);
  const std::int64_t last = ToWhole(name, words[2], INT32_MIN, INT32_MAX);
  const std::int64_t step = ToWhole(name, words[3], INT32_MIN, INT32_MAX);
  const std::int64_t count = step == 0 ? 0 : (last - first) / step + 1;
  RequireFileCount(fields, count, countAxesInFile(4));
  return ExpandFilePattern(path, words[0], first, step, count);
}
} // namespace

NrrdFields
ParseNrrdFields(const NrrdText & text)
{
  NrrdFields fields;
  fields.type = ParseType(Require(text, "type"));
  fields.axes.resize(ToWhole("dimension", Require(text, "dimension"), 1, MostAxes));
  Require(text, "sizes");

  const std::size_t spaceAxes = ParseSpace(text, fields);
  for (const char * name : { "space directions", "space origin", "space units" })
  {
    if (spaceAxes == 0 && Find(text, name) != nullptr)
    {
      RefuseField(name, "needs a field \"space\" or \"space dimension\"");
    }
  }
  fields.spaceUnits = ListEntries(text, "space units", spaceAxes);
  fields.spaceUnits.resize(spaceAxes);
  for (const std::string & origin : ListEntries(text, "space origin", 1))
  {
    fields.origin = ToVector("space origin", origin, spaceAxes);
  }

  for (const std::string name :
       { "sizes", "space directions", "spacings", "axis mins", "units", "centers", "centerings", "kinds" })
  {
    const auto entries = ListEntries(text, name, fields.axes.size());
    for (std::size_t i = 0; i < entries.size(); ++i)
    {
      NrrdAxis &          axis = fields.axes[i];
      const std::string & entry = entries[i];
      if (name == "sizes")
      {
        axis.size = ToWhole(name, entry, 1, INT64_MAX);
      }
      else if (name == "space directions")
      {
        axis.direction = ToVector(name, entry, spaceAxes);
      }
      else if (name == "spacings" || name == "axis mins")
      {
        (name == "spacings" ? axis.spacing : axis.start) = ToReal(name, entry);
      }
      else if (name == "units")
      {
        axis.unit = entry;
      }
      else if (name == "kinds")
      {
        axis.mayBeSpatial = IsOneOf(ToLower(entry), "domain space time none ???");
      }
      else
      {
        axis.onNodes = ToLower(entry) == "node";
      }
    }
  }
  return fields;
}

DataFiles
FindNrrdData(const NrrdText & text, const NrrdFields & fields, const std::string & path)
{
  DataFiles files;
  ParseEncoding(text, fields.type, files);
  if (Find(text, "data file") != nullptr)
  {
    files.paths = ListDataFiles(text, fields, path);
  }
  else
  {
    files.paths = { path };
    files.start = text.length;
  }

  constexpr std::int64_t mostSkipped = std::int64_t{ 1 } << 48;
  if (const std::string * lines = Find(text, "line skip"))
  {
    files.skippedLines = ToWhole("line skip", *lines, 0, mostSkipped);
  }
  if (const std::string * bytes = Find(text, "byte skip"))
  {
    // A skip of -1 means that the voxels are the last bytes.
    const std::int64_t skip = ToWhole("byte skip", *bytes, files.notation == Notation::Binary ? -1 : 0, mostSkipped);
    files.atEnd = skip < 0;
    files.skippedBytes = std::max<std::int64_t>(skip, 0);
  }
  return files;
}

std::string
NameNrrdType(PixelType type)
{
  return Split(FindTypeCode(TypeNames, type), ',')[0];
}

} // namespace dexel::io
