#ifndef dexelNiftiHeader_h
#define dexelNiftiHeader_h

#include "Images/dexelPayload.h"

#include <nifti1_io.h>

namespace dexel::io
{

/** The header of any member of the family, as that of a single NIfTI-1 file in native byte order. */
struct NiftiHeader
{
  nifti_1_header raw = {};

  /** As raw.dim, which is too narrow for NIfTI-2. Axes that the file lacks have size 1. */
  std::array<std::int64_t, 8> size{};

  /** With the four bytes that announce them. */
  std::string extensions;

  bool swapped = false;

  /** At the first voxel. */
  std::unique_ptr<PayloadSource> voxels;
};

/** `path` may be either file of a pair. */
NiftiHeader
ReadNiftiHeader(const std::string & path, const Context & context);

} // namespace dexel::io

#endif
