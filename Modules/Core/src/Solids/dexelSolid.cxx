// The class Solid, and the operations that treat each of its rays alone: moving to another box, and booleans. It also
// holds the limit on the size of a lattice.
#include "Solids/dexelSolidData.h"
#include "Storage/dexelLabelData.h"
#include "Support/dexelText.h"

#include <cmath>

namespace dexel
{
namespace detail
{

const SolidData &
SolidData::Of(const Solid & solid)
{
  return *solid.m_Data;
}

Solid
SolidData::Wrap(SolidData data)
{
  return Solid(std::make_shared<const SolidData>(std::move(data)));
}

namespace
{
/** Returns whether a lattice with this spacing, over `extent` millimetres, is within the limits. */
bool
LatticeFits(const Vector & extent, double spacing)
{
  // A lattice has two nodes to spare at each end of an axis.
  constexpr double spareNodes = 4;
  Vector nodes{ extent[0] / spacing + spareNodes, extent[1] / spacing + spareNodes, extent[2] / spacing + spareNodes };
  std::sort(nodes.begin(), nodes.end());
  return spacing > 0 && nodes[2] <= MaximumAxisLength && nodes[1] * nodes[2] <= MaximumRayCount;
}

/** Returns the finest spacing that fits, among 1, 2 and 5 times a power of ten. */
double
AdviseSpacing(const Vector & extent)
{
  double powerOfTen = 1e-6;
  while (std::isfinite(powerOfTen) && !LatticeFits(extent, powerOfTen))
  {
    powerOfTen *= 10;
  }
  for (const double divisor : { 5.0, 2.0 })
  {
    if (LatticeFits(extent, powerOfTen / divisor))
    {
      return powerOfTen / divisor;
    }
  }
  return powerOfTen;
}
} // namespace

void
RequireLatticeFits(const Vector & extent, double spacing)
{
  if (std::isfinite(spacing) && LatticeFits(extent, spacing))
  {
    return;
  }
  const auto        byAxis = [](double x, double y, double z) { return Text(x, " x ", y, " x ", z); };
  const std::string size = byAxis(extent[0], extent[1], extent[2]) + " mm";
  std::string       cause = "cannot sample " + size;
  if (std::isfinite(spacing) && spacing > 0)
  {
    const std::string steps =
      byAxis(std::ceil(extent[0] / spacing), std::ceil(extent[1] / spacing), std::ceil(extent[2] / spacing));
    cause = Text("needs ", steps, " steps over ", size, ", above the limit of ", MaximumRayCount, " rays");
  }
  throw Error(
    Text("a spacing of ", spacing, " mm ", cause, "; use a spacing of ", AdviseSpacing(extent), " mm or more"));
}

SolidData
Reframe(const SolidData & solid, const Box & box, const Task & task)
{
  SolidData result{ solid.grid, {}, solid.source, solid.grow, solid.surfaces };
  result.grid.box = box;
  const auto shift = [&](int axis) { return box.start[axis] - solid.grid.box.start[axis]; };
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto along = static_cast<double>(shift(axis));
    result.rays[axis] = RealRays::Generate(
      box.size[RowAxis(axis)],
      box.size[SliceAxis(axis)],
      task.Part(axis / 3.0, (axis + 1) / 3.0),
      [&](int row, int slice, std::vector<RealRun> & runs) {
        for (const RealRun & run : solid.rays[axis].At(row + shift(RowAxis(axis)), slice + shift(SliceAxis(axis))))
        {
          Append(runs, { run.begin - along, run.end - along });
        }
      });
  }
  return result;
}

SolidData
Combine(const SolidData & a, const SolidData & b, Boolean operation, const Task & task)
{
  SolidData result{ a.grid, {}, {}, a.grow, a.surfaces };
  result.surfaces.insert(result.surfaces.end(), b.surfaces.begin(), b.surfaces.end());
  for (int axis = 0; axis < 3; ++axis)
  {
    result.rays[axis] =
      RealRays::Generate(a.rays[axis].GetRows(),
                         a.rays[axis].GetSlices(),
                         task.Part(axis / 3.0, (axis + 1) / 3.0),
                         [&](int row, int slice, std::vector<RealRun> & runs) {
                           Combine(a.rays[axis](row, slice), b.rays[axis](row, slice), operation, runs);
                           RemoveSlivers(runs);
                         });
  }
  return result;
}

void
RemoveSlivers(std::vector<RealRun> & runs)
{
  std::size_t kept = 0;
  for (const RealRun & run : runs)
  {
    if (kept > 0 && run.begin - runs[kept - 1].end < Sliver)
    {
      runs[kept - 1].end = run.end;
    }
    else if (run.end - run.begin >= Sliver)
    {
      runs[kept++] = run;
    }
  }
  runs.resize(kept);
}

} // namespace detail

using detail::SolidData;

Solid::Solid()
  : m_Data(std::make_shared<const SolidData>())
{}

Solid::Solid(std::shared_ptr<const SolidData> data)
  : m_Data(std::move(data))
{}

const Grid &
Solid::GetGrid() const
{
  return m_Data->grid;
}

bool
Solid::IsEmpty() const
{
  return detail::InsideNodes(m_Data->rays[0], GetGrid().box.size[0], detail::Task()).CountRuns() == 0;
}

double
Solid::GetVolume() const
{
  double length = 0;
  for (const detail::RealRays & rays : m_Data->rays)
  {
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      for (const detail::RealRun & run : rays.GetSlice(slice))
      {
        length += run.end - run.begin;
      }
    }
  }

  // Each of the three directions gives an estimate of the volume, and this is their mean.
  const Vector & spacing = GetGrid().spacing;
  return length / 3 * spacing[0] * spacing[1] * spacing[2];
}

Labels
Solid::ToLabels(const Context & context) const
{
  const detail::Task      task(context);
  const detail::VoxelRays nodes = detail::InsideNodes(m_Data->rays[0], GetGrid().box.size[0], task.Part(0, 0.5));
  const auto              label = [&](int row, int slice, std::vector<LabelRun> & runs) {
    for (const detail::VoxelRun & run : nodes(row, slice))
    {
      runs.push_back({ run.begin, run.end, 1 });
    }
  };
  return detail::LabelData{ GetGrid(), PixelType::UInt8, 1, nullptr, nullptr }
    .Generate(task.Part(0.5, 1), label)
    .ToLabels();
}

Solid
Combine(const Solid & a, const Solid & b, Boolean operation, const Context & context)
{
  const Grid & first = a.GetGrid();
  const Grid & second = b.GetGrid();

  // A solid that has no nodes has no lattice either, so it can be combined with any other.
  if (CountVoxels(first.box) == 0 || CountVoxels(second.box) == 0)
  {
    if (operation == Boolean::Intersection)
    {
      return {};
    }
    return operation == Boolean::Union && CountVoxels(first.box) == 0 ? b : a;
  }
  if (first.spacing != second.spacing || first.origin != second.origin || first.axes != second.axes)
  {
    throw Error(detail::Text("the solids lie on different lattices, with spacings of ",
                             first.spacing[0],
                             " and ",
                             second.spacing[0],
                             " mm; make both at the same spacing"));
  }

  const Box box = operation == Boolean::Union ? Enclose(first.box, second.box) : first.box;
  detail::RequireLatticeFits(detail::ExtentOf(box, first.spacing), first.spacing[0]);
  const detail::Task task(context);
  const SolidData    left = Reframe(SolidData::Of(a), box, task.Part(0, 0.3));
  const SolidData    right = Reframe(SolidData::Of(b), box, task.Part(0.3, 0.6));
  return SolidData::Wrap(Combine(left, right, operation, task.Part(0.6, 1)));
}

} // namespace dexel
