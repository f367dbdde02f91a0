// Finds the best triangles for the hole that the removal of a vertex leaves, for many vertices at once.
//
// A fan is the ring of triangles around a vertex. Its spokes are the edges from the vertex to its neighbours, and its
// rim is the polygon of those neighbours. A chord is an edge between two neighbours.
#ifndef dexelFans_h
#define dexelFans_h

#include <array>
#include <cstdint>
#include <vector>

namespace dexel::detail
{

/** The number of fans in a batch, one for each vector lane. */
constexpr int FanLanes = 16;

/** A vertex with more neighbours than this is not removed. */
constexpr int LargestFan = 32;

/** How much of the tolerance a triangle has left for moving up an axis, and for moving down it.
 *
 * Each point of the triangle stands for a point of the original surface. The displacement between the two lies in a
 * ball on the axis. `up` and `down` are the distances from that ball's poles to the ball of the whole tolerance. */
struct Slack
{
  float up;
  float down;

  /** A unit vector, in ten bits for each coordinate. */
  std::int32_t axis;
};

/** One number for each fan of a batch. */
template <typename T>
struct alignas(64) FanRowOf : std::array<T, FanLanes>
{};
using FanRow = FanRowOf<float>;

/** One spoke of each fan of a batch. It holds the neighbour's place relative to the fan's vertex, and the slack of
 * the triangle that follows the spoke counter-clockwise. */
struct FanSpoke
{
  FanRow                 x, y, z, up, down;
  FanRowOf<std::int32_t> axis;
};

/** Fills the holes that the vertices of a batch of fans would leave, each with the triangles that keep the most slack.
 */
struct FanFilling
{
  /** A new triangle. Its corners are numbers of spokes, counter-clockwise. */
  struct Ear
  {
    int   before;
    int   tip;
    int   after;
    Slack slack;
  };

  /** The edge from one neighbour to a later one, and the best triangles between it and the rim. */
  struct Chord
  {
    /** Twice the signed area between the chord and the vertex, as seen from above. */
    FanRow turn;
    FanRow squaredLength;

    /** The slack that is left along the chord. */
    FanRow up;
    FanRow down;

    /** The score of the best triangles, and the number of steps along the rim to the tip of the one on the chord. */
    FanRow score;
    FanRow split;

    /** Whether any fan of the batch can use the chord. */
    bool usable;
  };

  /** Finds the best filling of each fan from its first `count` spokes, which are overwritten. */
  void
  Solve(int count);

  /** Lists the new triangles of the fan in one lane, in an order in which they can be clipped off the hole. The
   * fan's score must not be negative. */
  void
  GetEars(int lane, std::array<Ear, LargestFan> & ears) const;

  std::array<FanSpoke, LargestFan> spokes{};

  /** For each fan, a lower bound on the slack of its new triangles. It is negative if no triangles will do. It is
   * hardly above 0 if they would cut off a corner or a sharp edge, however slightly. */
  FanRow scores;

  /** The number of spokes of each fan. */
  int size = 0;

  /** The chord that starts at spoke `from` and goes `steps` spokes on has the index size * steps + from. */
  std::vector<Chord> chords;

  /** The new triangle that lies over the vertex: its corners as three digits in base LargestFan, and its slack at
   * the vertex. */
  FanRow middle, middleUp, middleDown;

  /** The axis along which each fan's gaps were measured, packed as in Slack. */
  FanRowOf<std::int32_t> axes;
};

} // namespace dexel::detail

#endif
