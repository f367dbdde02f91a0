// Tells NIfTI-1, NIfTI-2 and Analyze 7.5 apart, and finds the voxels of each.
#include "Images/dexelNiftiHeader.h"

#include "Support/dexelTask.h"

#include <cstring>
#include <filesystem>

namespace dexel::io
{
namespace
{
constexpr int FirstSize = 348;
constexpr int SecondSize = 540;

[[noreturn]] void
RefuseHeader()
{
  throw Error("it has no valid header of a NIfTI image; check its extension, or export it again");
}

/** The file of a pair that has the extension, in either case, gzipped or not. */
std::string
FindPartner(const std::string & path, const char * lower, const char * upper)
{
  const std::string stem = path.substr(0, path.size() - (HasExtension(path, ".gz") ? 7 : 4));
  for (const std::string & name : { stem + lower, stem + upper, stem + lower + ".gz", stem + upper + ".GZ" })
  {
    if (std::error_code missing; std::filesystem::exists(name, missing))
    {
      return name;
    }
  }
  return stem + lower;
}

/** Returns the offset of the voxels. */
double
ParseFirst(const std::string & bytes, NiftiHeader & header)
{
  nifti_1_header & raw = header.raw;
  std::memcpy(&raw, bytes.data(), FirstSize);
  if (header.swapped)
  {
    swap_nifti_header(&raw, 1);
  }
  std::copy_n(raw.dim, 8, header.size.begin());
  return raw.vox_offset;
}

/** The places are those of nifti2.h, which not every ITK has. */
double
ParseSecond(const std::string & bytes, NiftiHeader & header)
{
  nifti_1_header & raw = header.raw;
  const auto       real = [&](std::size_t at) { return static_cast<float>(Peek<double>(bytes, at, header.swapped)); };
  const auto code = [&](std::size_t at) { return static_cast<short>(Peek<std::int32_t>(bytes, at, header.swapped)); };
  raw.sizeof_hdr = FirstSize;
  bytes.copy(raw.magic, 4, 4);
  raw.datatype = Peek<short>(bytes, 12, header.swapped);
  for (std::size_t i = 0; i < 8; ++i)
  {
    header.size[i] = Peek<std::int64_t>(bytes, 16 + 8 * i, header.swapped);
    raw.dim[i] = static_cast<short>(header.size[i]);
    raw.pixdim[i] = real(104 + 8 * i);
  }
  raw.scl_slope = real(176);
  raw.scl_inter = real(184);
  bytes.copy(raw.descrip, sizeof raw.descrip, 240);
  raw.qform_code = code(344);
  raw.sform_code = code(348);
  std::size_t at = 352;
  for (float * part :
       { &raw.quatern_b, &raw.quatern_c, &raw.quatern_d, &raw.qoffset_x, &raw.qoffset_y, &raw.qoffset_z })
  {
    *part = real(at);
    at += 8;
  }
  for (float * row : { raw.srow_x, raw.srow_y, raw.srow_z })
  {
    std::generate_n(row, 4, [&] { return real((at += 8) - 8); });
  }
  raw.xyzt_units = static_cast<char>(code(500));
  raw.intent_code = code(504);
  return static_cast<double>(Peek<std::int64_t>(bytes, 168, header.swapped));
}

/** Analyze keeps other things where NIfTI has its units and transforms. */
void
KeepAnalyzeFields(nifti_1_header & raw)
{
  nifti_1_header kept = {};
  kept.sizeof_hdr = FirstSize;
  kept.datatype = raw.datatype;
  kept.scl_slope = raw.scl_slope; // SPM's scale
  std::copy_n(raw.dim, 8, kept.dim);
  std::copy_n(raw.pixdim, 8, kept.pixdim);
  raw = kept;
}
} // namespace

NiftiHeader
ReadNiftiHeader(const std::string & path, const Context & context)
{
  const bool  paired = !HasExtension(path, ".nii") && !HasExtension(path, ".nii.gz");
  NiftiHeader header;
  header.voxels = OpenPayload(paired ? FindPartner(path, ".hdr", ".HDR") : path);
  std::string bytes(SecondSize, '\0');
  header.voxels->Read(bytes.data(), FirstSize);
  header.swapped = Peek<int>(bytes, 0, false) != FirstSize && Peek<int>(bytes, 0, false) != SecondSize;
  const int size = Peek<int>(bytes, 0, header.swapped);
  if (size != FirstSize && size != SecondSize)
  {
    RefuseHeader();
  }
  header.voxels->Read(&bytes[FirstSize], size - FirstSize);

  constexpr double longestHeader = 1 << 26;
  const double     offset = (size == FirstSize ? ParseFirst : ParseSecond)(bytes, header);
  const bool       analyze = NIFTI_VERSION(header.raw) == 0;
  if ((analyze && !paired) || header.size[0] < 2 || header.size[0] > 7 || !(offset >= 0 && offset <= longestHeader))
  {
    RefuseHeader();
  }
  std::fill(header.size.begin() + header.size[0] + 1, header.size.end(), 1);
  if (analyze)
  {
    KeepAnalyzeFields(header.raw);
    detail::Note(context,
                 "no-orientation",
                 "an Analyze file does not say where the patient's left is, so its axes are taken as LPS");
  }
  std::memcpy(header.raw.magic, "n+1", 4);

  if (paired)
  {
    header.voxels = OpenPayload(FindPartner(path, ".img", ".IMG"));
    header.voxels->Skip(static_cast<int>(offset));
  }
  else
  {
    header.extensions.resize(std::max(static_cast<int>(offset) - size, 4));
    header.voxels->Read(header.extensions.data(), header.extensions.size());
  }
  if (paired || header.swapped)
  {
    // Extensions are opaque, so their byte order cannot be changed.
    header.extensions.assign(4, '\0');
  }
  return header;
}

} // namespace dexel::io
