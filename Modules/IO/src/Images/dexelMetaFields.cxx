// People type MetaImage headers, and MetaIO trusts them: it takes "1,5" for 1 and "yes" for false, a line that is no
// field makes it skip the next, and a long text or many axes overrun its arrays.
#include "Images/dexelMetaFields.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelFiles.h"
#include "dexelWords.h"

#include <fstream>
#include <map>

namespace dexel::io
{
namespace
{
using detail::Note;
using detail::Text;
using Field = std::pair<std::string, std::string>;

/** How many numbers a field of the grid holds; 0 for any other field. */
std::size_t
CountNumbers(const std::string & key, std::size_t axes)
{
  return IsOneOf(key, "DimSize ElementSize ElementSpacing Offset Origin Position") ? axes
         : IsOneOf(key, "Orientation Rotation TransformMatrix")                    ? axes * axes
                                                                                   : 0;
}

/** Up to ElementDataFile, which is the last. */
std::vector<Field>
ListFields(const std::string & path, std::int64_t & length)
{
  constexpr std::int64_t longestHeader = 1 << 24;
  std::ifstream          stream(path, std::ios::binary);
  std::vector<char>      buffer(std::size_t{ 1 } << 15);
  std::vector<Field>     fields;
  while (length < longestHeader && stream.getline(buffer.data(), static_cast<std::streamsize>(buffer.size())))
  {
    RefuseUtf16(length == 0 ? buffer.data() : "");
    length += stream.gcount();
    std::string line(WithoutByteOrderMark(buffer.data()));
    std::replace_if(
      line.begin(), line.end(), [](char c) { return c == '\r' || c == '\v' || c == '\f'; }, ' ');
    const std::size_t mark = line.find_first_of("=:");
    const std::string key(Trim(line.substr(0, mark)));
    if (mark == std::string::npos)
    {
      // A matrix may have a line for each row.
      if (!fields.empty() && CountNumbers(fields.back().first, 1) > 0 && key.find_first_of("+-.0123456789") == 0)
      {
        fields.back().second.append(" ").append(key, 0, key.find('#'));
      }
    }
    else if (!key.empty() && key[0] != '#' && key.size() <= LongestMetaText)
    {
      std::string value = line.substr(std::min(line.find_first_not_of("=: \t", mark), line.size()));
      const bool  remarked = CountNumbers(key, 1) > 0 || IsOneOf(key, "ElementType NDims");
      fields.emplace_back(key, Trim(value.substr(0, remarked ? value.find('#') : value.size())));
      if (key == "ElementDataFile")
      {
        return fields;
      }
    }
  }
  RefuseMetaHeader();
}

std::string
TakeNumbers(const Field & field, std::size_t count, const Context & context)
{
  std::string_view rest = field.second;
  std::string      numbers;
  for (std::size_t i = 0; i < count; ++i)
  {
    const std::string_view word = TakeWord(rest);
    // A unit may follow the last at once.
    const std::string_view number = word.substr(0, i + 1 == count ? word.find_first_of("cmu") : word.size());
    if (!ToNumber<double>(number))
    {
      throw Error(Text("its ", field.first, " is not ", count, " numbers; write them without commas or units"));
    }
    rest = std::string_view(field.second).substr(number.data() + number.size() - field.second.data());
    numbers.append(" ").append(number);
  }
  if (rest = Trim(rest); !rest.empty() && rest != "mm")
  {
    Note(context,
         "odd-header",
         Text("its ", field.first, " takes ", count, " numbers, so \"", rest.substr(0, 40), "\" is ignored"));
  }
  return numbers.substr(1);
}
} // namespace

void
RefuseMetaHeader()
{
  throw Error("it has no valid header of a 2-D or 3-D MetaImage; check its extension, or export it again");
}

MetaFields
ReadMetaFields(const std::string & path, const Context & context)
{
  MetaFields  tidy;
  auto        fields = ListFields(path, tidy.length);
  std::size_t axes = 0;
  for (const auto & [key, value] : fields)
  {
    axes = key == "NDims" ? ToNumber<std::size_t>(value).value_or(0) : axes;
  }
  if (axes < 2 || axes > 7)
  {
    throw Error("its header has no NDims from 2 to 7; check its extension, or export it again");
  }
  tidy.text = Text("NDims = ", axes, '\n');

  std::map<std::string, std::string> grid;
  for (Field & field : fields)
  {
    auto & [key, value] = field;
    if (const std::size_t count = CountNumbers(key, axes); count > 0)
    {
      value = TakeNumbers(field, count, context);
      if (grid.emplace(key, value).first->second != value)
      {
        Note(context, "odd-header", Text("its header gives ", key, " twice, and the last is used"));
      }
    }
    else if (IsOneOf(key, "AcquisitionDate Comment Name ObjectSubType ObjectType"))
    {
      value.resize(std::min(value.size(), LongestMetaText));
    }
    else if (IsOneOf(key, "BinaryData BinaryDataByteOrderMSB CompressedData ElementByteOrderMSB"))
    {
      value = ToLower(value.substr(0, 1)) == "y" ? "True" : value;
    }
    tidy.text += key == "NDims" ? "" : Text(key, " = ", value, '\n');
  }
  if (grid.count("DimSize") == 0)
  {
    throw Error("its header has no DimSize; add the number of voxels along each axis");
  }
  if (grid.count("ElementSpacing") + grid.count("ElementSize") == 0)
  {
    Note(context, "geometry-assumed", "the MetaImage header gives no ElementSpacing, so 1 mm is assumed");
  }
  return tidy;
}

} // namespace dexel::io
