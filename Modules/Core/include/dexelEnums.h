#ifndef dexelEnums_h
#define dexelEnums_h

/** \file
 * The choices that operations take. */

namespace dexel
{

enum class Operation
{
  Dilate,
  Erode,
  Open,
  Close,
  Shell
};

/** What erosion and opening take the outside of the image to be. */
enum class Border
{
  Foreground,
  Background
};

/** Every method gives the same result. PowerDiagram is the algorithm of Chen, Panozzo and Dumas as published. */
enum class Method
{
  Auto,
  PowerDiagram
};

enum class Boolean
{
  Union,
  Intersection,
  Difference
};

} // namespace dexel

#endif
