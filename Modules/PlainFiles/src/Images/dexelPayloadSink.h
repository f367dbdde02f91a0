// Writes a payload: the voxels of a NRRD, NIfTI or MetaImage file, one after another, raw or in one compressed stream.
#ifndef dexelPayloadSink_h
#define dexelPayloadSink_h

#include "Images/dexelFormats.h"

namespace dexel::io
{

/** Returns a sink that appends the payload to `file`. If `finished` is set, it is called at the end with the number of
 * bytes that the payload took. */
std::unique_ptr<VoxelSink>
CreatePayload(OutputFile & file, Packing packing, std::function<void(std::int64_t)> finished = {});

/** Adds the file for the voxels of a detached header. It has the header's name, with `extension` in place of the
 * header's own. Returns that file, and its name without the folder. */
std::pair<OutputFile *, std::string>
AddDataFile(OutputFile & header, const std::string & extension);

} // namespace dexel::io

#endif
