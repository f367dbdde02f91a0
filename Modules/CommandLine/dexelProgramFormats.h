// Which of the optional formats a program has. Loading DCMTK, ITK and VTK takes longer than most commands do, so only
// `dexel-full` links them, and `dexel` starts over as that program when it meets a need for them.
#ifndef dexelProgramFormats_h
#define dexelProgramFormats_h

namespace dexel::cli
{

/** Thrown within `dexel` when the command needs a format that it lacks, if the build has a `dexel-full`. */
struct NeedsFullProgram
{};

/** Adds the formats of this program. */
void
AddProgramFormats();

} // namespace dexel::cli

#endif
