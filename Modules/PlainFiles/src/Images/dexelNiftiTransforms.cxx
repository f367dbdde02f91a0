// Between a grid and NIfTI's sform and qform. Where a header leaves room for doubt, ITK's reading is followed.
#include "Images/dexelNiftiTransforms.h"

#include "Images/dexelResample.h"
#include "Support/dexelTask.h"

#include <Eigen/Geometry>

#include <cmath>

namespace dexel::io
{
namespace
{
/** The signs that turn RAS into LPS, and back. */
constexpr Vector LpsSign{ -1, -1, 1 };

/** The rows of a transform. Each has three factors and then an offset. */
struct Affine
{
  float m[3][4];
};

std::array<float *, 3>
SformRows(Nifti1Fields & raw)
{
  return { raw.srow_x, raw.srow_y, raw.srow_z };
}

Affine
GetSform(Nifti1Fields raw)
{
  Affine matrix = {};
  for (std::size_t row = 0; row < 3; ++row)
  {
    std::copy_n(SformRows(raw)[row], 4, matrix.m[row]);
  }
  return matrix;
}

Affine
GetQform(const Nifti1Fields & raw)
{
  // The header has three parts of a unit quaternion. A fourth that is lost in their rounding means a half turn.
  constexpr double      lostInRounding = 1e-7;
  const Eigen::Vector3d given(raw.quatern_b, raw.quatern_c, raw.quatern_d);
  const double          rest = 1 - given.squaredNorm();
  const Eigen::Matrix3d rotation =
    Eigen::Quaterniond(rest < lostInRounding ? 0 : std::sqrt(rest), given[0], given[1], given[2])
      .normalized()
      .toRotationMatrix();

  Affine matrix = {};
  for (int axis = 0; axis < 3; ++axis)
  {
    // pixdim[0] holds the handedness, and the next three hold the voxel size.
    const double size = std::abs(raw.pixdim[axis + 1]) > 0 ? std::abs(raw.pixdim[axis + 1]) : 1;
    const double sign = axis == 2 && raw.pixdim[0] < 0 ? -1 : 1;
    for (int row = 0; row < 3; ++row)
    {
      matrix.m[row][axis] = static_cast<float>(rotation(row, axis) * size * sign);
    }
  }
  matrix.m[0][3] = raw.qoffset_x;
  matrix.m[1][3] = raw.qoffset_y;
  matrix.m[2][3] = raw.qoffset_z;
  return matrix;
}

/** Returns the orthogonal matrix that is nearest to the directions of a transform's axes. */
Eigen::Matrix3d
FindOrthogonalAxes(const Affine & transform)
{
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();
  for (int axis = 0; axis < 3; ++axis)
  {
    const Eigen::Vector3d step(transform.m[0][axis], transform.m[1][axis], transform.m[2][axis]);
    if (step.norm() > 0)
    {
      axes.col(axis) = step.normalized();
    }
  }
  // This is Newton's iteration for the polar decomposition. The axes are close to orthogonal, so it soon settles.
  constexpr int steps = 8;
  for (int i = 0; i < steps && axes.determinant() != 0; ++i)
  {
    const Eigen::Matrix3d inverse = axes.inverse();
    axes = (axes + inverse.transpose()) / 2;
  }
  return axes;
}

void
CopySformToQform(Nifti1Fields & raw)
{
  Eigen::Matrix3d rotation = FindOrthogonalAxes(GetSform(raw));
  raw.pixdim[0] = rotation.determinant() < 0 ? -1 : 1;
  rotation.col(2) *= raw.pixdim[0];
  // A quaternion and its negative are the same rotation. The part that the header leaves out must not be negative.
  const Eigen::Quaterniond quaternion(rotation);
  const double             sign = quaternion.w() < 0 ? -1 : 1;
  raw.qform_code = raw.sform_code;
  raw.quatern_b = static_cast<float>(sign * quaternion.x());
  raw.quatern_c = static_cast<float>(sign * quaternion.y());
  raw.quatern_d = static_cast<float>(sign * quaternion.z());
  raw.qoffset_x = raw.srow_x[3];
  raw.qoffset_y = raw.srow_y[3];
  raw.qoffset_z = raw.srow_z[3];
}

/** Returns whether some axis of the grid runs along none of x, y and z. */
bool
IsOblique(const Grid & grid)
{
  constexpr double rounding = 1e-5;
  return std::any_of(grid.axes.begin(), grid.axes.end(), [](const Vector & axis) {
    return std::abs(axis[0]) + std::abs(axis[1]) + std::abs(axis[2]) > 1 + rounding;
  });
}

/** Returns whether no entry of two transforms differs by more than `tolerance`, beyond the rounding of a float. */
bool
AreAlike(const Affine & a, const Affine & b, float tolerance)
{
  const auto isNear = [&](float x, float y) { return std::abs(x - y) <= tolerance + 1e-6F * std::abs(x); };
  return std::equal(a.m[0], a.m[0] + 4, b.m[0], isNear) && std::equal(a.m[1], a.m[1] + 4, b.m[1], isNear) &&
         std::equal(a.m[2], a.m[2] + 4, b.m[2], isNear);
}

/** Returns the millimetres in the header's unit of length. Where it names none, millimetres are meant. */
double
ReadUnit(const Nifti1Fields & raw)
{
  switch (raw.xyzt_units & NiftiLengthBits)
  {
    case NiftiMetre:
      return 1000;
    case NiftiMicrometre:
      return 1e-3;
    default:
      return 1;
  }
}

/** Returns the axes, spacing and origin that one of the header's transforms gives. */
Grid
PlaceByTransform(const Nifti1Fields & raw, const Affine & transform)
{
  const double unit = ReadUnit(raw);
  const auto & m = transform.m;
  Grid         grid;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    SetStep(grid, axis, { -m[0][axis] * unit, -m[1][axis] * unit, m[2][axis] * unit });
    grid.origin[axis] = LpsSign[axis] * m[axis][3] * unit;
    // pixdim is more exact than the length of a column, unless a tool changed the matrix and left pixdim behind.
    const double stated = std::abs(raw.pixdim[axis + 1]) * unit;
    if (std::abs(stated - grid.spacing[axis]) < 1e-3 * stated)
    {
      grid.spacing[axis] = stated;
    }
  }
  return grid;
}

/** Without a transform, ITK takes the axes as LPS, and reverses one whose voxel size is negative. */
Grid
PlaceByVoxelSize(const Nifti1Fields & raw)
{
  Grid grid;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const double size = raw.pixdim[axis + 1];
    grid.spacing[axis] = std::abs(size) * ReadUnit(raw);
    if (size < 0)
    {
      grid.axes[axis][axis] = -1;
    }
  }
  return grid;
}

/** Gives a placed grid its size, and makes it 2-D if the header is. */
Grid
WithSize(Grid grid, const Nifti1Fields & raw, const Index & size)
{
  grid.box.size = size;
  if (raw.dim[0] == 2)
  {
    MakeFlat(grid);
  }
  return grid;
}
} // namespace

bool
HasTransform(const Nifti1Fields & raw)
{
  return raw.sform_code > 0 || raw.qform_code > 0;
}

Grid
ReadNiftiGrid(const Nifti1Fields & raw, const Index & size, const Context & context)
{
  RequireVoxels(size);
  if (!HasTransform(raw))
  {
    return WithSize(PlaceByVoxelSize(raw), raw, size);
  }
  const Affine sform = GetSform(raw);
  const Affine qform = GetQform(raw);
  const Grid   bySform = WithSize(PlaceByTransform(raw, sform), raw, size);
  const Grid   byQform = WithSize(PlaceByTransform(raw, qform), raw, size);
  if (raw.sform_code <= 0)
  {
    return byQform;
  }
  // A qform cannot hold a shear, so beside a sheared sform it is only an approximation.
  const float hundredthOfVoxel = 1e-2F * std::abs(raw.pixdim[1]);
  if (raw.qform_code <= 0 || IsSheared(bySform) || AreAlike(sform, qform, hundredthOfVoxel))
  {
    return bySform;
  }
  const bool usesSform = raw.sform_code == NiftiScannerSpace;
  detail::Note(context,
               "odd-header",
               "the NIfTI sform and qform disagree; the ",
               usesSform ? "sform" : "qform",
               " is used, as in ITK");
  return usesSform ? bySform : byQform;
}

void
SetTransforms(Nifti1Fields & raw, const Grid & grid)
{
  raw.xyzt_units = NiftiMillimetre;
  raw.sform_code = NiftiScannerSpace;
  for (std::size_t i = 0; i < 3; ++i)
  {
    raw.pixdim[i + 1] = static_cast<float>(grid.spacing[i]);
    float * row = SformRows(raw)[i];
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      row[axis] = static_cast<float>(LpsSign[i] * grid.axes[axis][i] * grid.spacing[axis]);
    }
    row[3] = static_cast<float>(LpsSign[i] * FirstPoint(grid)[i]);
  }
  CopySformToQform(raw);
}

void
MoveTransforms(Nifti1Fields & raw, const Grid & grid)
{
  // ITK refuses a skewed sform, and ITK 5.2 some oblique ones, unless there is a qform to fall back on.
  if (raw.qform_code <= 0 && IsOblique(grid))
  {
    CopySformToQform(raw);
  }

  const Index & start = grid.box.start;
  const auto    offsetOfStart = [&](const float * row) {
    return static_cast<float>(double{ row[0] } * start[0] + double{ row[1] } * start[1] + double{ row[2] } * start[2] +
                              row[3]);
  };
  const Affine                 qform = GetQform(raw);
  const std::array<float *, 3> qformOffsets{ &raw.qoffset_x, &raw.qoffset_y, &raw.qoffset_z };
  for (std::size_t i = 0; i < 3; ++i)
  {
    *qformOffsets[i] = offsetOfStart(qform.m[i]);
    SformRows(raw)[i][3] = offsetOfStart(SformRows(raw)[i]);
  }
}

} // namespace dexel::io
