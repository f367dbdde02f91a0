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

std::optional<double>
ToMillimetres(std::string_view text, std::string_view unit = "mm")
{
  text = io::Trim(text);
  const bool named = text.size() > unit.size() && text.substr(text.size() - unit.size()) == unit;
  return ToFinite(text.substr(0, text.size() - (named ? unit.size() : 0)));
}

} // namespace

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

Vector
ParseVoxelSize(const std::string & text)
{
  const auto lengths = ParseLengths("--voxel-size", text);
  if (std::count(lengths.begin(), lengths.end(), 0.0) > 0)
  {
    Refuse("--voxel-size", text, "lengths above zero");
  }
  return { lengths.front(), lengths[lengths.size() / 2], lengths.back() };
}

Margins
ParseMargins(const std::string & text)
{
  Margins                       margins;
  const std::array<double *, 6> sides{ &margins.left,      &margins.right,    &margins.anterior,
                                       &margins.posterior, &margins.superior, &margins.inferior };
  std::string                   unseen = "lrapsi";
  for (const std::string & part : io::Split(text, ','))
  {
    const auto pair = io::Split(io::ToLower(part), '=');
    const bool named = pair.size() == 2 && pair[0].size() == 1 && pair[0] != ",";
    const auto side = named ? unseen.find(pair[0]) : std::string::npos;
    if (side == std::string::npos)
    {
      Refuse("--margins", text, "each of L, R, A, P, S and I at most once, such as L=5,R=5,A=7,P=3,S=10,I=10");
    }
    unseen[side] = ',';
    *sides[side] = ParseLength("--margins", pair[1]);
  }
  return margins;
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

std::array<double, 2>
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

Vector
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
  return direction;
}

std::array<double, 4>
ParseDrain(const std::string & text)
{
  const auto            parts = io::Split(text, ',');
  std::array<double, 4> drain{};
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

unsigned int
ParseThreads(const std::string & text)
{
  const auto threads = io::ToNumber<std::uint16_t>(text);
  if (!threads)
  {
    Refuse("--threads", text, "a whole number of threads, or 0 for all");
  }
  return *threads;
}

} // namespace dexel::cli
