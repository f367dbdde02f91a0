#include "Images/dexelPayload.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <nifti1_io.h>

#include <cmath>
#include <cstring>

namespace dexel::io
{
namespace
{
using detail::Text;

constexpr std::array<short, 10> Types{ DT_UINT8, DT_INT8,   DT_UINT16, DT_INT16,   DT_UINT32,
                                       DT_INT32, DT_UINT64, DT_INT64,  DT_FLOAT32, DT_FLOAT64 };
constexpr int                   HeaderSize = sizeof(nifti_1_header);
constexpr Vector                LpsSign{ -1, -1, 1 };

/** Applies scl_slope and scl_inter. */
class RescaledSource : public VoxelSource
{
public:
  RescaledSource(std::unique_ptr<VoxelSource> stored, PixelType type, double slope, double intercept)
    : m_Stored(std::move(stored))
    , m_Type(type)
    , m_Slope(slope)
    , m_Intercept(intercept)
  {}

  void
  Read(char * bytes, std::size_t size) override
  {
    constexpr std::size_t       batch = 1024;
    std::array<char, 8 * batch> stored;
    std::array<double, batch>   values;
    for (std::size_t done = 0; done < size / sizeof(float); done += batch)
    {
      const std::size_t count = std::min(batch, size / sizeof(float) - done);
      m_Stored->Read(stored.data(), count * SizeOf(m_Type));
      ToDoubles(stored.data(), m_Type, count, m_Slope, m_Intercept, values.data());
      std::copy_n(values.data(), count, reinterpret_cast<float *>(bytes) + done);
    }
  }

  void
  Finish() override
  {
    m_Stored->Finish();
  }

private:
  std::unique_ptr<VoxelSource> m_Stored;
  PixelType                    m_Type;
  double                       m_Slope;
  double                       m_Intercept;
};

std::array<float *, 3>
RowsOf(nifti_1_header & raw)
{
  return { raw.srow_x, raw.srow_y, raw.srow_z };
}

mat44
SformOf(nifti_1_header raw)
{
  mat44 matrix = {};
  for (std::size_t row = 0; row < 3; ++row)
  {
    std::copy_n(RowsOf(raw)[row], 4, matrix.m[row]);
  }
  return matrix;
}

mat44
QformOf(const nifti_1_header & raw)
{
  const float * d = raw.pixdim;
  return nifti_quatern_to_mat44(raw.quatern_b,
                                raw.quatern_c,
                                raw.quatern_d,
                                raw.qoffset_x,
                                raw.qoffset_y,
                                raw.qoffset_z,
                                std::abs(d[1]),
                                std::abs(d[2]),
                                std::abs(d[3]),
                                d[0]);
}

void
SetQform(nifti_1_header & raw, const mat44 & matrix)
{
  raw.qform_code = raw.sform_code;
  nifti_mat44_to_quatern(matrix,
                         &raw.quatern_b,
                         &raw.quatern_c,
                         &raw.quatern_d,
                         &raw.qoffset_x,
                         &raw.qoffset_y,
                         &raw.qoffset_z,
                         nullptr,
                         nullptr,
                         nullptr,
                         &raw.pixdim[0]);
}

bool
IsOblique(const Grid & grid)
{
  return std::any_of(grid.axes.begin(), grid.axes.end(), [](const Vector & axis) {
    return std::abs(axis[0]) + std::abs(axis[1]) + std::abs(axis[2]) > 1 + 1e-5;
  });
}

bool
AreAlike(const mat44 & a, const mat44 & b, float tolerance)
{
  const auto near = [&](float x, float y) { return std::abs(x - y) <= tolerance + 1e-6F * std::abs(x); };
  return std::equal(a.m[0], a.m[0] + 4, b.m[0], near) && std::equal(a.m[1], a.m[1] + 4, b.m[1], near) &&
         std::equal(a.m[2], a.m[2] + 4, b.m[2], near);
}

Grid
Place(Grid grid, const nifti_1_header & raw, const mat44 * matrix)
{
  const int    units = XYZT_TO_SPACE(raw.xyzt_units);
  const double unit = units == NIFTI_UNITS_METER ? 1000 : units == NIFTI_UNITS_MICRON ? 1e-3 : 1;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const double stated = std::abs(raw.pixdim[axis + 1]) * unit;
    if (matrix != nullptr)
    {
      const auto & m = matrix->m;
      SetStep(grid, axis, { -m[0][axis] * unit, -m[1][axis] * unit, m[2][axis] * unit });
      grid.origin[axis] = LpsSign[axis] * m[axis][3] * unit;
    }
    // pixdim is the more exact, unless it has been left behind by a change to the matrix.
    if (matrix == nullptr || std::abs(stated - grid.spacing[axis]) < 1e-3 * stated)
    {
      grid.spacing[axis] = stated;
    }
  }
  if (raw.dim[0] == 2)
  {
    MakeFlat(grid);
  }
  return grid;
}

/** Chooses between the two transforms as ITK and Slicer do, but never trades a sheared sform for a square qform. */
Grid
ReadGeometry(const nifti_1_header & raw, const Context & context)
{
  Grid grid;
  grid.box.size = { raw.dim[1], raw.dim[2], raw.dim[0] > 2 ? raw.dim[3] : 1 };
  RequireVoxels(grid.box.size);
  const mat44 sform = SformOf(raw);
  const mat44 qform = QformOf(raw);
  if (raw.sform_code <= 0 || raw.qform_code <= 0)
  {
    return Place(grid, raw, raw.sform_code > 0 ? &sform : raw.qform_code > 0 ? &qform : nullptr);
  }

  const Grid bySform = Place(grid, raw, &sform);
  if (raw.sform_code <= NIFTI_XFORM_ALIGNED_ANAT)
  {
    RequireValid(bySform);
  }
  if (AreAlike(sform, qform, 1e-2F * std::abs(raw.pixdim[1])))
  {
    return bySform;
  }
  const bool scanner = raw.sform_code == NIFTI_XFORM_SCANNER_ANAT;
  detail::Note(context,
               Text("the NIfTI sform and qform disagree; the ", scanner ? "sform" : "qform", " is used, as in ITK"));
  return scanner ? bySform : Place(grid, raw, &qform);
}

/** A new header, in millimetres. */
nifti_1_header
MakeHeader(const Grid & grid)
{
  nifti_1_header raw = {};
  raw.sizeof_hdr = HeaderSize;
  raw.regular = 'r';
  std::fill_n(raw.dim, 8, 1);
  raw.dim[0] = static_cast<short>(grid.dimension);
  raw.xyzt_units = NIFTI_UNITS_MM;
  raw.sform_code = NIFTI_XFORM_SCANNER_ANAT;
  std::memcpy(raw.magic, "n+1", 4);
  for (std::size_t i = 0; i < 3; ++i)
  {
    raw.pixdim[i + 1] = static_cast<float>(grid.spacing[i]);
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      RowsOf(raw)[i][axis] = static_cast<float>(LpsSign[i] * grid.axes[axis][i] * grid.spacing[axis]);
    }
    RowsOf(raw)[i][3] = static_cast<float>(LpsSign[i] * FirstPoint(grid)[i]);
  }
  SetQform(raw, SformOf(raw));
  return raw;
}

/** The input's header, in its own units and frames, with the origin moved to the box's start. */
nifti_1_header
MoveHeader(const ImageHeader & header)
{
  nifti_1_header raw;
  std::memcpy(&raw, header.nifti.data(), HeaderSize);
  const Index & start = header.grid.box.start;
  const bool    placed = raw.sform_code > 0 || raw.qform_code > 0;
  if (!placed && start != Index{ 0, 0, 0 })
  {
    return MakeHeader(header.grid);
  }
  // ITK refuses a skewed sform, and 5.2 some oblique ones, unless there is a qform to fall back on.
  if (raw.qform_code <= 0 && IsOblique(header.grid))
  {
    SetQform(raw, SformOf(raw));
  }

  const auto moved = [&](const float * row) {
    return static_cast<float>(double{ row[0] } * start[0] + double{ row[1] } * start[1] + double{ row[2] } * start[2] +
                              row[3]);
  };
  const mat44                  qform = QformOf(raw);
  const std::array<float *, 3> offsets{ &raw.qoffset_x, &raw.qoffset_y, &raw.qoffset_z };
  for (std::size_t i = 0; i < 3; ++i)
  {
    *offsets[i] = moved(qform.m[i]);
    RowsOf(raw)[i][3] = moved(RowsOf(raw)[i]);
  }
  return raw;
}
} // namespace

OpenedImage
OpenNifti(const std::string & path, const Context & context)
{
  File       file = OpenFile(path);
  const bool deflated = std::ungetc(std::fgetc(file.get()), file.get()) == 0x1F;
  auto       payload = std::make_unique<PayloadSource>(std::move(file), deflated);

  nifti_1_header raw;
  payload->Read(reinterpret_cast<char *>(&raw), HeaderSize);
  if (std::memcmp(reinterpret_cast<const char *>(&raw) + 4, "n+2", 4) == 0)
  {
    throw Error("it is NIfTI-2, which ITK does not read; save it as NIfTI-1 or NRRD");
  }
  const bool swapped = raw.sizeof_hdr != HeaderSize;
  if (swapped)
  {
    swap_nifti_header(&raw, 1);
  }
  constexpr float longestHeader = 1 << 26;
  if (raw.sizeof_hdr != HeaderSize || std::memcmp(raw.magic, "n+1", 4) != 0 || raw.dim[0] < 2 || raw.dim[0] > 7 ||
      !(raw.vox_offset >= 0 && raw.vox_offset <= longestHeader))
  {
    throw Error("it has no valid header of a 2-D or 3-D NIfTI image; check its extension, or export it again");
  }
  for (int axis = 4; axis <= raw.dim[0]; ++axis)
  {
    if (raw.dim[axis] > 1)
    {
      throw Error(Text("it holds ", raw.dim[axis], " volumes along axis ", axis, "; save one of them by itself"));
    }
  }

  OpenedImage   image;
  ImageHeader & header = image.header;
  header.type = FindPixelType(Types, raw.datatype);
  header.grid = ReadGeometry(raw, context);
  header.nifti.assign(reinterpret_cast<const char *>(&raw), HeaderSize);
  header.nifti.resize(std::max(static_cast<int>(raw.vox_offset), HeaderSize + 4));
  payload->Read(&header.nifti[HeaderSize], header.nifti.size() - HeaderSize);
  if (swapped)
  {
    // Extensions are opaque, so their byte order cannot be changed.
    header.nifti.replace(HeaderSize, std::string::npos, 4, '\0');
  }
  payload->Expect(header, swapped != NativeIsBigEndian);
  image.voxels = std::move(payload);

  const double intercept = std::isfinite(raw.scl_inter) ? raw.scl_inter : 0;
  if (std::isfinite(raw.scl_slope) && raw.scl_slope != 0 && (raw.scl_slope != 1 || intercept != 0))
  {
    image.voxels = std::make_unique<RescaledSource>(std::move(image.voxels), header.type, raw.scl_slope, intercept);
    header.type = PixelType::Float32;
  }
  return image;
}

std::unique_ptr<VoxelSink>
CreateNifti(const ImageHeader & header, OutputFile & file)
{
  const Index & size = header.grid.box.size;
  if (*std::max_element(size.begin(), size.end()) > INT16_MAX)
  {
    throw Error(Text("NIfTI holds ", INT16_MAX, " voxels along an axis, and the size is ", size, "; write .nrrd"));
  }
  nifti_1_header raw = header.nifti.empty() ? MakeHeader(header.grid) : MoveHeader(header);
  std::string    bytes = header.nifti.empty() ? std::string(HeaderSize + 4, '\0') : header.nifti;
  std::copy(size.begin(), size.end(), raw.dim + 1);
  const short type = Types.at(static_cast<std::size_t>(header.type));
  if (raw.datatype != type)
  {
    raw.cal_min = raw.cal_max = 0;
  }
  raw.datatype = type;
  raw.bitpix = static_cast<short>(8 * SizeOf(header.type));
  raw.scl_slope = 1;
  raw.scl_inter = 0;
  raw.vox_offset = static_cast<float>(bytes.size());
  std::memcpy(bytes.data(), &raw, HeaderSize);

  auto sink = CreatePayload(file, HasExtension(file.GetPath(), ".gz") ? Packing::Gzip : Packing::Raw);
  sink->Append(Pack(bytes, sink->GetPacking()));
  return sink;
}

} // namespace dexel::io
