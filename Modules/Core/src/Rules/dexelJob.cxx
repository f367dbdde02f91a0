// How labels are chosen, merged, masked and put back around each operation, and the notes that come of it.
#include "Labels/dexelOperate.h"
#include "Pieces/dexelCleaning.h"
#include "Rules/dexelPlacement.h"
#include "Rules/dexelPolicy.h"
#include "Rules/dexelQuestions.h"
#include "Solids/dexelSolidData.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

namespace dexel::detail
{
namespace
{

constexpr const char * NegativeNote =
  "the image holds negative values, as a CT or an \"ignore\" mark does, and each is taken as a label; choose labels "
  "with --label, or make a mask with --threshold";

/** The voxels whose growth stays within `whole`. */
Box
SafeBox(Box whole, const Grid & grid, const Morphology & morphology)
{
  const Box reach = GrowthOf({ {}, { 1, 1, 1 } }, grid, morphology);
  for (int axis = 0; axis < 3; ++axis)
  {
    whole.start[axis] -= reach.start[axis];
    whole.size[axis] -= reach.size[axis] - 1;
  }
  return whole;
}

/** Notes a shape that reaches no other voxel, as when its radius was meant in voxels, and a side that was given a
 * length of its own and gains nothing. A ball that stays within thick slices is common, and meant. */
void
NoteTooSmall(const Morphology & morphology, const Grid & grid, const Context & context)
{
  Morphology dilation;
  dilation.shape = morphology.shape;
  const Box   voxel{ {}, { 1, 1, 1 } };
  const Box   reach = GrowthOf(voxel, grid, dilation);
  const Radii given = morphology.shape.Resolve({});
  if (reach == voxel && !(IsBall(given) && given.lower[0] == 0))
  {
    Note(context,
         "distance-too-small",
         "the distance reaches no other voxel, so it changes nothing; lengths are millimetres, not voxels");
    return;
  }
  if (IsBall(given))
  {
    return;
  }
  const Radii              radii = morphology.shape.Resolve(grid);
  const std::array<int, 3> patientAxes = NearestPatientAxes(grid);
  for (int axis = 0; axis < 3; ++axis)
  {
    const int   patient = patientAxes[axis];
    const bool  flipped = grid.axes[axis][patient] < 0;
    std::string sides;
    for (const bool upper : { true, false })
    {
      if ((upper ? radii.upper : radii.lower)[axis] > 0 && reach.start[axis] + (upper ? reach.size[axis] - 1 : 0) == 0)
      {
        sides += Text(sides.empty() ? "" : " or ", (upper != flipped ? "LPS" : "RAI")[patient]);
      }
    }
    if (!sides.empty())
    {
      Note(context,
           "side-unchanged",
           Text("the distance reaches no other voxel toward ",
                sides,
                ", where they are ",
                grid.spacing[axis],
                " mm apart, so that side stays as it is"));
    }
  }
}

/** Adds where each label of a result has gone that `before` had not. */
template <typename TGains>
void
CountGains(const LabelData & result,
           const LabelData & before,
           const LabelData & rest,
           TGains &          gains,
           const Task &      task)
{
  const LabelData gained = Restrict(result, *GetMask(before, task), Boolean::Difference, task);
  for (const LabelSummary & summary : Summarize(gained, task))
  {
    gains[summary.label].free += summary.voxels;
  }
  for (const LabelSummary & summary :
       Summarize(Restrict(gained, *GetMask(rest, task), Boolean::Intersection, task), task))
  {
    gains[summary.label].free -= summary.voxels;
    gains[summary.label].blocked += summary.voxels;
  }
}

/** Whether every label acts, as it is, and everywhere. */
bool
AllAct(const Morphology & morphology)
{
  return morphology.labels.empty() && !morphology.binary && !morphology.mask;
}

Grid
SwapFirstAxes(Grid grid)
{
  std::swap(grid.box.start[0], grid.box.start[1]);
  std::swap(grid.box.size[0], grid.box.size[1]);
  std::swap(grid.spacing[0], grid.spacing[1]);
  std::swap(grid.axes[0], grid.axes[1]);
  return grid;
}

} // namespace

/** The chosen labels, the same as they act once merged, and the rest if there was a choice. */
struct Job::Parts
{
  LabelData                chosen;
  LabelData                acting;
  std::optional<LabelData> rest;

  [[nodiscard]] LabelData
  Under(const LabelData & result, const Task & task) const
  {
    return rest ? LayOver(*rest, result, task) : result;
  }
};

Combination
Combination::Of(Boolean operation, const std::vector<Label> & labels, bool binary)
{
  const bool adds = operation == Boolean::Union;
  return { operation,
           adds && !binary ? std::vector<Label>() : labels,
           adds ? labels : std::vector<Label>(),
           binary,
           binary ? 1 : 0 };
}

Context
Job::Once(const Context & context)
{
  return { context.threads, context.progress, {}, [this, &context](const Message & note) {
            if (m_Said.insert(note.GetText()).second)
            {
              Note(context, note);
            }
          } };
}

void
Job::Assume(const std::vector<Label> & labels)
{
  m_Present.insert(labels.begin(), labels.end());
}

void
Job::Want(const std::vector<Label> & labels, const LabelData & data)
{
  if (Watches() && !labels.empty())
  {
    m_Wanted.insert(m_Wanted.end(), labels.begin(), labels.end());

    m_Type = data.type;
    Assume(data.rays ? ListLabels(*data.rays, data.type) : std::vector<Label>(IsEmpty(data) ? 0 : 1, data.label));
  }
}

Job::Parts
Job::Split(const Labels & input, const std::vector<Label> & labels, bool binary, const Context & context)
{
  const Task        task = Task(context).Part(0, 0);
  const LabelData & all = LabelData::Of(input);
  Parts             parts{ all, all, std::nullopt };
  if (!labels.empty())
  {
    parts.acting = parts.chosen = detail::Choose(all, labels, Boolean::Intersection, task);
    parts.rest = detail::Choose(all, labels, Boolean::Difference, task);
  }
  else if (Watches() && HoldsNegative(all))
  {
    task.Note("negative-values", NegativeNote);
  }
  if (binary)
  {
    parts.acting = parts.acting.With(GetMask(parts.acting, task), 1);
    if (parts.rest && !IsEmpty(detail::Choose(*parts.rest, { 1 }, Boolean::Intersection, task)))
    {
      task.Note("label-shared", "label 1 was not chosen, but the merged labels now share its value");
    }
  }
  return parts;
}

Labels
Job::TakeOperand(const Labels & operand, const Grid & grid, const char * name, const Context & context)
{
  const LabelData & data = LabelData::Of(operand);
  const Grid &      whole = m_Whole ? *m_Whole : grid;
  try
  {
    if (CountVoxels(whole.box) > 0 && CountVoxels(Overlap(FindPlacement(whole, data.grid).box, data.grid.box)) == 0 &&
        CountVoxels(data.grid.box) > 0)
    {
      Note(context, "outside-image", Text(name, " lies wholly outside the image"));
    }
    return Place(data, grid, Task(context).Part(0, 0)).ToLabels();
  }
  catch (const Error & error)
  {
    throw Error(Text(name, " does not fit the image: ", error.what()));
  }
}

Labels
Job::Deliver(const Labels & result, const Context & context)
{
  if (Watches() && m_Empty.value_or(true))
  {
    m_Empty = IsEmpty(LabelData::Of(result));
  }
  Task(context).Report(1);
  return result;
}

Job::Parts
Job::Begin(const Labels & input, const Morphology & morphology, const Box & output, const Context & context)
{
  Parts parts = Split(input, morphology.labels, morphology.binary, context);
  Want(morphology.labels, parts.chosen);
  if (Watches() && morphology.operation != Operation::Shell)
  {
    NoteTooSmall(morphology, input.GetGrid(), context);
  }
  if (Watches() && m_Edges && !morphology.mask &&
      Escapes(
        parts.acting, SafeBox(m_Whole ? m_Whole->box : output, input.GetGrid(), morphology), Task(context).Aside()))
  {
    Note(context, "cut-off", "growth was cut off at the edge of the image; --pad keeps it");
  }
  return parts;
}

Labels
Job::Apply(const Labels & input, const Morphology & morphology, const Box & output, const Context & context)
{
  RequireValid(morphology);
  const Context once = Once(context);
  const Task    task(once);
  const Task    aside = task.Part(0, 0);
  const Grid &  grid = input.GetGrid();
  const Parts   parts = Begin(input, morphology, output, once);

  SharedBits mask;
  if (morphology.mask)
  {
    const Labels placed = TakeOperand(*morphology.mask, grid, "the mask", once);
    if (Watches() && HoldsNegative(LabelData::Of(placed)))
    {
      task.Note("negative-values",
                "the mask holds negative values, as a CT does, and they allow changes as any but zero do");
    }
    mask = GetMask(Reframe(LabelData::Of(placed), output, aside), aside);
  }

  LabelData result = Reframe(Operate(parts.acting, morphology, Enclose(grid.box, output), task), output, aside);
  if (parts.rest)
  {
    const LabelData rest = Reframe(*parts.rest, output, aside);
    if (Watches() && !morphology.overwrite && morphology.operation != Operation::Erode &&
        morphology.operation != Operation::Open)
    {
      CountGains(result, Reframe(parts.acting, output, aside), rest, m_Gains, aside);
    }
    result = morphology.overwrite ? LayOver(result, rest, aside) : LayOver(rest, result, aside);
  }
  if (mask)
  {
    const LabelData unchanged = Reframe(parts.Under(parts.acting, aside), output, aside);
    result = LayOver(Restrict(result, *mask, Boolean::Intersection, aside),
                     Restrict(unchanged, *mask, Boolean::Difference, aside),
                     aside);
  }
  return Deliver(result.ToLabels(), once);
}

std::pair<Labels, bool>
Job::ReadOrApply(const ConstPixels & pixels,
                 const Grid &        grid,
                 Reading             reading,
                 const Morphology &  morphology,
                 const Box &         output,
                 const Context &     context)
{
  RequireValid(morphology);
  const Context once = Once(context);
  const Task    task(once);
  const Task    rest = task.Part(0.25, 1);
  reading.frontEnd = m_FrontEnd;
  reading.choosing = !morphology.labels.empty();
  PixelReader           reader(reading);
  std::optional<Labels> input = reader.ReadOne(pixels, grid, task.Part(0, 0.25).ToContext());
  if (!input && AllAct(morphology))
  {
    bool negative = false;
    if (const auto result = OperateOnPixels(pixels, grid, morphology, negative, rest))
    {
      if (Watches())
      {
        negative ? task.Note("negative-values", NegativeNote) : reader.Sample(pixels, grid);
      }
      reader.Report(once);
      return { Deliver(Reframe(*result, output, task.Aside()).ToLabels(), once), true };
    }
  }
  input = input ? input : reader.ReadSeveral(pixels, grid, rest.Part(0, 0.2).ToContext());
  reader.Report(once);
  return { *input, false };
}

Labels
Job::ApplyToPixels(const ConstPixels & pixels,
                   const Grid &        grid,
                   Reading             reading,
                   const Morphology &  morphology,
                   const Box &         output,
                   const Context &     context)
{
  const auto [labels, done] = ReadOrApply(pixels, grid, reading, morphology, output, context);
  return done ? labels : Apply(labels, morphology, output, Task(context).Part(0.4, 1).ToContext());
}

void
Job::ApplyInto(const ConstPixels & pixels,
               const Grid &        grid,
               const Reading &     reading,
               const Morphology &  morphology,
               const Box &         output,
               const Pixels &      result,
               Buffer              buffer,
               const Context &     context)
{
  const Task task(context);
  const bool whole = AllAct(morphology) && output == grid.box;
  const bool direct = whole && CanOperateInto(morphology, result.type);
  auto [labels, done] = ReadOrApply(pixels, grid, reading, morphology, output, task.Part(0, 0.8).ToContext());
  if (!done && direct && LabelData::Of(labels).rays)
  {
    const Context rest = task.Part(0.32, 1).ToContext();
    const Context once = Once(rest);
    OperateInto(Begin(labels, morphology, output, once).acting, morphology, result, buffer, Task(once));
    // The result of a dilation or a closing is empty just when its input is.
    Deliver(labels, once);
    return;
  }
  labels = done ? labels : Apply(labels, morphology, output, task.Part(0.32, 0.8).ToContext());
  labels.ToPixels(result, buffer, task.Part(0.8, 1).ToContext());
}

Labels
Job::Combine(const Labels & a, const Labels & b, const Combination & combination, const Context & context)
{
  const Context once = Once(context);
  const Task    task(once);
  const Task    aside = task.Part(0, 0);
  const Parts   parts = Split(a, combination.labelsOfA, combination.binary, once);
  const Labels  chosen = b.Select(combination.labelsOfB, aside.ToContext());
  const bool    adds = combination.operation == Boolean::Union;
  adds ? Want(combination.labelsOfB, LabelData::Of(chosen)) : Want(combination.labelsOfA, parts.chosen);
  if (Watches() && HoldsNegative(LabelData::Of(chosen)) && combination.labelsOfB.empty())
  {
    task.Note("negative-values",
              "the second image holds negative values, as a CT does, and all but zero are taken as labels; "
              "--threshold-b makes a mask of it");
  }

  LabelData other = LabelData::Of(TakeOperand(chosen, a.GetGrid(), "the second image", once));
  if (!adds)
  {
    return Deliver(
      parts.Under(Restrict(parts.acting, *GetMask(other, aside), combination.operation, task), aside).ToLabels(), once);
  }
  if (Escapes(LabelData::Of(chosen), FindPlacement(m_Whole ? *m_Whole : a.GetGrid(), b.GetGrid()).box, aside))
  {
    task.Note("cut-off", "the second image reaches past the grid of the first, and was cut off there");
  }
  other = combination.into != 0 ? other.With(GetMask(other, aside), combination.into) : other;
  return Deliver(parts.Under(LayOver(parts.acting, other, task), aside).ToLabels(), once);
}

Labels
Job::Choose(const Labels & input, const std::vector<Label> & labels, bool binary, const Context & context)
{
  const Labels chosen =
    labels.empty() ? Split(input, {}, false, Once(context)).chosen.ToLabels() : input.Select(labels, Quietly(context));
  Want(labels, LabelData::Of(chosen));
  return Deliver(binary ? chosen.Merge(1, Quietly(context)) : chosen, context);
}

Labels
Job::RemoveIslands(const Labels &             input,
                   const Islands &            islands,
                   const Context &            context,
                   const std::array<int, 3> & order)
{
  RequireValid(islands);
  const Task  task(context);
  const Parts parts = Split(input, islands.labels, islands.binary, Once(context));
  Want(islands.labels, parts.chosen);
  return Deliver(parts.Under(KeepPieces(parts.acting, islands, order, task), task.Part(1, 1)).ToLabels(), context);
}

Labels
Job::FillHoles(const Labels & input, const Holes & holes, const Context & context)
{
  RequireValid(holes);
  const Task  task(context);
  const Task  aside = task.Part(0, 0);
  const Parts parts = Split(input, holes.labels, holes.binary, Once(context));
  Want(holes.labels, parts.chosen);
  const Grid & grid = input.GetGrid();
  if (holes.perSlice && grid.dimension == 2)
  {
    throw Error("--per-slice is for 3-D images, and this one is a single slice; leave it out");
  }
  if (holes.perSlice != 0)
  {
    return Deliver(parts.Under(FillCavities(parts.acting, holes, task), aside).ToLabels(), context);
  }
  // Slices across the rays are filled with the rays along another axis.
  Holes turned = holes;
  turned.perSlice = 1;
  const LabelData filled = FillCavities(Place(parts.acting, SwapFirstAxes(grid), aside), turned, task);
  return Deliver(parts.Under(Place(filled, grid, aside), aside).ToLabels(), context);
}

void
Job::Finish(const Context & context)
{
  ReportAbsent(m_Wanted, m_Present, m_Type, m_FrontEnd, context);
  for (const auto & [label, gain] : m_Gains)
  {
    if (gain.blocked > 9 * gain.free)
    {
      Note(context,
           "no-room",
           Text("label ",
                ToText(label, m_Type),
                " has ",
                gain.free > 0 ? "hardly any" : "no",
                " room to grow, as labels that were not chosen are in the way; --overwrite lets it grow over them"));
    }
  }
  if (m_Empty.value_or(false))
  {
    Note(context, "empty-result", "the result is empty");
  }
}

} // namespace dexel::detail
