// Reads the first input of a command as a value of the pipeline.
#ifndef dexelInputs_h
#define dexelInputs_h

#include "dexelImageStreams.h"
#include "dexelOptions.h"
#include "dexelValue.h"

namespace dexel::cli
{

/** Returns which part of the first input is meant. In a union of images, --label chooses among the labels of B. */
io::Selection
SelectionOfA(const Options & options);

/** Gives the notes about what the input's file does not say: its orientation, or where its scan ends. */
void
NoteLimitsOfInput(const io::ImageHeader & header, const Options & options, const Context & context);

/** Returns the grey scan that the input's surface is to follow: that of --refine, or else the input itself if it is
 * thresholded. Returns nullopt if there is none. If it reads the input itself, it also gives the notes of
 * NoteLimitsOfInput. Throws FileError if the scan cannot be read. */
std::optional<detail::ScanEdge>
ReadScanEdge(const std::string &   path,
             const io::Selection & selection,
             const Options &       options,
             const Context &       context);

/** Returns a whole image file as one label image, with the grey edge that belongs to it. */
detail::LabelImage
ReadLabelImage(const std::string &   path,
               const io::Selection & selection,
               const Options &       options,
               const Context &       context);

} // namespace dexel::cli

#endif
