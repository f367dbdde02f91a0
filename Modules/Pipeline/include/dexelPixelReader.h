// Decides which pixels are labels, and tells the user when an image looks like something else.
#ifndef dexelPixelReader_h
#define dexelPixelReader_h

#include "dexelFrontEnd.h"
#include "dexelLabels.h"

#include <array>
#include <atomic>
#include <optional>

namespace dexel::detail
{

/** How pixels become labels. */
struct Reading
{
  /** Decides whether negative values are refused. */
  FrontEnd frontEnd = FrontEnd::Filters;

  /** The lowest and the highest grey value of the foreground. */
  std::optional<std::array<double, 2>> threshold{};

  /** Labels will be chosen, so a negative mark such as -1 for "ignore" only stays as it is. */
  bool choosing = false;

  /** The bytes are truth values: all but zero are label 1. */
  bool boolean = false;

  /** The scale step of the file that the pixels came from. A value within half of it of a whole number is that. */
  double step = 0;
};

/** Reads an image, whole or in parts, and remembers what was odd about it. Several threads may read parts at once. */
class DEXEL_EXPORT PixelReader
{
public:
  explicit PixelReader(const Reading & reading)
    : m_Reading(reading)
  {}

  /** Returns the labels of the pixels, which fill the grid's box. Throws GreyValuesError for values that are no
   * labels. */
  Labels
  Read(const ConstPixels & pixels, const Grid & grid, const Context & context);

  /** The first half of Read. It reads an image that has a single label, and returns nullopt early if it has more. */
  std::optional<Labels>
  ReadSingleLabel(const ConstPixels & pixels, const Grid & grid, const Context & context);

  /** The second half of Read. It reads an image of any number of labels. */
  Labels
  ReadSeveralLabels(const ConstPixels & pixels, const Grid & grid, const Context & context);

  /** Looks at a few rows of an image that has several values and no negative one, to see whether they are grey values.
   * ReadSeveralLabels does this itself. */
  void
  SampleForGreyValues(const ConstPixels & pixels, const Grid & grid);

  /** Gives the notes about what has been read. Call it after the last part. */
  void
  Report(const Context & context) const;

private:
  Labels
  ReadThreshold(const ConstPixels & pixels, const Grid & grid, const Context & context);

  Reading           m_Reading;
  std::atomic<bool> m_HoldsNotANumber{ false };
  std::atomic<bool> m_LooksGrey{ false };
  std::atomic<bool> m_ThresholdTakesZero{ false };
};

} // namespace dexel::detail

#endif
