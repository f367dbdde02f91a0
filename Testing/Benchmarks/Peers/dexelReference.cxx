// The C++ call that the Python one is held against. It is loaded into the benchmark, so that the two can take turns.
#include "dexelRun.h"

#include <chrono>
#include <cstdlib>

/** Seconds to dilate from one buffer into a new one, which is then freed. Axis 0 is the fastest. */
extern "C" double
TimeDilation(const std::uint8_t * pixels,
             const std::int64_t * size,
             const double *       spacing,
             double               radius,
             unsigned int         threads)
{
  const auto start = std::chrono::steady_clock::now();
  {
    dexel::Grid grid;
    grid.box.size = { size[0], size[1], size[2] };
    grid.spacing = { spacing[0], spacing[1], spacing[2] };
    dexel::detail::Step step{ "dilate" };
    step.morphology.shape = dexel::Shape::Ball(radius);
    const dexel::Context context{ threads, {}, [](const std::string &) {} };

    const std::unique_ptr<void, decltype(&std::free)> output(std::malloc(CountVoxels(grid.box)), std::free);
    dexel::detail::Wanted                             wanted;
    wanted.target = { { output.get() }, dexel::Buffer::Fresh };
    RunJob(
      dexel::detail::FrontEnd::Python, step, { dexel::detail::PixelImage{ { pixels }, grid, {} } }, wanted, context);
  }
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}
