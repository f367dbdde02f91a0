// Reads pixels as labels by the front end's rule, and tells grey values from labels by a sample of their rows.
#include "dexelPixelReader.h"

#include "Labels/dexelLabelPixels.h"
#include "Operations/dexelLabelQueries.h"

#include <cmath>
#include <set>

namespace dexel::detail
{
namespace
{

/** An image with more negative values than this holds grey values, and not marks such as -1 for "ignore". */
constexpr std::size_t MostNegativeMarks = 4;

/** An image with no more values than this is taken for labels. Whole-body models give a little over a hundred. */
constexpr std::size_t MostLabelsOfAMask = 128;

/** How far a rescaled value may lie from a whole number, in steps of the file's scale. It is a little over half a step,
 * for the rounding of the scale itself. */
constexpr double StepTolerance = 0.51;

/** A scale whose step is about 1 or more does not hide whole labels, so it gets no tolerance. */
constexpr double CoarsestStepOfLabels = 0.9;

/** Neighbouring grey values usually differ by less than this share of their range, and noisy labels by more. */
constexpr double LargestGreyStep = 1.0 / 8;

bool
RefusesNegatives(const Reading & reading, PixelType type)
{
  const FailurePolicy policy = PolicyOf(reading.frontEnd);
  return type >= PixelType::Float32 ? policy.refusesNegativeFloats : policy.refusesNegativeIntegers;
}

LabelRule
RuleOf(const Reading & reading, PixelType type, std::atomic<bool> & notANumber)
{
  const double step = std::abs(reading.step);
  return { RefusesNegatives(reading, type) && !reading.choosing ? Negatives::Refuse : Negatives::Accept,
           step < CoarsestStepOfLabels ? StepTolerance * step : 0,
           &notANumber };
}

bool
HoldsManyNegatives(const LabelData & data)
{
  const std::vector<Label> rising = ListLabels(*data.rays, data.type);
  return rising.size() > MostNegativeMarks && rising[MostNegativeMarks] < 0;
}

/** Returns whether the image has only a few values, none negative or fractional. If so, it sets `zero` if 0 is one. */
template <typename T>
bool
HoldsFewLabels(const Rows<const void> & rows, const Index & size, double tolerance, std::atomic<bool> & zero)
{
  std::set<double> values;
  for (std::int64_t ray = 0; ray < size[1] * size[2]; ++ray)
  {
    const auto * row = static_cast<const T *>(rows(static_cast<int>(ray % size[1]), static_cast<int>(ray / size[1])));
    for (std::int64_t x = 0; x < size[0]; ++x)
    {
      const auto value = static_cast<double>(row[x]);
      if ((x > 0 && row[x] == row[x - 1]) || std::isnan(value))
      {
        continue;
      }
      const double whole = std::rint(value);
      if (whole < 0 || std::abs(value - whole) > tolerance ||
          (values.insert(whole).second && values.size() > MostLabelsOfAMask))
      {
        return false;
      }
    }
  }
  if (values.count(0) > 0)
  {
    zero = true;
  }
  return true;
}

/** Returns whether a few rows of the middle slice look like grey values. Those change at most voxels, take many values
 * and, unlike noisy labels, move in small steps. */
template <typename T>
bool
LooksGrey(const Rows<const void> & rows, const Index & size)
{
  constexpr int       samples = 7;
  std::vector<double> values;
  std::vector<double> steps;
  std::size_t         labelled = 0;
  for (int i = 1; i <= samples; ++i)
  {
    const auto * row =
      static_cast<const T *>(rows(static_cast<int>(size[1] * i / (samples + 1)), static_cast<int>(size[2] / 2)));
    for (std::int64_t x = 1; x < size[0]; ++x)
    {
      labelled += row[x] > 0;
      if (row[x] > 0 && row[x - 1] > 0 && row[x] != row[x - 1])
      {
        values.push_back(static_cast<double>(row[x]));
        steps.push_back(std::abs(values.back() - static_cast<double>(row[x - 1])));
      }
    }
  }
  if (2 * values.size() <= labelled)
  {
    return false;
  }
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  std::sort(steps.begin(), steps.end());
  return values.size() > MostLabelsOfAMask / 2 &&
         steps[steps.size() / 2] < LargestGreyStep * (values.back() - values.front());
}

} // namespace

Labels
PixelReader::Read(const ConstPixels & pixels, const Grid & grid, const Context & context)
{
  const Task task(context);
  const auto mask = ReadSingleLabel(pixels, grid, task.Part(0, 0.5).ToContext());
  return mask ? *mask : ReadSeveralLabels(pixels, grid, task.Part(0.5, 1).ToContext());
}

std::optional<Labels>
PixelReader::ReadSingleLabel(const ConstPixels & pixels, const Grid & grid, const Context & context)
{
  if (m_Reading.threshold)
  {
    return ReadThreshold(pixels, grid, context);
  }
  auto mask = ReadMask(pixels, grid, RuleOf(m_Reading, pixels.type, m_HoldsNotANumber), Task(context));
  if (m_Reading.boolean)
  {
    return mask ? mask->Merge(1, context) : Labels::FromThreshold(pixels, grid, 1, 255, context);
  }
  return mask;
}

Labels
PixelReader::ReadThreshold(const ConstPixels & pixels, const Grid & grid, const Context & context)
{
  auto [lower, upper] = *m_Reading.threshold;
  const LabelRule rule = RuleOf(m_Reading, pixels.type, m_HoldsNotANumber);
  if (m_Reading.boolean && lower <= upper)
  {
    // Every byte but zero stands for 1, so the range takes in all of them or none.
    constexpr double aboveEveryByte = 256;
    if (lower > 1)
    {
      lower = aboveEveryByte;
    }
    if (upper >= 1)
    {
      upper = aboveEveryByte;
    }
  }
  Labels mask = Labels::FromThreshold(pixels, grid, lower, upper, context);
  if (lower <= 0 && upper >= 0 && !m_LooksGrey && !ForType(pixels.type, [&](auto zero) {
        return HoldsFewLabels<decltype(zero)>(
          Rows(pixels, grid.box.size), grid.box.size, rule.tolerance, m_ThresholdTakesZero);
      }))
  {
    m_LooksGrey = true;
  }
  return mask;
}

Labels
PixelReader::ReadSeveralLabels(const ConstPixels & pixels, const Grid & grid, const Context & context)
{
  Labels            labels = ReadRuns(pixels, grid, RuleOf(m_Reading, pixels.type, m_HoldsNotANumber), Task(context));
  const LabelData & data = LabelData::Of(labels);
  if (!data.rays)
  {
    return labels;
  }
  if (!HoldsNegative(data))
  {
    SampleForGreyValues(pixels, grid);
  }
  else if (m_Reading.choosing && HoldsManyNegatives(data))
  {
    if (RefusesNegatives(m_Reading, pixels.type))
    {
      throw GreyValuesError("the image holds many negative values, so it has grey values, not labels");
    }
    m_LooksGrey = true;
  }
  return labels;
}

void
PixelReader::SampleForGreyValues(const ConstPixels & pixels, const Grid & grid)
{
  if (!m_LooksGrey && ForType(pixels.type, [&](auto zero) {
        return LooksGrey<decltype(zero)>(Rows(pixels, grid.box.size), grid.box.size);
      }))
  {
    m_LooksGrey = true;
  }
}

void
PixelReader::Report(const Context & context) const
{
  if (m_HoldsNotANumber)
  {
    Note(context, DescribeNotANumber());
  }
  if (m_LooksGrey && !m_Reading.threshold)
  {
    Note(context,
         "grey-values",
         "an image looks like grey values, and each value is taken as a label; ",
         OptionName{ "threshold" },
         " makes a mask of it, or ",
         OptionName{ "threshold-b" },
         " of the second image of a boolean");
  }
  if (m_ThresholdTakesZero && !m_LooksGrey)
  {
    Note(context,
         "threshold-takes-zero",
         "the threshold takes in 0, so the background of a mask became foreground; for the second image of a boolean "
         "alone, use ",
         OptionName{ "threshold-b" });
  }
}

} // namespace dexel::detail
