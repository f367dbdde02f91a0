// The text of a MetaImage header. People type such headers, so comments and a matrix in rows are accepted, and a number
// that could be misread, such as "1,5", is refused.
#include "Images/dexelMetaFields.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelFiles.h"
#include "dexelWords.h"

#include <fstream>

namespace dexel::io
{
namespace
{
using detail::Note;
using detail::Text;

struct Field
{
  std::string key;
  std::string value;
};

/** The limits on a header, 16 MB, and on one of its lines, 32 KB. */
constexpr std::int64_t LongestHeader = std::int64_t{ 1 } << 24;
constexpr std::size_t  LongestLine = std::size_t{ 1 } << 15;

/** The format's own fields, apart from those of the grid. */
constexpr std::string_view StandardKeys =
  "AcquisitionDate AnatomicalOrientation BinaryData BinaryDataByteOrderMSB CenterOfRotation Color Comment "
  "CompressedData CompressedDataSize DistanceUnits ElementByteOrderMSB ElementDataFile ElementMax ElementMin "
  "ElementNBits ElementNumberOfChannels ElementToIntensityFunctionOffset ElementToIntensityFunctionSlope ElementType "
  "HeaderSize ID Modality NDims Name ObjectSubType ObjectType ParentID SequenceID";

/** Returns how many numbers a field of the grid holds in an image of so many `axes`. Returns 0 for any other field. */
std::size_t
CountNumbers(const std::string & key, std::size_t axes)
{
  if (IsOneOf(key, "DimSize ElementSize ElementSpacing") || IsOneOf(key, MetaOriginKeys))
  {
    return axes;
  }
  return IsOneOf(key, MetaMatrixKeys) ? axes * axes : 0;
}

bool
IsGridField(const std::string & key)
{
  return CountNumbers(key, 1) > 0;
}

std::string
WithoutComment(const std::string & text)
{
  return text.substr(0, text.find('#'));
}

/** Returns the fields up to ElementDataFile, which is the last. Adds the bytes that they take to `length`. */
std::vector<Field>
ListFields(const std::string & path, std::int64_t & length)
{
  std::ifstream      stream(path, std::ios::binary);
  std::vector<char>  buffer(LongestLine);
  std::vector<Field> fields;
  while (length < LongestHeader && stream.getline(buffer.data(), static_cast<std::streamsize>(buffer.size())))
  {
    if (length == 0)
    {
      RefuseUtf16(buffer.data());
    }
    length += stream.gcount();
    std::string line(WithoutByteOrderMark(buffer.data()));
    const auto  isOddSpace = [](char c) { return c == '\r' || c == '\v' || c == '\f'; };
    std::replace_if(line.begin(), line.end(), isOddSpace, ' ');

    const std::size_t separator = line.find_first_of("=:");
    const std::string key(Trim(line.substr(0, separator)));
    if (separator == std::string::npos)
    {
      // A matrix may have a line for each row.
      const bool startsWithNumber = key.find_first_of("+-.0123456789") == 0;
      if (startsWithNumber && !fields.empty() && IsGridField(fields.back().key))
      {
        fields.back().value += ' ' + WithoutComment(key);
      }
    }
    else if (!key.empty() && key[0] != '#' && key.size() <= LongestMetaText)
    {
      std::string value = line.substr(std::min(line.find_first_not_of("=: \t", separator), line.size()));
      // In a field of free text or a file's name, a # starts no comment.
      if (IsGridField(key) || IsOneOf(key, "ElementType NDims"))
      {
        value = WithoutComment(value);
      }
      fields.push_back({ key, std::string(Trim(value)) });
      if (key == "ElementDataFile")
      {
        return fields;
      }
    }
  }
  RefuseMalformed("it has no valid header of a 2-D or 3-D MetaImage; check its extension, or export it again");
}

/** Returns the value of NDims. Throws Error if it is missing or out of range. */
std::size_t
CountAxes(const std::vector<Field> & fields)
{
  std::size_t axes = 0;
  for (const Field & field : fields)
  {
    if (field.key == "NDims")
    {
      axes = ToNumber<std::size_t>(field.value).value_or(0);
    }
  }
  if (axes < 2 || axes > 7)
  {
    RefuseMalformed("its header has no NDims from 2 to 7; check its extension, or export it again");
  }
  return axes;
}

/** Returns the first `count` numbers of a field, with single spaces between them. Gives a note if more than "mm"
 * follows them, and throws Error if there are fewer. */
std::string
TidyNumbers(const Field & field, std::size_t count, const Context & context)
{
  const std::string_view   whole = field.value;
  std::string_view         rest = whole;
  std::vector<std::string> numbers;
  while (numbers.size() < count)
  {
    std::string_view number = TakeWord(rest);
    if (numbers.size() + 1 == count)
    {
      // A unit, such as cm, mm or um, may follow the last number without a space.
      number = number.substr(0, number.find_first_of("cmu"));
      rest = whole.substr(number.data() + number.size() - whole.data());
    }
    if (!ToNumber<double>(number))
    {
      RefuseMalformed(Text("its ", field.key, " is not ", count, " numbers; write them without commas or units"));
    }
    numbers.emplace_back(number);
  }
  rest = Trim(rest);
  if (!rest.empty() && rest != "mm")
  {
    Note(context,
         "odd-header",
         Text("its ", field.key, " takes ", count, " numbers, so \"", rest.substr(0, 40), "\" is ignored"));
  }
  return Join(numbers, " ");
}
} // namespace

MetaFields
ReadMetaFields(const std::string & path, const Context & context)
{
  MetaFields        meta;
  const auto        fields = ListFields(path, meta.length);
  const std::size_t axes = CountAxes(fields);
  for (const Field & field : fields)
  {
    if (!IsGridField(field.key))
    {
      (IsOneOf(field.key, StandardKeys) ? meta.standard : meta.free)[field.key] = field.value;
      continue;
    }
    const std::string numbers = TidyNumbers(field, CountNumbers(field.key, axes), context);
    std::string &     kept = meta.standard[field.key];
    if (!kept.empty() && kept != numbers)
    {
      Note(context, "odd-header", "its header gives ", field.key, " twice, and the last is used");
    }
    kept = numbers;
  }
  if (meta.standard.count("DimSize") == 0)
  {
    RefuseMalformed("its header has no DimSize; add the number of voxels along each axis");
  }
  if (meta.standard.count("ElementSpacing") == 0 && meta.standard.count("ElementSize") == 0)
  {
    Note(context, "geometry-assumed", "the MetaImage header gives no ElementSpacing, so 1 mm is assumed");
  }
  return meta;
}

} // namespace dexel::io
