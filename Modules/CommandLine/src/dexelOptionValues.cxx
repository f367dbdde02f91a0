// Reads the values of options as people type them. Each kind has a parser, whose refusal shows a good example.
#include "dexelOptionValues.h"

#include "dexelWords.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dexel::cli
{
namespace
{
[[noreturn]] void
Refuse(const std::string & option, const std::string & text, const std::string & wanted)
{
  throw UsageError(option + " cannot be \"" + text + "\"; give " + wanted);
}

std::optional<double>
ToFinite(std::string_view text)
{
  const auto number = io::ToNumber<double>(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

/** Reads a finite number, which its unit may follow. */
std::optional<double>
ToMillimetres(std::string_view text, std::string_view unit = "mm")
{
  text = io::Trim(text);
  const bool named = text.size() > unit.size() && text.substr(text.size() - unit.size()) == unit;
  return ToFinite(text.substr(0, text.size() - (named ? unit.size() : 0)));
}

double
ParseOffset(const std::string & option, const std::string & text)
{
  const auto offset = ToMillimetres(text);
  if (!offset)
  {
    Refuse(option, text, "a finite number of millimetres, such as 2.5");
  }
  return *offset;
}

double
ParseLength(const std::string & option, const std::string & text)
{
  const double length = ParseOffset(option, text);
  if (length < 0)
  {
    throw UsageError(option + " cannot be negative (" + text + "); give zero or more millimetres");
  }
  return length;
}

std::vector<double>
ParseLengths(const std::string & option, const std::string & text)
{
  std::vector<double> lengths;
  for (const std::string & part : io::Split(text, ','))
  {
    lengths.push_back(ParseLength(option, part));
  }
  // Two are refused even in 2-D, since "2,5" is how much of the world writes 2.5.
  if (lengths.size() != 1 && lengths.size() != 3)
  {
    Refuse(option, text, "one length with a decimal point, such as 2.5, or three, such as 2,2,1");
  }
  return lengths;
}

std::vector<double>
ParseVoxelSize(const std::string & text)
{
  const auto lengths = ParseLengths("--voxel-size", text);
  if (std::count(lengths.begin(), lengths.end(), 0.0) > 0)
  {
    Refuse("--voxel-size", text, "lengths above zero");
  }
  return { lengths.front(), lengths[lengths.size() / 2], lengths.back() };
}

/** Reads L=5,R=5,A=7,P=3,S=10,I=10, in any order, and returns the lengths in this one. A side that is left out is 0. */
std::vector<double>
ParseMargins(const std::string & option, const std::string & text, bool mayBeNegative)
{
  constexpr std::string_view letters = "lrapsi";
  std::vector<double>        lengths(letters.size());
  std::vector<bool>          seen(letters.size());
  for (const std::string & part : io::Split(text, ','))
  {
    const auto pair = io::Split(io::ToLower(part), '=');
    const auto side = pair.size() == 2 && pair[0].size() == 1 ? letters.find(pair[0]) : std::string_view::npos;
    if (side == std::string_view::npos || seen[side])
    {
      Refuse(option, text, "each of L, R, A, P, S and I at most once, such as L=5,R=5,A=7,P=3,S=10,I=10");
    }
    seen[side] = true;
    lengths[side] = mayBeNegative ? ParseOffset(option, pair[1]) : ParseLength(option, pair[1]);
  }
  return lengths;
}

/** Reads a face of a shell, which is one offset or margins. */
std::vector<double>
ParseFace(const std::string & option, const std::string & text)
{
  return text.find('=') == std::string::npos ? std::vector{ ParseOffset(option, text) }
                                             : ParseMargins(option, text, true);
}

std::vector<Label>
ParseLabels(const std::string & text)
{
  std::vector<Label> labels;
  for (const std::string & part : io::Split(text, ','))
  {
    const auto  large = io::ToNumber<std::uint64_t>(part);
    const Label label = large ? static_cast<Label>(*large) : io::ToNumber<Label>(part).value_or(0);
    if (label == 0)
    {
      Refuse("--label", text, "whole numbers other than zero, such as 2 or 2,4,5, or use --segment for a name");
    }
    labels.push_back(label);
  }
  return labels;
}

/** Reads LO, LO:HI or :HI. An end that is left out is open. */
std::vector<double>
ParseThreshold(const std::string & option, const std::string & text)
{
  constexpr double open = std::numeric_limits<double>::infinity();
  const auto       ends = io::Split(text, ':');
  const bool       upperGiven = ends.size() == 2 && !ends[1].empty();
  const auto       lower = ends[0].empty() && upperGiven ? -open : io::ToNumber<double>(ends[0]);
  const auto       upper = upperGiven ? io::ToNumber<double>(ends[1]) : open;
  if (ends.size() > 2 || !lower || !upper || !(*lower <= *upper))
  {
    Refuse(option, text, "LO or LO:HI with LO not above HI, such as 300 or -1000:-400");
  }
  return { *lower, *upper };
}

std::int64_t
ParseCount(const std::string & option, const std::string & text)
{
  const auto count = io::ToNumber<std::int64_t>(text);
  if (!count || *count < 1)
  {
    Refuse(option, text, "a whole number above zero");
  }
  return *count;
}

double
ParseVolume(const std::string & option, const std::string & text)
{
  const auto volume = ToMillimetres(text, "mm3");
  if (!volume || *volume < 0)
  {
    Refuse(option, text, "zero or more cubic millimetres, such as 50");
  }
  return *volume;
}

std::vector<double>
ParseDirection(const std::string & text)
{
  const auto parts = io::Split(text, ',');
  Vector     direction{ 0, 0, 0 };
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const auto number = parts.size() == 3 ? ToFinite(parts[axis]) : std::nullopt;
    if (!number)
    {
      Refuse("--direction", text, "three numbers, such as 0,0,-1");
    }
    direction[axis] = *number;
  }
  if (direction == Vector{ 0, 0, 0 })
  {
    Refuse("--direction", text, "a direction that is not zero, such as 0,0,-1");
  }
  return { direction.begin(), direction.end() };
}

std::vector<double>
ParseDrain(const std::string & text)
{
  const auto          parts = io::Split(text, ',');
  std::vector<double> drain(4);
  for (std::size_t i = 0; i < drain.size(); ++i)
  {
    const auto number = parts.size() == drain.size() ? ToMillimetres(parts[i]) : std::nullopt;
    if (!number || (i == 3 && *number <= 0))
    {
      Refuse("--drain", text, "a point and a diameter above zero, such as 10,-20,35,3");
    }
    drain[i] = *number;
  }
  return drain;
}

std::int64_t
ParseThreads(const std::string & text)
{
  const auto threads = io::ToNumber<std::uint16_t>(text);
  if (!threads)
  {
    Refuse("--threads", text, "a whole number of threads, or 0 for all");
  }
  return *threads;
}

double
ParseNumber(const std::string & option, const std::string & text)
{
  const auto number = ToFinite(text);
  if (!number)
  {
    Refuse(option, text, "a finite number, such as 300");
  }
  return *number;
}

/** Reads R,G,B from 0 to 255, or #RRGGBB, and returns the three from 0 to 1. */
std::vector<double>
ParseColour(const std::string & option, const std::string & text)
{
  constexpr double    brightest = 255;
  std::vector<double> colour;
  if (text.size() == std::string_view("#RRGGBB").size() && text[0] == '#' &&
      text.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string::npos)
  {
    for (std::size_t digit = 1; digit < text.size(); digit += 2)
    {
      colour.push_back(std::stoi(text.substr(digit, 2), nullptr, 16) / brightest);
    }
    return colour;
  }
  const std::vector<std::string> parts = io::Split(text, ',');
  for (const std::string & part : parts)
  {
    const auto level = io::ToNumber<std::uint16_t>(part);
    if (parts.size() != 3 || !level || *level > brightest)
    {
      Refuse(option, text, "red, green and blue as whole numbers up to 255, such as 255,128,0 or '#ff8000'");
    }
    colour.push_back(*level / brightest);
  }
  return colour;
}

/** Returns the word of the option's form that the text is, in any case. */
std::string
ParseChoice(const std::string & option, const std::string & text, const char * form)
{
  const std::vector<std::string> words = io::Split(form, '|');
  for (const std::string & word : words)
  {
    if (io::ToLower(word) == io::ToLower(text))
    {
      return word;
    }
  }
  Refuse(option, text, io::Join(words, " or "));
}

} // namespace

detail::OptionValue
ParseValue(const detail::OptionSpec & option, const std::string & text)
{
  using Type = detail::OptionType;
  const std::string flag = std::string("--") + option.id;
  switch (option.type)
  {
    case Type::Choice:
      return ParseChoice(flag, text, option.form);
    case Type::Count:
      return ParseCount(flag, text);
    case Type::Threads:
      return ParseThreads(text);
    case Type::LabelList:
      return ParseLabels(text);
    case Type::Number:
      return ParseNumber(flag, text);
    case Type::Length:
      return ParseLength(flag, text);
    case Type::Volume:
      return ParseVolume(flag, text);
    case Type::Radii:
      return ParseLengths(flag, text);
    case Type::VoxelSize:
      return ParseVoxelSize(text);
    case Type::Margins:
      return ParseMargins(flag, text, false);
    case Type::Offset:
      return ParseFace(flag, text);
    case Type::Range:
      return ParseThreshold(flag, text);
    case Type::Direction:
      return ParseDirection(text);
    case Type::Drain:
      return ParseDrain(text);
    case Type::Colour:
      return ParseColour(flag, text);
    case Type::Flag:
    case Type::Text:
      break;
  }
  // An empty name of a segment is refused later, with the names that there are.
  if (text.empty() && !option.repeatable)
  {
    throw UsageError(flag + " is empty; give a value, or leave the option out");
  }
  return text;
}

} // namespace dexel::cli
