// Joins points along a surface by rolling a ball from each to the next, and taking the places that the ball touches.
// The ball's track is found by repeated halving: the middle of each straight stretch is moved to where the ball rests.
//
// The ball stays on the side that can be seen along the insertion, so a side never passes under the bone or through its
// marrow. It does not dip between teeth either. Unlike a shortest path along edges, this needs no sound topology.
#include "Build/dexelCurveLaying.h"

#include "Build/dexelIndexedMesh.h"
#include "Plan/dexelJson.h"
#include "Plan/dexelPlanRules.h"
#include "Search/dexelBallDrop.h"

namespace dexel::detail
{
namespace
{
/** How far a point may lie from the surface, and how long a stretch of the track may stay, in millimetres. */
constexpr double FarthestPoint = 5;
constexpr double LongestStretch = 1;

/** A side is halved at most this often, so that one which cannot follow the surface comes to an end. */
constexpr int MostHalvings = 8;

/** A free place for the ball is looked for in steps of this many millimetres, and in this many
 * directions of a plane. */
constexpr double SearchStep = 0.25;
constexpr int    SearchDirections = 24;

/** Points of the laid curve that are closer than this, in millimetres, are one. */
constexpr double LeastGap = 0.2;

/** A ball that is lowered onto the anatomy along axis 0, and rolls on it. The anatomy must outlive it. */
class RollingBall
{
public:
  RollingBall(const IndexedMesh & anatomy, double radius)
    : m_Anatomy(anatomy)
    , m_Drop(anatomy.mesh, anatomy.tree, radius)
    , m_Radius(radius)
  {}

  /** Returns the centre of the ball where it rests nearest to a point of the surface. */
  [[nodiscard]] Vector
  RestOn(const Vector & point) const
  {
    // Planes through the insertion hold all directions. Straight against it the ball always comes free.
    std::vector<Vector> directions;
    for (int i = 0; i < SearchDirections / 2; ++i)
    {
      const double angle = 2 * Pi * i / SearchDirections;
      AppendDirections({ -1, 0, 0 }, { 0, std::cos(angle), std::sin(angle) }, directions);
    }
    std::uint32_t hint = 0;
    const Vector  above{ m_Drop(point[1], point[2], point[0], hint), point[1], point[2] };
    return Rest(point, directions, point[0] - above[0] + SearchStep).value_or(above);
  }

  /** Appends the places that the ball touches between two of its centres, without those that it touches at the two. */
  void
  Roll(const Vector & from, const Vector & to, int halvingsLeft, std::vector<Vector> & touched) const
  {
    if (halvingsLeft == 0 || Norm(to - from) <= LongestStretch)
    {
      return;
    }
    // The middle moves within the plane that halves the stretch, and so always gets on.
    const auto          axes = Frame(to - from).GetAxes();
    std::vector<Vector> directions;
    AppendDirections(axes[1], axes[2], directions);
    const std::optional<Vector> middle = Rest(0.5 * (from + to), directions, Norm(to - from) + m_Radius);
    if (!middle)
    {
      return;
    }
    Roll(from, *middle, halvingsLeft - 1, touched);
    // Beside an undercut the ball rests on nothing, and the nearest surface may be anywhere.
    if (const auto place = m_Anatomy.FindNearest(*middle, m_Radius + FarthestPoint))
    {
      touched.push_back(*place);
    }
    Roll(*middle, to, halvingsLeft - 1, touched);
  }

private:
  /** Appends directions all round the plane of two unit vectors. */
  static void
  AppendDirections(const Vector & first, const Vector & second, std::vector<Vector> & directions)
  {
    for (int i = 0; i < SearchDirections; ++i)
    {
      const double angle = 2 * Pi * i / SearchDirections;
      directions.push_back(std::cos(angle) * first + std::sin(angle) * second);
    }
  }

  /** Whether a ball at this centre would be in the anatomy, or behind it. */
  [[nodiscard]] bool
  IsBlocked(const Vector & centre) const
  {
    std::uint32_t hint = 0;
    return m_Drop(centre[1], centre[2], centre[0], hint) < centre[0];
  }

  /** Returns the nearest centre along some directions at which the ball just touches the anatomy. Returns nullopt if
   * there is none within `limit`, as where a side spans a gap. */
  [[nodiscard]] std::optional<Vector>
  Rest(const Vector & start, const std::vector<Vector> & directions, double limit) const
  {
    const bool startsBlocked = IsBlocked(start);
    for (int step = 1; step * SearchStep <= limit + SearchStep; ++step)
    {
      // Several directions get there within one step, and their mean is the truer way.
      Vector sum{};
      for (const Vector & direction : directions)
      {
        if (IsBlocked(start + step * SearchStep * direction) != startsBlocked)
        {
          sum = sum + direction;
        }
      }
      if (Norm(sum) > 1e-6)
      {
        return start + (step - 0.5) * SearchStep * Normalized(sum);
      }
    }
    return std::nullopt;
  }

  const IndexedMesh & m_Anatomy;
  BallDrop            m_Drop;
  double              m_Radius;
};
} // namespace

CurveFootprint
LayCurve(const CurveFootprint & curve,
         const std::string &    padName,
         const Mesh &           anatomy,
         const Frame &          frame,
         double                 reach)
{
  std::vector<Vector> corners = frame.Into(curve.points);
  const std::size_t   count = corners.size();
  double              longest = 0;
  for (std::size_t i = 0; i < count; ++i)
  {
    longest = std::max(longest, Norm(corners[(i + 1) % count] - corners[i]));
  }
  const IndexedMesh nearby(frame.Into(anatomy, Grown(BoundsAround(corners), FarthestPoint + longest + 2 * reach)));

  for (std::size_t i = 0; i < count; ++i)
  {
    const std::optional<Vector> onSurface = nearby.FindNearest(corners[i], FarthestPoint);
    if (!onSurface)
    {
      throw Error(Text(Quote(ItemName(padName + ".curve.points", i)),
                       " at LPS ",
                       curve.points[i],
                       " is over ",
                       FarthestPoint,
                       R"( mm from the anatomy; move it onto the surface, and check the plan's "space")"));
    }
    corners[i] = *onSurface;
  }

  // Each halving at most doubles the points, and the laid curve must stay within a plan's limits.
  const int roomToHalve =
    static_cast<int>(std::log2(static_cast<double>(MaximumCurvePoints) / static_cast<double>(count)));
  const RollingBall   ball(nearby, reach);
  std::vector<Vector> points;
  for (std::size_t i = 0; i < count; ++i)
  {
    const Vector & next = corners[(i + 1) % count];
    points.push_back(corners[i]);
    if (Norm(next - corners[i]) > 2 * LongestStretch)
    {
      ball.Roll(ball.RestOn(corners[i]), ball.RestOn(next), std::min(roomToHalve, MostHalvings), points);
    }
  }

  CurveFootprint laid;
  for (const Vector & point : points)
  {
    if (laid.points.empty() || Norm(frame.OutOf(point) - laid.points.back()) >= LeastGap)
    {
      laid.points.push_back(frame.OutOf(point));
    }
  }
  return laid;
}

} // namespace dexel::detail
