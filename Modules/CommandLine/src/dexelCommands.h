#ifndef dexelCommands_h
#define dexelCommands_h

#include "dexelOptions.h"

namespace dexel::cli
{

/** The files that a command writes. They are opened before it runs and committed together once it returns. */
struct Outputs
{
  io::OutputFile * result = nullptr;  // null for info
  io::OutputFile * preview = nullptr; // null unless asked for
  io::OutputFile * report = nullptr;  // likewise

  /** Of a .dcm result. */
  io::DicomTarget dicom{};
};

/** Each returns the text for standard output, which is printed after the commit unless --quiet (info always prints).
 * Warnings go to `context.note`, and failures are thrown. */
std::string
RunImageCommand(const Options & options, const Outputs & outputs, const Context & context);

/** Every command for which InvolvesMesh() holds. */
std::string
RunMeshCommand(const Options & options, const Outputs & outputs, const Context & context);

/** Writes the voxels that a mesh has filled. With --name they are added to the input's segments, if it has any. */
void
WriteFilled(const Labels & labels, const Options & options, const Outputs & outputs, const Context & context);

std::string
DescribeImage(const Options & options, const Context & context);

/** Thrown where the program was linked without VTK, DCMTK and ITK's readers, and the command needs one. */
struct NeedsFullProgram
{};

} // namespace dexel::cli

#endif
