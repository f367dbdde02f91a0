// The margin that is reported is measured on the result. The notes that every call can give follow from the grid alone,
// so that they cost no time.
#include "Steps/dexelMarginNotes.h"

#include "Labels/dexelOperate.h"
#include "Margins/dexelDeliveredMargins.h"
#include "Margins/dexelPatientSides.h"
#include "Operations/dexelLabelQueries.h"
#include "Solids/dexelSolidData.h"
#include "Support/dexelVectorMath.h"
#include "dexelSides.h"

#include <utility>

namespace dexel::detail
{
namespace
{

constexpr Box OneVoxel{ {}, { 1, 1, 1 } };

/** Returns the box to which a shape dilates one voxel at index zero. */
Box
FindReach(const Shape & shape, const Grid & grid)
{
  Morphology dilation;
  dilation.shape = shape;
  return GrowthOf(OneVoxel, grid, dilation);
}

bool
IsShell(const OffsetPlan & plan)
{
  return plan.inner || plan.outer.operation == Operation::Shell;
}

/** Returns whether an offset between voxel centres changes nothing, because its length reaches no other voxel. A shell
 * still has its other face. */
bool
IsTooSmall(const OffsetPlan & plan, const Grid & grid)
{
  return plan.IsByVoxelCentres() && !IsShell(plan) && FindReach(plan.outer.shape, grid) == OneVoxel &&
         !IsNothing(plan.outer.shape);
}

/** Returns the box to which one voxel at index zero grows. A surface is taken to lie half a step from its centre, as it
 * does on average. */
Box
FindUsualGrowth(OffsetPlan plan, Grid grid)
{
  const bool fromSurface = std::exchange(plan.measuring.fromSurface, false);
  if (plan.measuring.roundOutward || !fromSurface)
  {
    return plan.FindGrowth(OneVoxel, grid);
  }
  grid.spacing = 0.5 * grid.spacing;
  Box growth = plan.FindGrowth(OneVoxel, grid);
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t halfStepsBelow = -growth.start[axis];
    const std::int64_t halfStepsAbove = growth.size[axis] - 1 - halfStepsBelow;
    growth.start[axis] = -((halfStepsBelow + 1) / 2);
    growth.size[axis] = (halfStepsAbove + 1) / 2 + 1 - growth.start[axis];
  }
  return growth;
}

/** Returns the side of the patient toward which an axis of the grid rises, or falls. */
const PatientSide &
FindSide(const Grid & grid, int axis, bool rising)
{
  const int  patientAxis = NearestPatientAxes(grid)[axis];
  const bool flipped = grid.axes[axis][patientAxis] < 0;
  return PatientSides[2 * patientAxis + (rising == flipped ? 1 : 0)];
}

/** Returns the margin that a reach delivers toward each side. */
Margins
ToMargins(const Box & reach, const Grid & grid)
{
  Margins margins;
  for (int axis = 0; axis < 3; ++axis)
  {
    const bool   exists = axis < static_cast<int>(grid.dimension);
    const double step = exists ? grid.spacing[axis] : std::numeric_limits<double>::quiet_NaN();
    margins.*FindSide(grid, axis, false).margin = static_cast<double>(-reach.start[axis]) * step;
    margins.*FindSide(grid, axis, true).margin = static_cast<double>(reach.start[axis] + reach.size[axis] - 1) * step;
  }
  return margins;
}

/** Gives a note for each axis along which a side was given a length and gets nothing. */
void
NoteUnchangedSides(const Margins & asked, const Margins & reached, const Grid & grid, bool canRound, const Task & task)
{
  for (int axis = 0; axis < static_cast<int>(grid.dimension); ++axis)
  {
    std::string sides;
    for (const bool rising : { true, false })
    {
      const PatientSide & side = FindSide(grid, axis, rising);
      if (asked.*side.margin > 0 && reached.*side.margin == 0)
      {
        sides += Text(sides.empty() ? "" : " or ", side.letter);
      }
    }
    if (sides.empty())
    {
      continue;
    }
    Message note = Compose("short-margin",
                           "the distance reaches no other voxel toward ",
                           sides,
                           ", where they are ",
                           grid.spacing[axis],
                           " mm apart, so that side stays as it is");
    if (canRound)
    {
      note =
        Compose(note.GetCode(), note, "; ", OptionName{ "round", "outward" }, " never delivers less than was asked");
    }
    task.Note(note);
  }
}

} // namespace

void
CheckReach(const OffsetPlan & plan, const Grid & grid, const Wanted & wanted, JobLog & log, const Task & task)
{
  const std::optional<Morphology> margin = plan.FindMargin();
  if (!plan.IsByVoxelCentres() || (IsShell(plan) && !margin))
  {
    return;
  }
  const Shape & shape = margin ? margin->shape : plan.outer.shape;
  if (IsTooSmall(plan, grid))
  {
    task.Note("distance-too-small",
              "the distance reaches no other voxel, so it changes nothing; lengths are millimetres, not voxels");
    return;
  }
  // For planning, the log gives a fuller note. Opening or closing within thick slices by a ball is common, and meant.
  if (margin ? !wanted.forPlanning : !IsBall(shape.Resolve({})))
  {
    const Margins reached = ToMargins(FindReach(shape, grid), grid);
    NoteUnchangedSides(AskedMargins(shape, grid), reached, grid, margin && log.CanRound(), task);
  }
}

void
CheckEdges(const OffsetPlan & plan, const LabelData & acting, const Box & output, const VoxelCall & call)
{
  if (!call.log.KnowsEdges() || call.second)
  {
    return;
  }
  Grid part = acting.grid;
  part.box = output;
  const Box whole = call.log.GetWholeGrid(part).box;

  // These are the voxels whose growth stays within the whole.
  const Box reach = FindUsualGrowth(plan, acting.grid);
  Box       safe = whole;
  for (int axis = 0; axis < 3; ++axis)
  {
    safe.start[axis] -= reach.start[axis];
    safe.size[axis] -= reach.size[axis] - 1;
  }
  if (!ReachesOutside(acting, safe, call.task.Aside()))
  {
    return;
  }
  const std::optional<Box> & limit = call.wanted.limit;
  if (limit && (call.step.pad || Enclose(whole, *limit) == whole))
  {
    call.task.Note("cut-off", "growth was cut off at the edge of the scan, beyond which the output can hold nothing");
  }
  else
  {
    call.task.Note("cut-off", "growth was cut off at the edge of the image; ", OptionName{ "pad" }, " keeps it");
  }
}

void
RecordMargin(const OffsetPlan & plan, const LabelData & before, const LabelData & after, const VoxelCall & call)
{
  const std::optional<Morphology> margin = plan.FindMargin();
  const bool                      isJudged = !plan.IsByVoxelCentres() || call.wanted.forPlanning;
  if (!margin || (!isJudged && !call.wanted.reportsMargin))
  {
    return;
  }
  const Grid & grid = before.grid;
  OffsetPlan   growth{ {}, {}, plan.measuring };
  growth.outer.shape = margin->shape;

  MarginOrder order{ AskedMargins(margin->shape, grid) };

  // A distance that is too small has a note of its own.
  order.isJudged = isJudged && !IsTooSmall(plan, grid);
  if (!plan.measuring.roundOutward)
  {
    order.rounding = ToMargins(Radii{ grid.spacing, grid.spacing }, grid);
  }

  MarginLog & log = call.log.GetMargins();
  const Task  aside = call.task.Aside();
  if (!call.log.KnowsEdges())
  {
    // The edges of a chunk would seem to stop the margin.
    log.Record(order, { { 0, ToMargins(FindUsualGrowth(growth, grid), grid) } });
    return;
  }
  if (margin->operation == Operation::Erode)
  {
    log.Record(order, MeasureShrinkage(before, after, margin->border, aside));
    return;
  }
  growth.measuring.fromSurface = false;
  order.unhindered = ToMargins(growth.FindGrowth(OneVoxel, grid), grid);
  if (call.log.HasParts())
  {
    log.RecordPartOfGrowth(order, before, after, aside);
  }
  else
  {
    log.Record(order, MeasureGrowth(before, after, aside));
  }
}

} // namespace dexel::detail
