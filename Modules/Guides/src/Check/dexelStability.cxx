// Free motions by slippage analysis (Gelfand and Guibas 2004), and play as a linear program over rigid motions. Both go
// by the slopes of the seat alone, for which a low bump holds as well as a wall. Moving the seat by a few millimetres,
// and measuring how badly it then fits, tells the two apart.
#include "Check/dexelStability.h"

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>
#include <Eigen/LU>

namespace dexel::detail
{
namespace
{
using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

/** A motion is free if the seat slides at under about 4 degrees to the bone, as a root mean square. The facets and
 * voxel steps of a smooth bone stay below that. */
constexpr double LeastResistance = 0.07;

/** The linear program considers motions up to the first length, in millimetres. A shift of the second has left any
 * seat, and counts as having no bound. */
constexpr double LargestMotion = 1000;
constexpr double LargestShift = 50;

/** To try a motion, about this many points of the seat are moved, by at most this many millimetres. */
constexpr std::size_t TrialPoints = 600;
constexpr double      LongestTrial = 5;

/** A curved seat resists a long motion somewhat less than its slopes suggest. Up to this factor that is ignored. */
constexpr double UsualLooseness = 1.5;

/** Errors of a scan that reach some height have a root mean square of about half of that. Those of two places differ by
 * the square root of two times as much, which is this share of the height. */
constexpr double MisfitOfErrors = 0.7;

Vector6
ToEigen(const Twist & twist)
{
  return Vector6(twist.data());
}

Twist
ToTwist(const Vector6 & vector)
{
  return { vector[0], vector[1], vector[2], vector[3], vector[4], vector[5] };
}

/** Returns what a twist is multiplied by to give the shift along a direction, at `arm` from the centre. */
Vector6
Wrench(const Vector & arm, const Vector & direction)
{
  const Vector moment = Cross(arm, direction);
  return ToEigen({ direction[0], direction[1], direction[2], moment[0], moment[1], moment[2] });
}

/** Returns the screw motion that results from keeping up a twist. This is the exponential map of rigid motions. */
Eigen::Isometry3d
ToScrewMotion(const Vector6 & twist)
{
  const Eigen::Vector3d velocity = twist.head<3>();
  const double          angle = twist.tail<3>().norm();
  Eigen::Isometry3d     motion = Eigen::Isometry3d::Identity();
  motion.translation() = velocity;
  if (angle > 1e-6)
  {
    const Eigen::Vector3d axis = twist.tail<3>() / angle;
    const Eigen::Vector3d turned = axis.cross(velocity);
    motion.linear() = Eigen::AngleAxisd(angle, axis).toRotationMatrix();
    motion.translation() += (1 - std::cos(angle)) / angle * turned + (1 - std::sin(angle) / angle) * axis.cross(turned);
  }
  return motion;
}

Vector
FromEigen(const Eigen::Vector3d & vector)
{
  return { vector[0], vector[1], vector[2] };
}
} // namespace

Stability::Stability(std::vector<SeatPoint> seat)
  : m_Seat(std::move(seat))
{
  double area = 0;
  for (const SeatPoint & contact : m_Seat)
  {
    area += contact.area;
    m_Centre = m_Centre + contact.area * contact.point;
  }
  if (area == 0)
  {
    return;
  }
  m_Centre = (1 / area) * m_Centre;

  // As quadratic forms of a twist: the mean square of the seat's shift along its normals, and that of its whole shift.
  // The eigenvalues of the one against the other are the squared sines of the angles at which the seat slides.
  Matrix6 alongNormals = Matrix6::Zero();
  Matrix6 whole = 1e-9 * Matrix6::Identity();
  for (const SeatPoint & contact : m_Seat)
  {
    const auto add = [&](Matrix6 & sum, const Vector & direction) {
      const Vector6 wrench = Wrench(contact.point - m_Centre, direction);
      sum.noalias() += (contact.area / area * wrench) * wrench.transpose();
    };
    add(alongNormals, contact.normal);
    for (const Vector & axis : Grid{}.axes)
    {
      add(whole, axis);
    }
  }
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix6> solver(alongNormals, whole);
  for (int i = 0; i < 6; ++i)
  {
    m_Motions[i].twist = ToTwist(solver.eigenvectors().col(i));
    m_Motions[i].isFree = solver.eigenvalues()[i] < LeastResistance * LeastResistance;
  }
}

int
Stability::CountFreeMotions() const
{
  return static_cast<int>(
    std::count_if(m_Motions.begin(), m_Motions.end(), [](const Motion & motion) { return motion.isFree; }));
}

Twist
Stability::Project(const Vector & point, const Vector & direction) const
{
  const Vector6 wrench = Wrench(point - m_Centre, direction);
  Twist         shifts{};
  std::transform(m_Motions.begin(), m_Motions.end(), shifts.begin(), [&](const Motion & motion) {
    return ToEigen(motion.twist).dot(wrench);
  });
  return shifts;
}

Stability::Misfit
Stability::MeasureMisfit(const Twist & twist, double distance, const IndexedMesh & anatomy, double limit) const
{
  const Eigen::Isometry3d motion = ToScrewMotion(distance * ToEigen(twist));
  double                  largest = 0;
  double                  sumOfSquares = 0;
  int                     count = 0;
  for (std::size_t i = 0; i < m_Seat.size(); i += 1 + m_Seat.size() / TrialPoints)
  {
    const SeatPoint & contact = m_Seat[i];
    const Vector      arm = contact.point - m_Centre;
    const Vector      moved = m_Centre + FromEigen(motion * Eigen::Vector3d(arm.data()));
    double            change = limit;
    if (const auto nearest = anatomy.FindNearest(moved, contact.gap + limit))
    {
      // A point that has gone into the anatomy has a negative gap.
      const Vector normal = FromEigen(motion.linear() * Eigen::Vector3d(contact.normal.data()));
      change = std::abs(std::copysign(Norm(moved - *nearest), Dot(moved - *nearest, normal)) - contact.gap);
    }
    if (change >= limit)
    {
      return { limit, 0 };
    }
    largest = std::max(largest, change);
    sumOfSquares += change * change;
    ++count;
  }
  return { largest, std::sqrt(sumOfSquares / count) };
}

Stability::Motion
Stability::TryMotion(std::size_t index, const IndexedMesh & anatomy, double scanError) const
{
  Motion motion = m_Motions[index];
  double steepest = LeastResistance;
  for (std::size_t i = 0; i < m_Seat.size(); i += 1 + m_Seat.size() / TrialPoints)
  {
    steepest = std::max(steepest, std::abs(Project(m_Seat[i].point, m_Seat[i].normal)[index]));
  }

  // The guide is surely stopped once the gap closes by more than errors of the scan can explain. At one place that is
  // two errors, since a dent can come to face a bump. Over the whole seat it is less.
  const double gap = m_Seat[0].gap;
  const double stoppingMisfit = scanError + std::max(gap, scanError);
  const double stoppingRootMeanSquare = std::max(gap, MisfitOfErrors * scanError);

  // The trial starts where the slopes say that the guide is stopped. It goes on until that is so, in both senses.
  constexpr double growth = 1.3;
  double           distance = std::min(stoppingMisfit / steepest, LongestTrial);
  Misfit           forward;
  Misfit           backward;
  while (true)
  {
    const auto extend = [&](Misfit & soFar, double sense) {
      const Misfit here = MeasureMisfit(motion.twist, sense * distance, anatomy, growth * stoppingMisfit);
      soFar = { std::max(soFar.largest, here.largest), std::max(soFar.rootMeanSquare, here.rootMeanSquare) };
      return soFar.largest >= stoppingMisfit || soFar.rootMeanSquare >= stoppingRootMeanSquare;
    };
    const bool isStoppedForward = extend(forward, 1);
    const bool isStopped = extend(backward, -1) && isStoppedForward;
    if (isStopped || distance == LongestTrial)
    {
      const double looseness = distance * steepest / std::max(std::min(forward.largest, backward.largest), 1e-6);
      if (looseness > UsualLooseness)
      {
        motion.looseness = looseness;
        motion.isFree = !isStopped;
      }
      return motion;
    }
    distance = std::min(growth * distance, LongestTrial);
  }
}

std::optional<Stability>
Stability::WithoutBumps(const IndexedMesh & anatomy, double scanError) const
{
  std::optional<Stability> loosened;
  for (std::size_t index = 0; index < m_Motions.size() && scanError > 0; ++index)
  {
    if (m_Motions[index].isFree)
    {
      continue;
    }
    const Motion tried = TryMotion(index, anatomy, scanError);
    if (tried.looseness == 1)
    {
      // This motion is held by the shape of the anatomy, and the later ones are held better still.
      break;
    }
    if (!loosened)
    {
      loosened = *this;
    }
    loosened->m_Motions[index] = tried;
  }
  return loosened;
}

Play::Play(const Stability & stability)
  : m_Stability(stability)
{
  // The first constraint says that the mean gap does not widen. The seat's points are added to it below.
  m_Constraints.reserve(stability.m_Seat.size() + 13);
  m_Constraints.push_back({ {}, 0 });
  for (int i = 0; i < 6; ++i)
  {
    m_Limits[i] = stability.m_Motions[i].isFree ? 0 : LargestMotion;
    m_Constraints.push_back({ ToTwist(Vector6::Unit(i)), m_Limits[i] });
    m_Constraints.push_back({ ToTwist(-Vector6::Unit(i)), m_Limits[i] });
  }
  m_ActiveCount = m_Constraints.size();

  for (const SeatPoint & contact : stability.m_Seat)
  {
    const Twist opening = stability.Project(contact.point, contact.normal);
    Twist       closing{};
    for (int i = 0; i < 6; ++i)
    {
      closing[i] = -opening[i] / stability.m_Motions[i].looseness;
      m_Constraints[0].row[i] -= closing[i] / static_cast<double>(stability.m_Seat.size());
    }
    m_Constraints.push_back({ closing, contact.gap });
  }
}

const Play::Constraint *
Play::FindBroken(const Twist & motion)
{
  const Vector6 x = ToEigen(motion);
  const auto    findWorst = [&](std::size_t first, std::size_t last) {
    Constraint * worst = nullptr;
    double       worstExcess = 1e-5;
    for (std::size_t i = first; i < last; ++i)
    {
      if (const double excess = Vector6::Map(m_Constraints[i].row.data()).dot(x) - m_Constraints[i].bound;
          excess > worstExcess)
      {
        worstExcess = excess;
        worst = &m_Constraints[i];
      }
    }
    return worst;
  };
  if (const Constraint * active = findWorst(0, m_ActiveCount))
  {
    return active;
  }
  Constraint * other = findWorst(m_ActiveCount, m_Constraints.size());
  if (other == nullptr)
  {
    return nullptr;
  }
  std::swap(*other, m_Constraints[m_ActiveCount]);
  return &m_Constraints[m_ActiveCount++];
}

Twist
Play::Maximize(const Twist & goal)
{
  // The dual simplex method. It starts at the best corner of the limits, and swaps in a broken constraint at each step.
  // Every step's value is an upper bound, so running out of steps errs on the safe side.
  constexpr int    mostSteps = 200;
  constexpr double tiny = 1e-9;
  Matrix6          basis = Matrix6::Zero();
  Vector6          bounds = ToEigen(m_Limits);
  for (int i = 0; i < 6; ++i)
  {
    basis(i, i) = goal[i] < 0 ? -1 : 1;
  }
  Twist motion{};
  for (int step = 0; step < mostSteps; ++step)
  {
    const Matrix6 inverse = basis.inverse();
    motion = ToTwist(inverse * bounds);
    const Constraint * broken = FindBroken(motion);
    if (broken == nullptr)
    {
      break;
    }
    // The ratio test picks the constraint that leaves. Ties go to the larger share, which keeps the basis well formed.
    const Vector6 prices = inverse.transpose() * ToEigen(goal);
    const Vector6 shares = inverse.transpose() * ToEigen(broken->row);
    int           leaving = 0;
    double        leastRatio = Bounds::Far;
    for (int i = 0; i < 6; ++i)
    {
      if (const double ratio = (std::max(prices[i], 0.0) + tiny) / shares[i]; shares[i] > tiny && ratio < leastRatio)
      {
        leastRatio = ratio;
        leaving = i;
      }
    }
    basis.row(leaving) = ToEigen(broken->row).transpose();
    bounds[leaving] = broken->bound;
  }
  return motion;
}

double
Play::FindShift(const Vector & point, const Vector & direction)
{
  const Twist  goal = m_Stability.Project(point, direction);
  const double shift = ToEigen(goal).dot(ToEigen(Maximize(goal)));
  return shift < LargestShift ? std::max(shift, 0.0) : LargestShift;
}

std::optional<double>
Play::FindPlay(const Vector & point, const std::vector<Vector> & span)
{
  const bool    isPlane = span.size() > 1;
  const Vector6 first = ToEigen(m_Stability.Project(point, span[0]));
  const Vector6 second = ToEigen(isPlane ? m_Stability.Project(point, span[1]) : Twist{});

  // A free motion either carries the point off or, like a spin about the tool's own axis, does not matter.
  double carried = 0;
  for (int i = 0; i < 6; ++i)
  {
    if (m_Stability.m_Motions[i].isFree)
    {
      carried = std::hypot(carried, first[i], second[i]);
    }
  }
  if (m_Stability.CountFreeMotions() == 6 || carried > LeastResistance)
  {
    return std::nullopt;
  }

  // The shifts fill a convex polygon. With 24 directions, its farthest corner is found to within 1%.
  const int directions = isPlane ? 24 : 2;
  double    play = 0;
  for (int i = 0; i < directions; ++i)
  {
    const double  angle = 2 * Pi * i / directions;
    const Vector6 motion = ToEigen(Maximize(ToTwist(std::cos(angle) * first + std::sin(angle) * second)));
    play = std::max(play, std::hypot(first.dot(motion), second.dot(motion)));
  }
  return play < LargestShift ? std::optional(play) : std::nullopt;
}

} // namespace dexel::detail
