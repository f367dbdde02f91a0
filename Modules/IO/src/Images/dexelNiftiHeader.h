// The header of a NIfTI-1, NIfTI-2 or Analyze 7.5 file, all in the form of NIfTI-1.
#ifndef dexelNiftiHeader_h
#define dexelNiftiHeader_h

#include "Images/dexelPayload.h"

#include <nifti1_io.h>

namespace dexel::io
{

constexpr TypeCodes<short> NiftiTypes{ DT_UINT8, DT_INT8,   DT_UINT16, DT_INT16,   DT_UINT32,
                                       DT_INT32, DT_UINT64, DT_INT64,  DT_FLOAT32, DT_FLOAT64 };

/** The mark of a NIfTI-1 header that has its voxels in the same file. */
constexpr char NiftiSingleFileMark[4] = "n+1";

/** This many bytes after the header say whether extensions follow. */
constexpr int NiftiExtenderBytes = 4;

/** The header of any member of the family, as that of a single NIfTI-1 file in native byte order. */
struct NiftiHeader
{
  nifti_1_header raw = {};

  /** The number of axes, and then the size of each. It stands in for raw.dim, which is too narrow for NIfTI-2. Axes
   * that the file lacks have size 1. */
  std::array<std::int64_t, 8> size{};

  /** The bytes between the header and the voxels. They start with those that say whether there are extensions. */
  std::string extensions;

  /** Whether the file's byte order is not this machine's. */
  bool swapped = false;

  /** The file of the voxels, read up to the first. */
  std::unique_ptr<PayloadSource> voxels;
};

/** Reads the header of a .nii file, or of a pair of .hdr and .img files, of which `path` may be either. Gives a note
 * for Analyze, which has no orientation. Throws Error if the header is not valid. */
NiftiHeader
ReadNiftiHeader(const std::string & path, const Context & context);

} // namespace dexel::io

#endif
