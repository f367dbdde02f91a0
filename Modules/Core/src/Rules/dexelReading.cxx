// What counts as a label, and what is said when an image looks like something else.
#include "Labels/dexelLabelPixels.h"
#include "Rules/dexelPolicy.h"
#include "Rules/dexelQuestions.h"

#include <cmath>

namespace dexel
{
using namespace detail;
namespace
{

constexpr const char * NotANumberNote = "the image holds NaN, which is taken as background";

/** No more than this many different values are marks or labels beyond doubt. */
constexpr std::size_t MostNegativeMarks = 4;
constexpr std::size_t MostLabelsOfAMask = 128;

bool
RefusesNegatives(const Reading & reading, PixelType type)
{
  const Policy & policy = PolicyOf(reading.frontEnd);
  return type >= PixelType::Float32 ? policy.refusesNegativeFloats : policy.refusesNegativeIntegers;
}

LabelRule
RuleOf(const Reading & reading, PixelType type, std::atomic<bool> & notANumber)
{
  // A little over half a step, for the rounding of the scale itself. Steps of 1 or more are not for hiding labels.
  const double step = std::abs(reading.step);
  return { RefusesNegatives(reading, type) && !reading.choosing ? Negatives::Refuse : Negatives::Accept,
           step < 0.9 ? 0.51 * step : 0,
           &notANumber };
}

bool
HoldsManyNegatives(const LabelData & data)
{
  const std::vector<Label> rising = ListLabels(*data.rays, data.type);
  return rising.size() > MostNegativeMarks && rising[MostNegativeMarks] < 0;
}

/** Whether there are only a few values, none negative or fractional. Sets `zero` if one of them is. */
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

/** Grey values change at most voxels, take many values and, unlike noisy labels, move in small steps. */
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
  return values.size() > MostLabelsOfAMask / 2 && steps[steps.size() / 2] < (values.back() - values.front()) / 8;
}

} // namespace

Labels
Labels::FromPixels(const ConstPixels & pixels, const Grid & grid, Negatives negatives, const Context & context)
{
  const Task        task(context);
  std::atomic<bool> notANumber{ false };
  const LabelRule   rule{ negatives, 0, &notANumber };
  const auto        mask = ReadMask(pixels, grid, rule, task.Part(0, 0.5));
  Labels            labels = mask ? *mask : ReadRuns(pixels, grid, rule, task.Part(0.5, 1));
  if (notANumber)
  {
    task.Note("not-a-number", NotANumberNote);
  }
  return labels;
}

Labels
PixelReader::Read(const ConstPixels & pixels, const Grid & grid, const Context & context)
{
  const Task task(context);
  const auto mask = ReadOne(pixels, grid, task.Part(0, 0.5).ToContext());
  return mask ? *mask : ReadSeveral(pixels, grid, task.Part(0.5, 1).ToContext());
}

std::optional<Labels>
PixelReader::ReadOne(const ConstPixels & pixels, const Grid & grid, const Context & context)
{
  if (m_Reading.threshold)
  {
    return ReadThreshold(pixels, grid, context);
  }
  auto mask = ReadMask(pixels, grid, RuleOf(m_Reading, pixels.type, m_NotANumber), Task(context));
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
  const LabelRule rule = RuleOf(m_Reading, pixels.type, m_NotANumber);
  if (m_Reading.boolean && lower <= upper)
  {
    // Every byte but zero stands for 1.
    lower = lower > 1 ? 256 : lower;
    upper = upper >= 1 ? 256 : upper;
  }
  Labels mask = Labels::FromThreshold(pixels, grid, lower, upper, context);
  if (lower <= 0 && upper >= 0 && !m_Grey && !ForType(pixels.type, [&](auto zero) {
        return HoldsFewLabels<decltype(zero)>(Rows(pixels, grid.box.size), grid.box.size, rule.tolerance, m_Zero);
      }))
  {
    m_Grey = true;
  }
  return mask;
}

Labels
PixelReader::ReadSeveral(const ConstPixels & pixels, const Grid & grid, const Context & context)
{
  Labels            labels = ReadRuns(pixels, grid, RuleOf(m_Reading, pixels.type, m_NotANumber), Task(context));
  const LabelData & data = LabelData::Of(labels);
  if (!data.rays)
  {
    return labels;
  }
  if (!HoldsNegative(data))
  {
    Sample(pixels, grid);
  }
  else if (m_Reading.choosing && HoldsManyNegatives(data))
  {
    if (RefusesNegatives(m_Reading, pixels.type))
    {
      throw GreyValuesError("the image holds many negative values, so it has grey values, not labels");
    }
    m_Grey = true;
  }
  return labels;
}

void
PixelReader::Sample(const ConstPixels & pixels, const Grid & grid)
{
  if (!m_Grey && ForType(pixels.type, [&](auto zero) {
        return LooksGrey<decltype(zero)>(Rows(pixels, grid.box.size), grid.box.size);
      }))
  {
    m_Grey = true;
  }
}

void
PixelReader::Report(const Context & context) const
{
  if (m_NotANumber)
  {
    Note(context, "not-a-number", NotANumberNote);
  }
  if (m_Reading.frontEnd == FrontEnd::Library)
  {
    return;
  }
  if (m_Grey && !m_Reading.threshold)
  {
    Note(context,
         "grey-values",
         "an image looks like grey values, and each value is taken as a label; --threshold makes a mask of it, or "
         "--threshold-b of the second image of a boolean");
  }
  if (m_Zero && !m_Grey)
  {
    Note(context,
         "threshold-takes-zero",
         "the threshold takes in 0, so the background of a mask became foreground; for the second image of a boolean "
         "alone, use --threshold-b");
  }
}

} // namespace dexel
