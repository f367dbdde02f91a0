// What a command has done, and how that is printed: as a few lines for a person, or as JSON for a script.
#ifndef dexelSummary_h
#define dexelSummary_h

#include "dexelRun.h"

namespace dexel::cli
{

struct ChangedSegment
{
  std::string  name;
  std::int64_t voxels = 0;

  /** In cubic millimetres. */
  double volume = 0;
};

struct Summary
{
  /** What `info` or `guide` has to say, as text and as a JSON object. One of the two is enough. */
  std::string report{};
  std::string reportAsJson{};

  std::string                 output{};
  std::optional<std::int64_t> voxels{};
  std::optional<std::size_t>  triangles{};
  std::optional<double>       defaultSpacing{};

  /** The segments that the user named, as they are now, and the name of the one that was added. */
  std::vector<ChangedSegment> segments{};
  std::string                 added{};

  std::optional<detail::DeliveredMargin> margin{};

  /** Whether the text gives the margin too. The JSON always does. */
  bool showsMargin = false;
};

/** What a run has told the user beside its summary. */
struct Remarks
{
  std::vector<Message>   notes;
  std::vector<Message>   findings;
  std::optional<Message> failure;
};

/** Returns the lines for standard output. */
std::string
FormatAsText(const Summary & summary);

/** Returns one JSON object, whose keys docs/command-line.md lists. */
std::string
FormatAsJson(const Summary & summary, const Remarks & remarks);

} // namespace dexel::cli

#endif
