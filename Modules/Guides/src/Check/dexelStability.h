#ifndef dexelStability_h
#define dexelStability_h

#include "Mesh/dexelVectors.h"

#include <optional>

namespace dexel::detail
{

/** A place where a guide rests on the anatomy. */
struct SeatPoint
{
  Vector point;

  /** Of unit length, from the anatomy to the guide. */
  Vector normal;
  double gap;

  /** The surface that it stands for; may be zero. */
  double area;
};

/** How a seat holds a rigid guide, to first order in the guide's motion. */
class Stability
{
public:
  explicit Stability(std::vector<SeatPoint> seat);

  [[nodiscard]] int
  CountFreeMotions() const
  {
    return m_Free;
  }

  /** The most that the guide's `point` can shift within the span of `ways`, which are one or two unit vectors at right
   * angles, while no gap closes and the seat does not lift, which would widen its mean gap. None if that has no bound.
   */
  [[nodiscard]] std::optional<double>
  FindPlay(const Vector & point, const std::vector<Vector> & ways) const;

private:
  /** A translation, and a rotation about the seat's centre. */
  using Twist = std::array<double, 6>;

  /** How far each of the motions takes `point` along `way`. */
  [[nodiscard]] Twist
  Project(const Vector & point, const Vector & way) const;

  std::vector<SeatPoint> m_Seat;
  Vector                 m_Centre{};

  /** From the least resisted on. Each moves the seat by a root mean square of 1 mm. */
  std::array<Twist, 6> m_Motions{};
  int                  m_Free = 6;
};

} // namespace dexel::detail

#endif
