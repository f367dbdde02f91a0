// Every option, declared once. The program builds its parser and its help from this table, Python sets a step's options
// through it, and messages are spelled by it.
#ifndef dexelOptionTable_h
#define dexelOptionTable_h

#include "dexelFrontEnd.h"
#include "dexelStep.h"

#include <string_view>
#include <variant>

namespace dexel::detail
{

/** What kind of value an option takes. Each line names the alternative of OptionValue that holds it. */
enum class OptionType
{
  Flag,      // bool
  Text,      // string: a name or a path
  Choice,    // string: one of the words of the option's form, which has | between them
  Count,     // int64: above zero
  Threads,   // int64: zero or more
  LabelList, // vector<Label>
  Number,    // double
  Length,    // double: millimetres, not below zero
  Volume,    // double: cubic millimetres, not below zero
  Radii,     // vector<double>: one length, or three
  VoxelSize, // vector<double>: three lengths above zero
  Margins,   // vector<double>: lengths toward L, R, A, P, S and I
  Offset,    // vector<double>: one length of either sign, or six as above that share their sign
  Range,     // vector<double>: the lowest and the highest grey value
  Direction, // vector<double>: three numbers
  Drain,     // vector<double>: a point and a diameter
  Colour     // vector<double>: red, green and blue, from 0 to 1
};

using OptionValue = std::variant<bool, std::int64_t, double, std::string, std::vector<Label>, std::vector<double>>;

/** The kinds of input and output of a call. A boolean may have both kinds of input. */
struct Route
{
  bool imageIn = true;
  bool meshIn = false;
  bool meshOut = false;
};

/** The routes on which an option has an effect. */
struct OptionScope
{
  /** Completes the sentence "It is only for ...". */
  const char * words;
  bool (*holds)(const Route &);
};

struct OptionSpec
{
  /** The program's flag, without its dashes. */
  const char * id;
  OptionType   type;

  /** For the help: how the value is written, and what the option does. */
  const char * form;
  const char * help;

  OptionScope scope;

  /** Puts a value into a step. It is null for an option about files or the run, which each front end handles itself. */
  void (*set)(Step &, const OptionValue &) = nullptr;

  /** Whether the option may be given several times. Each value then adds to the earlier ones. */
  bool repeatable = false;

  /** The spelling in messages, where it is not the usual `min_volume=` or `SetMinVolume`. {} stands for a value. */
  const char * python = nullptr;
  const char * filters = nullptr;
};

/** Returns all options, in the order of the help. */
DEXEL_EXPORT const std::vector<OptionSpec> &
                   ListOptions();

/** Returns the option of this id, or null if there is none. */
DEXEL_EXPORT const OptionSpec *
FindOption(std::string_view id);

/** Throws Error if the option can have no effect on this route. A front end that was released ignoring it gets a note
 * instead. An id that is not in the table applies anywhere. */
DEXEL_EXPORT void
RequireApplies(std::string_view id, const Route & route, FrontEnd frontEnd, const Context & context);

} // namespace dexel::detail

#endif
