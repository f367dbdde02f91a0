// Marching cubes over runs of voxels, smoothed, with the volume that it loses put back. Each vertex slides only along
// its edge of the lattice, so the surface cannot cross itself and still parts the same voxels.
#include "Contour/dexelVoxelSurface.h"

#include "Cast/dexelLattice.h"
#include "Contour/dexelContour.h"
#include "Contour/dexelRails.h"
#include "Mesh/dexelTopology.h"
#include "Storage/dexelBits.h"

#include <cassert>

namespace dexel::detail
{
namespace
{

constexpr std::size_t Grain = 1 << 13;

/** The edge of the lattice that a vertex lies on, from the centre of a voxel inside to that of one outside. */
struct Edge
{
  /** Twice its middle as x + 5 y + 25 z, modulo 256: enough to tell where a neighbour lies. */
  std::uint8_t place;
  std::uint8_t axis;

  /** A part or a gap one voxel thick gets no thinner, and the cut at the image's border stays flat. */
  bool mayGrow;
  bool mayShrink;
  bool onBorder;
};

/** By a vertex's axis and the difference of places, which of its links a neighbour is and on which Side. A diagonal
 * through a cell is link 4. */
constexpr auto Links = [] {
  std::array<std::array<std::array<std::uint8_t, 2>, 256>, 3> table{};
  for (int i = 0; i < 3 * 125; ++i)
  {
    const int                axis = i / 125;
    const std::array<int, 3> step{ i % 5 - 2, i / 5 % 5 - 2, i / 25 % 5 - 2 };
    const int                u = step[(axis + 1) % 3];
    const int                v = step[(axis + 2) % 3];
    auto &                   link = table[axis][(i % 125 - 62) & 255];
    link[0] = static_cast<std::uint8_t>(u * v != 0 ? 4 : (u == 0) + 2 * (u + v < 0));
    link[1] = static_cast<std::uint8_t>(Rails::Opposite + step[axis]);
  }
  return table;
}();

/** A few slices of the voxels as bits, for a reader that goes up through them. Positions count from `Rim` before the
 * box. */
class Window
{
public:
  static constexpr std::uint32_t Rim = 2;

  Window(const VoxelRays & voxels, std::int64_t length)
    : m_Voxels(voxels)
    , m_Row(static_cast<std::size_t>(length + 2 * std::int64_t{ Rim } + 63) / 64 * 64)
    , m_Slice(m_Row * (voxels.GetRows() + 2 * Rim))
    , m_Words(Slices * m_Slice / 64)
  {}

  /** Makes sure of the slices within `Rim` of this one, which is no more than 1 below any earlier. */
  void
  Reach(std::uint32_t z)
  {
    for (; m_Next <= z + Rim; ++m_Next)
    {
      m_Next = std::max(m_Next + Rim + 1, z) - Rim - 1;
      std::uint64_t * const words = &m_Words[m_Next % Slices * m_Slice / 64];
      std::fill_n(words, m_Slice / 64, 0);
      for (int row = 0; row < m_Voxels.GetRows(); ++row)
      {
        for (const VoxelRun & run : m_Voxels.At(row, std::int64_t{ m_Next } - Rim))
        {
          SetRun(words + (row + Rim) * m_Row / 64, run.begin + int{ Rim }, run.end + int{ Rim });
        }
      }
    }
  }

  [[nodiscard]] bool
  Holds(std::uint32_t x, std::uint32_t y, std::uint32_t z) const
  {
    const std::size_t bit = z % Slices * m_Slice + y * m_Row + x;
    return (m_Words[bit / 64] >> bit % 64 & 1) != 0;
  }

private:
  static constexpr std::uint32_t Slices = 8;

  const VoxelRays &          m_Voxels;
  std::size_t                m_Row;
  std::size_t                m_Slice;
  std::vector<std::uint64_t> m_Words;
  std::uint32_t              m_Next = 0;
};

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

/** Consecutive vertices, or triangles, of one piece. */
struct Stretch
{
  std::uint32_t piece;
  std::uint32_t first;
  std::uint32_t last;
};

template <typename TPieceOf>
std::vector<Stretch>
FindStretches(std::size_t count, const TPieceOf & pieceOf)
{
  constexpr std::size_t longest = 256;
  std::vector<Stretch>  stretches;
  for (std::uint32_t i = 0; i < count;)
  {
    const std::uint32_t first = i;
    const std::uint32_t piece = pieceOf(i);
    const std::size_t   end = std::min(count, first + longest);
    while (++i < end && pieceOf(i) == piece)
    {}
    stretches.emplace_back() = { piece, first, i };
  }
  return stretches;
}

template <typename TBody>
void
ForStretches(const std::vector<Stretch> & stretches, const Task & task, const TBody & body)
{
  task.ForRanges(stretches.size(), 256, [&](std::size_t first, std::size_t last) {
    std::for_each(stretches.data() + first, stretches.data() + last, body);
  });
}

/** A connected surface. Volumes are in voxels, and negative for a cavity. */
struct Piece
{
  double voxels = 0;
  double volume = 0;
  double missing = 0;
  double area = 0; // the volume that an offset of 1 adds
  double offset = 0;
  bool   cut = false; // by the image's border
  bool   done = false;

  /** Sets the next offset by the secant method, from the volume that the last one gave. */
  void
  Aim(double reached)
  {
    constexpr double closeEnough = 0.004;
    if (done)
    {
      return;
    }
    const double gained = missing - (voxels - reached);
    missing = voxels - reached;
    const double share = std::abs(missing / voxels);
    const bool   stuck = offset != 0 && gained / offset < 1e-3 * area;
    area = offset == 0 ? area : std::max(gained / offset, area / 4);
    offset = share > closeEnough && !stuck ? missing / area : 0;
    done = stuck || share < 2 * closeEnough; // a step so small leaves too little to measure again
  }
};

/** A surface in steps of the lattice, and the rails of its vertices. */
class Net
{
public:
  /** Each vertex of the mesh is a quarter of the way out along its edge. `image` is counted from the voxels' box. */
  Net(Mesh & mesh, const VoxelRays & voxels, std::int64_t length, const Box & image, const Task & task)
    : m_Mesh(mesh)
    , m_Edges(mesh.vertices.size())
    , m_Rails(mesh.vertices.size())
  {
    // The first has serial work, which the second covers.
    task.Part(0, 0).For(2, [&](std::size_t which) {
      if (which == 0)
      {
        NumberPieces();
        return;
      }
      task.Part(0, 0.25).ForRanges(mesh.vertices.size(), 8 * Grain, [&](std::size_t first, std::size_t last) {
        Window window(voxels, length);
        for (std::size_t i = first; i < last; ++i)
        {
          LayRail(i, window, image);
        }
      });
      task.Part(0.25, 0.4).ForRanges(
        mesh.triangles.size(), Grain, [&](std::size_t first, std::size_t last) { Link(first, last); });
    });
    m_Rails.Smooth(task.Part(0.4, 1));
  }

  /** Marching cubes cuts the voxels' corners, which costs a small or thin piece much of its volume. Each piece is
   * offset until it has that back. */
  void
  RestoreVolumes(bool mirrored, const Task & task)
  {
    constexpr int    mostSteps = 30;
    constexpr double areaOfVertex = 0.7;

    // Vertices and triangles run slice by slice, so those of a piece come in long stretches.
    std::vector<Stretch> vertices = FindStretches(m_Edges.size(), [&](std::size_t i) { return m_PieceOf[i]; });
    for (const Stretch & stretch : vertices)
    {
      Piece & piece = m_Pieces[stretch.piece];
      piece.area += areaOfVertex * (stretch.last - stretch.first);
      double voxels = 0;
      bool   cut = false;
      for (std::size_t i = stretch.first; i < stretch.last; ++i)
      {
        // The edges along one axis are the ends of the runs.
        voxels += m_Mesh.vertices[i][0] * (m_Edges[i].axis == 0) * Outward(i);
        cut |= m_Edges[i].onBorder;
      }
      piece.voxels += voxels;
      piece.cut |= cut;
    }
    for (Piece & piece : m_Pieces)
    {
      // The surface of large anatomy must not depend on where the image was cropped.
      constexpr double large = 1000;
      piece.done = piece.cut && std::abs(piece.voxels) > large;
    }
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
        piece.Aim(mirrored ? -piece.volume : piece.volume);
      }
      ForStretches(vertices, task, [&](const Stretch & stretch) {
        const Piece & piece = m_Pieces[stretch.piece];
        for (std::size_t i = stretch.first; piece.offset != 0 && i < stretch.last; ++i)
        {
          // A sheet that the image cuts must not thicken to make up for the bevel along the cut.
          if (!piece.cut || m_Edges[i].mayShrink)
          {
            Offset(i, static_cast<float>(piece.offset));
          }
        }
      });
    }
  }

  /** Writes the mesh's vertices in LPS. Two labels that touch each have a vertex on the same rail. One takes even
   * multiples of a tiny length and the other odd ones, so that no reader of the file merges them. */
  void
  Place(const Grid & grid, double tiny, const Task & task)
  {
    const Vector                first = FromLattice(grid, {});
    const std::array<Vector, 3> steps{ grid.spacing[0] * grid.axes[0],
                                       grid.spacing[1] * grid.axes[1],
                                       grid.spacing[2] * grid.axes[2] };
    ForEach(m_Edges.size(), task, [&](std::size_t i) {
      const auto   multiples = static_cast<std::int64_t>(m_Rails.slides[i] / (4 * tiny));
      const double slide = tiny * (static_cast<double>(4 * multiples) - Outward(i));
      Vector &     p = m_Mesh.vertices[i];
      Slide(i, slide);
      p = first + p[0] * steps[0] + p[1] * steps[1] + p[2] * steps[2];
    });
  }

private:
  [[nodiscard]] float
  Outward(std::size_t i) const
  {
    return std::copysign(1.0F, m_Rails.plays[i]);
  }

  void
  NumberPieces()
  {
    m_PieceOf = FindVertexPieces(m_Mesh);
    m_Pieces.resize(*std::max_element(m_PieceOf.begin(), m_PieceOf.end()) + std::size_t{ 1 });
  }

  /** Also moves the vertex to the middle of its edge. */
  void
  LayRail(std::size_t i, Window & window, const Box & image)
  {
    Vector &   point = m_Mesh.vertices[i];
    const auto quarters = [&](int axis) { return static_cast<int>(4 * point[axis]) + 4 * int{ Window::Rim }; };
    const int  x = quarters(0), y = quarters(1), z = quarters(2);
    const int  axis = (y & 1) + 2 * (z & 1);
    const int  outward = 2 - ((x | y | z) & 3);
    const auto fromInside = [&](int at, int steps) { return ((at + 1) >> 2) + steps * outward * (at & 1); };
    const auto holds = [&](int steps) {
      return window.Holds(fromInside(x, steps), fromInside(y, steps), fromInside(z, steps));
    };
    window.Reach(fromInside(z, 0));

    const std::int64_t outside =
      fromInside((x & 1) * x + (y & 1) * y + (z & 1) * z, 1) - int{ Window::Rim } - image.start[axis];
    const bool inImage = outside >= 0 && outside < image.size[axis];
    const bool mayGrow = inImage && !holds(2);
    const bool mayShrink = inImage && holds(-1);
    const int  place = (x + 5 * y + 25 * z + outward * ((x & 1) + 5 * (y & 1) + 25 * (z & 1))) / 2;
    m_Edges[i] = { static_cast<std::uint8_t>(place), static_cast<std::uint8_t>(axis), mayGrow, mayShrink, !inImage };
    m_Rails.plays[i] = static_cast<float>(outward) * (mayGrow && mayShrink ? Rails::Freedom : 0);
    point[axis] += 0.25 * outward;
  }

  /** Each edge of the mesh is run along once each way, so each link is written once. */
  void
  Link(std::size_t first, std::size_t last)
  {
    // Diagonals all go to one spare place.
    std::int32_t                        nowhere = 0;
    const auto &                        links = m_Rails.links;
    const std::array<std::int32_t *, 5> rows{
      links[0].get(), links[1].get(), links[2].get(), links[3].get(), &nowhere
    };
    static constexpr std::array<std::uint32_t, 5> masks{ ~0U, ~0U, ~0U, ~0U, 0 };
    const Edge * const                            edges = m_Edges.data();
    for (const Triangle t : Ray<Triangle>(m_Mesh.triangles.data() + first, m_Mesh.triangles.data() + last))
    {
      const std::array<int, 3> places{ edges[t[0]].place, edges[t[1]].place, edges[t[2]].place };
      for (int i = 0; i < 3; ++i)
      {
        const int next = (i + 1) % 3;
        const auto & [link, side] = Links[edges[t[i]].axis][(places[next] - places[i]) & 255];
        assert(link == 4 || side <= Rails::Above);
        rows[link][t[i] & masks[link]] = static_cast<std::int32_t>(4 * t[next] + side);
      }
    }
  }

  void
  DropDone(std::vector<Stretch> & stretches) const
  {
    const auto isDone = [&](const Stretch & stretch) { return m_Pieces[stretch.piece].done; };
    stretches.erase(std::remove_if(stretches.begin(), stretches.end(), isDone), stretches.end());
  }

  /** Of the pieces that these make up, by the flux of x. It moves the mesh's vertices along their edges. */
  void
  MeasureVolumes(const std::vector<Stretch> & vertices, const std::vector<Stretch> & triangles, const Task & task)
  {
    ForStretches(vertices, task, [&](const Stretch & stretch) {
      for (std::size_t i = stretch.first; i < stretch.last; ++i)
      {
        Slide(i, m_Rails.slides[i]);
      }
    });
    std::vector<double> sums(triangles.size());
    ForStretches(triangles, task, [&](const Stretch & stretch) {
      double sum = 0;
      for (std::size_t i = stretch.first; i < stretch.last; ++i)
      {
        const Vector & a = m_Mesh.vertices[m_Mesh.triangles[i][0]];
        const Vector & b = m_Mesh.vertices[m_Mesh.triangles[i][1]];
        const Vector & c = m_Mesh.vertices[m_Mesh.triangles[i][2]];
        sum += (a[0] + b[0] + c[0]) * ((b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]));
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

  /** Puts the mesh's vertex this far from the middle of its edge. Edges start at -1 or later. */
  void
  Slide(std::size_t i, double slide)
  {
    double & along = m_Mesh.vertices[i][m_Edges[i].axis];
    along = static_cast<double>(static_cast<std::int64_t>(along + 1)) - 0.5 + slide;
  }

  void
  Offset(std::size_t i, float offset)
  {
    const float height = Outward(i) * (m_Rails.slides[i] + offset * m_Rails.gains[i]);
    m_Rails.slides[i] = Outward(i) * std::min(std::max(height, -Rails::Freedom * m_Edges[i].mayShrink),
                                              Rails::Freedom * m_Edges[i].mayGrow);
  }

  Mesh &                     m_Mesh;
  std::vector<Edge>          m_Edges;
  Rails                      m_Rails;
  std::vector<std::uint32_t> m_PieceOf; // [vertex]
  std::vector<Piece>         m_Pieces;
};

} // namespace

Mesh
VoxelSurface(const VoxelRays & voxels, const Box & box, const Grid & image, const Task & task)
{
  const double tiny = FloatMargin(image) / 2;
  const auto   quarterWay = [](const Index & node, int axis, bool leaving) {
    const double share = 0.75 - 0.5 * leaving;
    return Vector{ node[0] + share * (axis == 0), node[1] + share * (axis == 1), node[2] + share * (axis == 2) };
  };
  Mesh mesh = ContourNodes(voxels, IsMirrored(image), quarterWay, task.Part(0, 0.2));

  Grid grid = image;
  Box  border = image.box;
  grid.box = box;
  for (int axis = 0; axis < 3; ++axis)
  {
    border.start[axis] -= box.start[axis];
  }
  if (mesh.vertices.size() > std::numeric_limits<std::int32_t>::max() / 4)
  {
    throw Error("a label's surface has too many triangles; split the image");
  }
  Net net(mesh, voxels, box.size[0], border, task.Part(0.2, 0.8));
  net.RestoreVolumes(IsMirrored(image), task.Part(0.8, 0.9));
  net.Place(grid, tiny, task.Part(0.9, 1));
  return mesh;
}

} // namespace dexel::detail
