#ifndef dexelFans_h
#define dexelFans_h

#include <array>
#include <vector>

namespace dexel::detail
{

constexpr int FanLanes = 16;
constexpr int LargestFan = 32;

/** One number for each fan of a batch. */
struct alignas(64) FanRow : std::array<float, FanLanes>
{};

/** The same neighbour of each fan's vertex: its place from the vertex, and the slack of the triangle that follows it
 * counter-clockwise. A triangle's slack is how much of the tolerance it has left. */
struct FanSpoke
{
  FanRow x, y, z, slack;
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
    float slack;
  };

  /** The edge from one neighbour to a later one, and the best triangles between it and the rim. */
  struct Chord
  {
    FanRow turn, squaredLength, slack, score, split;
    bool   usable;
  };

  /** The spokes are overwritten. */
  void
  Solve(std::vector<FanSpoke> & spokes);

  /** Of a fan whose score is not negative, in an order in which they can be clipped off the hole. */
  void
  GetEars(int lane, std::array<Ear, LargestFan> & ears) const;

  /** No more than the least slack of the new triangles, and negative if none will do. It is hardly above 0 if they
   * would cut off a corner or a sharp edge, however slightly. */
  FanRow scores;

  int                size = 0;
  std::vector<Chord> chords; // [size * steps + from]

  /** The triangle that lies over the vertex: its corners as the digits of a number, and its slack there. */
  FanRow middle, middleSlack;
};

} // namespace dexel::detail

#endif
