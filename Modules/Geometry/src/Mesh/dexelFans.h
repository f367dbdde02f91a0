#ifndef dexelFans_h
#define dexelFans_h

#include <array>
#include <cstdint>
#include <vector>

namespace dexel::detail
{

constexpr int FanLanes = 16;
constexpr int LargestFan = 32;

/** How much of the tolerance a triangle has left for moving up an axis, and for moving down it. The way to any of its
 * points, from the point of the original surface that it stands for, ends in the ball whose poles those are. */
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

/** The same neighbour of each fan's vertex: its place from the vertex, and the slack of the triangle that follows it
 * counter-clockwise. */
struct FanSpoke
{
  FanRow                 x, y, z, up, down;
  FanRowOf<std::int32_t> axis;
};

/** Fills the holes that the vertices of a batch of fans would leave, each with the triangles that keep the most slack.
 */
struct FanFilling
{
  /** A new triangle, by its neighbours' numbers, counter-clockwise. */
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
    FanRow turn, squaredLength, up, down, score, split;
    bool   usable;
  };

  /** From the first `count` of the spokes, which are overwritten. */
  void
  Solve(int count);

  /** Of a fan whose score is not negative, in an order in which they can be clipped off the hole. */
  void
  GetEars(int lane, std::array<Ear, LargestFan> & ears) const;

  std::array<FanSpoke, LargestFan> spokes{};

  /** No more than the least slack of the new triangles, and negative if none will do. It is hardly above 0 if they
   * would cut off a corner or a sharp edge, however slightly. */
  FanRow scores;

  int                size = 0;
  std::vector<Chord> chords; // [size * steps + from]

  /** The triangle that lies over the vertex: its corners as the digits of a number, and its slack there. */
  FanRow middle, middleUp, middleDown;

  /** Along which the gaps were measured. */
  FanRowOf<std::int32_t> axes;
};

} // namespace dexel::detail

#endif
