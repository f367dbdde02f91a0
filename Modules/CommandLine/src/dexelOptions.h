// The command line, as plain data. The commands and their options come from the pipeline's tables.
#ifndef dexelOptions_h
#define dexelOptions_h

#include "dexelImageFile.h"
#include "dexelOperationTable.h"
#include "dexelOptionTable.h"

namespace dexel::cli
{

enum class Command
{
  /** One of the pipeline's operations. */
  Step,
  Guide,
  Info
};

/** Bad usage, which ends the program with status 2. */
class UsageError : public Error
{
public:
  using Error::Error;

protected:
  [[nodiscard]] const char *
  GetGeneralCode() const override
  {
    return "usage";
  }
};

/** The command line, checked: numbers are finite and in range, and each option applies to the kinds of file given. A
 * path that was not given is empty. */
struct Options
{
  Command     command = Command::Info;
  std::string commandName;

  /** For `guide` and `info` it is a conversion, which holds the options about labels and the output. */
  detail::Step step;

  std::string input;
  std::string second; // B of a boolean or a comparison
  std::string output;

  /** Which part of the input is meant. */
  io::Selection selection;

  std::optional<std::array<double, 2>> thresholdOfB;
  std::vector<std::string>             segmentsOfB;

  std::string              mask;
  std::vector<std::string> segmentsOfMask;

  std::string              barrier;
  std::vector<std::string> segmentsOfBarrier;
  std::string              seeds;
  std::vector<std::string> segmentsOfSeeds;
  std::string              radiusMap;

  /** A grey scan, and the value of the edge in it that the input's surface follows. */
  std::string           refine;
  std::optional<double> level;

  /** Unmarked meshes are in RAS. */
  bool ras = false;

  std::string                  like;
  std::optional<io::DicomKind> dicom;

  std::string plan;
  std::string report;
  bool        strict = false;

  /** A margin was given toward the sides of the patient, so the input's orientation matters. */
  bool usesSides = false;

  std::string  preview;
  unsigned int threads = 0;
  bool         quiet = false;
  bool         json = false;

  /** About options that have no effect, but were never refused. */
  std::vector<Message> notes;

  /** The bytes of dexels to read before working on them. The work takes several times as much. */
  std::size_t memory = std::size_t{ 48 } << 20;
};

/** Returns the operation of the step. */
inline const detail::OperationSpec &
OperationOf(const Options & options)
{
  return detail::GetOperation(options.step.operation);
}

/** Returns whether the command has the inputs A and B. */
inline bool
TakesTwoInputs(const Options & options)
{
  return OperationOf(options).boolean || OperationOf(options).compare != nullptr;
}

/** Returns whether the command has an output file. The others print their result. */
inline bool
WritesFile(const Options & options)
{
  return options.command != Command::Info && OperationOf(options).compare == nullptr;
}

/** Returns the kinds of the input and output files. */
detail::Route
RouteOf(const Options & options);

/** Returns whether any of IN, B and OUT is a mesh, or the command is one that always works on a surface. */
bool
InvolvesMesh(const Options & options);

/** Returns whether the command names, replaces, drops or describes a segment. */
bool
EditsSegments(const Options & options);

/** Returns nullopt if the arguments ask only for help or the version, which it prints. Throws UsageError. */
std::optional<Options>
ParseArguments(const std::vector<std::string> & arguments, std::ostream & help);

} // namespace dexel::cli

#endif
