// Wraps nlohmann/json. The text's encoding is told from its first bytes. A first pass then refuses what the library
// would let through, and a second builds the document.
#include "Plan/dexelJson.h"

#include "Support/dexelText.h"

#include <nlohmann/json.hpp>

#include <cerrno>
#include <fstream>
#include <numeric>
#include <set>

namespace dexel::detail
{
namespace
{
using Json = nlohmann::json;

/** Returns bytes as code units of UTF-16 or UTF-32, which the library decodes when it is handed units of that width. */
template <typename TUnit>
std::basic_string<TUnit>
ToUnits(const std::string & bytes, bool bigEndian)
{
  if (bytes.size() % sizeof(TUnit) != 0)
  {
    throw Error("the text ends in the middle of a character; save it again as UTF-8");
  }
  std::basic_string<TUnit> units(bytes.size() / sizeof(TUnit), 0);
  for (std::size_t i = 0; i < bytes.size(); ++i)
  {
    const std::size_t place = bigEndian ? sizeof(TUnit) - 1 - i % sizeof(TUnit) : i % sizeof(TUnit);
    units[i / sizeof(TUnit)] |= static_cast<TUnit>(std::uint32_t{ static_cast<unsigned char>(bytes[i]) } << 8 * place);
  }
  return units;
}

/** A pass that builds nothing. It throws Error for a key that is given twice, for deep nesting, and for bad syntax. */
class Validator final : public nlohmann::json_sax<Json>
{
public:
  // clang-format off
  bool null() override { return true; }
  bool boolean(bool) override { return true; }
  bool number_integer(number_integer_t) override { return true; }
  bool number_unsigned(number_unsigned_t) override { return true; }
  bool number_float(number_float_t, const string_t &) override { return true; }
  bool string(string_t &) override { return true; }
  bool binary(binary_t &) override { return true; }
  bool start_array(std::size_t size) override { return start_object(size); }
  bool end_array() override { return end_object(); }
  // clang-format on

  bool
  start_object(std::size_t) override
  {
    if (m_Keys.size() == MaximumJsonDepth)
    {
      throw Error(Text("the JSON is nested more than ", MaximumJsonDepth, " deep; check its brackets"));
    }
    m_Keys.emplace_back();
    return true;
  }

  bool
  end_object() override
  {
    m_Keys.pop_back();
    return true;
  }

  bool
  key(string_t & key) override
  {
    m_LastKey = key;
    if (!m_Keys.back().insert(key).second)
    {
      throw Error(Text(Quote(key), " is given twice; keep one"));
    }
    return true;
  }

  bool
  parse_error(std::size_t, const std::string &, const Json::exception & error) override
  {
    // The library's message opens with its own code, and may end with raw input of any length.
    std::string cause = error.what();
    cause = cause.substr(cause.find("] ") + 2);
    cause = cause.substr(0, std::min(cause.find("; last read"), cause.find(" parsing '")));
    const std::string place = m_LastKey.empty() ? "" : " after " + Quote(m_LastKey);
    throw Error(Text("not valid JSON", place, " (", cause, "); mend it there, and save it as UTF-8"));
  }

private:
  /** The keys so far of each object or list that is still open. */
  std::vector<std::set<std::string>> m_Keys;
  std::string                        m_LastKey;
};

template <typename TText>
Json
ParseUnits(const TText & text)
{
  // The library would take a NUL for the end, and ignore the rest.
  if (text.find(typename TText::value_type{}) != TText::npos)
  {
    throw Error("this is binary data, not JSON; give a text file");
  }
  Validator validator;
  Json::sax_parse(text, &validator);
  return Json::parse(text);
}

/** JSON opens with an ASCII character or a byte-order mark, so its first bytes give the encoding. */
Json
ParseBytes(const std::string & bytes)
{
  const auto zero = [&](std::size_t i) { return i < bytes.size() && bytes[i] == 0; };
  if ((zero(0) && zero(1)) || (zero(2) && zero(3)))
  {
    return ParseUnits(ToUnits<char32_t>(bytes, zero(0)));
  }
  const bool bigEndian = zero(0) || bytes.rfind("\xFE\xFF", 0) == 0;
  if (bigEndian || zero(1) || bytes.rfind("\xFF\xFE", 0) == 0)
  {
    return ParseUnits(ToUnits<char16_t>(bytes, bigEndian));
  }
  return ParseUnits(bytes);
}

/** Returns how many letters must be added, removed or replaced to turn one word into another, whatever their case. This
 * is Levenshtein's distance. */
std::size_t
CountEdits(const std::string & a, const std::string & b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a)
  {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j)
    {
      constexpr char    lowerCaseBit = 0x20;
      const std::size_t replaced = diagonal + ((letter | lowerCaseBit) != (b[j - 1] | lowerCaseBit));
      diagonal = row[j];
      row[j] = std::min({ replaced, row[j] + 1, row[j - 1] + 1 });
    }
  }
  return row.back();
}

/** Returns advice on an unknown key: the known one that is most like it, or else the list of all. */
std::string
AdviseOnKey(const std::string & unknown, const std::vector<std::string> & keys)
{
  constexpr std::size_t mostEdits = 2;
  constexpr std::size_t longestCompared = 40;
  std::size_t           fewestEdits = mostEdits + 1;
  std::string           list;
  std::string           guess;
  for (const std::string & key : keys)
  {
    list += (list.empty() ? "" : ", ") + key;
    // Any word is like a short key, so two letters of the key must be left.
    const std::size_t edits = CountEdits(unknown.substr(0, longestCompared), key);
    if (edits < std::min(fewestEdits, key.size() - 1))
    {
      fewestEdits = edits;
      guess = key;
    }
  }
  return guess.empty() ? "use one of " + list : "did you mean " + Quote(guess) + '?';
}
} // namespace

std::string
ReadJsonBytes(const std::filesystem::path & path)
{
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
  {
    throw Error("this is a folder; name a JSON file");
  }
  std::ifstream stream(path, std::ios::binary);
  std::string   bytes;
  for (std::array<char, 4096> block{}; stream && bytes.size() <= MaximumJsonBytes;)
  {
    stream.read(block.data(), block.size());
    bytes.append(block.data(), stream.gcount());
  }
  if (!stream.is_open() || stream.bad())
  {
    throw Error(Text("cannot be read (", std::generic_category().message(errno), "); check the path"));
  }
  return bytes;
}

std::string
Quote(const std::string & text)
{
  constexpr std::size_t longest = 200;
  return Json(text.size() > longest ? text.substr(0, longest) + "..." : text)
    .dump(-1, ' ', false, Json::error_handler_t::replace);
}

JsonField::JsonField(std::shared_ptr<const Json> value, std::string name)
  : m_Value(std::move(value))
  , m_Name(std::move(name))
{}

JsonField
JsonField::Parse(const std::string & bytes)
{
  if (bytes.size() > MaximumJsonBytes)
  {
    throw Error(Text("the JSON is larger than ", MaximumJsonBytes >> 20, " MiB; check that this is the right file"));
  }
  return { std::make_shared<Json>(ParseBytes(bytes)), "" };
}

std::string
JsonField::NameOf(const std::string & key) const
{
  return m_Name.empty() ? key : m_Name + '.' + key;
}

void
JsonField::Refuse(const std::string & complaint) const
{
  throw Error((m_Name.empty() ? "the JSON" : Quote(m_Name)) + ' ' + complaint);
}

bool
JsonField::Has(const std::string & key) const
{
  if (!m_Value->is_object())
  {
    Refuse("must be an object, in braces");
  }
  return m_Value->contains(key);
}

JsonField
JsonField::operator[](const std::string & key) const
{
  if (!Has(key))
  {
    throw Error(Quote(NameOf(key)) + " is missing; add it");
  }
  return { { m_Value, &m_Value->at(key) }, NameOf(key) };
}

void
JsonField::Allow(const std::vector<std::string> & keys) const
{
  if (!m_Value->is_object())
  {
    Refuse("must be an object, in braces");
  }
  for (auto item = m_Value->begin(); item != m_Value->end(); ++item)
  {
    if (std::find(keys.begin(), keys.end(), item.key()) == keys.end())
    {
      (*this)[item.key()].Refuse("is no known key; " + AdviseOnKey(item.key(), keys));
    }
  }
}

bool
JsonField::IsList() const
{
  return m_Value->is_array();
}

bool
JsonField::IsText() const
{
  return m_Value->is_string();
}

std::vector<JsonField>
JsonField::ToList(std::size_t most) const
{
  if (!IsList())
  {
    Refuse("must be a list, in square brackets");
  }
  if (m_Value->size() > most)
  {
    Refuse(Text("has ", m_Value->size(), " items; give at most ", most));
  }
  std::vector<JsonField> items;
  for (const Json & item : *m_Value)
  {
    items.push_back({ { m_Value, &item }, Text(m_Name, '[', items.size(), ']') });
  }
  return items;
}

bool
JsonField::ToBool() const
{
  if (!m_Value->is_boolean())
  {
    Refuse("must be true or false");
  }
  return m_Value->get<bool>();
}

double
JsonField::ToNumber() const
{
  if (!m_Value->is_number())
  {
    Refuse("must be a number, with no quotes and no unit");
  }
  return m_Value->get<double>();
}

std::vector<double>
JsonField::ToNumbers(std::size_t count) const
{
  if (!IsList() || m_Value->size() != count)
  {
    Refuse(Text("must be a list of ", count, " numbers"));
  }
  std::vector<double> numbers;
  for (const JsonField & item : ToList(count))
  {
    numbers.push_back(item.ToNumber());
  }
  return numbers;
}

Vector
JsonField::ToVector() const
{
  const std::vector<double> numbers = ToNumbers(3);
  return { numbers[0], numbers[1], numbers[2] };
}

std::string
JsonField::ToText() const
{
  if (!m_Value->is_string())
  {
    Refuse("must be text, in double quotes");
  }
  return m_Value->get<std::string>();
}

} // namespace dexel::detail
