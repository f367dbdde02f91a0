// Shares the free space among the segments of several layers.
//
// The step runs on each layer alone, which gives that layer's claims on the background. Within one layer the step has
// settled which label is nearest. Where the claims of two layers meet, the two segments concerned are put into one
// image and dilated, since a dilation gives each voxel its nearest label.
#include "dexelExclusiveLayers.h"

#include "Support/dexelTask.h"
#include "dexelOperationTable.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace dexel::detail
{
namespace
{

/** Returns the dilation whose distances decide between two segments: that by the step's own shape, if it has one. */
Step
MakeDecidingDilation(const Step & step, const Grid & grid)
{
  Step dilation{ NameOffset(Operation::Dilate) };
  dilation.measure = step.measure;
  dilation.rounding = step.rounding;

  const std::optional<Operation> offset = GetOperation(step.operation).offset;
  if (offset && offset != Operation::Shell)
  {
    dilation.morphology.shape = step.morphology.shape;
  }
  else if (offset && !step.toMargins)
  {
    dilation.morphology.shape = Shape::Ball(std::max(step.morphology.to, 0.0));
  }
  else
  {
    // A filled hole may lie at any distance from its segment, so the ball reaches across the whole image.
    const auto length = [&](int axis) { return static_cast<double>(grid.box.size[axis]) * grid.spacing[axis]; };
    dilation.morphology.shape = Shape::Ball(std::hypot(length(0), length(1), length(2)));
  }
  return dilation;
}

/** The background voxels that segments have gained so far, each with the label of the nearest that has claimed it. */
class SharedBackground
{
public:
  SharedBackground(FrontEnd frontEnd, const Step & step, const std::vector<Labels> & layers, const Context & context)
    : m_FrontEnd(frontEnd)
    , m_Dilation(MakeDecidingDilation(step, layers[0].GetGrid()))
    , m_Layers(layers)
    , m_Context(context)
    , m_Occupied(layers[0])
    , m_Gains(Combine(layers[0], layers[0], Boolean::Difference, context))
  {
    for (std::size_t layer = 0; layer < layers.size(); ++layer)
    {
      RequireSameVoxels(layers[0].GetGrid(), layers[layer].GetGrid());
      m_Occupied = Combine(m_Occupied, layers[layer], Boolean::Union, context);
      for (const LabelSummary & summary : layers[layer].Summarize(context))
      {
        if (!m_LayerOfLabel.emplace(summary.label, layer).second)
        {
          throw Error(Text("label ", summary.label, " is in two layers; give each segment a label of its own"));
        }
      }
    }
  }

  /** Takes in the result of the step on one layer. */
  void
  Claim(const Labels & result)
  {
    const Labels claims = Combine(result, m_Occupied, Boolean::Difference, m_Context);

    // A union keeps the labels of its first operand, so the earlier claim stands unless it is decided otherwise.
    Labels       gains = Combine(m_Gains, claims, Boolean::Union, m_Context);
    const Labels contested = Combine(m_Gains, claims, Boolean::Intersection, m_Context);
    for (const LabelSummary & holder : contested.Summarize(m_Context))
    {
      const Labels held = contested.Select({ holder.label }, m_Context);
      const Labels challenges = Combine(claims, held, Boolean::Intersection, m_Context);
      for (const LabelSummary & challenger : challenges.Summarize(m_Context))
      {
        const Labels nearest = FindNearer(holder.label, challenger.label, challenger.bounds);
        const Labels disputed = challenges.Select({ challenger.label }, m_Context);
        const Labels won =
          Combine(disputed, nearest.Select({ challenger.label }, m_Context), Boolean::Intersection, m_Context);
        gains = Combine(won, gains, Boolean::Union, m_Context);
      }
    }
    m_Gains = gains;
  }

  /** Returns `kept`, which is what a layer has not lost, together with all that its segments have gained. */
  [[nodiscard]] Labels
  AddGains(const Labels & kept, std::size_t layer) const
  {
    std::vector<Label> labels;
    for (const auto & [label, itsLayer] : m_LayerOfLabel)
    {
      if (itsLayer == layer)
      {
        labels.push_back(label);
      }
    }
    // Select would take an empty list to mean all labels.
    if (labels.empty())
    {
      return kept;
    }
    return Combine(kept, m_Gains.Select(labels, m_Context), Boolean::Union, m_Context);
  }

private:
  /** Returns the voxels of `box`, each with the label of the nearer of two segments, if one of them is in reach. */
  [[nodiscard]] Labels
  FindNearer(Label a, Label b, const Box & box) const
  {
    const auto segment = [&](Label label) { return m_Layers[m_LayerOfLabel.at(label)].Select({ label }, m_Context); };
    // Where the two overlap, they are equally near to every voxel, so the lower label gets the overlap.
    const Labels both = Combine(segment(std::min(a, b)), segment(std::max(a, b)), Boolean::Union, m_Context);
    const Result result = Job(m_FrontEnd).Run(m_Dilation, { LabelImage{ both } }, { ValueKind::Image, box }, m_Context);
    return std::get<LabelImage>(result.value).labels;
  }

  FrontEnd                     m_FrontEnd;
  Step                         m_Dilation;
  const std::vector<Labels> &  m_Layers;
  Context                      m_Context;
  std::map<Label, std::size_t> m_LayerOfLabel;

  /** The voxels that were labelled in any layer before the step. */
  Labels m_Occupied;
  Labels m_Gains;
};

} // namespace

std::vector<Labels>
RunOnExclusiveLayers(FrontEnd frontEnd, const Step & step, const std::vector<Labels> & layers, const Context & context)
{
  if (GetOperation(step.operation).boolean || !step.labels.empty() || step.binary || step.pad)
  {
    throw Error("layers that share their background take no boolean, no choice of labels and no padding");
  }
  if (layers.empty())
  {
    return {};
  }

  // The sharing reports no progress and gives no notes, but it can be cancelled.
  const Task    task(context);
  const Context aside{ context.threads, task.Aside().ToContext().progress, {} };

  Job                 job(frontEnd);
  SharedBackground    background(frontEnd, step, layers, aside);
  std::vector<Labels> results;
  for (std::size_t layer = 0; layer < layers.size(); ++layer)
  {
    const Result result =
      job.Run(step, { LabelImage{ layers[layer] } }, {}, task.Step(layer, layers.size()).ToContext());
    const Labels & alone = std::get<LabelImage>(result.value).labels;
    background.Claim(alone);
    results.push_back(Combine(layers[layer], alone, Boolean::Intersection, aside));
  }
  for (std::size_t layer = 0; layer < layers.size(); ++layer)
  {
    results[layer] = background.AddGains(results[layer], layer);
  }
  job.Finish(context);
  return results;
}

} // namespace dexel::detail
