#ifndef dexelOptions_h
#define dexelOptions_h

#include "dexelImageFile.h"
#include "dexelRules.h"

namespace dexel::cli
{

enum class Command
{
  Morphology,
  Boolean,
  Islands,
  Fill,
  Convert,
  Thicken,
  Blockout,
  Guide,
  Info
};

/** Bad usage, which ends the program with status 2. */
class UsageError : public Error
{
public:
  using Error::Error;
};

/** The command line, checked: numbers are finite and in range, and each option applies to the kinds of file given.
 * A path that was not given is empty. */
struct Options
{
  Command command = Command::Info;

  std::string input;
  std::string second; // B of a boolean
  std::string output;

  io::Selection selection;

  /** Of the segment that the result becomes. */
  std::string                  name;
  std::optional<io::DicomKind> dicom;

  /** For Morphology: the operation, shape, from, to, border, method and overwrite. */
  Morphology  morphology;
  std::string mask;
  bool        pad = false;

  Boolean                              boolean = Boolean::Union;
  std::optional<std::array<double, 2>> thresholdOfB;
  std::vector<std::string>             segmentsOfB;

  /** All but the choice of labels. */
  Islands islands;
  Holes   holes;

  /** Unmarked meshes are in RAS. */
  bool ras = false;

  /** --radius, if it was one number: a ball, or thicken's distance to each side. */
  std::optional<double> radius;

  /** For a shell: each is a point and a diameter. */
  std::vector<std::array<double, 4>> drains;

  std::optional<double> spacing;
  std::optional<double> decimate;
  std::string           like;
  Vector                direction{ 0, 0, 0 };
  std::string           plan;
  std::string           report;
  bool                  strict = false;

  std::string  preview;
  unsigned int threads = 0;
  bool         quiet = false;
  bool         json = false;

  /** About options that have no effect, but were never refused. */
  std::vector<std::string> notes;

  /** The bytes of dexels to read before working on them. The work takes several times as much. */
  std::size_t memory = std::size_t{ 48 } << 20;
};

detail::Route
RouteOf(const Options & options);

/** Whether any of IN, B and OUT is a mesh, or the command is one that always works on a surface. */
bool
InvolvesMesh(const Options & options);

/** Returns nothing if the arguments ask only for help or the version, which it prints. Throws UsageError. */
std::optional<Options>
ParseArguments(const std::vector<std::string> & arguments, std::ostream & help);

} // namespace dexel::cli

#endif
