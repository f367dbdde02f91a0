// Chooses the route of a step from the kinds of its inputs and of the wanted output.
#include "dexelRun.h"

#include "Routes/dexelRoutes.h"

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

Result
FollowRoute(Request & request)
{
  if (request.operation.toMap != nullptr)
  {
    return RunToMap(request);
  }
  if (std::holds_alternative<Solid>(request.inputs.first))
  {
    return RunOnSolid(request);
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
  return m_Log->GetDeliveredMargin();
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
