// What the commands share whose output is an image or a segmentation.
#ifndef dexelImageOutput_h
#define dexelImageOutput_h

#include "dexelCommands.h"
#include "dexelSegmentation.h"

namespace dexel::cli
{

/** Returns what the output's format asks of the pipeline, for an input with this header. */
detail::Wanted
DescribeOutput(detail::ValueKind       kind,
               const io::ImageHeader & input,
               const Options &         options,
               const Outputs &         outputs,
               const Context &         context);

/** Returns the number of voxels that are not background. */
std::int64_t
CountForeground(const Labels & labels, const Context & context);

/** Writes a result that is a label image or a segmentation, and returns its summary. If its segments are those of
 * `input`, the rest of that file's header is kept. */
Summary
WriteImageResult(const detail::Result &                  result,
                 const std::optional<io::Segmentation> & input,
                 const Options &                         options,
                 const Outputs &                         outputs,
                 const Context &                         context);

/** Gives the job's last notes, and adds the margin that it has delivered to the summary. */
void
FinishJob(detail::Job & job, Summary & summary, const Options & options, const Context & context);

} // namespace dexel::cli

#endif
