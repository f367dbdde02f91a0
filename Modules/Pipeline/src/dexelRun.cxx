// Chooses the route of a step from the kinds of its inputs and of the wanted output.
#include "dexelRun.h"

#include "Routes/dexelRoutes.h"
#include "Steps/dexelUnevenDilation.h"
#include "dexelOptionTable.h"

namespace dexel::detail
{
namespace
{

bool
GoesByWayOfSurfaces(const Request & request)
{
  const Inputs & inputs = request.inputs;
  const bool     meshIn = std::holds_alternative<SharedMesh>(inputs.first) ||
                      (inputs.second && std::holds_alternative<SharedMesh>(*inputs.second));
  const bool surfaceOut = request.wanted.kind == ValueKind::Mesh || request.wanted.kind == ValueKind::Solid;
  return meshIn || surfaceOut || request.operation.onVoxels == nullptr;
}

/** Returns the ids of the request's options that have a meaning on voxels alone. */
std::vector<const char *>
ListVoxelOptions(const Request & request)
{
  const Companions &        companions = request.inputs.companions;
  std::vector<const char *> ids;
  for (const auto & [id, isSet] : { std::pair{ "barrier", companions.barrier.has_value() },
                                    std::pair{ "radius-map", companions.radiusMap.has_value() },
                                    std::pair{ "seeds", companions.seeds.has_value() },
                                    std::pair{ "drop-border", request.step.dropsBorderPieces } })
  {
    if (isSet)
    {
      ids.push_back(id);
    }
  }
  return ids;
}

/** Throws Error unless those options can be heeded. */
void
RequireVoxelOptionsApply(const std::vector<const char *> & ids, const Request & request)
{
  const Value & first = request.inputs.first;
  const bool    meshIn = std::holds_alternative<SharedMesh>(first) || std::holds_alternative<Solid>(first);
  const bool    meshOut = request.wanted.kind == ValueKind::Mesh || request.wanted.kind == ValueKind::Solid;
  for (const char * id : ids)
  {
    RequireApplies(id, { !meshIn, meshIn, meshOut }, request.log.GetFrontEnd(), request.task.Aside().ToContext());
  }
  if (IsUneven(request.inputs.companions))
  {
    RequireValidUneven(request.step, request.inputs.companions);
  }
}

/** Makes a structure set count by its voxels alone, with a note where its contours would otherwise be worked on. */
void
KeepToVoxels(Request & request, const char * optionId)
{
  const bool hadContours = ForgetContours(request.inputs.first);
  if (hadContours && request.wanted.holdsContours && request.step.measure != Measure::Voxels)
  {
    request.task.Note(
      "by-voxels", OptionName{ optionId }, " works on voxels, so the contours of the result follow the scan's voxels");
  }
}

Result
FollowRoute(Request & request)
{
  const std::vector<const char *> voxelOptions = ListVoxelOptions(request);
  RequireVoxelOptionsApply(voxelOptions, request);
  if (request.operation.compare != nullptr)
  {
    return RunComparison(request);
  }
  if (request.operation.toMap != nullptr)
  {
    return RunToMap(request);
  }
  if (request.operation.onSurface == nullptr)
  {
    RequireVoxels(request.inputs.first, request.step);
    ForgetContours(request.inputs.first);
  }
  if (std::holds_alternative<Solid>(request.inputs.first))
  {
    return RunOnSolid(request);
  }
  if (!voxelOptions.empty())
  {
    KeepToVoxels(request, voxelOptions.front());
  }
  if (std::optional<Result> result = TryOnContours(request))
  {
    return *result;
  }
  if (GoesByWayOfSurfaces(request))
  {
    return RunOnSurfaces(request);
  }
  if (request.wanted.kind == ValueKind::Segmentation)
  {
    assert(!request.operation.renumbers);
    return RunOnSegments(request);
  }
  if (std::optional<Result> result = TryOnPixels(request))
  {
    return *result;
  }
  return RunOnImage(request);
}

} // namespace

Job::Job(FrontEnd frontEnd, const std::optional<Grid> & whole)
  : m_Log(std::make_shared<JobLog>(frontEnd, whole))
{}

Result
Job::Run(const Step & step, const Inputs & inputs, const Wanted & wanted, const Context & context)
{
  RequireValidStep(step);
  const Task task(m_Log->NotingOnce(context));
  Request    request{ step, GetOperation(step.operation), inputs, wanted, *m_Log, task };
  if (const auto * segmentation = std::get_if<Segmentation>(&inputs.first); segmentation && segmentation->fromDicom)
  {
    request.wanted.forPlanning = true;
  }
  assert(inputs.second || !request.operation.boolean);
  Result result = FollowRoute(request);
  task.Report(1);
  return result;
}

void
Job::IgnoreEdges()
{
  m_Log->IgnoreEdges();
}

void
Job::Finish(const Context & context)
{
  m_Log->Finish(m_Log->NotingOnce(context));
}

std::optional<DeliveredMargin>
Job::GetDeliveredMargin() const
{
  return m_Log->GetMargins().GetDelivered();
}

Result
RunJob(FrontEnd frontEnd, const Step & step, const Inputs & inputs, const Wanted & wanted, const Context & context)
{
  Job    job(frontEnd);
  Result result = job.Run(step, inputs, wanted, context);
  job.Finish(context);
  return result;
}

} // namespace dexel::detail
