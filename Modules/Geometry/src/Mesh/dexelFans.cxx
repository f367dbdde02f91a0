// Triangulates the hole that a vertex leaves, by dynamic programming (Klincsek), with one fan in each vector lane.
//
// The old fan and the new triangles are height fields over one polygon, so the largest gap between them is at the
// vertex or where an old edge crosses a new one. Taking those gaps from the triangles' slack bounds their distance from
// the original surface, and that surface's distance from them (Cohen, Manocha and Olano's successive mappings).
#include "Mesh/dexelFans.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Mesh/dexelFans.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

using D = hn::CappedTag<float, FanLanes>;
using V = hn::Vec<D>;
using M = hn::Mask<D>;
using Chord = FanFilling::Chord;

/** The least sine of a new triangle's largest angle. */
constexpr float LeastSine = 0.002F;

/** A gap that opens at more than this slope cuts a corner or a sharp edge, unless it takes so little of the slack that
 * it is only noise. */
constexpr float Steep = 0.3F;
constexpr float Noise = 0.05F;

/** What a chord as long as the fan is wide loses of its score, so that flat faces get even triangles. */
constexpr float Evenness = 0.01F;

/** Works on as many lanes as a vector holds, from `first`. */
class Solver
{
public:
  Solver(std::vector<FanSpoke> & spokes, FanFilling & filling, std::size_t first)
    : m_Spokes(spokes.data())
    , m_Size(filling.size)
    , m_Filling(filling)
    , m_Chords(filling.chords.data())
    , m_First(first)
  {}

  void
  Run()
  {
    const M flat = Flatten();
    for (int steps = 1; steps <= std::max(m_Size - 2, 1); ++steps)
    {
      for (int from = 0; from < m_Size; ++from)
      {
        SolveChord(from, steps, flat);
      }
    }
    SolveMiddle();
  }

private:
  [[nodiscard]] V
  Get(const FanRow & row) const
  {
    return hn::Load(D(), row.data() + m_First);
  }

  void
  Put(V value, FanRow & row) const
  {
    hn::Store(value, D(), row.data() + m_First);
  }

  static V
  All(float value)
  {
    return hn::Set(D(), value);
  }

  static V
  Dot(V ax, V ay, V az, V bx, V by, V bz)
  {
    return Add(Add(Mul(ax, bx), Mul(ay, by)), Mul(az, bz));
  }

  [[nodiscard]] int
  Wrap(int i) const
  {
    return i >= m_Size ? i - m_Size : i;
  }

  [[nodiscard]] Chord &
  At(int from, int steps) const
  {
    return m_Chords[m_Size * steps + from];
  }

  /** Kept in the chords of no steps. */
  [[nodiscard]] FanRow &
  SquaredSpoke(int i) const
  {
    return At(i, 0).squaredLength;
  }

  [[nodiscard]] V
  Turn(const FanRow & ax, const FanRow & ay, const FanRow & bx, const FanRow & by) const
  {
    return Sub(Mul(Get(ax), Get(by)), Mul(Get(ay), Get(bx)));
  }

  void
  GetNormal(int i, V & x, V & y, V & z) const
  {
    const FanSpoke & a = m_Spokes[i];
    const FanSpoke & b = m_Spokes[Wrap(i + 1)];
    x = Turn(a.y, a.z, b.y, b.z);
    y = Turn(a.z, a.x, b.z, b.x);
    z = Turn(a.x, a.y, b.x, b.y);
  }

  /** Gives the length that it had. */
  static V
  Normalize(V & x, V & y, V & z)
  {
    const V length = Sqrt(Dot(x, y, z, x, y, z));
    const V scale = Div(All(1), Max(length, All(1e-30F)));
    x = Mul(x, scale);
    y = Mul(y, scale);
    z = Mul(z, scale);
    return length;
  }

  /** Turns each fan so that it is a height field over x and y, and says where that could be done. */
  M
  Flatten()
  {
    V x = All(0), y = x, z = x, extent = x, nx, ny, nz;
    for (int i = 0; i < m_Size; ++i)
    {
      const FanSpoke & s = m_Spokes[i];
      Put(Dot(Get(s.x), Get(s.y), Get(s.z), Get(s.x), Get(s.y), Get(s.z)), SquaredSpoke(i));
      extent = Add(extent, Get(SquaredSpoke(i)));
      GetNormal(i, nx, ny, nz);
      x = Add(x, nx);
      y = Add(y, ny);
      z = Add(z, nz);
    }
    Normalize(x, y, z);
    Put(Div(All(Evenness), extent), m_LengthCost);
    const M flat = LookAlong(x, y, z);
    if (AllTrue(D(), flat))
    {
      return flat;
    }

    // The larger side of an acute edge outweighs the other, so look from halfway between them.
    x = y = All(0);
    z = All(1);
    FindMostAverted(x, y, z);
    FindMostAverted(nx = x, ny = y, nz = z);
    x = IfThenZeroElse(flat, Add(x, nx));
    y = IfThenZeroElse(flat, Add(y, ny));
    z = IfThenElse(flat, All(1), Add(z, nz));
    const M seen = Gt(Normalize(x, y, z), All(1e-3F));
    return And(seen, LookAlong(x, y, z));
  }

  /** Replaces a direction by the normal of the triangle that faces it least. */
  void
  FindMostAverted(V & x, V & y, V & z) const
  {
    const V dx = x, dy = y, dz = z;
    V       least = All(2), nx, ny, nz;
    for (int i = 0; i < m_Size; ++i)
    {
      GetNormal(i, nx, ny, nz);
      Normalize(nx, ny, nz);
      const V facing = Dot(nx, ny, nz, dx, dy, dz);
      const M less = Lt(facing, least);
      least = IfThenElse(less, facing, least);
      x = IfThenElse(less, nx, x);
      y = IfThenElse(less, ny, y);
      z = IfThenElse(less, nz, z);
    }
  }

  M
  LookAlong(V x, V y, V z)
  {
    // The frame of Duff et al., which needs no root.
    const V sign = CopySign(All(1), z);
    const V a = Div(All(-1), Add(sign, z));
    const V b = Mul(Mul(x, y), a);
    const V ux = Add(All(1), Mul(Mul(sign, a), Mul(x, x)));
    const V vy = Add(sign, Mul(Mul(y, y), a));
    for (int i = 0; i < m_Size; ++i)
    {
      FanSpoke & s = m_Spokes[i];
      const V    px = Get(s.x), py = Get(s.y), pz = Get(s.z);
      Put(Dot(px, py, pz, ux, Mul(sign, b), Neg(Mul(sign, x))), s.x);
      Put(Dot(px, py, pz, b, vy, Neg(y)), s.y);
      Put(Dot(px, py, pz, x, y, z), s.z);
    }
    V laps = IfThenZeroElse(Gt(Dot(x, y, z, x, y, z), All(0.999F)), All(2));
    for (int i = 0; i < m_Size; ++i)
    {
      const FanSpoke & p = m_Spokes[i];
      const FanSpoke & q = m_Spokes[Wrap(i + 1)];
      const V          lap = IfThenElseZero(AndNot(Lt(Get(q.y), All(0)), Lt(Get(p.y), All(0))), All(1));
      laps = Add(laps, IfThenElse(Gt(Turn(p.x, p.y, q.x, q.y), All(0)), lap, All(2)));
    }
    return Eq(laps, All(1));
  }

  /** Whether the triangle of three chords, with twice this area, is neither folded nor nearly a line. */
  [[nodiscard]] M
  IsFair(V turn, const Chord & a, const Chord & b, const Chord & c) const
  {
    const V la = Get(a.squaredLength), lb = Get(b.squaredLength), lc = Get(c.squaredLength);
    return Gt(Mul(Mul(turn, Abs(turn)), Max(Max(la, lb), lc)), Mul(Mul(la, lb), Mul(lc, All(LeastSine * LeastSine))));
  }

  /** `steepGap` is the largest gap that opens steeply. */
  static V
  Score(V slack, V steepGap)
  {
    return IfThenElse(Gt(steepGap, Mul(slack, All(Noise))), Mul(slack, All(1e-3F)), slack);
  }

  /** A chord must have the vertex on its left, so what it cuts off holds only the spokes between its ends. */
  void
  SolveChord(int from, int steps, M flat)
  {
    Chord &          chord = At(from, steps);
    const FanSpoke & a = m_Spokes[from];
    const FanSpoke & b = m_Spokes[Wrap(from + steps)];
    const V          turn = Turn(a.x, a.y, b.x, b.y);
    const V          dx = Sub(Get(a.x), Get(b.x)), dy = Sub(Get(a.y), Get(b.y)), dz = Sub(Get(a.z), Get(b.z));
    const M          usable = And(flat, Ge(turn, All(0)));
    Put(turn, chord.turn);
    Put(Dot(dx, dy, dz, dx, dy, dz), chord.squaredLength);
    chord.usable = !AllFalse(D(), usable);
    if (steps == 1 || !chord.usable)
    {
      Put(Get(a.slack), chord.slack);
      Put(IfThenElse(usable, Get(a.slack), All(-1)), chord.score);
      return;
    }
    V slack = Get(a.slack), steepGap = All(0), best = All(-1), split = All(1);
    for (int k = 1; k < steps; ++k)
    {
      const int     spoke = Wrap(from + k);
      const Chord & left = At(from, k);
      const Chord & right = At(spoke, steps - k);
      const V       around = Add(Get(left.turn), Get(right.turn));
      const V height = Dot(Get(a.z), Get(b.z), Get(m_Spokes[spoke].z), Get(right.turn), Get(left.turn), Neg(turn));
      const V gap = Div(Abs(height), Max(around, All(1e-30F)));
      slack = Min(slack, Sub(Min(Get(m_Spokes[Wrap(from + k - 1)].slack), Get(m_Spokes[spoke].slack)), gap));

      // The nearer end lies this far from the spoke, times the spoke's length.
      const V aside = Mul(Min(Get(left.turn), Get(right.turn)), All(Steep));
      steepGap =
        Max(steepGap, IfThenElseZero(Gt(Mul(Mul(gap, gap), Get(SquaredSpoke(spoke))), Mul(aside, aside)), gap));

      const V score = Min(Get(left.score), Get(right.score));
      const M better = And(Gt(score, best), IsFair(Sub(around, turn), left, right, chord));
      best = IfThenElse(better, score, best);
      split = IfThenElse(better, All(static_cast<float>(k)), split);
    }
    const V own = Div(Score(slack, steepGap), Add(All(1), Mul(Get(m_LengthCost), Get(chord.squaredLength))));
    Put(slack, chord.slack);
    Put(split, chord.split);
    Put(IfThenElse(usable, Min(best, own), All(-1)), chord.score);
  }

  void
  SolveMiddle()
  {
    V least = Get(m_Spokes[0].slack), shortest = Get(SquaredSpoke(0)), best = All(-1), corners = All(0),
      middleSlack = All(0);
    for (int i = 1; i < m_Size; ++i)
    {
      least = Min(least, Get(m_Spokes[i].slack));
      shortest = Min(shortest, Get(SquaredSpoke(i)));
    }
    const V gentle = Mul(Sqrt(shortest), All(Steep));
    for (int i = 0; i < m_Size - 2; ++i)
    {
      for (int j = i + 1; j < m_Size - 1 && At(i, j - i).usable; ++j)
      {
        for (int k = j + 1; k < m_Size && At(j, k - j).usable; ++k)
        {
          const Chord & c = At(i, j - i);
          const Chord & a = At(j, k - j);
          const Chord & b = At(k, m_Size + i - k);
          if (!b.usable)
          {
            continue;
          }
          const V turn = Add(Add(Get(a.turn), Get(b.turn)), Get(c.turn));
          const V height =
            Dot(Get(m_Spokes[i].z), Get(m_Spokes[j].z), Get(m_Spokes[k].z), Get(a.turn), Get(b.turn), Get(c.turn));
          const V gap = Div(Abs(height), Max(turn, All(1e-30F)));
          const V score = Min(Min(Get(a.score), Get(b.score)),
                              Min(Get(c.score), Score(Sub(least, gap), IfThenElseZero(Gt(gap, gentle), gap))));
          const M better = And(Gt(score, best), IsFair(turn, a, b, c));
          best = IfThenElse(better, score, best);
          corners = IfThenElse(better, All(static_cast<float>((i * LargestFan + j) * LargestFan + k)), corners);
          middleSlack = IfThenElse(better, Sub(least, gap), middleSlack);
        }
      }
    }
    Put(best, m_Filling.scores);
    Put(corners, m_Filling.middle);
    Put(middleSlack, m_Filling.middleSlack);
  }

  FanSpoke *   m_Spokes;
  int          m_Size;
  FanFilling & m_Filling;
  Chord *      m_Chords;
  std::size_t  m_First;
  FanRow       m_LengthCost;
};

} // namespace

void
SolveFans(std::vector<FanSpoke> & spokes, FanFilling & filling)
{
  for (std::size_t first = 0; first < FanLanes; first += hn::Lanes(D()))
  {
    Solver(spokes, filling, first).Run();
  }
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(SolveFans);

namespace
{

/** Adds the triangles under a chord, and gives the slack along it. */
float
AddEars(const FanFilling & filling, int lane, int from, int steps, FanFilling::Ear *& ear)
{
  const auto   wrap = [&](int i) { return i >= filling.size ? i - filling.size : i; };
  const auto & chord = filling.chords[filling.size * steps + from];
  if (steps > 1)
  {
    const auto  split = static_cast<int>(chord.split[lane]);
    const float left = AddEars(filling, lane, from, split, ear);
    const float right = AddEars(filling, lane, wrap(from + split), steps - split, ear);
    *ear++ = { from, wrap(from + split), wrap(from + steps), std::min(std::min(left, right), chord.slack[lane]) };
  }
  return chord.slack[lane];
}

} // namespace

void
FanFilling::Solve(std::vector<FanSpoke> & spokes)
{
  size = static_cast<int>(spokes.size());
  chords.resize(std::max(chords.size(), spokes.size() * spokes.size()));
  HWY_DYNAMIC_DISPATCH(SolveFans)(spokes, *this);
}

void
FanFilling::GetEars(int lane, std::array<Ear, LargestFan> & ears) const
{
  const auto  digits = static_cast<unsigned int>(middle[lane]);
  const int   i = digits / LargestFan / LargestFan;
  const int   j = digits / LargestFan % LargestFan;
  const int   k = digits % LargestFan;
  Ear *       ear = ears.data();
  const float slack = std::min({ middleSlack[lane],
                                 AddEars(*this, lane, i, j - i, ear),
                                 AddEars(*this, lane, j, k - j, ear),
                                 AddEars(*this, lane, k, size + i - k, ear) });
  *ear = { i, j, k, slack };
}

} // namespace dexel::detail
#endif
