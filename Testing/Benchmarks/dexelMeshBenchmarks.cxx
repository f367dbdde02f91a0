// The experiments of Chen, Panozzo and Dumas on two bones, and mesh to offset mesh. plot_meshes.py draws them.
#include "../Support/dexelSharpParts.h"
#include "Cast/dexelCasting.h"
#include "Mesh/dexelTopology.h"
#include "Support/dexelText.h"
#include "Sweeps/dexelSweep.h"
#include "dexelMeasure.h"
#include "dexelSurfaces.h"

namespace
{
using namespace dexel;
using namespace dexel::detail;

const std::array<std::string, 2> Bones{ "pelvis", "mandible_closed" };
const std::array<std::string, 2> Operations{ "dilate", "erode" };

struct Experiment
{
  std::string  bone;
  std::string  operation;
  std::string  method;
  int          rays;
  double       percent;
  unsigned int threads;

  [[nodiscard]] std::string
  GetName() const
  {
    return Text(
      "Mesh/paper/", bone, '/', operation, '/', method, "/rays:", rays, "/percent:", percent, "/threads:", threads);
  }
};

void
Insert(RealRun run, std::vector<RealRun> & runs)
{
  const auto first = std::find_if(runs.begin(), runs.end(), [&](const RealRun & r) { return r.end >= run.begin; });
  const auto last = std::find_if(first, runs.end(), [&](const RealRun & r) { return r.begin > run.end; });
  if (first == last)
  {
    runs.insert(first, run);
    return;
  }
  *first = { std::min(first->begin, run.begin), std::max(last[-1].end, run.end) };
  runs.erase(first + 1, last);
}

/** The paper's baseline: each run is merged into every ray in its reach. */
RealRays
DilateByBruteForce(const RealRays & rays, double radius, const Task & task)
{
  const auto reach = static_cast<int>(radius);
  const auto fill = [&](int row, int slice, std::vector<RealRun> & runs) {
    for (int k = -reach; k <= reach; ++k)
    {
      const auto across = static_cast<int>(std::sqrt(radius * radius - k * k));
      for (int j = -across; j <= across; ++j)
      {
        for (const RealRun & run : rays.At(row + j, slice + k))
        {
          const double along = std::sqrt(std::max(radius * radius - k * k - j * j, 0.0));
          Insert({ run.begin - along, run.end + along }, runs);
        }
      }
    }
  };
  return RealRays::Generate(rays.GetRows(), rays.GetSlices(), task, fill);
}

/** One direction, from dexels to dexels. The rays run along z, and `rays` of them span the bone's longest side. */
std::function<void()>
PrepareSweep(const Experiment & experiment)
{
  const Mesh   bone = test::ReadDataStl(experiment.bone + ".stl");
  const Bounds bounds = BoundsOf(bone);
  const Vector extent = bounds.upper - bounds.lower;
  const double pitch = std::max({ extent[0], extent[1], extent[2] }) / experiment.rays;
  const double radius = Norm(extent) * experiment.percent / 100;
  const bool   erode = experiment.operation == "erode";
  const Vector room = (erode ? 0 : radius) * Vector{ 1, 1, 1 };
  const Grid   grid = LatticeOver({ bounds.lower - room, bounds.upper + room }, pitch);
  const Kernel kernel = Kernel::ForReals(Shape::Ball(radius).Resolve(grid), grid.spacing);

  return [=, rays = CastRays(bone, grid, 2, Task())] {
    const Task task(Context{ experiment.threads, {}, {} });
    const auto dilate = [&](const RealRays & seeds) {
      return experiment.method == "brute-force"
               ? DilateByBruteForce(seeds, radius / pitch, task)
               : Dilate(seeds, kernel, experiment.method == "auto" ? Method::Auto : Method::PowerDiagram, task);
    };
    const RealRun line{ -Bounds::Far, Bounds::Far };
    benchmark::DoNotOptimize(erode ? Complement(dilate(Complement(rays, line, task)), line, task) : dilate(rays));
  };
}

std::function<void()>
PrepareOffset(const std::string & bone, double offset)
{
  Morphology morphology;
  morphology.operation = offset < 0 ? Operation::Erode : Operation::Dilate;
  morphology.shape = Shape::Ball(std::abs(offset));
  return [=, mesh = Weld(test::ReadDataStl(bone + ".stl"))] { Apply(mesh, morphology, 0.2, { 2, {}, {} }); };
}

/** An everyday job on a bone, from mesh to mesh at a pitch of 0.2 mm. */
struct Job
{
  const char * name;
  Operation    operation;
  double       radius;
};

const std::array<Job, 6> Jobs{ { { "dilate 0.3", Operation::Dilate, 0.3 },
                                 { "dilate 1.5", Operation::Dilate, 1.5 },
                                 { "erode 1.5", Operation::Erode, 1.5 },
                                 { "shell 1.5", Operation::Shell, 1.5 },
                                 { "open 1", Operation::Open, 1 },
                                 { "close 2", Operation::Close, 2 } } };

/** Times a job on one thread and on two. */
void
AddScaling(const std::string & bone, const Job & job)
{
  Morphology morphology;
  morphology.operation = job.operation;
  if (job.operation == Operation::Shell)
  {
    morphology.from = -job.radius;
  }
  else
  {
    morphology.shape = Shape::Ball(job.radius);
  }
  const auto name = [=](unsigned int threads) { return Text("Mesh/jobs/", bone, '/', job.name, "/threads:", threads); };
  for (const unsigned int threads : { 1U, 2U })
  {
    measure::Add(name(threads), 3, [=]() -> std::function<void()> {
      return [=, mesh = Weld(test::ReadDataStl(bone + ".stl"))] { Apply(mesh, morphology, 0.2, { threads, {}, {} }); };
    });
  }
  measure::AddSummary([=] {
    const double speedUp = measure::Seconds(name(1)) / measure::Seconds(name(2));
    measure::Target(Text(bone, ", ", job.name, ": two threads against one"), speedUp, ">=", 1.8);
  });
}

/** Mesh to mesh by 5% of the diagonal, with `rays` across the input's longest side. */
std::function<void()>
PrepareLargeOffset(const std::string & part, const std::string & operation, int rays)
{
  const Mesh mesh =
    Weld(part == "plate" ? test::Pose(1)(test::MakeDrilledPlate(30, 12, 10, 512)) : test::ReadDataStl(part + ".stl"));
  const Bounds bounds = BoundsOf(mesh);
  const Vector extent = bounds.upper - bounds.lower;
  Morphology   morphology;
  morphology.operation = operation == "erode" ? Operation::Erode : Operation::Dilate;
  morphology.shape = Shape::Ball(0.05 * Norm(extent));
  return [=] { Apply(mesh, morphology, std::max({ extent[0], extent[1], extent[2] }) / rays, { 2, {}, {} }); };
}

void
AddLargeOffsets(const std::string & part, const std::string & operation)
{
  const auto name = [=](int rays) { return Text("Mesh/large/", part, '/', operation, "/rays:", rays); };
  for (const int rays : { 512, 1024, 2048 })
  {
    measure::Add(name(rays), 1, [=] { return PrepareLargeOffset(part, operation, rays); });
  }
  measure::AddSummary([=] {
    for (const int rays : { 1024, 2048 })
    {
      measure::Target(Text(part, ", ", operation, " by 5%, mesh to mesh: cost of doubling to ", rays, " rays"),
                      measure::Seconds(name(rays)) / measure::Seconds(name(rays / 2)),
                      "<=",
                      5);
    }
  });
}

void
AddExperiments(const std::string & bone, const std::string & operation)
{
  const auto add = [&](const char * method, int rays, double percent, unsigned int threads) {
    const Experiment experiment{ bone, operation, method, rays, percent, threads };
    const bool       quick = rays == 512 && experiment.method == "auto";
    measure::Add(experiment.GetName(), quick ? 3 : 1, [=] { return PrepareSweep(experiment); });
  };
  for (const double percent : { 2.5, 5.0 })
  {
    for (const int rays : { 512, 1024, 2048 })
    {
      add("auto", rays, percent, 1);
      add("auto", rays, percent, 2);
    }
    add("power-diagram", 512, percent, 2);
    add("brute-force", 512, percent, 2);
  }
  for (const double percent : { 1.25, 10.0 })
  {
    add("auto", 512, percent, 2);
    add("power-diagram", 512, percent, 2);
  }

  measure::AddSummary([=] {
    const auto   name = [&](int rays) { return Experiment{ bone, operation, "auto", rays, 5, 2 }.GetName(); };
    const double exponent = std::log(measure::Seconds(name(2048)) / measure::Seconds(name(512))) / std::log(4);
    measure::Target(Text(bone, ", ", operation, " by 5%: power of the grid size, 512 to 2048"), exponent, "<=", 3);
    measure::Target(Text(bone, ", ", operation, " by 5%: GB at 2048"), measure::Bytes(name(2048)) / 1e9, "<=", 2);

    // The paper bounds its time by the radius, a logarithm and the output. Brute force takes the square.
    const auto diagrams = [&](double percent) {
      return measure::Seconds(Experiment{ bone, operation, "power-diagram", 512, percent, 2 }.GetName());
    };
    measure::Target(Text(bone, ", ", operation, " by diagrams: power of the radius, 1.25% to 10%"),
                    std::log(diagrams(10) / diagrams(1.25)) / std::log(8),
                    "<=",
                    1.2);
  });
}

const bool Registered = [] {
  for (const std::string & bone : Bones)
  {
    for (const std::string & operation : Operations)
    {
      AddExperiments(bone, operation);
    }
    for (const double offset : { 0.3, -0.3, 3.0, -3.0 })
    {
      measure::Add(Text("Mesh/offset/", bone, "/mm:", offset), 3, [=] { return PrepareOffset(bone, offset); });
    }
    for (const Job & job : Jobs)
    {
      AddScaling(bone, job);
    }
  }
  AddLargeOffsets("plate", "dilate");
  AddLargeOffsets("plate", "erode");
  AddLargeOffsets("mandible_closed", "dilate");
  return true;
}();

} // namespace
