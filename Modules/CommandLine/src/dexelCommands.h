// The commands, once their arguments are parsed. Each reads its files, calls the pipeline and writes the result.
#ifndef dexelCommands_h
#define dexelCommands_h

#include "dexelOptions.h"
#include "dexelSummary.h"

namespace dexel::cli
{

/** The files that a command writes. They are opened before it runs and committed together once it returns. */
struct Outputs
{
  io::OutputFile * result = nullptr;  // null for info
  io::OutputFile * preview = nullptr; // null unless asked for
  io::OutputFile * report = nullptr;  // likewise

  /** What a .dcm result needs beside its voxels. */
  io::DicomTarget dicom{};

  /** Receives the findings of a guide, which are printed apart from the notes. */
  std::function<void(const Message &)> finding{};
};

/** Runs a command whose files are all images or segmentations. Notes go to the context, and failures are thrown. */
Summary
RunImageCommand(const Options & options, const Outputs & outputs, const Context & context);

/** Runs a command for which InvolvesMesh holds. */
Summary
RunMeshCommand(const Options & options, const Outputs & outputs, const Context & context);

/** Returns what `dexel info` prints about an image, as text or as JSON. */
std::string
DescribeImage(const Options & options, const Context & context);

} // namespace dexel::cli

#endif
