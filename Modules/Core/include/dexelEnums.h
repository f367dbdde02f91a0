// The choices that operations take. docs/rules.md defines their results exactly.
#ifndef dexelEnums_h
#define dexelEnums_h

namespace dexel
{

/** The morphological operations. Each but Shell grows or shrinks by a Shape. */
enum class Operation
{
  /** Grows by the shape. */
  Dilate,

  /** Shrinks by the shape. */
  Erode,

  /** Erodes and then dilates, which removes the parts that the shape does not fit into. */
  Open,

  /** Dilates and then erodes, which fills the gaps that the shape does not fit into. */
  Close,

  /** Keeps the layer between two offsets of the surface, which makes a part hollow. */
  Shell
};

/** What erosion and opening take the outside of the image to be. */
enum class Border
{
  /** Nothing is eroded from the image's border, which suits anatomy that the scan cuts off. */
  Foreground,

  /** The image's border erodes as any other surface does. */
  Background
};

/** The algorithm that dilates. Every method gives the same result. */
enum class Method
{
  /** Chooses the fastest algorithm for the input and the shape. */
  Auto,

  /** Uses the algorithm of Chen, Panozzo and Dumas as published. */
  PowerDiagram
};

/** How two regions are combined. A difference is the first region without the second. */
enum class Boolean
{
  Union,
  Intersection,
  Difference
};

} // namespace dexel

#endif
