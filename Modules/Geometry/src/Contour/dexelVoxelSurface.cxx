// Makes the surface of a label by marching cubes over its runs of voxels. Each vertex then slides along its edge of the
// lattice, which runs between the centres of two voxels, so the surface cannot cross itself and keeps the same voxels
// inside. A vertex is pinned where a grey scan crosses its level along that edge. The other vertices are smoothed, and
// the volume that marching cubes loses at the corners of the voxels is put back.
#include "Contour/dexelVoxelSurface.h"

#include "Cast/dexelLattice.h"
#include "Contour/dexelContour.h"
#include "Contour/dexelSlidingVertices.h"
#include "Mesh/dexelTopology.h"

#include <cassert>

namespace dexel::detail
{
namespace
{

/** A thread takes this many vertices or triangles at a time. */
constexpr std::size_t Grain = 1 << 13;

/** The edge of the lattice that a vertex lies on. It joins a voxel of the label to one outside it. */
struct LatticeEdge
{
  /** The voxel at its lower end, counted from the start of the label's bounds. Each index is -1 or more. */
  Index lower;
  int   axis;

  /** 1 if the lower voxel is the one inside, and -1 if the upper one is. */
  int outward;

  /** Returns the voxel that lies `steps` outward along the axis from the one inside. */
  [[nodiscard]] Index
  FromInside(int steps) const
  {
    const int along = (outward < 0) + steps * outward;
    return { lower[0] + along * (axis == 0), lower[1] + along * (axis == 1), lower[2] + along * (axis == 2) };
  }

  /** Returns the point that lies `slide` steps from the middle of the edge, toward higher indices. */
  [[nodiscard]] Vector
  At(double slide) const
  {
    const auto along = [&](int i) { return static_cast<double>(lower[i]) + 0.5 * (axis == i) + slide * (axis == i); };
    return { along(0), along(1), along(2) };
  }
};

/** Marching cubes gives only a point for each vertex. This one, a quarter of the way out along the vertex's edge, tells
 * both the edge and the way out. `leaving` says that the voxel at `lower` is the one inside. */
Vector
EncodeEdge(const Index & lower, int axis, bool leaving)
{
  const double share = 0.75 - 0.5 * leaving;
  return { lower[0] + share * (axis == 0), lower[1] + share * (axis == 1), lower[2] + share * (axis == 2) };
}

/** The inverse of EncodeEdge. */
LatticeEdge
DecodeEdge(const Vector & point)
{
  // These count quarter steps from index -1, so that none is negative.
  const auto quarters = [&](int axis) { return static_cast<int>(4 * point[axis]) + 4; };
  const int  x = quarters(0);
  const int  y = quarters(1);
  const int  z = quarters(2);
  // Only the coordinate along the edge is odd. Its remainder is 1 if the lower voxel is inside, and 3 if the upper is.
  const int axis = (y & 1) + 2 * (z & 1);
  const int outward = 2 - ((x | y | z) & 3);
  return { { (x >> 2) - 1, (y >> 2) - 1, (z >> 2) - 1 }, axis, outward };
}

/** Returns whether the voxel outside an edge lies within the image, which counts from the label's bounds. */
bool
EndsInImage(const LatticeEdge & edge, const Box & image)
{
  const std::int64_t outside = edge.lower[edge.axis] + (edge.outward > 0) - image.start[edge.axis];
  return outside >= 0 && outside < image.size[edge.axis];
}

/** What smoothing keeps of a vertex's edge. */
struct EdgeTraits
{
  /** Twice the middle of the edge, as x + 5 y + 25 z modulo 256. That is enough to tell where a neighbour lies. */
  std::uint8_t place;
  std::uint8_t axis;

  /** A part or a gap that is one voxel thick gets no thinner, and the cut at the image's border stays flat. */
  bool mayGrow;
  bool mayShrink;
  bool onBorder;
  bool pinned;
};

/** Stands in LinkTable for two vertices that are joined through a cell, and not along one of its faces. */
constexpr std::uint8_t DiagonalLink = 4;

/** Tells from the axis of a vertex's edge, and from the difference between a neighbour's place and its own, which of
 * its four links that neighbour is, and on which SlidingVertices::Side. */
constexpr auto LinkTable = [] {
  // Twice the middle of a neighbour's edge differs by -2 to 2 along each axis.
  constexpr int                                               steps = 5 * 5 * 5;
  std::array<std::array<std::array<std::uint8_t, 2>, 256>, 3> table{};
  for (int i = 0; i < 3 * steps; ++i)
  {
    const int                axis = i / steps;
    const std::array<int, 3> step{ i % 5 - 2, i / 5 % 5 - 2, i / 25 % 5 - 2 };
    const int                u = step[(axis + 1) % 3];
    const int                v = step[(axis + 2) % 3];
    auto &                   link = table[axis][(i % steps - steps / 2) & 255];
    link[0] = static_cast<std::uint8_t>(u * v != 0 ? DiagonalLink : (u == 0) + 2 * (u + v < 0));
    link[1] = static_cast<std::uint8_t>(SlidingVertices::Opposite + step[axis]);
  }
  return table;
}();

/** A few slices of the voxels as bits, for a reader that goes up through them. */
class SliceWindow
{
public:
  /** `length` is the number of voxels along a ray. */
  SliceWindow(const VoxelRays & voxels, std::int64_t length)
    : m_Voxels(voxels)
    , m_RowBits(static_cast<std::size_t>(length + 2 * std::int64_t{ Rim } + WordBits - 1) / WordBits * WordBits)
    , m_SliceBits(m_RowBits * (voxels.GetRows() + 2 * Rim))
    , m_Words(Slices * m_SliceBits / WordBits)
  {}

  /** Loads the slices within `Rim` of this one. A call may go back at most one slice from the highest so far. */
  void
  MoveTo(std::int64_t slice)
  {
    const auto z = static_cast<std::uint32_t>(slice + Rim);
    for (; m_Next <= z + Rim; ++m_Next)
    {
      // Slices that lie too far below to be asked for are passed over.
      m_Next = std::max(m_Next + Rim + 1, z) - Rim - 1;
      Word * const words = &m_Words[m_Next % Slices * m_SliceBits / WordBits];
      std::fill_n(words, m_SliceBits / WordBits, 0);
      for (int row = 0; row < m_Voxels.GetRows(); ++row)
      {
        for (const VoxelRun & run : m_Voxels.At(row, std::int64_t{ m_Next } - Rim))
        {
          SetRun(words + (row + Rim) * m_RowBits / WordBits, run.begin + int{ Rim }, run.end + int{ Rim });
        }
      }
    }
  }

  /** Returns whether a voxel of a loaded slice is inside. It may lie up to `Rim` outside the voxels' box. */
  [[nodiscard]] bool
  Holds(const Index & voxel) const
  {
    const auto        from = [&](int axis) { return static_cast<std::size_t>(voxel[axis] + Rim); };
    const std::size_t bit = from(2) % Slices * m_SliceBits + from(1) * m_RowBits + from(0);
    return (m_Words[bit / WordBits] >> bit % WordBits & 1) != 0;
  }

private:
  static constexpr std::uint32_t Rim = 2;

  /** A power of two that holds the slices within the rim of two that follow each other. */
  static constexpr std::uint32_t Slices = 8;

  const VoxelRays & m_Voxels;
  std::size_t       m_RowBits;
  std::size_t       m_SliceBits;
  std::vector<Word> m_Words;

  /** The first slice that has not been loaded, counted from `Rim` below the box. */
  std::uint32_t m_Next = 0;
};

/** Calls body(i) for each i below `count`, in parallel. */
template <typename TBody>
void
ForEach(std::size_t count, const Task & task, const TBody & body)
{
  task.ForRanges(count, Grain, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      body(i);
    }
  });
}

/** The vertices, or the triangles, [first, last), which all belong to one connected piece of the surface. */
struct Stretch
{
  std::uint32_t piece;
  std::uint32_t first;
  std::uint32_t last;
};

/** Divides `count` items into stretches, given pieceOf(item). */
template <typename TPieceOf>
std::vector<Stretch>
FindStretches(std::size_t count, const TPieceOf & pieceOf)
{
  // Stretches are kept short, so that threads can share a large piece.
  constexpr std::size_t longest = 256;
  std::vector<Stretch>  stretches;
  for (std::uint32_t i = 0; i < count;)
  {
    const std::uint32_t first = i;
    const std::uint32_t piece = pieceOf(i);
    const std::size_t   end = std::min(count, first + longest);
    ++i;
    while (i < end && pieceOf(i) == piece)
    {
      ++i;
    }
    stretches.emplace_back() = { piece, first, i };
  }
  return stretches;
}

/** Calls body(stretch) for each stretch, in parallel. */
template <typename TBody>
void
ForStretches(const std::vector<Stretch> & stretches, const Task & task, const TBody & body)
{
  constexpr std::size_t grain = 256;
  task.ForRanges(stretches.size(), grain, [&](std::size_t first, std::size_t last) {
    std::for_each(stretches.data() + first, stretches.data() + last, body);
  });
}

/** A connected piece of the surface, while it is offset to hold the volume of its voxels. Volumes are in voxels, and
 * are negative for a cavity. */
struct Piece
{
  /** The volume that it is to hold, the one that it holds, and the difference when that was last measured. */
  double voxels = 0;
  double volume = 0;
  double missing = 0;

  /** The volume that an offset of one step adds, and the offset to make next. */
  double area = 0;
  double offset = 0;

  std::size_t vertices = 0;
  std::size_t pinnedVertices = 0;
  bool        cutByBorder = false;
  bool        done = false;

  /** Sets the next offset by the secant method, from the volume that the last offset gave. */
  void
  ChooseOffset(double reached)
  {
    // The volume is to be right to within this share of it.
    constexpr double closeEnough = 0.004;

    // If an offset adds less than this share of what was expected, the vertices are at the ends of their edges.
    constexpr double leastEffect = 1e-3;
    if (done)
    {
      return;
    }
    const double gained = missing - (voxels - reached);
    missing = voxels - reached;
    const double share = std::abs(missing / voxels);
    const bool   stuck = offset != 0 && gained / offset < leastEffect * area;
    if (offset != 0)
    {
      // The area may fall only so fast, or the next offset could be far too long.
      area = std::max(gained / offset, area / 4);
    }
    offset = share > closeEnough && !stuck ? missing / area : 0;

    // Within twice the tolerance, this offset is applied without measuring again.
    done = stuck || share < 2 * closeEnough;
  }
};

/** Turns a vertex's place on the lattice into its final coordinates. */
class VertexPlacer
{
public:
  /** `bounds` counts from the first voxel of `image`. */
  VertexPlacer(const Grid & image, const Box & bounds)
    : m_Tiny(FloatMargin(image) / 2)
    , m_First(FromLattice(image, { 1.0 * bounds.start[0], 1.0 * bounds.start[1], 1.0 * bounds.start[2] }))
    , m_Steps{ image.spacing[0] * image.axes[0], image.spacing[1] * image.axes[1], image.spacing[2] * image.axes[2] }
  {}

  /** Returns the longest slide that keeps a vertex clear of a voxel's centre, also once it is rounded to float and
   * once rays are cast at it. */
  [[nodiscard]] double
  GetLongestSlide() const
  {
    return 0.5 - 2 * std::max(Sliver, m_Tiny) - m_Tiny;
  }

  /** Returns the slide that a vertex is given in the end. Two labels that touch each have a vertex on the same edge.
   * Their slides are different multiples of a tiny length, so that no reader of a file merges the two. */
  [[nodiscard]] double
  RoundSlide(float slide, double outward) const
  {
    const auto multiples = static_cast<std::int64_t>(slide / (4 * m_Tiny));
    return m_Tiny * (static_cast<double>(4 * multiples) - outward);
  }

  /** Returns the coordinates of a point that is given in steps from the start of the bounds. */
  [[nodiscard]] Vector
  Place(const Vector & point) const
  {
    return m_First + point[0] * m_Steps[0] + point[1] * m_Steps[1] + point[2] * m_Steps[2];
  }

private:
  double                m_Tiny;
  Vector                m_First;
  std::array<Vector, 3> m_Steps;
};

/** Pins the vertices of one label's surface to a grey edge. Threads may share it. */
class Pinner
{
public:
  /** `image` counts from the start of the label's bounds. */
  Pinner(const GreyEdgeReader & greyEdge, const Box & image, const VertexPlacer & placer)
    : m_GreyEdge(greyEdge)
    , m_Image(image)
    , m_Placer(placer)
    , m_LongestSlide(placer.GetLongestSlide())
  {}

  /** Returns the slide of the vertex on an edge of the lattice, or NaN if the scan does not cross its level there. */
  [[nodiscard]] float
  FindSlide(const LatticeEdge & edge) const
  {
    const Index & first = m_Image.start;
    const Index   voxel{ edge.lower[0] - first[0], edge.lower[1] - first[1], edge.lower[2] - first[2] };
    const double  slide = m_GreyEdge.FindCrossing(voxel, edge.axis) - 0.5;
    return static_cast<float>(std::isnan(slide) ? slide : std::clamp(slide, -m_LongestSlide, m_LongestSlide));
  }

  /** Returns the finished surface if no vertex is left to smooth, as is so for a plain threshold. Each is then either
   * pinned, or closes the surface at the image's border. Returns nullopt otherwise. */
  [[nodiscard]] std::optional<VoxelSurface>
  ContourIfAllPinned(const VoxelRays & voxels, bool mirrored, const Task & task) const
  {
    if (HasFreeVertexInSample(voxels))
    {
      return std::nullopt;
    }
    std::atomic<std::size_t> onCut{ 0 };
    std::atomic<bool>        anyFree{ false };
    const auto               place = [&](const Index & lower, int axis, bool leaving) {
      const LatticeEdge edge{ lower, axis, leaving ? 1 : -1 };
      float             slide = FindSlide(edge);
      if (std::isnan(slide))
      {
        slide = 0;
        ++onCut;
        if (EndsInImage(edge, m_Image))
        {
          anyFree = true;
        }
      }
      return m_Placer.Place(edge.At(m_Placer.RoundSlide(slide, edge.outward)));
    };
    Mesh mesh = ContourNodes(voxels, mirrored, place, task);
    if (anyFree)
    {
      return std::nullopt;
    }
    const std::size_t pinned = mesh.vertices.size() - onCut;
    return VoxelSurface{ std::move(mesh), pinned, onCut };
  }

private:
  /** Looks at the ends of the runs in a few rows, which spares most cleaned masks a contour that is thrown away. */
  [[nodiscard]] bool
  HasFreeVertexInSample(const VoxelRays & voxels) const
  {
    constexpr int rowsApart = 16;
    const auto    isFree = [&](const LatticeEdge & edge) {
      return std::isnan(FindSlide(edge)) && EndsInImage(edge, m_Image);
    };
    for (int slice = 0; slice < voxels.GetSlices(); ++slice)
    {
      for (int row = slice % rowsApart; row < voxels.GetRows(); row += rowsApart)
      {
        for (const VoxelRun & run : voxels(row, slice))
        {
          if (isFree({ { run.begin - 1, row, slice }, 0, -1 }) || isFree({ { run.end - 1, row, slice }, 0, 1 }))
          {
            return true;
          }
        }
      }
    }
    return false;
  }

  const GreyEdgeReader & m_GreyEdge;
  Box                    m_Image;
  const VertexPlacer &   m_Placer;
  double                 m_LongestSlide;
};

/** Smooths the vertices of a marching cubes surface that are not pinned. It works in steps from the start of the
 * label's bounds. */
class Smoother
{
public:
  /** Smooths a mesh whose vertices are as EncodeEdge gives them. `length` is the number of voxels along a ray, `image`
   * counts from the start of the label's bounds, and `flat` says that the image is 2-D. `pinner` may be null. */
  Smoother(Mesh &            mesh,
           const VoxelRays & voxels,
           std::int64_t      length,
           const Box &       image,
           bool              flat,
           const Pinner *    pinner,
           const Task &      task)
    : m_Mesh(mesh)
    , m_Flat(flat)
    , m_Edges(mesh.vertices.size())
    , m_Vertices(mesh.vertices.size())
  {
    // Numbering the pieces is serial work, so the other threads prepare the vertices meanwhile.
    task.Aside().For(2, [&](std::size_t which) {
      if (which == 0)
      {
        NumberPieces();
        return;
      }
      task.Part(0, 0.25).ForRanges(mesh.vertices.size(), 8 * Grain, [&](std::size_t first, std::size_t last) {
        SliceWindow window(voxels, length);
        for (std::size_t i = first; i < last; ++i)
        {
          PrepareVertex(i, window, image, pinner);
        }
      });
      task.Part(0.25, 0.4).ForRanges(
        mesh.triangles.size(), Grain, [&](std::size_t first, std::size_t last) { LinkNeighbours(first, last); });
    });
    if (flat)
    {
      ForEach(m_Edges.size(), task.Aside(), [&](std::size_t i) { LinkToSelfAcrossSlices(i); });
    }
    m_Vertices.Smooth(task.Part(0.4, 1));
  }

  /** Marching cubes cuts the corners of the voxels, which costs a small or thin piece much of its volume. This offsets
   * each piece until it has that back. `mirrored` says that the triangles face inward on the lattice. */
  void
  RestoreVolumes(bool mirrored, const Task & task)
  {
    constexpr int mostSteps = 30;

    // Vertices and triangles run slice by slice, so those of a piece come in long stretches.
    std::vector<Stretch> vertices = FindStretches(m_Edges.size(), [&](std::size_t i) { return m_PieceOf[i]; });
    DescribePieces(vertices);
    DropDone(vertices);
    std::vector<Stretch> triangles = FindStretches(vertices.empty() ? 0 : m_Mesh.triangles.size(),
                                                   [&](std::size_t i) { return m_PieceOf[m_Mesh.triangles[i][0]]; });
    for (int step = 0; step < mostSteps && !vertices.empty(); ++step)
    {
      DropDone(vertices);
      DropDone(triangles);
      MeasureVolumes(vertices, triangles, task);
      for (Piece & piece : m_Pieces)
      {
        piece.ChooseOffset(mirrored ? -piece.volume : piece.volume);
      }
      ForStretches(vertices, task, [&](const Stretch & stretch) {
        const Piece & piece = m_Pieces[stretch.piece];
        for (std::size_t i = stretch.first; piece.offset != 0 && i < stretch.last; ++i)
        {
          // A sheet that the image cuts must not thicken to make up for the bevel along the cut.
          if (!m_Edges[i].pinned && (!piece.cutByBorder || m_Edges[i].mayShrink))
          {
            Offset(i, static_cast<float>(piece.offset));
          }
        }
      });
    }
  }

  /** Sets the counts of a surface that has these vertices. */
  void
  CountVertices(VoxelSurface & surface) const
  {
    for (const EdgeTraits & edge : m_Edges)
    {
      surface.verticesOnGreyEdge += edge.pinned;
      surface.verticesOnCut += edge.onBorder && !edge.pinned;
    }
  }

  /** Gives the mesh's vertices their final coordinates. */
  void
  Place(const VertexPlacer & placer, const Task & task)
  {
    ForEach(m_Edges.size(), task, [&](std::size_t i) {
      Slide(i, placer.RoundSlide(m_Vertices.slides[i], Outward(i)));
      m_Mesh.vertices[i] = placer.Place(m_Mesh.vertices[i]);
    });
  }

private:
  /** Returns 1 if the way out of the label along a vertex's edge is toward higher indices, and otherwise -1. */
  [[nodiscard]] float
  Outward(std::size_t i) const
  {
    return std::copysign(1.0F, m_Vertices.freedoms[i]);
  }

  void
  NumberPieces()
  {
    m_PieceOf = FindVertexPieces(m_Mesh);
    assert(!m_PieceOf.empty());
    m_Pieces.resize(*std::max_element(m_PieceOf.begin(), m_PieceOf.end()) + std::size_t{ 1 });
  }

  /** Sets how a vertex may slide, and moves it to the middle of its edge. */
  void
  PrepareVertex(std::size_t i, SliceWindow & window, const Box & image, const Pinner * pinner)
  {
    const LatticeEdge edge = DecodeEdge(m_Mesh.vertices[i]);
    window.MoveTo(edge.FromInside(0)[2]);

    const float  pin = pinner != nullptr ? pinner->FindSlide(edge) : std::numeric_limits<float>::quiet_NaN();
    const bool   pinned = !std::isnan(pin);
    const bool   inImage = EndsInImage(edge, image);
    const bool   mayGrow = inImage && !window.Holds(edge.FromInside(2));
    const bool   mayShrink = inImage && window.Holds(edge.FromInside(-1));
    const Vector middle = edge.At(0);
    const auto   place = static_cast<std::int64_t>(2 * (middle[0] + 5 * middle[1] + 25 * middle[2]));
    const bool   slides = mayGrow && mayShrink && !pinned;
    m_Edges[i] = {
      static_cast<std::uint8_t>(place), static_cast<std::uint8_t>(edge.axis), mayGrow, mayShrink, !inImage, pinned
    };
    m_Vertices.freedoms[i] = static_cast<float>(edge.outward) * (slides ? SlidingVertices::LongestSlide : 0);
    m_Vertices.slides[i] = pinned ? pin : 0;
    m_Mesh.vertices[i] = middle;
  }

  /** Links the corners of the triangles [first, last). The triangles run along each edge of the mesh once in each
   * direction, so each link is written once. */
  void
  LinkNeighbours(std::size_t first, std::size_t last)
  {
    // Diagonals are all written to one spare place, which costs less than a branch.
    std::int32_t                        spare = 0;
    const auto &                        links = m_Vertices.links;
    const std::array<std::int32_t *, 5> rows{ links[0].get(), links[1].get(), links[2].get(), links[3].get(), &spare };
    static constexpr std::array<std::uint32_t, 5> masks{ ~0U, ~0U, ~0U, ~0U, 0 };
    const EdgeTraits * const                      edges = m_Edges.data();
    for (const Triangle t : Ray<Triangle>(m_Mesh.triangles.data() + first, m_Mesh.triangles.data() + last))
    {
      const std::array<int, 3> places{ edges[t[0]].place, edges[t[1]].place, edges[t[2]].place };
      for (int i = 0; i < 3; ++i)
      {
        const int next = (i + 1) % 3;
        const auto & [link, side] = LinkTable[edges[t[i]].axis][(places[next] - places[i]) & 255];
        assert(link == DiagonalLink || side <= SlidingVertices::Above);
        rows[link][t[i] & masks[link]] = SlidingVertices::LinkTo(t[next], side);
      }
    }
  }

  /** Makes a vertex of a 2-D outline its own neighbour above and below, as if the outline were an endless prism. */
  void
  LinkToSelfAcrossSlices(std::size_t i)
  {
    if (const int axis = m_Edges[i].axis; axis != 2)
    {
      const int upward = 1 - axis;
      m_Vertices.links[upward][i] = SlidingVertices::LinkTo(i, SlidingVertices::Opposite);
      m_Vertices.links[upward + 2][i] = SlidingVertices::LinkTo(i, SlidingVertices::Opposite);
    }
  }

  /** Finds the volume that each piece is to hold, and marks as done those that are to stay as they are. */
  void
  DescribePieces(const std::vector<Stretch> & vertices)
  {
    // This is about the area of surface for each vertex, in square steps. It is only a first guess.
    constexpr double areaOfVertex = 0.7;

    // A piece that the border cuts, and that has more voxels than this, is not offset, since its offset would depend on
    // where the image was cropped.
    constexpr double largeVolume = 1000;

    // If a grey edge pins more than this share of a piece, the scan tells its volume better than the voxels do.
    constexpr double mostPinned = 0.1;

    for (const Stretch & stretch : vertices)
    {
      std::size_t count = 0;
      std::size_t pinned = 0;
      double      voxels = 0;
      bool        cut = false;
      for (std::size_t i = stretch.first; i < stretch.last; ++i)
      {
        // The vertices above and below a 2-D image only close the mesh, and are no part of the outline.
        const bool counts = !m_Flat || m_Edges[i].axis != 2;
        count += counts;
        cut |= counts && m_Edges[i].onBorder;
        pinned += m_Edges[i].pinned;

        // The edges along axis 0 are the ends of the runs, so their positions add up to the number of voxels.
        voxels += m_Mesh.vertices[i][0] * (m_Edges[i].axis == 0) * Outward(i);
      }
      Piece & piece = m_Pieces[stretch.piece];
      piece.area += areaOfVertex * static_cast<double>(count);
      piece.vertices += count;
      piece.pinnedVertices += pinned;
      piece.voxels += voxels;
      piece.cutByBorder |= cut;
    }
    for (Piece & piece : m_Pieces)
    {
      piece.done = (piece.cutByBorder && std::abs(piece.voxels) > largeVolume) ||
                   static_cast<double>(piece.pinnedVertices) > mostPinned * static_cast<double>(piece.vertices);
    }
  }

  void
  DropDone(std::vector<Stretch> & stretches) const
  {
    const auto isDone = [&](const Stretch & stretch) { return m_Pieces[stretch.piece].done; };
    stretches.erase(std::remove_if(stretches.begin(), stretches.end(), isDone), stretches.end());
  }

  /** Returns six times what a triangle adds to the volume of its piece. In a 2-D image, the volume is the area. */
  [[nodiscard]] double
  SixTimesVolumeOf(const Triangle & triangle) const
  {
    const Vector & a = m_Mesh.vertices[triangle[0]];
    const Vector & b = m_Mesh.vertices[triangle[1]];
    const Vector & c = m_Mesh.vertices[triangle[2]];
    if (m_Flat)
    {
      // Seen from above, the upper half of the mesh covers the outline exactly.
      const bool upper = a[2] + b[2] + c[2] > 0;
      return upper ? 3 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) : 0;
    }

    // By the divergence theorem, the volume is the flux of the field (x, 0, 0).
    return (a[0] + b[0] + c[0]) * ((b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]));
  }

  /** Moves these vertices of the mesh to their slides, and measures the pieces that these triangles make up. */
  void
  MeasureVolumes(const std::vector<Stretch> & vertices, const std::vector<Stretch> & triangles, const Task & task)
  {
    ForStretches(vertices, task, [&](const Stretch & stretch) {
      for (std::size_t i = stretch.first; i < stretch.last; ++i)
      {
        Slide(i, m_Vertices.slides[i]);
      }
    });

    // The stretches are added up in order afterward, so that the sum does not depend on the threads.
    std::vector<double> sums(triangles.size());
    ForStretches(triangles, task, [&](const Stretch & stretch) {
      double sum = 0;
      for (std::size_t i = stretch.first; i < stretch.last; ++i)
      {
        sum += SixTimesVolumeOf(m_Mesh.triangles[i]);
      }
      sums[&stretch - triangles.data()] = sum / 6;
    });
    for (Piece & piece : m_Pieces)
    {
      piece.volume = 0;
    }
    for (std::size_t i = 0; i < sums.size(); ++i)
    {
      m_Pieces[triangles[i].piece].volume += sums[i];
    }
  }

  /** Puts a vertex of the mesh this far from the middle of its edge. */
  void
  Slide(std::size_t i, double slide)
  {
    double & along = m_Mesh.vertices[i][m_Edges[i].axis];
    assert(along > -1);
    along = static_cast<double>(static_cast<std::int64_t>(along + 1)) - 0.5 + slide;
  }

  /** Slides a vertex so that the surface moves outward by `offset` there, as far as the vertex may go. */
  void
  Offset(std::size_t i, float offset)
  {
    const float height = Outward(i) * (m_Vertices.slides[i] + offset * m_Vertices.gains[i]);
    const float lowest = -SlidingVertices::LongestSlide * m_Edges[i].mayShrink;
    const float highest = SlidingVertices::LongestSlide * m_Edges[i].mayGrow;
    m_Vertices.slides[i] = Outward(i) * std::min(std::max(height, lowest), highest);
  }

  Mesh &                     m_Mesh;
  bool                       m_Flat;
  std::vector<EdgeTraits>    m_Edges;
  SlidingVertices            m_Vertices;
  std::vector<std::uint32_t> m_PieceOf;
  std::vector<Piece>         m_Pieces;
};

/** Returns the runs of one label, counted from the start of its bounds. */
VoxelRays
CropLabel(const LabelData & labels, const LabelSummary & summary, const Task & task)
{
  const Box & bounds = summary.bounds;
  const auto  skipped = [&](int axis) { return static_cast<int>(bounds.start[axis]); };
  const auto  fill = [&, read = RayReader(labels)](int row, int slice, std::vector<VoxelRun> & runs) mutable {
    for (const LabelRun & run : read(row + skipped(1), slice + skipped(2)))
    {
      if (run.label == summary.label)
      {
        runs.push_back({ run.begin - skipped(0), run.end - skipped(0) });
      }
    }
  };
  return VoxelRays::Generate(static_cast<int>(bounds.size[1]), static_cast<int>(bounds.size[2]), task, fill);
}

} // namespace

VoxelSurface
MakeVoxelSurface(const LabelData &      labels,
                 const LabelSummary &   summary,
                 const Grid &           placement,
                 const GreyEdgeReader * edge,
                 const Task &           task)
{
  assert(placement.box.size == labels.grid.box.size);
  const Box &        bounds = summary.bounds;
  const Box          image{ { -bounds.start[0], -bounds.start[1], -bounds.start[2] }, placement.box.size };
  const VertexPlacer placer(placement, bounds);
  const VoxelRays    voxels = CropLabel(labels, summary, task.Part(0, 0.05));
  const bool         mirrored = IsMirrored(placement);

  std::optional<Pinner> pinner;
  if (edge != nullptr)
  {
    pinner.emplace(*edge, image, placer);
    if (std::optional<VoxelSurface> surface = pinner->ContourIfAllPinned(voxels, mirrored, task.Part(0.05, 0.25)))
    {
      task.Report(1);
      return std::move(*surface);
    }
  }

  VoxelSurface surface{ ContourNodes(voxels, mirrored, EncodeEdge, task.Part(0.25, 0.4)) };
  // SlidingVertices stores four times the number of a vertex in 32 bits.
  if (surface.mesh.vertices.size() > std::numeric_limits<std::int32_t>::max() / 4)
  {
    throw Error("a label's surface has too many triangles; split the image");
  }
  const bool flat = labels.grid.dimension == 2;
  Smoother   smoother(
    surface.mesh, voxels, bounds.size[0], image, flat, pinner ? &*pinner : nullptr, task.Part(0.4, 0.8));
  smoother.RestoreVolumes(mirrored, task.Part(0.8, 0.9));
  smoother.Place(placer, task.Part(0.9, 1));
  if (pinner)
  {
    smoother.CountVertices(surface);
  }
  return surface;
}

Mesh
GreyEdgeCoverage::Count(VoxelSurface surface)
{
  m_Vertices += surface.mesh.vertices.size() - surface.verticesOnCut;
  m_OnEdge += surface.verticesOnGreyEdge;
  return std::move(surface.mesh);
}

void
GreyEdgeCoverage::NoteIfPoor(const Task & task) const
{
  // Noise alone crosses a wrong level at a few vertices in a hundred.
  constexpr std::size_t leastPercent = 10;
  if (100 * m_OnEdge < leastPercent * m_Vertices)
  {
    task.Note("no-grey-edge",
              "the scan crosses the level along only ",
              100 * m_OnEdge / m_Vertices,
              "% of the surface, and the rest stays smooth; check that it is the image's own scan, and that ",
              OptionName{ "level" },
              " lies between the grey values inside and outside");
  }
}

std::vector<Task>
ShareAmongLabels(const std::vector<LabelSummary> & summaries, const Task & task)
{
  double total = 0;
  for (const LabelSummary & summary : summaries)
  {
    total += static_cast<double>(summary.voxels);
  }
  std::vector<Task> shares;
  double            done = 0;
  for (const LabelSummary & summary : summaries)
  {
    const double from = done / total;
    done += static_cast<double>(summary.voxels);
    shares.push_back(task.Part(from, done / total));
  }
  return shares;
}

} // namespace dexel::detail
