// Constrained smoothing, as in Gibson's surface nets, but by the bi-Laplacian, which does not shrink a shape. Cycles of
// steps with growing momentum (Hafner et al.'s fast semi-iterative scheme) do the work of several times as many.
#include "Contour/dexelRails.h"

#include "Support/dexelMemory.h"

#include <algorithm>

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

/** Raises each vertex that dips more than its neighbours do. `moves` holds the last step's. */
void
Relax(Rails & rails, const float * dips, float * moves, float rate, float momentum, std::size_t first, std::size_t last)
{
  for (std::size_t i = first; i < last; i += Lanes(D()))
  {
    V around = Zero(D());
    for (const auto & links : rails.links)
    {
      around = Add(around, GatherIndex(D(), dips, hn::ShiftRight<2>(LoadU(Integers(), &links[i]))));
    }
    const V excess = Sub(LoadU(D(), dips + i), Mul(around, Set(D(), 0.25F)));
    const V push = Mul(Mul(excess, Set(D(), rate)), LoadU(D(), &rails.gains[i]));
    const V move = momentum > 0 ? Add(push, Mul(Set(D(), momentum), LoadU(D(), moves + i))) : push;
    const V play = Abs(LoadU(D(), &rails.plays[i]));
    const V before = LoadU(D(), &rails.slides[i]);
    const V after = Min(Max(Add(before, move), Neg(play)), play);
    StoreU(after, D(), &rails.slides[i]);
    StoreU(Sub(after, before), D(), moves + i);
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
  constexpr int         steps = 8;
  constexpr int         passes = 2 * steps;
  constexpr float       rate = 0.46F; // stable up to a half
  constexpr std::size_t grain = 1 << 14;

  const auto dips = Allocate<float>(count);
  const auto moves = Allocate<float>(count);
  std::fill_n(slides.get(), count, 0.0F);
  for (int pass = 0; pass < passes; ++pass)
  {
    const Task  part = task.Part(1.0 * pass / passes, (pass + 1.0) / passes);
    const auto  step = static_cast<float>(pass % steps);
    const float boost = (4 * step + 2) / (2 * step + 3);
    part.Part(0, 0.5).ForRanges(count, grain, [&](std::size_t first, std::size_t last) {
      HWY_DYNAMIC_DISPATCH(MeasureDips)(*this, dips.get(), first, last);
    });
    part.Part(0.5, 1).ForRanges(count, grain, [&](std::size_t first, std::size_t last) {
      HWY_DYNAMIC_DISPATCH(Relax)(*this, dips.get(), moves.get(), boost * rate, boost - 1, first, last);
    });
  }
}

} // namespace dexel::detail
#endif
