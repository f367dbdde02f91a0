// Each front end's failures, and its spelling of options, which comes from the table of options.
#include "dexelFrontEnd.h"

#include "Support/dexelTask.h"
#include "dexelOptionTable.h"

#include <algorithm>

namespace dexel::detail
{
namespace
{

std::string
SpellForProgram(const OptionName & name)
{
  return "--" + name.id + (name.value.empty() ? "" : " " + name.value);
}

/** Puts the advised value in place of the {} in a spelling from the table. */
std::string
FillIn(std::string spelling, const std::string & value)
{
  if (const std::size_t place = spelling.find("{}"); place != std::string::npos)
  {
    spelling.replace(place, 2, value);
  }
  return spelling;
}

std::string
SpellForPython(const OptionName & name)
{
  const OptionSpec * option = FindOption(name.id);
  const std::string  value = name.value.empty() ? "" : '"' + name.value + '"';
  if (option != nullptr && option->python != nullptr)
  {
    return FillIn(option->python, value);
  }
  std::string keyword = name.id;
  std::replace(keyword.begin(), keyword.end(), '-', '_');
  const bool isFlag = option != nullptr && option->type == OptionType::Flag;
  return keyword + "=" + (isFlag ? "True" : value);
}

std::string
SpellForFilters(const OptionName & name)
{
  const OptionSpec * option = FindOption(name.id);
  if (option != nullptr && option->filters != nullptr)
  {
    return FillIn(option->filters, name.value);
  }
  // The id min-volume becomes MinVolume.
  std::string property;
  bool        startsWord = true;
  for (const char letter : name.id)
  {
    if (letter != '-')
    {
      property += startsWord ? static_cast<char>(letter - 'a' + 'A') : letter;
    }
    startsWord = letter == '-';
  }
  if (option != nullptr && option->type == OptionType::Flag)
  {
    return property + "On()";
  }
  return "Set" + property + (name.value.empty() ? "" : " (" + name.value + ")");
}

} // namespace

FailurePolicy
PolicyOf(FrontEnd frontEnd)
{
  FailurePolicy policy;
  if (frontEnd == FrontEnd::Program)
  {
    policy.refusesNegativeIntegers = true;
    policy.refusesNegativeFloats = true;
    policy.refusesAllAbsent = true;
    policy.refusesEmptyConversion = true;
  }
  else if (frontEnd == FrontEnd::Python)
  {
    policy.refusesNegativeFloats = true;
    policy.refusesIdleBorderAndPad = true;
  }
  return policy;
}

std::string
SpellFor(FrontEnd frontEnd, const Message & message)
{
  switch (frontEnd)
  {
    case FrontEnd::Python:
      return message.Spell(SpellForPython);
    case FrontEnd::Filters:
      return message.Spell(SpellForFilters);
    default:
      return message.Spell(SpellForProgram);
  }
}

std::string
ShowLabel(Label label, PixelType type)
{
  return type == PixelType::UInt64 ? Text(static_cast<std::uint64_t>(label)) : Text(label);
}

void
ReportAbsent(const std::vector<Label> & wanted,
             const std::set<Label> &    present,
             PixelType                  type,
             FrontEnd                   frontEnd,
             const Context &            context)
{
  std::string absent;
  bool        anyPresent = false;
  for (const Label label : std::set<Label>(wanted.begin(), wanted.end()))
  {
    if (present.count(label) > 0)
    {
      anyPresent = true;
    }
    else
    {
      absent += (absent.empty() ? "" : " or ") + ShowLabel(label, type);
    }
  }
  if (absent.empty())
  {
    return;
  }
  if (!anyPresent && PolicyOf(frontEnd).refusesAllAbsent)
  {
    throw Error(Compose("absent-label", "it has no label ", absent, "; dexel info lists the labels that it has"));
  }
  Note(context, "absent-label", "the image has no label ", absent);
}

void
NoteNoOrientation(const Context & context)
{
  Note(context,
       "no-orientation",
       "the file does not say how the patient lies, so its axes are taken to point to L, P and S; check the sides");
}

} // namespace dexel::detail
