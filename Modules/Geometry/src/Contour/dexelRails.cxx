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
  const auto link = LoadU(Integers(), links);
  const V    slide = GatherIndex(D(), slides, hn::ShiftRight<2>(link));
  const V    side = Sub(ConvertTo(D(), And(link, Set(Integers(), 3))), Set(D(), Rails::Opposite));
  const auto opposite = Eq(side, Zero(D()));
  across = IfThenElse(opposite, Set(D(), way), Add(Set(D(), way / 2), slide));
  along = IfThenElse(opposite, slide, Mul(side, Set(D(), 0.5F)));
}

/** Sets the gains, and how far each vertex dips below the mean of its neighbours along the outward normal. */
void
MeasureDips(Rails & rails, float * dips, std::size_t first, std::size_t last)
{
  // Holds back a vertex whose rail grazes the surface, and would have far to slide.
  const V damping = Set(D(), 0.05F);
  for (std::size_t i = first; i < last; i += Lanes(D()))
  {
    V u0, u1, v0, v1, a0, a1, b0, b1;
    Locate(&rails.links[0][i], rails.slides.get(), 1, u1, a1);
    Locate(&rails.links[1][i], rails.slides.get(), 1, v1, b1);
    Locate(&rails.links[2][i], rails.slides.get(), -1, u0, a0);
    Locate(&rails.links[3][i], rails.slides.get(), -1, v0, b0);

    // The normal is (along, -u, -v), and points along the rail's axis.
    const V along = Mul(Sub(u1, u0), Sub(v1, v0));
    const V u = Mul(Sub(a1, a0), Sub(v1, v0));
    const V v = Mul(Sub(b1, b0), Sub(u1, u0));
    const V length = Sqrt(Add(Mul(along, along), Add(Mul(u, u), Mul(v, v))));
    const V scale = CopySignToAbs(Div(Set(D(), 1), length), LoadU(D(), &rails.plays[i]));
    const V rise = Sub(Add(Add(a0, a1), Add(b0, b1)), Mul(Set(D(), 4), LoadU(D(), &rails.slides[i])));
    const V dip = Sub(Mul(along, rise), Add(Mul(u, Add(u0, u1)), Mul(v, Add(v0, v1))));
    const V slope = Mul(along, scale);
    StoreU(Mul(Mul(dip, Set(D(), 0.25F)), scale), D(), dips + i);
    StoreU(Div(slope, Add(Mul(slope, slope), damping)), D(), &rails.gains[i]);
  }
}

void
Relax(Rails & rails, const Rails::Step & step, std::size_t first, std::size_t last)
{
  const V rate = Set(D(), step.rate);
  for (std::size_t i = first; i < last; i += Lanes(D()))
  {
    V around = Zero(D());
    for (const auto & links : rails.links)
    {
      around = Add(around, GatherIndex(D(), step.before, hn::ShiftRight<2>(LoadU(Integers(), &links[i]))));
    }
    const V before = LoadU(D(), step.before + i);
    const V after = Add(before, Mul(rate, Sub(Mul(around, Set(D(), 0.25F)), before)));
    const V rise = Add(Mul(rate, before), step.isFirst ? Zero(D()) : LoadU(D(), step.rises + i));
    if (!step.isLast)
    {
      StoreU(after, D(), step.after + i);
      StoreU(rise, D(), step.rises + i);
      continue;
    }
    const V move = Mul(Sub(rise, Mul(Set(D(), step.total), after)), LoadU(D(), &rails.gains[i]));
    const V play = Abs(LoadU(D(), &rails.plays[i]));
    StoreU(Min(Max(Add(LoadU(D(), &rails.slides[i]), move), Neg(play)), play), D(), &rails.slides[i]);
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
