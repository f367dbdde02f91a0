// Decimation by vertex removal (Schroeder et al.), with a bound on the error. Each round cuts the mesh into patches
// that are decimated side by side, and the next one cuts it elsewhere. The cuts do not depend on the number of threads.
#include "Mesh/dexelDecimate.h"

#include "Mesh/dexelCornerTable.h"
#include "Support/dexelText.h"

#include <hwy/base.h>

#include <optional>

namespace dexel
{
namespace detail
{
namespace
{

using Indices = std::vector<std::uint32_t>;

/** The number of items that a thread takes at a time in a simple loop. */
constexpr std::size_t Grain = 1 << 15;

/** The number of faces in a patch, which is chosen so that its corner table fits in a core's cache. */
constexpr std::size_t PatchSize = 1 << 15;

/** Divides the faces that are left into patches, and decimates those. Space is divided into 32 x 32 x 32 cells, and
 * a patch is a stretch of the cells in Morton order. A face with vertices in two patches lies on a cut, and is in
 * neither. */
class Patches
{
public:
  Patches(Removals & mesh, const Task & task)
    : m_Mesh(mesh)
    , m_Cells(mesh.input.vertices.size())
    , m_Left(mesh.input.triangles.size())
  {
    const std::vector<Vector> & points = mesh.input.vertices;
    std::iota(m_Left.begin(), m_Left.end(), 0);
    Bounds bounds;
    for (std::size_t i = 0; i < m_Left.size(); i += Sample)
    {
      bounds.Add(points[mesh.input.triangles[i][0]]);
    }
    const Vector extent = bounds.upper - bounds.lower;
    const double scale = Side / std::max({ extent[0], extent[1], extent[2], 1e-30 });
    task.ForRanges(m_Left.empty() ? 0 : points.size(), Grain, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
      {
        const auto along = [&](int axis) {
          return static_cast<int>(std::clamp(scale * (points[i][axis] - bounds.lower[axis]), 0.0, Side - 1.0));
        };
        m_Cells[i] = static_cast<std::uint16_t>(along(0) | along(1) << Bits | along(2) << 2 * Bits);
      }
    });
  }

  /** Decimates all the patches once. The cells are rotated by `shift` along each axis, which moves the cuts.
   * RemoveVertices explains `shares`. */
  void
  Decimate(int shift, Ray<float> shares, const Task & task)
  {
    const std::size_t          count = Cut(shift);
    const std::vector<Indices> sorted = SortByPatch(count, task.Aside());
    const auto                 listFaces = [&](std::size_t patch, Indices & faces) {
      for (const Indices & some : sorted)
      {
        faces.insert(faces.end(), some.begin() + some[patch], some.begin() + some[patch + 1]);
      }
    };

    // The faces on the cuts, and those that are set aside, pass through this round as they are.
    m_Left.clear();
    listFaces(count, m_Left);
    m_OnCut.assign(m_Cells.size(), 0);
    for (const Indices * faces : { &m_Left, &m_Settled })
    {
      for (const std::uint32_t face : *faces)
      {
        const auto [a, b, c] = m_Mesh.faces[face].vertices;
        m_OnCut[a] = m_OnCut[b] = m_OnCut[c] = 1;
      }
    }
    m_Left.insert(m_Left.end(), m_Settled.begin(), m_Settled.end());
    m_Settled.clear();

    std::vector<Indices> left(count);
    task.For(count, [&](std::size_t patch) {
      Worker worker = TakeWorker();
      worker.faces.clear();
      listFaces(patch, worker.faces);
      worker.table.Load(m_Mesh, worker.faces, m_OnCut);
      RemoveVertices(worker.table, shares, task);
      worker.table.Store(m_Mesh, worker.faces);
      left[patch] = worker.faces;
      const std::lock_guard guard(m_Lock);
      m_Idle.push_back(std::move(worker));
    });
    PutInOrder(left);
  }

  /** Sets aside all faces but those within a few rings of the last round's cuts, since the others are decimated
   * already. */
  void
  NarrowToCuts()
  {
    constexpr int rings = 3;

    std::vector<Triangle> triangles(m_Left.size());
    std::transform(
      m_Left.begin(), m_Left.end(), triangles.begin(), [&](std::uint32_t face) { return m_Mesh.faces[face].vertices; });

    // Bit r of a vertex says that it lies within r edges of a cut.
    std::vector<std::uint8_t> & ringsOf = m_OnCut;
    for (int ring = 0; ring < rings - 1; ++ring)
    {
      for (const auto & [a, b, c] : triangles)
      {
        if (((ringsOf[a] | ringsOf[b] | ringsOf[c]) & 1 << ring) != 0)
        {
          ringsOf[a] |= 2 << ring;
          ringsOf[b] |= 2 << ring;
          ringsOf[c] |= 2 << ring;
        }
      }
    }
    std::size_t count = 0;
    for (std::size_t i = 0; i < triangles.size(); ++i)
    {
      const auto & [a, b, c] = triangles[i];
      if ((ringsOf[a] | ringsOf[b] | ringsOf[c]) != 0)
      {
        m_Left[count++] = m_Left[i];
      }
      else
      {
        m_Settled.push_back(m_Left[i]);
      }
    }
    m_Left.resize(count);
  }

  /** Returns the faces that are left, in rising order. */
  [[nodiscard]] const Indices &
  GetFaces() const
  {
    return m_Left;
  }

private:
  /** A cell's place along one axis has this many bits. */
  static constexpr int Bits = 5;
  static constexpr int Side = 1 << Bits;

  /** One face in this many is enough to place the cuts by. */
  static constexpr std::uint32_t Sample = 31;

  /** The memory for one patch. It is used again for later patches, when it is already in the cache. */
  struct Worker
  {
    CornerTable table;
    Indices     faces;
  };

  Worker
  TakeWorker()
  {
    const std::lock_guard guard(m_Lock);
    Worker                worker;
    if (!m_Idle.empty())
    {
      worker = std::move(m_Idle.back());
      m_Idle.pop_back();
    }
    return worker;
  }

  /** Gives each cell its patch, and returns the number of patches. */
  std::size_t
  Cut(int shift)
  {
    m_PatchOf.assign(std::size_t{ Side } * Side * Side, 0);
    if (m_Left.size() <= PatchSize)
    {
      return 1;
    }

    // The table first holds an estimate of the number of faces in each cell.
    for (std::size_t i = 0; i < m_Left.size(); i += Sample)
    {
      m_PatchOf[m_Cells[m_Mesh.faces[m_Left[i]].vertices[0]]] += Sample;
    }

    // Every third bit of a Morton code belongs to one axis.
    const auto everyThird = [&](int code) {
      return (((code & 1) | (code >> 2 & 2) | (code >> 4 & 4) | (code >> 6 & 8) | (code >> 8 & 16)) + shift) % Side;
    };
    std::uint32_t patch = 0;
    std::size_t   held = 0;
    for (int code = 0; code < Side * Side * Side; ++code)
    {
      const int cell = everyThird(code) | everyThird(code >> 1) << Bits | everyThird(code >> 2) << 2 * Bits;
      held += std::exchange(m_PatchOf[cell], patch);
      if (held >= PatchSize)
      {
        held = 0;
        ++patch;
      }
    }
    return patch + 1;
  }

  /** Splits the faces into stretches, and sorts each stretch by patch with a counting sort. Each returned array
   * begins with the places at which its patches start, and goes on with the faces. The faces on the cuts count as
   * patch `count`. */
  [[nodiscard]] std::vector<Indices>
  SortByPatch(std::size_t count, const Task & task) const
  {
    const std::size_t    stretch = std::max(Grain, m_Left.size() / 64);
    std::vector<Indices> sorted((m_Left.size() + stretch - 1) / stretch);
    task.ForRanges(m_Left.size(), stretch, [&](std::size_t first, std::size_t last) {
      Indices & all = sorted[first / stretch];
      Indices   patches(last - first);
      all.resize(count + 3 + patches.size());
      all[0] = static_cast<std::uint32_t>(count + 3);
      for (std::size_t i = 0; i < patches.size(); ++i)
      {
        const auto [a, b, c] = m_Mesh.faces[m_Left[first + i]].vertices;
        const std::uint32_t patch = m_PatchOf[m_Cells[a]];
        const bool          whole = ((m_PatchOf[m_Cells[b]] ^ patch) | (m_PatchOf[m_Cells[c]] ^ patch)) == 0;
        patches[i] = whole ? patch : static_cast<std::uint32_t>(count);
        ++all[patches[i] + 2];
      }
      std::partial_sum(all.data(), all.data() + count + 3, all.data());
      for (std::size_t i = 0; i < patches.size(); ++i)
      {
        all[all[patches[i] + 1]++] = m_Left[first + i];
      }
    });
    return sorted;
  }

  /** Adds these faces to those that are left, and sorts them all by way of a bit for each face. */
  void
  PutInOrder(const std::vector<Indices> & more)
  {
    std::vector<std::uint64_t> words(m_Mesh.input.triangles.size() / 64 + 1);
    const auto                 mark = [&](const Indices & faces) {
      for (const std::uint32_t face : faces)
      {
        words[face / 64] |= std::uint64_t{ 1 } << face % 64;
      }
    };
    mark(m_Left);
    std::for_each(more.begin(), more.end(), mark);
    m_Left.clear();
    for (std::size_t i = 0; i < words.size(); ++i)
    {
      for (std::uint64_t word = words[i]; word != 0; word &= word - 1)
      {
        m_Left.push_back(static_cast<std::uint32_t>(64 * i + hwy::Num0BitsBelowLS1Bit_Nonzero64(word)));
      }
    }
  }

  Removals & m_Mesh;

  /** The cell of each vertex, and the patch of each cell. */
  std::vector<std::uint16_t> m_Cells;
  Indices                    m_PatchOf;

  /** The faces that are left: those for the next round, and those that are set aside during it. */
  Indices m_Left;
  Indices m_Settled;

  /** For each vertex, whether it has a face that is in no patch. */
  std::vector<std::uint8_t> m_OnCut;

  std::mutex          m_Lock;
  std::vector<Worker> m_Idle;
};

} // namespace

Mesh
DecimateWithin(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task)
{
  // Small errors first, so that the tolerance is spent on the last and largest steps. Only the whole of it can cut a
  // corner, and flat faces and straight edges have merged by then.
  const std::vector<float> first{ 0.3F, 0.55F, 0.8F };
  const std::vector<float> later{ 0.3F, 0.55F, 0.8F, 0.99F, 1 };

  Removals removals(mesh, tolerances, task.Part(0, 0.05));
  Patches  left(removals, task.Aside());

  // Each round moves the cuts on by a third of the 32 cells.
  left.Decimate(0, first, task.Part(0.05, 0.55));
  left.Decimate(11, later, task.Part(0.55, 0.75));
  left.NarrowToCuts();
  left.Decimate(22, later, task.Part(0.75, 0.8));
  return Untangle(removals, left.GetFaces(), task.Part(0.8, 1));
}

} // namespace detail

Mesh
Decimate(const Mesh & mesh, double tolerance, const Context & context)
{
  using namespace detail;

  RequireValid(mesh);
  if (!(tolerance >= 0 && std::isfinite(tolerance)))
  {
    throw Error(Text("the tolerance is ", tolerance, " mm; give a length of zero or more"));
  }
  const Task          task(context);
  std::optional<Mesh> copy;
  if (!IsWelded(mesh, task.Aside()))
  {
    copy = Weld(mesh, task.Aside());
  }
  const Mesh & welded = copy ? *copy : mesh;
  const float  roundedDown = std::nextafter(static_cast<float>(std::min(tolerance, 1e30)), 0.0F);
  return DecimateWithin(welded, std::vector<float>(welded.vertices.size(), roundedDown), task);
}

} // namespace dexel
