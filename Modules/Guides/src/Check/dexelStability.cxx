// Free motions by slippage analysis (Gelfand and Guibas 2004), and play as a linear program over rigid motions.
#include "Check/dexelStability.h"

#include <Eigen/Eigenvalues>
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

/** In millimetres. A motion so large has left the seat. */
constexpr double Unbounded = 1000;

/** What a twist is multiplied by to give the shift along `way`, at `arm` from the centre. */
Vector6
Wrench(const Vector & arm, const Vector & way)
{
  const Vector moment = Cross(arm, way);
  return (Vector6() << way[0], way[1], way[2], moment[0], moment[1], moment[2]).finished();
}

/** row . x <= bound */
struct Constraint
{
  Vector6 row;
  double  bound;
};

/** Maximizes goal . x under constraints that include |x| <= box, by the dual simplex method. Each step's value is an
 * upper bound. The first `tried` constraints are those that have mattered before, and the rest are read only if these
 * hold. */
Vector6
Maximize(const Vector6 & goal, const Vector6 & box, std::vector<Constraint> & constraints, std::size_t & tried)
{
  Matrix6 basis = Matrix6::Zero();
  Vector6 bounds = box;
  for (int i = 0; i < 6; ++i)
  {
    basis(i, i) = goal[i] < 0 ? -1 : 1;
  }
  constexpr int mostSteps = 200;
  Vector6       x = Vector6::Zero();
  for (int step = 0; step < mostSteps; ++step)
  {
    const Matrix6 inverse = basis.inverse();
    x = inverse * bounds;
    Constraint * worst = nullptr;
    double       excess = 1e-5;
    for (std::size_t i = 0; i < (worst == nullptr || worst >= constraints.data() + tried ? constraints.size() : tried);
         ++i)
    {
      if (const double over = constraints[i].row.dot(x) - constraints[i].bound; over > excess)
      {
        excess = over;
        worst = &constraints[i];
      }
    }
    if (worst == nullptr)
    {
      break;
    }
    if (worst >= constraints.data() + tried)
    {
      std::swap(*worst, constraints[tried]);
      worst = &constraints[tried++];
    }
    const Vector6 prices = inverse.transpose() * goal;
    const Vector6 shares = inverse.transpose() * worst->row;
    // Ties go to the larger share, which keeps the basis well conditioned.
    const auto ratio = [&](int i) {
      return shares[i] > 1e-9 ? (std::max(prices[i], 0.0) + 1e-9) / shares[i] : Bounds::Far;
    };
    int leaving = 0;
    for (int i = 1; i < 6; ++i)
    {
      leaving = ratio(i) < ratio(leaving) ? i : leaving;
    }
    basis.row(leaving) = worst->row.transpose();
    bounds[leaving] = worst->bound;
  }
  return x;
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

  // The mean squares of the shift along the normals, and of the whole shift.
  Matrix6 against = Matrix6::Zero();
  Matrix6 moved = 1e-9 * Matrix6::Identity();
  for (const SeatPoint & contact : m_Seat)
  {
    const auto add = [&](Matrix6 & sum, const Vector & way) {
      const Vector6 wrench = Wrench(contact.point - m_Centre, way);
      sum.noalias() += (contact.area / area * wrench) * wrench.transpose();
    };
    add(against, contact.normal);
    for (const Vector & axis : Grid{}.axes)
    {
      add(moved, axis);
    }
  }
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix6> solver(against, moved);
  m_Free = static_cast<int>((solver.eigenvalues().array() < LeastResistance * LeastResistance).count());
  for (int i = 0; i < 6; ++i)
  {
    Vector6::Map(m_Motions[i].data()) = solver.eigenvectors().col(i);
  }
}

Stability::Twist
Stability::Project(const Vector & point, const Vector & way) const
{
  const Vector6 wrench = Wrench(point - m_Centre, way);
  Twist         shifts{};
  std::transform(m_Motions.begin(), m_Motions.end(), shifts.begin(), [&](const Twist & motion) {
    return Vector6::Map(motion.data()).dot(wrench);
  });
  return shifts;
}

std::optional<double>
Stability::FindPlay(const Vector & point, const std::vector<Vector> & ways) const
{
  const auto    project = [&](const Vector & at, const Vector & way) { return Vector6(Project(at, way).data()); };
  const Vector6 first = project(point, ways[0]);
  const Vector6 second = ways.size() > 1 ? project(point, ways[1]) : Vector6::Zero();

  // A free motion either carries the point off or, like a spin about the tool's own axis, does not matter.
  Vector6 box = Vector6::Constant(Unbounded);
  double  carried = 0;
  for (int i = 0; i < m_Free; ++i)
  {
    box[i] = 0;
    carried = std::hypot(carried, first[i], second[i]);
  }
  if (m_Free == 6 || carried > LeastResistance)
  {
    return std::nullopt;
  }
  std::vector<Constraint> constraints{ { Vector6::Zero(), 0 } };
  for (int i = 0; i < 6; ++i)
  {
    constraints.push_back({ Vector6::Unit(i), box[i] });
    constraints.push_back({ -Vector6::Unit(i), box[i] });
  }
  std::size_t tried = constraints.size();
  for (const SeatPoint & contact : m_Seat)
  {
    const Vector6 opening = project(contact.point, contact.normal);
    constraints.push_back({ -opening, contact.gap });
    constraints[0].row += opening / static_cast<double>(m_Seat.size());
  }

  // The shifts fill a convex polygon. With 24 directions, its farthest corner is found to within 1%.
  const int directions = ways.size() > 1 ? 24 : 2;
  double    play = 0;
  for (int i = 0; i < directions; ++i)
  {
    const double  angle = 2 * Pi * i / directions;
    const Vector6 x = Maximize(std::cos(angle) * first + std::sin(angle) * second, box, constraints, tried);
    play = std::max(play, std::hypot(first.dot(x), second.dot(x)));
  }
  return play < Unbounded / 20 ? std::optional(play) : std::nullopt;
}

} // namespace dexel::detail
