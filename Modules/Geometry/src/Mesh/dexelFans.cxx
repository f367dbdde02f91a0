// Triangulates the hole that a vertex leaves, by dynamic programming (Klincsek), with one fan in each vector lane.
//
// The old fan and the new triangles are height fields over one polygon, so the largest gap between them is at the
// vertex or where an old edge crosses a new one. Taking those gaps from the triangles' slack bounds their distance from
// the original surface, and that surface's distance from them (Cohen, Manocha and Olano's successive mappings).
// Gaps of opposite signs do not add up, as long as the fans face about the same way.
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
using Integers = hn::RebindToSigned<D>;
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
  Solver(FanFilling & filling, std::size_t first)
    : m_Spokes(filling.spokes.data())
    , m_Size(filling.size)
    , m_Filling(filling)
    , m_Chords(filling.chords.data())
    , m_First(first)
  {}

  void
  Run()
  {
    V       x, y, z;
    const M flat = Flatten(x, y, z);
    TurnSlacks(x, y, z);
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

  /** Turns each fan so that it is a height field over x and y, and says where that could be done. Gives the way
   * that is now up. */
  M
  Flatten(V & upX, V & upY, V & upZ)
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
    const M flat = LookAlong(upX = x, upY = y, upZ = z);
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
    V       ux, uy, uz, vx, vy, vz;
    GetFrame(upX, upY, upZ, ux, uy, uz, vx, vy, vz);
    upX = IfThenElse(flat, upX, Dot(x, y, z, ux, vx, upX));
    upY = IfThenElse(flat, upY, Dot(x, y, z, uy, vy, upY));
    upZ = IfThenElse(flat, upZ, Dot(x, y, z, uz, vz, upZ));
    return And(seen, LookAlong(x, y, z));
  }

  /** Moves each slack's ball onto a new axis, and widens it to hold the old one. The further the axis turns, the nearer
   * to 0 the centre goes, so that the side with less slack loses little. */
  void
  TurnSlacks(V x, V y, V z)
  {
    constexpr float steps = 510;
    constexpr float rounding = 2 / steps;

    const auto mask = Set(Integers(), 1023);
    for (int i = 0; i < m_Size; ++i)
    {
      FanSpoke & s = m_Spokes[i];
      const auto axis = Load(Integers(), s.axis.data() + m_First);
      const V    dx = Sub(ConvertTo(D(), And(axis, mask)), Add(Mul(x, All(steps)), All(steps + 1)));
      const V    dy = Sub(ConvertTo(D(), And(hn::ShiftRight<10>(axis), mask)), Add(Mul(y, All(steps)), All(steps + 1)));
      const V    dz = Sub(ConvertTo(D(), hn::ShiftRight<20>(axis)), Add(Mul(z, All(steps)), All(steps + 1)));
      const V    turn = Min(Add(Mul(Sqrt(Dot(dx, dy, dz, dx, dy, dz)), All(1 / steps)), All(rounding)), All(1));
      const V    centre = Mul(Sub(Get(s.down), Get(s.up)), All(0.5F));
      const V    widening = Mul(Mul(Abs(centre), turn), Sub(All(1.5F), Mul(turn, All(0.5F))));
      const V    shift = Mul(centre, turn);
      Put(Sub(Get(s.up), Sub(widening, shift)), s.up);
      Put(Sub(Get(s.down), Add(widening, shift)), s.down);
    }
    const auto packedX = And(NearestInt(Add(Mul(x, All(steps)), All(steps + 1))), mask);
    const auto packedY = And(NearestInt(Add(Mul(y, All(steps)), All(steps + 1))), mask);
    const auto packedZ = And(NearestInt(Add(Mul(z, All(steps)), All(steps + 1))), mask);
    Store(Or(packedX, Or(hn::ShiftLeft<10>(packedY), hn::ShiftLeft<20>(packedZ))),
          Integers(),
          m_Filling.axes.data() + m_First);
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

  /** Two directions across one, by the formula of Duff et al., which needs no root. */
  static void
  GetFrame(V x, V y, V z, V & ux, V & uy, V & uz, V & vx, V & vy, V & vz)
  {
    const V sign = CopySign(All(1), z);
    const V a = Div(All(-1), Add(sign, z));
    vx = Mul(Mul(x, y), a);
    vy = Add(sign, Mul(Mul(y, y), a));
    vz = Neg(y);
    ux = Add(All(1), Mul(Mul(sign, a), Mul(x, x)));
    uy = Mul(sign, vx);
    uz = Neg(Mul(sign, x));
  }

  M
  LookAlong(V x, V y, V z)
  {
    V ux, uy, uz, vx, vy, vz;
    GetFrame(x, y, z, ux, uy, uz, vx, vy, vz);
    for (int i = 0; i < m_Size; ++i)
    {
      FanSpoke & s = m_Spokes[i];
      const V    px = Get(s.x), py = Get(s.y), pz = Get(s.z);
      Put(Dot(px, py, pz, ux, uy, uz), s.x);
      Put(Dot(px, py, pz, vx, vy, vz), s.y);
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
      Put(Get(a.up), chord.up);
      Put(Get(a.down), chord.down);
      Put(IfThenElse(usable, Min(Get(a.up), Get(a.down)), All(-1)), chord.score);
      return;
    }
    const FanSpoke & last = m_Spokes[Wrap(from + steps - 1)];
    V up = Min(Get(a.up), Get(last.up)), down = Min(Get(a.down), Get(last.down)), steepGap = All(0), best = All(-1),
      split = All(1);
    for (int k = 1; k < steps; ++k)
    {
      const int     spoke = Wrap(from + k);
      const Chord & left = At(from, k);
      const Chord & right = At(spoke, steps - k);
      const V       around = Add(Get(left.turn), Get(right.turn));
      const V height = Dot(Get(a.z), Get(b.z), Get(m_Spokes[spoke].z), Get(right.turn), Get(left.turn), Neg(turn));
      const V rise = Div(height, Max(around, All(1e-30F)));
      const V gap = Abs(rise);
      const FanSpoke & previous = m_Spokes[Wrap(from + k - 1)];
      up = Min(up, Sub(Min(Get(previous.up), Get(m_Spokes[spoke].up)), rise));
      down = Min(down, Add(Min(Get(previous.down), Get(m_Spokes[spoke].down)), rise));

      // The nearer end lies this far from the spoke, times the spoke's length.
      const V aside = Mul(Min(Get(left.turn), Get(right.turn)), All(Steep));
      steepGap =
        Max(steepGap, IfThenElseZero(Gt(Mul(Mul(gap, gap), Get(SquaredSpoke(spoke))), Mul(aside, aside)), gap));

      const V score = Min(Get(left.score), Get(right.score));
      const M better = And(Gt(score, best), IsFair(Sub(around, turn), left, right, chord));
      best = IfThenElse(better, score, best);
      split = IfThenElse(better, All(static_cast<float>(k)), split);
    }
    const V own = Div(Score(Min(up, down), steepGap), Add(All(1), Mul(Get(m_LengthCost), Get(chord.squaredLength))));
    Put(up, chord.up);
    Put(down, chord.down);
    Put(split, chord.split);
    Put(IfThenElse(usable, Min(best, own), All(-1)), chord.score);
  }

  void
  SolveMiddle()
  {
    V up = Get(m_Spokes[0].up), down = Get(m_Spokes[0].down), shortest = Get(SquaredSpoke(0)), best = All(-1),
      corners = All(0), middleRise = All(0);
    for (int i = 1; i < m_Size; ++i)
    {
      up = Min(up, Get(m_Spokes[i].up));
      down = Min(down, Get(m_Spokes[i].down));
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
          const V rise = Div(height, Max(turn, All(1e-30F)));
          const V gap = Abs(rise);
          const V slack = Min(Sub(up, rise), Add(down, rise));
          const V score =
            Min(Min(Get(a.score), Get(b.score)), Min(Get(c.score), Score(slack, IfThenElseZero(Gt(gap, gentle), gap))));
          const M better = And(Gt(score, best), IsFair(turn, a, b, c));
          best = IfThenElse(better, score, best);
          corners = IfThenElse(better, All(static_cast<float>((i * LargestFan + j) * LargestFan + k)), corners);
          middleRise = IfThenElse(better, rise, middleRise);
        }
      }
    }
    Put(best, m_Filling.scores);
    Put(corners, m_Filling.middle);
    Put(Sub(up, middleRise), m_Filling.middleUp);
    Put(Add(down, middleRise), m_Filling.middleDown);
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
SolveFans(FanFilling & filling)
{
  for (std::size_t first = 0; first < FanLanes; first += hn::Lanes(D()))
  {
    Solver(filling, first).Run();
  }
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(SolveFans);

void
FanFilling::Solve(int count)
{
  size = count;
  chords.resize(std::max(chords.size(), static_cast<std::size_t>(count) * count));
  HWY_DYNAMIC_DISPATCH(SolveFans)(*this);
}

void
FanFilling::GetEars(int lane, std::array<Ear, LargestFan> & ears) const
{
  const auto digits = static_cast<unsigned int>(middle[lane]);
  const int  i = digits / LargestFan / LargestFan;
  const int  j = digits / LargestFan % LargestFan;
  const int  k = digits % LargestFan;

  // From the middle outward: each side of a triangle that is not on the rim has another beyond it.
  struct Side
  {
    int           from;
    int           to;
    const Chord * chord;
  };
  std::array<Side, LargestFan> sides;
  const int                    count = size;
  int                          pending = count - 3;
  const auto                   follow = [&](int from, int to, Slack & slack) {
    const int     steps = to - from + (to < from ? count : 0);
    const Chord & chord = chords[count * steps + from];
    sides[pending] = { from, to, &chord };
    pending -= steps > 1;
    slack.up = std::min(slack.up, chord.up[lane]);
    slack.down = std::min(slack.down, chord.down[lane]);
  };
  Slack slack{ middleUp[lane], middleDown[lane], axes[lane] };
  follow(i, j, slack);
  follow(j, k, slack);
  follow(k, i, slack);
  ears[count - 3] = { i, j, k, slack };
  for (int ear = count - 3; ear > 0; --ear)
  {
    const auto [from, to, chord] = sides[ear];
    const int split = from + static_cast<int>(chord->split[lane]);
    const int tip = split - (split >= count ? count : 0);
    slack.up = chord->up[lane];
    slack.down = chord->down[lane];
    follow(from, tip, slack);
    follow(tip, to, slack);
    ears[ear - 1] = { from, tip, to, slack };
  }
}

} // namespace dexel::detail
#endif
