// A distance map is one distance transform of the foreground. A signed map adds a second one, of the background, which
// covers only the foreground's bounds and works in the same output.
#include "Distances/dexelDistanceMap.h"

#include "Distances/dexelDistanceSweep.h"
#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

void
MapDistance(const Labels & labels, Inside inside, float * output, const Context & context)
{
  const Task        task(context);
  const Box &       image = labels.GetGrid().box;
  const StepLengths steps(labels.GetGrid());
  const FloatRows   rows = FloatRows::Dense(output, image.size);
  const SharedBits  foreground = GetMask(LabelData::Of(labels), task.Aside());
  AdviseHugePages(output, CountVoxels(image) * sizeof(float));

  const double outsideShare = inside == Inside::Negative ? 0.7 : 1;
  SweepDistances(*foreground, steps, DistanceForm::Millimetres, rows, task.Part(0, outsideShare));
  if (inside == Inside::Negative)
  {
    const Box box = AddRim(GetBounds(*foreground, task.Aside()), image.size);
    Bits      background = Reframe(*foreground, box, task.Aside());
    Complement(background, background, task.Aside());
    SweepDistances(
      background, steps, DistanceForm::NegativeMillimetres, rows.From(box.start), task.Part(outsideShare, 1));
  }
  task.Report(1);
}

} // namespace dexel::detail
