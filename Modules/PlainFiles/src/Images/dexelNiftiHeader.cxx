// Tells NIfTI-1, NIfTI-2 and Analyze 7.5 apart, and finds the voxels of each. A header starts with its own size, which
// shows both its version and its byte order.
#include "Images/dexelNiftiHeader.h"

#include "Support/dexelTask.h"

#include <cstddef>
#include <cstring>
#include <filesystem>

namespace dexel::io
{
namespace
{
/** Analyze has the size of NIfTI-1. */
constexpr int Nifti1Bytes = 348;
constexpr int Nifti2Bytes = 540;
static_assert(sizeof(Nifti1Fields) == Nifti1Bytes);

/** The limit on a header together with its extensions: 64 MB. */
constexpr double LongestHeader = 1 << 26;

/** The byte at which each field of a NIfTI-2 header starts.  */
namespace nifti2
{
constexpr std::size_t Magic = 4;
constexpr std::size_t Datatype = 12;
constexpr std::size_t Dim = 16;
constexpr std::size_t Pixdim = 104;
constexpr std::size_t VoxOffset = 168;
constexpr std::size_t SclSlope = 176;
constexpr std::size_t SclInter = 184;
constexpr std::size_t Descrip = 240;
constexpr std::size_t QformCode = 344;
constexpr std::size_t SformCode = 348;
constexpr std::size_t QuaternB = 352;
constexpr std::size_t SrowX = 400;
constexpr std::size_t XyztUnits = 500;
constexpr std::size_t IntentCode = 504;
} // namespace nifti2

[[noreturn]] void
RefuseHeader()
{
  RefuseMalformed("it has no valid header of a NIfTI image; check its extension, or export it again");
}

/** Returns the file of a pair that has the given extension, in lower or upper case, gzipped or not. `path` is either
 * file of the pair. */
std::string
FindPartner(const std::string & path, const char * lower, const char * upper)
{
  const std::size_t extensionLength = std::strlen(HasExtension(path, ".gz") ? ".hdr.gz" : ".hdr");
  const std::string stem = path.substr(0, path.size() - extensionLength);
  for (const std::string & name : { stem + lower, stem + upper, stem + lower + ".gz", stem + upper + ".GZ" })
  {
    if (std::error_code missing; std::filesystem::exists(name, missing))
    {
      return name;
    }
  }
  return stem + lower;
}

/** Reverses the bytes of every number in a header. They lie in runs of one width. */
void
SwapNumbers(Nifti1Fields & raw)
{
  using Fields = Nifti1Fields;
  constexpr std::array<std::size_t, 3> runs[] = {
    { offsetof(Fields, sizeof_hdr), offsetof(Fields, unused), 4 },
    { offsetof(Fields, dim), offsetof(Fields, intent_p), 2 },
    { offsetof(Fields, intent_p), offsetof(Fields, intent_code), 4 },
    { offsetof(Fields, intent_code), offsetof(Fields, pixdim), 2 },
    { offsetof(Fields, pixdim), offsetof(Fields, slice_end), 4 },
    { offsetof(Fields, slice_end), offsetof(Fields, slice_code), 2 },
    { offsetof(Fields, cal_max), offsetof(Fields, descrip), 4 },
    { offsetof(Fields, qform_code), offsetof(Fields, quatern_b), 2 },
    { offsetof(Fields, quatern_b), offsetof(Fields, intent_name), 4 },
  };
  for (const auto & [first, past, width] : runs)
  {
    SwapBytes(reinterpret_cast<char *>(&raw) + first, past - first, width);
  }
}

/** Returns whether the header has a mark such as "n+1" or "ni2". Analyze has none. */
bool
HasNiftiMark(const Nifti1Fields & raw)
{
  const auto & mark = raw.magic;
  return mark[0] == 'n' && (mark[1] == 'i' || mark[1] == '+') && mark[2] >= '1' && mark[2] <= '9' && mark[3] == '\0';
}

/** Fills the header from that of NIfTI-1 or Analyze. Returns the byte at which the voxels start. */
double
ParseNifti1(const std::string & bytes, NiftiHeader & header)
{
  Nifti1Fields & raw = header.raw;
  std::memcpy(&raw, bytes.data(), Nifti1Bytes);
  if (header.swapped)
  {
    SwapNumbers(raw);
  }
  std::copy(std::begin(raw.dim), std::end(raw.dim), header.size.begin());
  return raw.vox_offset;
}

/** Fills the header from that of NIfTI-2, whose fields are wider. Returns the byte at which the voxels start. */
double
ParseNifti2(const std::string & bytes, NiftiHeader & header)
{
  const auto getReal = [&](std::size_t at, std::size_t index = 0) {
    return static_cast<float>(Peek<double>(bytes, at + index * sizeof(double), header.swapped));
  };
  const auto getCode = [&](std::size_t at) {
    return static_cast<short>(Peek<std::int32_t>(bytes, at, header.swapped));
  };

  Nifti1Fields & raw = header.raw;
  raw.sizeof_hdr = Nifti1Bytes;
  bytes.copy(raw.magic, sizeof raw.magic, nifti2::Magic);
  bytes.copy(raw.descrip, sizeof raw.descrip, nifti2::Descrip);
  raw.datatype = Peek<short>(bytes, nifti2::Datatype, header.swapped);
  for (std::size_t i = 0; i < header.size.size(); ++i)
  {
    header.size[i] = Peek<std::int64_t>(bytes, nifti2::Dim + i * sizeof(std::int64_t), header.swapped);
    raw.dim[i] = static_cast<short>(header.size[i]);
    raw.pixdim[i] = getReal(nifti2::Pixdim, i);
  }
  raw.scl_slope = getReal(nifti2::SclSlope);
  raw.scl_inter = getReal(nifti2::SclInter);
  raw.qform_code = getCode(nifti2::QformCode);
  raw.sform_code = getCode(nifti2::SformCode);
  raw.xyzt_units = static_cast<char>(getCode(nifti2::XyztUnits));
  raw.intent_code = getCode(nifti2::IntentCode);

  const std::array qform{
    &raw.quatern_b, &raw.quatern_c, &raw.quatern_d, &raw.qoffset_x, &raw.qoffset_y, &raw.qoffset_z
  };
  for (std::size_t i = 0; i < qform.size(); ++i)
  {
    *qform[i] = getReal(nifti2::QuaternB, i);
  }
  for (std::size_t column = 0; column < 4; ++column)
  {
    raw.srow_x[column] = getReal(nifti2::SrowX, column);
    raw.srow_y[column] = getReal(nifti2::SrowX, 4 + column);
    raw.srow_z[column] = getReal(nifti2::SrowX, 8 + column);
  }
  return static_cast<double>(Peek<std::int64_t>(bytes, nifti2::VoxOffset, header.swapped));
}

/** Clears all but the fields that Analyze shares with NIfTI. It keeps other things where NIfTI has its transforms. */
void
KeepAnalyzeFields(Nifti1Fields & raw)
{
  Nifti1Fields kept = {};
  kept.sizeof_hdr = Nifti1Bytes;
  kept.datatype = raw.datatype;
  // SPM keeps a scale in the same place as NIfTI does.
  kept.scl_slope = raw.scl_slope;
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
  std::string bytes(Nifti2Bytes, '\0');
  header.voxels->Read(bytes.data(), Nifti1Bytes);
  const auto isHeaderSize = [](int size) { return size == Nifti1Bytes || size == Nifti2Bytes; };
  header.swapped = !isHeaderSize(Peek<int>(bytes, 0, false));
  const int size = Peek<int>(bytes, 0, header.swapped);
  if (!isHeaderSize(size))
  {
    RefuseHeader();
  }
  header.voxels->Read(&bytes[Nifti1Bytes], size - Nifti1Bytes);

  const double       offset = size == Nifti1Bytes ? ParseNifti1(bytes, header) : ParseNifti2(bytes, header);
  const bool         isAnalyze = !HasNiftiMark(header.raw);
  const std::int64_t axes = header.size[0];
  if ((isAnalyze && !paired) || axes < 2 || axes > 7 || !(offset >= 0 && offset <= LongestHeader))
  {
    RefuseHeader();
  }
  std::fill(header.size.begin() + axes + 1, header.size.end(), 1);
  if (isAnalyze)
  {
    KeepAnalyzeFields(header.raw);
    detail::Note(context,
                 "no-orientation",
                 "an Analyze file does not say where the patient's left is, so its axes are taken as LPS");
  }
  std::memcpy(header.raw.magic, NiftiSingleFileMark, sizeof header.raw.magic);

  if (paired)
  {
    header.voxels = OpenPayload(FindPartner(path, ".img", ".IMG"));
    header.voxels->Skip(static_cast<int>(offset));
  }
  else
  {
    header.extensions.resize(std::max(static_cast<int>(offset) - size, NiftiExtenderBytes));
    header.voxels->Read(header.extensions.data(), header.extensions.size());
  }
  if (paired || header.swapped)
  {
    // A pair's extensions are not read. Those in another byte order are dropped, as their content cannot be converted.
    header.extensions.assign(NiftiExtenderBytes, '\0');
  }
  return header;
}

} // namespace dexel::io
