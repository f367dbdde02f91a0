// Builds the one or two morphologies of an offset from a step, and checks the faces of a shell.
#include "Steps/dexelOffsetPlan.h"

#include "Labels/dexelOperate.h"
#include "dexelOperationTable.h"
#include "dexelSides.h"

#include <cmath>

namespace dexel::detail
{
namespace
{

/** Returns a face of a shell as six lengths, whichever way it was given. */
Margins
ToSides(double offset, const std::optional<Margins> & margins)
{
  return margins.value_or(Margins{ offset, offset, offset, offset, offset, offset });
}

/** Returns the dilation or erosion that moves a surface to a face of a shell. */
Morphology
MoveToFace(Morphology morphology, Margins face)
{
  bool inward = false;
  bool outward = false;
  for (const PatientSide & side : PatientSides)
  {
    double & length = face.*side.margin;
    inward = inward || length < 0;
    outward = outward || length > 0;
    length = std::abs(length);
  }
  if (inward && outward)
  {
    throw Error("the margins of one face of a shell must all lie outside or all inside; give them one sign");
  }
  morphology.operation = inward ? Operation::Erode : Operation::Dilate;
  morphology.shape = Shape::FromMargins(face);
  return morphology;
}

void
RequireInOrder(const Margins & from, const Margins & to)
{
  bool anyWall = false;
  for (const PatientSide & side : PatientSides)
  {
    if (from.*side.margin > to.*side.margin)
    {
      throw Error(Text("the inner face of the shell lies beyond the outer one toward ",
                       side.letter,
                       "; a side that is left out is 0"));
    }
    anyWall = anyWall || from.*side.margin < to.*side.margin;
  }
  if (!anyWall)
  {
    throw Error("the two faces of the shell are the same; move the outer one further out");
  }
}

} // namespace

bool
IsNothing(const Shape & shape)
{
  const Radii radii = shape.Resolve({});
  return radii.lower == Vector{} && radii.upper == Vector{};
}

std::optional<Morphology>
OffsetPlan::FindMargin() const
{
  if (outer.operation == Operation::Shell && outer.to > 0)
  {
    Morphology dilation;
    dilation.shape = Shape::Ball(outer.to);
    return dilation;
  }
  const bool isRing = inner && outer.operation == Operation::Dilate && !IsNothing(outer.shape);
  if (isRing || (!inner && (outer.operation == Operation::Dilate || outer.operation == Operation::Erode)))
  {
    return outer;
  }
  return std::nullopt;
}

Box
OffsetPlan::FindGrowth(const Box & bounds, const Grid & grid) const
{
  return IsByVoxelCentres() ? GrowthOf(bounds, grid, outer) : MeasuredGrowthOf(bounds, grid, outer, measuring);
}

OffsetPlan
PlanOffset(const Step & step)
{
  OffsetPlan plan{ step.morphology };
  plan.outer.operation = GetOperation(step.operation).offset.value();
  plan.outer.labels.clear();
  plan.outer.binary = false;
  plan.outer.mask.reset();
  plan.measuring.fromSurface = step.measure == Measure::Surface;
  plan.measuring.roundOutward = step.rounding == Rounding::Outward;

  if (plan.outer.operation == Operation::Shell && (step.fromMargins || step.toMargins))
  {
    const Margins from = ToSides(step.morphology.from, step.fromMargins);
    const Margins to = ToSides(step.morphology.to, step.toMargins);
    RequireInOrder(from, to);
    plan.inner = MoveToFace(plan.outer, from);
    plan.outer = MoveToFace(plan.outer, to);
  }
  RequireValid(plan.outer);
  return plan;
}

} // namespace dexel::detail
