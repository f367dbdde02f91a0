// Constrained smoothing, as in Gibson's surface nets, but by a polynomial of the Laplacian that does not shrink a shape
// (Taubin's filters). The dip of a vertex is how far it lies below the mean of its neighbours, along the outward
// normal. Each pass measures the dips once, filters that one number for each vertex, and then slides the vertices.
#include "Contour/dexelSlidingVertices.h"

#include "Support/dexelMemory.h"
#include "Support/dexelVectorMath.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Contour/dexelSlidingVertices.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include <hwy/highway.h>

#ifndef dexelSlidingVertices_FilterStep
#  define dexelSlidingVertices_FilterStep
namespace dexel::detail
{

/** One step of a pass's filter. Each vertex is to rise by `rate` times its dip in `before`, and `after` gets the dips
 * that this would leave. `rises` adds up the steps. The last step takes back `total` times the dips that are left,
 * which undoes the shrinking, and slides the vertices. */
struct FilterStep
{
  float * before;
  float * after;
  float * rises;
  float   rate = 0;
  float   total = 0;
  bool    isFirst = false;
  bool    isLast = false;
};

} // namespace dexel::detail
#endif

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

using D = hn::CappedTag<float, SlidingVertices::Padding>;
using V = hn::Vec<D>;
using Integers = hn::RebindToSigned<D>;

/** Finds where a neighbour lies, as seen from the middle of a vertex's edge: `across` the face that the two share, and
 * `along` the edge. `way` is 1 for a face toward higher indices, and -1 for one toward lower indices. */
HWY_INLINE void
Locate(const std::int32_t * links, const float * slides, float way, V & across, V & along)
{
  const auto link = hn::LoadU(Integers(), links);
  const V    slide = hn::GatherIndex(D(), slides, hn::ShiftRight<2>(link));
  const V    side =
    hn::Sub(hn::ConvertTo(D(), hn::And(link, hn::Set(Integers(), 3))), hn::Set(D(), SlidingVertices::Opposite));
  const auto opposite = hn::Eq(side, hn::Zero(D()));
  across = hn::IfThenElse(opposite, hn::Set(D(), way), hn::Add(hn::Set(D(), way / 2), slide));
  along = hn::IfThenElse(opposite, slide, hn::Mul(side, hn::Set(D(), 0.5F)));
}

/** Sets the dips and the gains of the vertices [first, last). */
void
MeasureDips(SlidingVertices & vertices, float * dips, std::size_t first, std::size_t last)
{
  // A vertex whose edge grazes the surface would have far to slide. The damping keeps its gain below 2.3.
  const V damping = hn::Set(D(), 0.05F);
  for (std::size_t i = first; i < last; i += hn::Lanes(D()))
  {
    // The two axes across the edge are u and v. The neighbours along u lie at a0 and a1 along the edge, and those along
    // v at b0 and b1.
    V u0, u1, v0, v1, a0, a1, b0, b1;
    Locate(&vertices.links[0][i], vertices.slides.get(), 1, u1, a1);
    Locate(&vertices.links[1][i], vertices.slides.get(), 1, v1, b1);
    Locate(&vertices.links[2][i], vertices.slides.get(), -1, u0, a0);
    Locate(&vertices.links[3][i], vertices.slides.get(), -1, v0, b0);

    // The normal is (along, -u, -v), and points toward higher indices along the edge.
    const V along = hn::Mul(hn::Sub(u1, u0), hn::Sub(v1, v0));
    const V u = hn::Mul(hn::Sub(a1, a0), hn::Sub(v1, v0));
    const V v = hn::Mul(hn::Sub(b1, b0), hn::Sub(u1, u0));
    const V length = hn::Sqrt(hn::Add(hn::Mul(along, along), hn::Add(hn::Mul(u, u), hn::Mul(v, v))));
    const V scale = hn::CopySignToAbs(hn::Div(hn::Set(D(), 1), length), hn::LoadU(D(), &vertices.freedoms[i]));
    const V rise =
      hn::Sub(hn::Add(hn::Add(a0, a1), hn::Add(b0, b1)), hn::Mul(hn::Set(D(), 4), hn::LoadU(D(), &vertices.slides[i])));
    const V dip = hn::Sub(hn::Mul(along, rise), hn::Add(hn::Mul(u, hn::Add(u0, u1)), hn::Mul(v, hn::Add(v0, v1))));
    const V slope = hn::Mul(along, scale);
    hn::StoreU(hn::Mul(hn::Mul(dip, hn::Set(D(), 0.25F)), scale), D(), dips + i);
    hn::StoreU(hn::Div(slope, hn::Add(hn::Mul(slope, slope), damping)), D(), &vertices.gains[i]);
  }
}

/** Takes one step of the filter for the vertices [first, last). */
void
Relax(SlidingVertices & vertices, const FilterStep & step, std::size_t first, std::size_t last)
{
  const V rate = hn::Set(D(), step.rate);
  for (std::size_t i = first; i < last; i += hn::Lanes(D()))
  {
    V around = hn::Zero(D());
    for (const auto & links : vertices.links)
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
    const V move = hn::Mul(hn::Sub(rise, hn::Mul(hn::Set(D(), step.total), after)), hn::LoadU(D(), &vertices.gains[i]));
    const V freedom = hn::Abs(hn::LoadU(D(), &vertices.freedoms[i]));
    const V slide = hn::LoadU(D(), &vertices.slides[i]);
    const V moved = hn::Min(hn::Max(hn::Add(slide, move), hn::Neg(freedom)), freedom);
    hn::StoreU(hn::IfThenElse(hn::Eq(freedom, hn::Zero(D())), slide, moved), D(), &vertices.slides[i]);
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

/** Returns an array that is not cleared, so that the threads that fill it share its page faults. */
template <typename T>
std::unique_ptr<T[]>
Allocate(std::size_t count)
{
  std::unique_ptr<T[]> items(new T[count]);
  AdviseHugePages(items.get(), count * sizeof(T));
  return items;
}

} // namespace

SlidingVertices::SlidingVertices(std::size_t vertices)
  : count((vertices + Padding - 1) / Padding * Padding)
  , freedoms(Allocate<float>(count))
  , slides(Allocate<float>(count))
  , gains(Allocate<float>(count))
{
  for (auto & across : links)
  {
    across = Allocate<std::int32_t>(count);
    std::fill(across.get() + vertices, across.get() + count, Opposite);
  }
  std::fill(freedoms.get() + vertices, freedoms.get() + count, 0.0F);
  std::fill(slides.get() + vertices, slides.get() + count, 0.0F);
}

void
SlidingVertices::Smooth(const Task & task)
{
  constexpr int         passes = 3;
  constexpr int         steps = 4;
  constexpr std::size_t grain = 1 << 14;

  // Waves are damped from here to 2, the end of the Laplacian's spectrum. With a much lower start, the passes
  // make ripples.
  constexpr double stopBand = 0.4;

  const std::array scratch{ Allocate<float>(count), Allocate<float>(count), Allocate<float>(count) };
  for (int pass = 0; pass < passes; ++pass)
  {
    const Task part = task.Step(pass, passes);
    FilterStep step{ scratch[0].get(), scratch[1].get(), scratch[2].get() };
    part.Step(0, steps + 1).ForRanges(count, grain, [&](std::size_t first, std::size_t last) {
      HWY_DYNAMIC_DISPATCH(MeasureDips)(*this, step.before, first, last);
    });
    for (int k = 0; k < steps; ++k)
    {
      // The rate is one over a Chebyshev node of that band.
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
