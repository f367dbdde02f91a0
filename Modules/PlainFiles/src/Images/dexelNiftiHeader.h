// The header of a NIfTI-1, NIfTI-2 or Analyze 7.5 file, all in the form of NIfTI-1.
#ifndef dexelNiftiHeader_h
#define dexelNiftiHeader_h

#include "Images/dexelPayload.h"

namespace dexel::io
{

constexpr TypeCodes<short> NiftiTypes{ 2, 256, 512, 4, 768, 8, 1280, 1024, 16, 64 };

/** The bits of xyzt_units that give the unit of length and of time, and the codes of three lengths. */
constexpr int  NiftiLengthBits = 0x07;
constexpr int  NiftiTimeBits = 0x38;
constexpr char NiftiMetre = 1;
constexpr char NiftiMillimetre = 2;
constexpr char NiftiMicrometre = 3;

/** The code of a transform into the scanner's own coordinates. */
constexpr short NiftiScannerSpace = 1;

/** The 348 bytes of a NIfTI-1 header, with the standard's names. Neighbours that are only carried along are joined. */
struct Nifti1Fields
{
  std::int32_t sizeof_hdr;
  char         unused[34];
  char         regular;
  char         dim_info;
  short        dim[8];
  float        intent_p[3];
  short        intent_code;
  short        datatype;
  short        bitpix;
  short        slice_start;
  float        pixdim[8];
  float        vox_offset;
  float        scl_slope;
  float        scl_inter;
  short        slice_end;
  char         slice_code;
  char         xyzt_units;
  float        cal_max;
  float        cal_min;
  float        slice_duration;
  float        toffset;
  std::int32_t glmax;
  std::int32_t glmin;
  char         descrip[80];
  char         aux_file[24];
  short        qform_code;
  short        sform_code;
  float        quatern_b;
  float        quatern_c;
  float        quatern_d;
  float        qoffset_x;
  float        qoffset_y;
  float        qoffset_z;
  float        srow_x[4];
  float        srow_y[4];
  float        srow_z[4];
  char         intent_name[16];
  char         magic[4];
};

/** The mark of a NIfTI-1 header that has its voxels in the same file. */
constexpr char NiftiSingleFileMark[4] = "n+1";

/** This many bytes after the header say whether extensions follow. */
constexpr int NiftiExtenderBytes = 4;

/** The header of any member of the family, as that of a single NIfTI-1 file in native byte order. */
struct NiftiHeader
{
  Nifti1Fields raw = {};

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
