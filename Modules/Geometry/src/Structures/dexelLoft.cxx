// Lofts a structure layer by layer. A layer keeps signed distances only at the lattice's nodes near its surface, and
// marching squares or cubes interpolate them.
#include "Structures/dexelLoft.h"

#include "Contour/dexelContour.h"
#include "Mesh/dexelVectors.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dexel::detail::planar
{
namespace
{

/** A cap ends this share of the gap beyond its plane. It is a hair under a half, so that two caps that face each other
 * stay apart. */
constexpr double CapHeight = 0.5 - 5e-6;

/** The shares of a gap at which a layer with caps is cut for an offset: on the flank of a cap from either plane, and
 * just before and after its top. */
constexpr std::array<double, 6> CapBends{ 0.25, 0.4, 0.5 - 1e-5, 0.5 + 1e-5, 0.6, 0.75 };

/** How far a cap is rounded inward from its rim, for each millimetre that the wall narrowed over the last slice. On a
 * ball whose pole lies half a slice beyond the last contour, 1 / (sqrt(3) - 1) = 1.37 rounds the whole cap. */
constexpr double RoundingPerTaper = 1.37;

/** The two planes of a layer. */
constexpr int Lower = 0;
constexpr int Upper = 1;

VoxelRays
FindNodesInside(const PlaneRegion & region, const PlaneLattice & lattice)
{
  PlaneDexels dexels(lattice);
  dexels.AddInside(ListEdges(region));
  return dexels.GetNodes();
}

Rectangle
BoundsOfAll(const PlanarContours & contours)
{
  Rectangle bounds;
  for (const PlaneRegion & region : contours.regions)
  {
    bounds.Add(region);
  }
  return bounds;
}

} // namespace

class LoftLayer
{
public:
  /** `planes` are the layer's lower and upper region, and `beyond` those of the next plane out from each. `gap` is the
   * distance between the planes. */
  LoftLayer(const std::array<const PlaneRegion *, 2> & planes,
            const std::array<const PlaneRegion *, 2> & beyond,
            double                                     gap,
            const PlaneLattice &                       lattice)
  {
    ListNodes({ FindNodesInside(*planes[Lower], lattice), FindNodesInside(*planes[Upper], lattice) });
    for (const int plane : { Lower, Upper })
    {
      const EdgeTree tree(*planes[plane]);
      std::size_t    hint = 0;
      for (Node & node : m_Nodes)
      {
        node.distance[plane] = static_cast<float>(tree.FindDistance(PlaceOf(node, lattice), hint));
      }
    }
    FindCaps(beyond, gap, lattice);
    for (Node & node : m_Nodes)
    {
      node.crossing = ComputeCrossing(node);
    }
  }

  [[nodiscard]] bool
  HasCaps() const
  {
    return !m_Caps.empty();
  }

  /** Gives the runs of a row's nodes that are inside at a share of the way from the lower plane to the upper. */
  void
  GetRuns(int row, double share, std::vector<VoxelRun> & runs) const
  {
    bool wasInside = false;
    for (std::size_t i = m_RowStarts[row]; i < m_RowStarts[row + 1]; ++i)
    {
      const Node & node = m_Nodes[i];
      const bool   inside = node.inside[share < node.crossing ? Lower : Upper];
      if (inside && !wasInside)
      {
        runs.push_back({ node.place[0], node.place[0] });
      }
      if (inside)
      {
        runs.back().end = node.place[0] + 1;
      }
      wasInside = inside;
    }
  }

  /** Returns where the surface cuts the edge from a node to the next along axis 0 or 1, at a share of the gap. */
  [[nodiscard]] double
  FindShareInPlane(const PlaneNode & place, int axis, double share) const
  {
    const Node & first = m_Nodes[FindNode(place)];
    const Node & second = axis == 0 ? *(&first + 1) : m_Nodes[FindNode({ place[0], place[1] + 1 })];

    // A node that the surface does not pass over belongs to no cap, and follows its neighbour.
    const double a = std::abs(Evaluate(first, first.Changes() ? first.cap : second.cap, share));
    const double b = std::abs(Evaluate(second, second.Changes() ? second.cap : first.cap, share));
    return a + b > 0 ? a / (a + b) : 0.5;
  }

  /** Returns the share of the gap at which the surface passes over a node that is inside on only one of the planes. */
  [[nodiscard]] double
  GetCrossing(const PlaneNode & place) const
  {
    return m_Nodes[FindNode(place)].crossing;
  }

private:
  static constexpr int NoCap = -1;

  /** A node of the lattice that the surface passes over or beside. */
  struct Node
  {
    PlaneNode place;

    /** For each plane: whether the node is inside, and its distance in millimetres from the contours. */
    std::array<bool, 2>  inside;
    std::array<float, 2> distance{};

    int    cap = NoCap;
    double crossing = 1;

    [[nodiscard]] bool
    Changes() const
    {
      return inside[Lower] != inside[Upper];
    }

    /** The signed distance is negative inside. */
    [[nodiscard]] double
    GetSignedDistance(int plane) const
    {
      return inside[plane] ? -distance[plane] : distance[plane];
    }
  };

  /** Closes a piece or a hole that lies on only one of the planes. In section, its rim is a quarter of an ellipse that
   * is `rounding` millimetres wide. */
  struct Cap
  {
    int    plane;
    bool   closesHole;
    double rounding;
  };

  static PlanePoint
  PlaceOf(const Node & node, const PlaneLattice & lattice)
  {
    return lattice.ToPlane({ static_cast<double>(node.place[0]), static_cast<double>(node.place[1]) });
  }

  /** Lists each node that, with its neighbours, is neither inside on both planes nor outside on both. */
  void
  ListNodes(const std::array<VoxelRays, 2> & inside)
  {
    // Three rows of two planes lie around a row. Each change is a column, and the step in how many of those cover it.
    constexpr int                    allRows = 6;
    std::vector<std::pair<int, int>> changes;
    m_RowStarts.push_back(0);
    for (int row = 0; row < inside[Lower].GetRows(); ++row)
    {
      changes.clear();
      for (int i = 0; i < allRows; ++i)
      {
        for (const VoxelRun & run : inside[i % 2].At(row - 1 + i / 2, 0))
        {
          changes.emplace_back(run.begin, 1);
          changes.emplace_back(run.end, -1);
        }
      }
      std::sort(changes.begin(), changes.end());

      int                        covering = 0;
      int                        column = 0;
      std::array<std::size_t, 2> passed{};
      const auto                 isInside = [&](int plane) {
        const Ray<VoxelRun> runs = inside[plane](row, 0);
        while (passed[plane] < runs.size() && runs[passed[plane]].end <= column)
        {
          ++passed[plane];
        }
        return passed[plane] < runs.size() && runs[passed[plane]].begin <= column;
      };
      for (const auto & [at, step] : changes)
      {
        if (covering == 0 || covering == allRows)
        {
          column = std::max(column, at - 1);
        }
        for (; column <= at; ++column)
        {
          m_Nodes.push_back({ { column, row }, { isInside(Lower), isInside(Upper) } });
        }
        covering += step;
      }
      m_RowStarts.push_back(m_Nodes.size());
    }
  }

  [[nodiscard]] std::size_t
  FindNode(const PlaneNode & place) const
  {
    const Node * const first = m_Nodes.data() + m_RowStarts[place[1]];
    const Node * const last = m_Nodes.data() + m_RowStarts[place[1] + 1];
    const Node * const found =
      std::lower_bound(first, last, place[0], [](const Node & node, int column) { return node.place[0] < column; });
    assert(found != last && found->place == place);
    return found - m_Nodes.data();
  }

  /** Floods each connected patch of nodes that change in the same way. A patch that borders on no node that stays
   * inside is a piece that ends. One that borders on no node that stays outside is a hole that ends. */
  void
  FindCaps(const std::array<const PlaneRegion *, 2> & beyond, double gap, const PlaneLattice & lattice)
  {
    std::vector<bool>                      flooded(m_Nodes.size());
    std::vector<std::size_t>               patch;
    std::array<std::optional<EdgeTree>, 2> trees;
    for (std::size_t seed = 0; seed < m_Nodes.size(); ++seed)
    {
      if (flooded[seed] || !m_Nodes[seed].Changes())
      {
        continue;
      }
      bool bordersInside = false;
      bool bordersOutside = false;
      flooded[seed] = true;
      patch.assign(1, seed);
      for (std::size_t done = 0; done < patch.size(); ++done)
      {
        const std::size_t i = patch[done];
        const auto [column, row] = m_Nodes[i].place;
        for (const std::size_t j : { i - 1, i + 1, FindNode({ column, row - 1 }), FindNode({ column, row + 1 }) })
        {
          const Node & neighbour = m_Nodes[j];
          bordersInside = bordersInside || (neighbour.inside[Lower] && neighbour.inside[Upper]);
          bordersOutside = bordersOutside || (!neighbour.inside[Lower] && !neighbour.inside[Upper]);
          if (!flooded[j] && neighbour.inside == m_Nodes[seed].inside)
          {
            flooded[j] = true;
            patch.push_back(j);
          }
        }
      }
      if (bordersInside && bordersOutside)
      {
        continue;
      }

      // A piece lies on the plane where the patch is inside, and a hole on the other.
      const bool closesHole = bordersInside;
      const int  plane = m_Nodes[seed].inside[Lower] != closesHole ? Lower : Upper;
      const auto shallower = [&](std::size_t a, std::size_t b) {
        return m_Nodes[a].distance[plane] < m_Nodes[b].distance[plane];
      };
      const Node &     deepest = m_Nodes[*std::max_element(patch.begin(), patch.end(), shallower)];
      const PlanePoint middle = PlaceOf(deepest, lattice);

      // What lies on a single plane shows no taper, and gets a round rim.
      double rounding = gap / 2;
      if (Contains(*beyond[plane], middle) != closesHole)
      {
        if (!trees[plane])
        {
          trees[plane].emplace(*beyond[plane]);
        }
        std::size_t  hint = 0;
        const double taper = std::abs(trees[plane]->FindDistance(middle, hint) - deepest.distance[plane]);
        rounding = RoundingPerTaper * taper;
      }
      for (const std::size_t i : patch)
      {
        m_Nodes[i].cap = static_cast<int>(m_Caps.size());
      }
      m_Caps.push_back({ plane, closesHole, std::min<double>(rounding, deepest.distance[plane]) });
    }
  }

  [[nodiscard]] double
  ComputeCrossing(const Node & node) const
  {
    if (!node.Changes())
    {
      return 1;
    }
    double crossing = 0;
    if (node.cap != NoCap)
    {
      const Cap &  cap = m_Caps[node.cap];
      const double depth = node.distance[cap.plane];
      const double cosine = depth < cap.rounding ? 1 - depth / cap.rounding : 0;
      const double height = CapHeight * std::sqrt(1 - cosine * cosine);
      crossing = cap.plane == Lower ? height : 1 - height;
    }
    else if (const double sum = static_cast<double>(node.distance[Lower]) + node.distance[Upper]; sum > 0)
    {
      crossing = node.distance[Lower] / sum;
    }
    // On the lower plane itself, the node must be as that plane has it.
    return std::max(crossing, std::numeric_limits<double>::min());
  }

  /** Returns a signed distance within the plane at a share of the gap, which is zero on the surface. */
  [[nodiscard]] double
  Evaluate(const Node & node, int capNumber, double share) const
  {
    if (capNumber == NoCap)
    {
      return (1 - share) * node.GetSignedDistance(Lower) + share * node.GetSignedDistance(Upper);
    }
    const Cap &  cap = m_Caps[capNumber];
    const double sine = std::min((cap.plane == Lower ? share : 1 - share) / CapHeight, 1.0);
    const double inset = cap.rounding * (1 - std::sqrt(1 - sine * sine));
    return node.GetSignedDistance(cap.plane) + (cap.closesHole ? -inset : inset);
  }

  /** Row after row, and from left to right. The four neighbours of a node that changes are listed too. */
  std::vector<Node>        m_Nodes;
  std::vector<std::size_t> m_RowStarts;
  std::vector<Cap>         m_Caps;
};

std::vector<double>
PadHeights(const PlanarContours & contours)
{
  const std::vector<double> & heights = contours.heights;
  const std::size_t           count = heights.size();
  const double                firstGap = count > 1 ? heights[1] - heights[0] : contours.grid.spacing[2];
  const double                lastGap = count > 1 ? heights[count - 1] - heights[count - 2] : contours.grid.spacing[2];
  std::vector<double>         padded{ heights.front() - firstGap };
  padded.insert(padded.end(), heights.begin(), heights.end());
  padded.push_back(heights.back() + lastGap);
  return padded;
}

double
ChooseLoftPitch(const PlanarContours & contours)
{
  // Twice the area over the perimeter is the radius of a disc, or the thickness of a wall. Ten nodes across that keep
  // the chords of a disc within a 400th of its radius. The coarsest pitch is about a pixel of a planning scan.
  constexpr double nodesAcross = 10;
  constexpr double coarsest = 1;
  double           area = 0;
  double           perimeter = 0;
  for (const PlaneRegion & region : contours.regions)
  {
    for (const Contour2D & contour : region)
    {
      area += SignedArea(contour);
      perimeter += Perimeter(contour);
    }
  }
  // A long, thin wall would otherwise take millions of nodes in each plane.
  constexpr double mostNodesAlong = 1e6;
  const double     finest = std::clamp(perimeter / mostNodesAlong, FinestPitch, coarsest);
  return perimeter > 0 ? std::clamp(2 * area / perimeter / nodesAcross, finest, coarsest) : coarsest;
}

Loft::Loft(const PlanarContours & contours, double pitch, Border border, const Task & task)
  : m_Contours(contours)
  , m_Lattice(BoundsOfAll(contours), pitch)
  , m_Heights(PadHeights(contours))
  , m_Layers(m_Heights.size() - 1)
{
  // A layer may hold all of the lattice's nodes, at 32 bytes each.
  constexpr double mostNodes = 1 << 26;
  if (static_cast<double>(m_Lattice.size[0]) * m_Lattice.size[1] > mostNodes)
  {
    throw Error(Text("the contours span ",
                     m_Lattice.size[0] * pitch,
                     " by ",
                     m_Lattice.size[1] * pitch,
                     " mm, which is too much for a pitch of ",
                     pitch,
                     " mm"));
  }
  task.For(m_Layers.size(), [&](std::size_t layer) {
    const auto lower = static_cast<std::ptrdiff_t>(layer);
    const bool isBeyondScan = layer == 0 || layer + 1 == m_Layers.size();
    if ((isBeyondScan && border == Border::Foreground) || (GetRegion(lower).empty() && GetRegion(lower + 1).empty()))
    {
      return;
    }
    m_Layers[layer] = std::make_unique<const LoftLayer>(std::array{ &GetRegion(lower), &GetRegion(lower + 1) },
                                                        std::array{ &GetRegion(lower - 1), &GetRegion(lower + 2) },
                                                        m_Heights[layer + 1] - m_Heights[layer],
                                                        m_Lattice);
  });
}

Loft::~Loft() = default;

const PlaneRegion &
Loft::GetRegion(std::ptrdiff_t plane) const
{
  static const PlaneRegion empty;
  const bool               isScanned = plane >= 1 && plane <= static_cast<std::ptrdiff_t>(m_Contours.regions.size());
  return isScanned ? m_Contours.regions[plane - 1] : empty;
}

PlaneRegion
Loft::Cut(double height) const
{
  if (height <= m_Heights.front() || height >= m_Heights.back())
  {
    return {};
  }
  const std::ptrdiff_t lower = std::upper_bound(m_Heights.begin(), m_Heights.end(), height) - m_Heights.begin() - 1;
  if (height == m_Heights[lower] || GetRegion(lower) == GetRegion(lower + 1))
  {
    return GetRegion(lower);
  }
  assert(m_Layers[lower]);
  const LoftLayer & layer = *m_Layers[lower];
  const double      share = (height - m_Heights[lower]) / (m_Heights[lower + 1] - m_Heights[lower]);
  VoxelRays         nodes(m_Lattice.size[1], 1);
  nodes.SetSlice(0, [&](int row, std::vector<VoxelRun> & runs) { layer.GetRuns(row, share, runs); });
  return TraceNodes(nodes, m_Lattice, [&](const PlaneNode & node, int axis, bool) {
    return layer.FindShareInPlane(node, axis, share);
  });
}

std::vector<double>
Loft::ListBends(double lowest, double highest) const
{
  std::vector<double> bends;
  const auto          add = [&](double height) {
    if (height >= lowest && height <= highest)
    {
      bends.push_back(height);
    }
  };
  for (std::size_t plane = 0; plane < m_Heights.size(); ++plane)
  {
    add(m_Heights[plane]);
    if (plane < m_Layers.size() && m_Layers[plane] && m_Layers[plane]->HasCaps())
    {
      for (const double share : CapBends)
      {
        add(m_Heights[plane] + share * (m_Heights[plane + 1] - m_Heights[plane]));
      }
    }
  }
  return bends;
}

Mesh
Loft::ToMesh(const Task & task) const
{
  // Each layer is sampled at even shares of its gap. Their number is odd, so that none lies on the top of a cap.
  struct Sample
  {
    std::size_t layer;
    double      share;
    double      step;
  };
  std::vector<Sample> samples;
  double              shortestEdge = m_Lattice.pitch;
  for (std::size_t layer = 0; layer < m_Layers.size(); ++layer)
  {
    constexpr double fewest = 3;
    constexpr double most = 255;
    const double     gap = m_Heights[layer + 1] - m_Heights[layer];
    const int count = m_Layers[layer] ? static_cast<int>(std::clamp(gap / m_Lattice.pitch, fewest, most)) | 1 : 1;
    for (int i = 0; i < count; ++i)
    {
      samples.push_back({ layer, static_cast<double>(i) / count, 1.0 / count });
    }
    shortestEdge = std::min(shortestEdge, gap / count);
  }
  const VoxelRays nodes = VoxelRays::Generate(m_Lattice.size[1],
                                              static_cast<int>(samples.size()),
                                              task.Part(0, 0.2),
                                              [&](int row, int slice, std::vector<VoxelRun> & runs) {
                                                if (const auto & layer = m_Layers[samples[slice].layer])
                                                {
                                                  layer->GetRuns(row, samples[slice].share, runs);
                                                }
                                              });

  // Vertices keep clear of the nodes, so that they stay apart when a file rounds them to float.
  Grid sampled = m_Contours.grid;
  sampled.origin = ToPatient(m_Contours.grid, m_Lattice.origin, m_Heights.front());
  sampled.spacing = { m_Lattice.pitch, m_Lattice.pitch, shortestEdge };
  sampled.box = {
    { 0, 0, 0 },
    { m_Lattice.size[0], m_Lattice.size[1], std::llround((m_Heights.back() - m_Heights.front()) / shortestEdge) }
  };
  const double margin = FloatMargin(sampled);

  const auto placeVertex = [&](const Index & index, int axis, bool) {
    const PlaneNode node{ static_cast<int>(index[0]), static_cast<int>(index[1]) };
    const Sample &  sample = samples[index[2]];
    assert(m_Layers[sample.layer]);
    const LoftLayer & layer = *m_Layers[sample.layer];
    PlanePoint        place{ static_cast<double>(node[0]), static_cast<double>(node[1]) };
    double            share = sample.share;
    if (axis == 2)
    {
      share += sample.step * std::clamp((layer.GetCrossing(node) - share) / sample.step, margin, 1 - margin);
    }
    else
    {
      place[axis] += std::clamp(layer.FindShareInPlane(node, axis, share), margin, 1 - margin);
    }
    const double gap = m_Heights[sample.layer + 1] - m_Heights[sample.layer];
    return ToPatient(m_Contours.grid, m_Lattice.ToPlane(place), m_Heights[sample.layer] + share * gap);
  };
  return ContourNodes(nodes, IsMirrored(m_Contours.grid), placeVertex, task.Part(0.2, 1));
}

} // namespace dexel::detail::planar
