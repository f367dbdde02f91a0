// Finds the gap between the slices of a DICOM SEG. The best evidence is its scan, then the gap that the file states,
// then a distance that recurs between its frames, and last the thickness of a frame.
#include "Segmentations/dexelSegStacking.h"

#include "Segmentations/dexelDicomSegments.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

namespace dexel::io
{
namespace
{
using namespace detail;

/** A frame within this share of a gap from a slice lies on that slice. */
constexpr double OnSlice = 0.2;

/** Frames that are over this many thicknesses apart may have had empty ones between them. */
constexpr double RoomForFrame = 1.5;

/** A distance that occurs this often between frames is the gap, and is no coincidence of where the segments lie. */
constexpr std::ptrdiff_t ConvincingCount = 3;

/** Each segment takes a bit for each voxel of the grid, so the grid is limited. */
constexpr std::int64_t MostVoxels = std::int64_t{ 1 } << 34;

/** Returns how many gaps the distances add up to, or nullopt unless each is about a whole number of gaps. */
std::optional<double>
CountGaps(const std::vector<double> & distances, double gap)
{
  double count = 0;
  for (const double distance : distances)
  {
    if (!(distance > gap / 2 && std::abs(std::remainder(distance, gap)) < OnSlice * gap))
    {
      return std::nullopt;
    }
    count += std::round(distance / gap);
  }
  return count;
}

/** Guesses the gap of a file that states none, from the distances between its planes and the least of those. */
double
GuessGap(const std::vector<double> & distances, double least, double thickness)
{
  const auto isLeast = [&](double distance) { return distance < (1 + OnSlice) * least; };
  const bool recurs = std::count_if(distances.begin(), distances.end(), isLeast) >= ConvincingCount;
  if (recurs || !(thickness > 0) || least <= RoomForFrame * thickness)
  {
    return least;
  }
  return least / std::round(least / thickness);
}
} // namespace

SegStacking::SegStacking(const std::vector<Grid> & frames, double statedGap, double statedThickness)
  : m_Frames(frames)
  , m_Normal(frames.at(0).axes[2])
{
  for (const Grid & frame : frames)
  {
    // Directions are stored as text, and are rounded there.
    if (Norm(frame.axes[0] - frames[0].axes[0]) + Norm(frame.axes[1] - frames[0].axes[1]) > 1e-3)
    {
      RefuseUnsupported("its frames are not parallel; export it on the slices of one series");
    }
    m_Heights.push_back(Dot(frame.origin, m_Normal));
    m_IsEven = m_IsEven && frame.spacing[2] == frames[0].spacing[2];
  }
  // Frames within a hundredth of a millimetre, and a tenth of a pixel, lie in one plane.
  const double tolerance = std::min(0.01, frames[0].spacing[0] / 10);
  const auto   isSamePlane = [&](double lower, double upper) { return upper - lower < tolerance; };
  std::sort(m_Heights.begin(), m_Heights.end());
  m_Heights.erase(std::unique(m_Heights.begin(), m_Heights.end(), isSamePlane), m_Heights.end());
  FindGap(statedGap, statedThickness);
}

void
SegStacking::FindGap(double statedGap, double statedThickness)
{
  m_IsGapStated = statedGap > 0;
  std::vector<double> distances;
  for (std::size_t i = 1; i < m_Heights.size(); ++i)
  {
    distances.push_back(m_Heights[i] - m_Heights[i - 1]);
  }
  if (distances.empty())
  {
    m_Gap = m_IsGapStated ? statedGap : m_Frames[0].spacing[2];
    return;
  }

  m_LeastDistance = *std::min_element(distances.begin(), distances.end());
  const double likely = m_IsGapStated ? statedGap : GuessGap(distances, m_LeastDistance, statedThickness);
  for (const double gap : { likely, m_LeastDistance })
  {
    if (const auto count = CountGaps(distances, gap))
    {
      // The whole length gives the gap more exactly than one rounded distance does.
      m_Gap = (m_Heights.back() - m_Heights[0]) / *count;
      return;
    }
  }
  m_Gap = m_IsGapStated ? m_LeastDistance : likely;
  m_IsEven = false;
}

Grid
SegStacking::MakeGrid() const
{
  Planes planes = PlanesLike(m_Frames[0]);
  for (const Grid & frame : m_Frames)
  {
    planes.origins.push_back(frame.origin);
  }
  std::stable_sort(planes.origins.begin(), planes.origins.end(), [&](const Vector & a, const Vector & b) {
    return Dot(a - b, m_Normal) < 0;
  });
  const Grid grid = CoverPlanes(planes, m_Gap);
  if (CountVoxels(grid.box) > MostVoxels)
  {
    throw Error(Compose("unsupported-file",
                        Text("its frames span ", grid.box.size, " voxels, and the limit is 2^34"),
                        "; place it on a scan with ",
                        OptionName{ "like" }));
  }
  return grid;
}

bool
SegStacking::Adopt(const Scan & scan)
{
  if (scan.slices.empty())
  {
    return false;
  }
  const Grid &        grid = scan.grid;
  const double        step = grid.spacing[2] * Dot(grid.axes[2], m_Normal);
  std::vector<double> heights;
  for (const double index : scan.heights)
  {
    heights.push_back(Dot(FirstPoint(grid), m_Normal) + index * step);
  }
  std::sort(heights.begin(), heights.end());

  const auto isOnSlice = [&](double height) {
    return std::abs(heights[FindNearest(heights, height)] - height) < OnSlice * grid.spacing[2];
  };
  // The cosine is that of a little under one degree.
  const bool isParallel = std::abs(step) > 0.9999 * grid.spacing[2];
  // A SEG that states a wider gap than the scan's means each frame for several of its slices.
  const bool isCoarser = m_IsGapStated && m_IsEven && !(std::abs(m_Gap / step) < 1 + OnSlice);
  if (!isParallel || isCoarser || !std::all_of(m_Heights.begin(), m_Heights.end(), isOnSlice))
  {
    return false;
  }
  m_Heights = heights;
  m_Gap = grid.spacing[2];
  m_IsAdopted = true;

  // Only the pixels within a slice remain to be compared.
  Grid slice = scan.slices[0].grid;
  slice.spacing[2] = m_Frames[0].spacing[2];
  slice.origin = m_Frames[0].origin;
  return ShareLattice(slice, m_Frames[0]);
}

void
SegStacking::NoteGuess(const Context & context) const
{
  const double thickness = m_Frames[0].spacing[2];
  if (m_IsGapStated || m_IsAdopted || m_LeastDistance <= RoomForFrame * thickness)
  {
    return;
  }
  std::string guess = Text("its frames of ", thickness, " mm are taken to fill the ", m_Gap, " mm between them");
  if (m_LeastDistance > RoomForFrame * m_Gap)
  {
    guess = Text("its frames are taken as slices of ", m_Gap, " mm with empty ones between them");
  }
  Note(context, "geometry-assumed", guess, ", as it states no gap; give its scan with ", OptionName{ "like" });
}

Grid
SegStacking::Thicken(Grid frame) const
{
  const double      height = Dot(frame.origin, m_Normal);
  const std::size_t plane = FindNearest(m_Heights, height);

  // A slab reaches halfway to the next plane, but no further than half a gap unless the planes are a scan's slices.
  const double halfGap = (m_IsEven ? m_Gap : std::max(m_Gap, frame.spacing[2])) / 2;
  const auto   reachToward = [&](std::size_t neighbour) {
    const double halfway = std::abs(m_Heights[neighbour] - m_Heights[plane]) / 2;
    return m_IsAdopted ? halfway : std::min(halfway, halfGap);
  };
  const double below = plane > 0 ? reachToward(plane - 1) : halfGap;
  const double above = plane + 1 < m_Heights.size() ? reachToward(plane + 1) : halfGap;

  // The slab is raised a little, so that a voxel on the border of two goes to the lower, as in FindNearest.
  const double middle = m_Heights[plane] + (above - below) / 2 + 1e-4 * m_Gap;
  frame.origin = frame.origin + (middle - height) * m_Normal;
  frame.spacing[2] = below + above;
  return frame;
}

} // namespace dexel::io
