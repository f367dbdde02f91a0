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

/** Solves as many fans of a batch as a vector has lanes, starting at the fan `first`. */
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

  /** Solves the chords from the shortest to the longest, since each builds on shorter ones. */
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
  /** Loads this solver's lanes of a row. */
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
    return hn::Add(hn::Add(hn::Mul(ax, bx), hn::Mul(ay, by)), hn::Mul(az, bz));
  }

  /** Brings the number of a spoke, which may have gone once round, back into range. */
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

  /** Returns the squared length of a spoke. It is stored in the chord of no steps, which has no other use. */
  [[nodiscard]] FanRow &
  SquaredSpoke(int i) const
  {
    return At(i, 0).squaredLength;
  }

  /** Returns the cross product of two vectors in a plane. */
  [[nodiscard]] V
  Turn(const FanRow & ax, const FanRow & ay, const FanRow & bx, const FanRow & by) const
  {
    return hn::Sub(hn::Mul(Get(ax), Get(by)), hn::Mul(Get(ay), Get(bx)));
  }

  /** Gives the normal of the triangle that follows spoke i. Its length is twice the triangle's area. */
  void
  GetNormal(int i, V & x, V & y, V & z) const
  {
    const FanSpoke & a = m_Spokes[i];
    const FanSpoke & b = m_Spokes[Wrap(i + 1)];
    x = Turn(a.y, a.z, b.y, b.z);
    y = Turn(a.z, a.x, b.z, b.x);
    z = Turn(a.x, a.y, b.x, b.y);
  }

  /** Scales a vector to unit length, and returns the length that it had. */
  static V
  Normalize(V & x, V & y, V & z)
  {
    const V length = hn::Sqrt(Dot(x, y, z, x, y, z));
    const V scale = hn::Div(All(1), hn::Max(length, All(1e-30F)));
    x = hn::Mul(x, scale);
    y = hn::Mul(y, scale);
    z = hn::Mul(z, scale);
    return length;
  }

  /** Rotates each fan so that it is a height field over x and y. Gives the direction that is now up, and returns the
   * lanes in which that succeeded. */
  M
  Flatten(V & upX, V & upY, V & upZ)
  {
    V x = All(0), y = x, z = x, extent = x, nx, ny, nz;
    for (int i = 0; i < m_Size; ++i)
    {
      const FanSpoke & s = m_Spokes[i];
      Put(Dot(Get(s.x), Get(s.y), Get(s.z), Get(s.x), Get(s.y), Get(s.z)), SquaredSpoke(i));
      extent = hn::Add(extent, Get(SquaredSpoke(i)));
      GetNormal(i, nx, ny, nz);
      x = hn::Add(x, nx);
      y = hn::Add(y, ny);
      z = hn::Add(z, nz);
    }
    Normalize(x, y, z);
    Put(hn::Div(All(Evenness), extent), m_LengthCost);
    const M flat = LookAlong(upX = x, upY = y, upZ = z);
    if (hn::AllTrue(D(), flat))
    {
      return flat;
    }

    // The larger side of an acute edge outweighs the other, so look from halfway between them.
    x = y = All(0);
    z = All(1);
    FindMostAverted(x, y, z);
    FindMostAverted(nx = x, ny = y, nz = z);
    x = hn::IfThenZeroElse(flat, hn::Add(x, nx));
    y = hn::IfThenZeroElse(flat, hn::Add(y, ny));
    z = hn::IfThenElse(flat, All(1), hn::Add(z, nz));
    const M seen = hn::Gt(Normalize(x, y, z), All(1e-3F));
    V       ux, uy, uz, vx, vy, vz;
    GetFrame(upX, upY, upZ, ux, uy, uz, vx, vy, vz);
    upX = hn::IfThenElse(flat, upX, Dot(x, y, z, ux, vx, upX));
    upY = hn::IfThenElse(flat, upY, Dot(x, y, z, uy, vy, upY));
    upZ = hn::IfThenElse(flat, upZ, Dot(x, y, z, uz, vz, upZ));
    return hn::And(seen, LookAlong(x, y, z));
  }

  /** Moves each slack's ball onto a new axis, and widens it to hold the old one. The further the axis turns, the nearer
   * to 0 the centre goes, so that the side with less slack loses little. */
  void
  TurnSlacks(V x, V y, V z)
  {
    // A packed axis has this many steps from 0 to 1, so that -1 to 1 fits in ten bits.
    constexpr float steps = 510;
    constexpr float rounding = 2 / steps;

    const auto mask = hn::Set(Integers(), 1023);
    for (int i = 0; i < m_Size; ++i)
    {
      FanSpoke & s = m_Spokes[i];
      const auto axis = hn::Load(Integers(), s.axis.data() + m_First);
      const V    dx = hn::Sub(hn::ConvertTo(D(), hn::And(axis, mask)), hn::Add(hn::Mul(x, All(steps)), All(steps + 1)));
      const V    dy = hn::Sub(hn::ConvertTo(D(), hn::And(hn::ShiftRight<10>(axis), mask)),
                           hn::Add(hn::Mul(y, All(steps)), All(steps + 1)));
      const V    dz =
        hn::Sub(hn::ConvertTo(D(), hn::ShiftRight<20>(axis)), hn::Add(hn::Mul(z, All(steps)), All(steps + 1)));
      const V turn =
        hn::Min(hn::Add(hn::Mul(hn::Sqrt(Dot(dx, dy, dz, dx, dy, dz)), All(1 / steps)), All(rounding)), All(1));
      const V centre = hn::Mul(hn::Sub(Get(s.down), Get(s.up)), All(0.5F));
      const V widening = hn::Mul(hn::Mul(hn::Abs(centre), turn), hn::Sub(All(1.5F), hn::Mul(turn, All(0.5F))));
      const V shift = hn::Mul(centre, turn);
      Put(hn::Sub(Get(s.up), hn::Sub(widening, shift)), s.up);
      Put(hn::Sub(Get(s.down), hn::Add(widening, shift)), s.down);
    }
    const auto packedX = hn::And(hn::NearestInt(hn::Add(hn::Mul(x, All(steps)), All(steps + 1))), mask);
    const auto packedY = hn::And(hn::NearestInt(hn::Add(hn::Mul(y, All(steps)), All(steps + 1))), mask);
    const auto packedZ = hn::And(hn::NearestInt(hn::Add(hn::Mul(z, All(steps)), All(steps + 1))), mask);
    hn::Store(hn::Or(packedX, hn::Or(hn::ShiftLeft<10>(packedY), hn::ShiftLeft<20>(packedZ))),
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
      const M less = hn::Lt(facing, least);
      least = hn::IfThenElse(less, facing, least);
      x = hn::IfThenElse(less, nx, x);
      y = hn::IfThenElse(less, ny, y);
      z = hn::IfThenElse(less, nz, z);
    }
  }

  /** Gives two unit vectors u and v at right angles to a unit vector, by the formula of Duff et al. (2017). */
  static void
  GetFrame(V x, V y, V z, V & ux, V & uy, V & uz, V & vx, V & vy, V & vz)
  {
    const V sign = hn::CopySign(All(1), z);
    const V a = hn::Div(All(-1), hn::Add(sign, z));
    vx = hn::Mul(hn::Mul(x, y), a);
    vy = hn::Add(sign, hn::Mul(hn::Mul(y, y), a));
    vz = hn::Neg(y);
    ux = hn::Add(All(1), hn::Mul(hn::Mul(sign, a), hn::Mul(x, x)));
    uy = hn::Mul(sign, vx);
    uz = hn::Neg(hn::Mul(sign, x));
  }

  /** Rotates the spokes so that this direction becomes z. Returns the lanes whose spokes then go round the vertex
   * exactly once, and always counter-clockwise. */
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
    V laps = hn::IfThenZeroElse(hn::Gt(Dot(x, y, z, x, y, z), All(0.999F)), All(2));
    for (int i = 0; i < m_Size; ++i)
    {
      const FanSpoke & p = m_Spokes[i];
      const FanSpoke & q = m_Spokes[Wrap(i + 1)];
      const V          lap = hn::IfThenElseZero(hn::AndNot(hn::Lt(Get(q.y), All(0)), hn::Lt(Get(p.y), All(0))), All(1));
      laps = hn::Add(laps, hn::IfThenElse(hn::Gt(Turn(p.x, p.y, q.x, q.y), All(0)), lap, All(2)));
    }
    return hn::Eq(laps, All(1));
  }

  /** Returns the lanes in which the triangle of three chords is neither folded nor nearly a line. `turn` is twice
   * its area. */
  [[nodiscard]] M
  IsFair(V turn, const Chord & a, const Chord & b, const Chord & c) const
  {
    const V la = Get(a.squaredLength), lb = Get(b.squaredLength), lc = Get(c.squaredLength);
    return hn::Gt(hn::Mul(hn::Mul(turn, hn::Abs(turn)), hn::Max(hn::Max(la, lb), lc)),
                  hn::Mul(hn::Mul(la, lb), hn::Mul(lc, All(LeastSine * LeastSine))));
  }

  /** Returns the slack, or a thousandth of it if a sharp edge would be cut. `steepGap` is the largest gap that opens
   * steeply. */
  static V
  Score(V slack, V steepGap)
  {
    return hn::IfThenElse(hn::Gt(steepGap, hn::Mul(slack, All(Noise))), hn::Mul(slack, All(1e-3F)), slack);
  }

  /** Finds the slack along one chord, and the best triangles between it and the rim. A chord must have the vertex on
   * its left, so what it cuts off holds only the spokes between its ends. */
  void
  SolveChord(int from, int steps, M flat)
  {
    Chord &          chord = At(from, steps);
    const FanSpoke & a = m_Spokes[from];
    const FanSpoke & b = m_Spokes[Wrap(from + steps)];
    const V          turn = Turn(a.x, a.y, b.x, b.y);
    const V dx = hn::Sub(Get(a.x), Get(b.x)), dy = hn::Sub(Get(a.y), Get(b.y)), dz = hn::Sub(Get(a.z), Get(b.z));
    const M usable = hn::And(flat, hn::Ge(turn, All(0)));
    Put(turn, chord.turn);
    Put(Dot(dx, dy, dz, dx, dy, dz), chord.squaredLength);
    chord.usable = !hn::AllFalse(D(), usable);
    if (steps == 1 || !chord.usable)
    {
      Put(Get(a.up), chord.up);
      Put(Get(a.down), chord.down);
      Put(hn::IfThenElse(usable, hn::Min(Get(a.up), Get(a.down)), All(-1)), chord.score);
      return;
    }
    const FanSpoke & last = m_Spokes[Wrap(from + steps - 1)];
    V up = hn::Min(Get(a.up), Get(last.up)), down = hn::Min(Get(a.down), Get(last.down)), steepGap = All(0),
      best = All(-1), split = All(1);
    for (int k = 1; k < steps; ++k)
    {
      const int     spoke = Wrap(from + k);
      const Chord & left = At(from, k);
      const Chord & right = At(spoke, steps - k);
      const V       around = hn::Add(Get(left.turn), Get(right.turn));
      const V height = Dot(Get(a.z), Get(b.z), Get(m_Spokes[spoke].z), Get(right.turn), Get(left.turn), hn::Neg(turn));
      const V rise = hn::Div(height, hn::Max(around, All(1e-30F)));
      const V gap = hn::Abs(rise);
      const FanSpoke & previous = m_Spokes[Wrap(from + k - 1)];
      up = hn::Min(up, hn::Sub(hn::Min(Get(previous.up), Get(m_Spokes[spoke].up)), rise));
      down = hn::Min(down, hn::Add(hn::Min(Get(previous.down), Get(m_Spokes[spoke].down)), rise));

      // The nearer end lies this far from the spoke, times the spoke's length.
      const V aside = hn::Mul(hn::Min(Get(left.turn), Get(right.turn)), All(Steep));
      steepGap = hn::Max(
        steepGap,
        hn::IfThenElseZero(hn::Gt(hn::Mul(hn::Mul(gap, gap), Get(SquaredSpoke(spoke))), hn::Mul(aside, aside)), gap));

      const V score = hn::Min(Get(left.score), Get(right.score));
      const M better = hn::And(hn::Gt(score, best), IsFair(hn::Sub(around, turn), left, right, chord));
      best = hn::IfThenElse(better, score, best);
      split = hn::IfThenElse(better, All(static_cast<float>(k)), split);
    }
    const V own = hn::Div(Score(hn::Min(up, down), steepGap),
                          hn::Add(All(1), hn::Mul(Get(m_LengthCost), Get(chord.squaredLength))));
    Put(up, chord.up);
    Put(down, chord.down);
    Put(split, chord.split);
    Put(hn::IfThenElse(usable, hn::Min(best, own), All(-1)), chord.score);
  }

  /** Chooses the triangle that lies over the vertex. Its three chords bring their own best triangles with them. */
  void
  SolveMiddle()
  {
    V up = Get(m_Spokes[0].up), down = Get(m_Spokes[0].down), shortest = Get(SquaredSpoke(0)), best = All(-1),
      corners = All(0), middleRise = All(0);
    for (int i = 1; i < m_Size; ++i)
    {
      up = hn::Min(up, Get(m_Spokes[i].up));
      down = hn::Min(down, Get(m_Spokes[i].down));
      shortest = hn::Min(shortest, Get(SquaredSpoke(i)));
    }
    const V gentle = hn::Mul(hn::Sqrt(shortest), All(Steep));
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
          const V turn = hn::Add(hn::Add(Get(a.turn), Get(b.turn)), Get(c.turn));
          const V height =
            Dot(Get(m_Spokes[i].z), Get(m_Spokes[j].z), Get(m_Spokes[k].z), Get(a.turn), Get(b.turn), Get(c.turn));
          const V rise = hn::Div(height, hn::Max(turn, All(1e-30F)));
          const V gap = hn::Abs(rise);
          const V slack = hn::Min(hn::Sub(up, rise), hn::Add(down, rise));
          const V score = hn::Min(hn::Min(Get(a.score), Get(b.score)),
                                  hn::Min(Get(c.score), Score(slack, hn::IfThenElseZero(hn::Gt(gap, gentle), gap))));
          const M better = hn::And(hn::Gt(score, best), IsFair(turn, a, b, c));
          best = hn::IfThenElse(better, score, best);
          corners = hn::IfThenElse(better, All(static_cast<float>((i * LargestFan + j) * LargestFan + k)), corners);
          middleRise = hn::IfThenElse(better, rise, middleRise);
        }
      }
    }
    Put(best, m_Filling.scores);
    Put(corners, m_Filling.middle);
    Put(hn::Sub(up, middleRise), m_Filling.middleUp);
    Put(hn::Add(down, middleRise), m_Filling.middleDown);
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
