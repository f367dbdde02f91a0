// NIfTI-1 and NIfTI-2, in one file or as a pair, and Analyze. What is written is NIfTI-1.
#include "Images/dexelNiftiHeader.h"
#include "Images/dexelResample.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"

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
ReadGeometry(const nifti_1_header & raw, const Index & size, const Context & context)
{
  RequireVoxels(size);
  Grid grid;
  grid.box.size = size;
  const mat44 sform = SformOf(raw);
  const mat44 qform = QformOf(raw);
  if (raw.sform_code <= 0 || raw.qform_code <= 0)
  {
    return Place(grid, raw, raw.sform_code > 0 ? &sform : raw.qform_code > 0 ? &qform : nullptr);
  }

  const Grid bySform = Place(grid, raw, &sform);
  if (IsSheared(bySform) || AreAlike(sform, qform, 1e-2F * std::abs(raw.pixdim[1])))
  {
    return bySform;
  }
  const bool scanner = raw.sform_code == NIFTI_XFORM_SCANNER_ANAT;
  detail::Note(context,
               "odd-header",
               Text("the NIfTI sform and qform disagree; the ", scanner ? "sform" : "qform", " is used, as in ITK"));
  return scanner ? bySform : Place(grid, raw, &qform);
}

/** The axes beyond the third. Tools put channels on the fourth, which is time only if the file says so. */
void
ReadStack(const NiftiHeader & stored, ImageHeader & header)
{
  double later = 1;
  for (int axis = 5; axis < 8; ++axis)
  {
    later *= static_cast<double>(std::max<std::int64_t>(stored.size[axis], 1));
  }
  const auto fourth = std::clamp<std::int64_t>(stored.size[4], 1, INT32_MAX);
  const auto rest = static_cast<std::int64_t>(std::min<double>(later, INT32_MAX));
  const bool timed = rest > 1 || XYZT_TO_TIME(stored.raw.xyzt_units) != 0;
  header.layers = fourth * rest;
  header.interleaved = false;
  header.stack = { { 'Z', stored.size[3] } };
  header.stack.insert(header.stack.end(), fourth > 1 ? 1 : 0, { timed ? 'T' : 'C', fourth });
  header.stack.insert(header.stack.end(), rest > 1 ? 1 : 0, { 'C', rest });
}

/** A new header, in millimetres. */
nifti_1_header
MakeHeader(const ImageHeader & header)
{
  const Grid &   grid = header.grid;
  nifti_1_header raw = {};
  raw.sizeof_hdr = HeaderSize;
  raw.regular = 'r';
  std::fill_n(raw.dim, 8, 1);
  raw.dim[0] = static_cast<short>(grid.dimension);
  for (const auto & [kind, size] : StackOf(header))
  {
    if (kind != 'Z')
    {
      raw.dim[0] = static_cast<short>(std::max(raw.dim[0] + 1, 4));
      raw.dim[raw.dim[0]] = static_cast<short>(size);
      raw.pixdim[raw.dim[0]] = 1;
    }
  }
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
    return MakeHeader(header);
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
OpenNifti(const std::string & path, const Selection &, const Context & context)
{
  NiftiHeader            stored = ReadNiftiHeader(path, context);
  const nifti_1_header & raw = stored.raw;

  OpenedImage   image;
  ImageHeader & header = image.header;
  header.type = FindPixelType(Types, raw.datatype);
  header.grid = ReadGeometry(raw, { stored.size[1], stored.size[2], stored.size[3] }, context);
  header.nifti = std::string(reinterpret_cast<const char *>(&raw), HeaderSize) + stored.extensions;
  ReadStack(stored, header);
  stored.voxels->Expect(header, stored.swapped != NativeIsBigEndian);
  image.voxels = std::move(stored.voxels);

  const double intercept = std::isfinite(raw.scl_inter) ? raw.scl_inter : 0;
  if (std::isfinite(raw.scl_slope) && raw.scl_slope != 0 && (raw.scl_slope != 1 || intercept != 0))
  {
    image.voxels = std::make_unique<RescaledSource>(std::move(image.voxels), header.type, raw.scl_slope, intercept);
    header.step = header.type < PixelType::Float32 ? std::abs(raw.scl_slope) : 0;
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
  nifti_1_header raw = header.nifti.empty() ? MakeHeader(header) : MoveHeader(header);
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
