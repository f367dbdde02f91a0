// Constrained smoothing, as in Gibson's surface nets, but by a polynomial of the Laplacian that does not shrink a shape
// (Taubin's filters). Each pass measures the surface once, filters that one number a vertex, and slides the vertices.
#include "Contour/dexelRails.h"

#include "Support/dexelMemory.h"
#include "Support/dexelVectorMath.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Contour/dexelRails.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

using D = hn::CappedTag<float, Rails::Padding>;
using V = hn::Vec<D>;
using Integers = hn::RebindToSigned<D>;

/** The place of a neighbour from the middle of our rail: across the face that they share, and along the rail. */
HWY_INLINE void
Locate(const std::int32_t * links, const float * slides, float way, V & across, V & along)
{
  const auto link = hn::LoadU(Integers(), links);
  const V    slide = hn::GatherIndex(D(), slides, hn::ShiftRight<2>(link));
  const V    side = hn::Sub(hn::ConvertTo(D(), hn::And(link, hn::Set(Integers(), 3))), hn::Set(D(), Rails::Opposite));
  const auto opposite = hn::Eq(side, hn::Zero(D()));
  across = hn::IfThenElse(opposite, hn::Set(D(), way), hn::Add(hn::Set(D(), way / 2), slide));
  along = hn::IfThenElse(opposite, slide, hn::Mul(side, hn::Set(D(), 0.5F)));
}

/** Sets the gains, and how far each vertex dips below the mean of its neighbours along the outward normal. */
void
MeasureDips(Rails & rails, float * dips, std::size_t first, std::size_t last)
{
  // Holds back a vertex whose rail grazes the surface, and would have far to slide.
  const V damping = hn::Set(D(), 0.05F);
  for (std::size_t i = first; i < last; i += hn::Lanes(D()))
  {
    V u0, u1, v0, v1, a0, a1, b0, b1;
    Locate(&rails.links[0][i], rails.slides.get(), 1, u1, a1);
    Locate(&rails.links[1][i], rails.slides.get(), 1, v1, b1);
    Locate(&rails.links[2][i], rails.slides.get(), -1, u0, a0);
    Locate(&rails.links[3][i], rails.slides.get(), -1, v0, b0);

    // The normal is (along, -u, -v), and points along the rail's axis.
    const V along = hn::Mul(hn::Sub(u1, u0), hn::Sub(v1, v0));
    const V u = hn::Mul(hn::Sub(a1, a0), hn::Sub(v1, v0));
    const V v = hn::Mul(hn::Sub(b1, b0), hn::Sub(u1, u0));
    const V length = hn::Sqrt(hn::Add(hn::Mul(along, along), hn::Add(hn::Mul(u, u), hn::Mul(v, v))));
    const V scale = hn::CopySignToAbs(hn::Div(hn::Set(D(), 1), length), hn::LoadU(D(), &rails.plays[i]));
    const V rise =
      hn::Sub(hn::Add(hn::Add(a0, a1), hn::Add(b0, b1)), hn::Mul(hn::Set(D(), 4), hn::LoadU(D(), &rails.slides[i])));
    const V dip = hn::Sub(hn::Mul(along, rise), hn::Add(hn::Mul(u, hn::Add(u0, u1)), hn::Mul(v, hn::Add(v0, v1))));
    const V slope = hn::Mul(along, scale);
    hn::StoreU(hn::Mul(hn::Mul(dip, hn::Set(D(), 0.25F)), scale), D(), dips + i);
    hn::StoreU(hn::Div(slope, hn::Add(hn::Mul(slope, slope), damping)), D(), &rails.gains[i]);
  }
}

void
Relax(Rails & rails, const Rails::Step & step, std::size_t first, std::size_t last)
{
  const V rate = hn::Set(D(), step.rate);
  for (std::size_t i = first; i < last; i += hn::Lanes(D()))
  {
    V around = hn::Zero(D());
    for (const auto & links : rails.links)
    {
      around = hn::Add(around, hn::GatherIndex(D(), step.before, hn::ShiftRight<2>(hn::LoadU(Integers(), &links[i]))));
    }
    const V before = hn::LoadU(D(), step.before + i);
    const V after = hn::Add(before, hn::Mul(rate, hn::Sub(hn::Mul(around, hn::Set(D(), 0.25F)), before)));
    const V rise = hn::Add(hn::Mul(rate, before), step.isFirst ? hn::Zero(D()) : hn::LoadU(D(), step.rises + i));
    if (!step.isLast)
    {
      hn::StoreU(after, D(), step.after + i);
      hn::StoreU(rise, D(), step.rises + i);
      continue;
    }
    const V move = hn::Mul(hn::Sub(rise, hn::Mul(hn::Set(D(), step.total), after)), hn::LoadU(D(), &rails.gains[i]));
    const V play = hn::Abs(hn::LoadU(D(), &rails.plays[i]));
    hn::StoreU(
      hn::Min(hn::Max(hn::Add(hn::LoadU(D(), &rails.slides[i]), move), hn::Neg(play)), play), D(), &rails.slides[i]);
  }
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
namespace
{

HWY_EXPORT(MeasureDips);
HWY_EXPORT(Relax);

/** Not cleared, so that the threads that fill it share its page faults. */
template <typename T>
std::unique_ptr<T[]>
Allocate(std::size_t count)
{
  std::unique_ptr<T[]> items(new T[count]);
  AdviseHugePages(items.get(), count * sizeof(T));
  return items;
}

} // namespace

Rails::Rails(std::size_t vertices)
  : count((vertices + Padding - 1) / Padding * Padding)
  , plays(Allocate<float>(count))
  , slides(Allocate<float>(count))
  , gains(Allocate<float>(count))
{
  for (auto & across : links)
  {
    across = Allocate<std::int32_t>(count);
    std::fill(across.get() + vertices, across.get() + count, Opposite);
  }
  std::fill(plays.get() + vertices, plays.get() + count, 0.0F);
}

void
Rails::Smooth(const Task & task)
{
  constexpr int         passes = 3;
  constexpr int         steps = 4;
  constexpr std::size_t grain = 1 << 14;

  // Waves are damped from here to 2, the end of the Laplacian's spectrum. Much lower, and the passes make ripples.
  constexpr double stopBand = 0.4;

  const std::array scratch{ Allocate<float>(count), Allocate<float>(count), Allocate<float>(count) };
  std::fill_n(slides.get(), count, 0.0F);
  for (int pass = 0; pass < passes; ++pass)
  {
    const Task part = task.Step(pass, passes);
    Step       step{ scratch[0].get(), scratch[1].get(), scratch[2].get() };
    part.Step(0, steps + 1).ForRanges(count, grain, [&](std::size_t first, std::size_t last) {
      HWY_DYNAMIC_DISPATCH(MeasureDips)(*this, step.before, first, last);
    });
    for (int k = 0; k < steps; ++k)
    {
      // One over a Chebyshev node of that band.
      step.rate = static_cast<float>(2 / (2 + stopBand + (2 - stopBand) * std::cos(Pi * (k + 0.5) / steps)));
      step.total += step.rate;
      step.isFirst = k == 0;
      step.isLast = k + 1 == steps;
      part.Step(k + 1, steps + 1).ForRanges(count, grain, [&](std::size_t first, std::size_t last) {
        HWY_DYNAMIC_DISPATCH(Relax)(*this, step, first, last);
      });
      std::swap(step.before, step.after);
    }
  }
}

} // namespace dexel::detail
#endif
