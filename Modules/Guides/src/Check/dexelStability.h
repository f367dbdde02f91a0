// How firmly a seat holds a rigid guide: which motions it leaves free, and how far the guide can move in the others.
// That movement within the gap is called "play".
#ifndef dexelStability_h
#define dexelStability_h

#include "Build/dexelIndexedMesh.h"

#include <optional>

namespace dexel::detail
{

/** A place where a guide rests on the anatomy. */
struct SeatPoint
{
  /** The point of the guide, and the unit direction and the distance to it from the anatomy. */
  Vector point;
  Vector normal;
  double gap;

  /** The area of the seat that it stands for. */
  double area;
};

/** Six numbers that describe a small rigid motion: either a translation and a rotation vector, or a share of each of a
 * seat's six principal motions. */
using Twist = std::array<double, 6>;

/** A seat's six principal motions, from the one that it resists least to the one that it resists most. */
class Stability
{
public:
  explicit Stability(std::vector<SeatPoint> seat);

  /** Returns how many of the motions the seat does not resist. */
  [[nodiscard]] int
  CountFreeMotions() const;

  /** Returns the same seat, but without the hold that it owes to bumps lower than `scanError` millimetres. Returns
   * nullopt if it owes them little. The anatomy is in the coordinates of the seat. */
  [[nodiscard]] std::optional<Stability>
  WithoutBumps(const IndexedMesh & anatomy, double scanError) const;

private:
  friend class Play;

  struct Motion
  {
    /** A translation, and a rotation about the seat's centre. It moves the seat by a root mean square of 1 mm. */
    Twist twist{};
    bool  isFree = true;

    /** How many times further the guide can go in this motion than the slopes of the seat suggest. */
    double looseness = 1;
  };

  /** Returns how far each of the motions takes a point of the guide along a direction. */
  [[nodiscard]] Twist
  Project(const Vector & point, const Vector & direction) const;

  /** How much the gaps of a seat change as it is moved, in millimetres. */
  struct Misfit
  {
    double largest = 0;
    double rootMeanSquare = 0;
  };

  /** Returns the misfit once the seat has moved by `distance` times a twist. It stops once the largest
   * reaches `limit`. */
  [[nodiscard]] Misfit
  MeasureMisfit(const Twist & twist, double distance, const IndexedMesh & anatomy, double limit) const;

  /** Returns a motion as it is once bumps lower than `scanError` no longer hold it. */
  [[nodiscard]] Motion
  TryMotion(std::size_t index, const IndexedMesh & anatomy, double scanError) const;

  std::vector<SeatPoint> m_Seat;
  Vector                 m_Centre{};
  std::array<Motion, 6>  m_Motions{};
};

/** Finds how far points of a guide can shift, to first order, while no gap of the seat closes and the guide does not
 * lift, which would widen the mean gap. It learns from call to call, so each thread needs its own. */
class Play
{
public:
  /** The stability must outlive it. */
  explicit Play(const Stability & stability);

  /** Returns the most that a point can shift along a unit direction. Free motions are left out, as they have no end. */
  double
  FindShift(const Vector & point, const Vector & direction);

  /** Returns the most that a point can shift along a line or within a plane, which is given by one unit vector or by
   * two at right angles. Returns nullopt if the seat sets no bound to that. */
  std::optional<double>
  FindPlay(const Vector & point, const std::vector<Vector> & span);

private:
  /** Allows the motions x for which row . x <= bound. */
  struct Constraint
  {
    Twist  row;
    double bound;
  };

  /** Returns the allowed motion x that makes goal . x largest. */
  Twist
  Maximize(const Twist & goal);

  /** Returns the constraint that a motion breaks most, or null if it is allowed. */
  const Constraint *
  FindBroken(const Twist & motion);

  const Stability & m_Stability;

  /** The most of each principal motion that is considered. */
  Twist m_Limits{};

  /** The first m_ActiveCount of them have decided an earlier answer, and so are likely to decide the next. */
  std::vector<Constraint> m_Constraints;
  std::size_t             m_ActiveCount = 0;
};

} // namespace dexel::detail

#endif
