#include "Mesh/dexelCornerLists.h"
#include "Mesh/dexelTopology.h"
#include "Mesh/dexelVectors.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <utility>

namespace dexel
{
using namespace detail;

namespace
{

constexpr int MostNeighbours = 20;

/** The triangles round a vertex. Triangle i lies between neighbours i and i + 1. Places are relative to the vertex,
 * with its normal as the third axis. */
struct Fan
{
  int                                       size = 0;
  std::array<std::uint32_t, MostNeighbours> neighbours;
  std::array<std::uint32_t, MostNeighbours> triangles;
  std::array<Vector, MostNeighbours>        places;
  double                                    worstShape = 0;

  [[nodiscard]] int
  Wrap(int i) const
  {
    return i >= size ? i - size : i;
  }
};

double
Turn(const Vector & a, const Vector & b)
{
  return a[0] * b[1] - a[1] * b[0];
}

/** Near 0.3 for an equilateral triangle, and not positive for one that is folded over. */
double
ShapeOf(const Vector & a, const Vector & b, const Vector & c)
{
  return Turn(b - a, c - a) / (Dot(b - a, b - a) + Dot(c - b, c - b) + Dot(a - c, a - c));
}

/** Removes vertices by merging each into a neighbour, so those that remain have not moved and stay distinct.
 *
 * The old fan and the new one are height fields over one polygon, so the largest gap between them is at the vertex or
 * where an old edge crosses a new one. Each triangle carries the sum of such gaps, which bounds its distance from the
 * original surface and that surface's distance from it (Cohen, Manocha and Olano's successive mappings). */
class Decimator
{
public:
  explicit Decimator(Mesh mesh)
    : m_Mesh(std::move(mesh))
    , m_Errors(m_Mesh.triangles.size())
    , m_Corners(m_Mesh)
    , m_Needed(m_Mesh.vertices.size())
    , m_Touched(m_Mesh.vertices.size())
  {}

  /** Tries each vertex but those next to one just removed, which keeps the triangles even. Returns how many went. */
  std::size_t
  Pass(double allowed, const Task & task)
  {
    std::size_t removed = 0;
    std::fill(m_Touched.begin(), m_Touched.end(), false);
    for (std::uint32_t vertex = 0; vertex < m_Needed.size(); ++vertex)
    {
      if (vertex % (1 << 16) == 0)
      {
        task.Report(static_cast<double>(vertex) / static_cast<double>(m_Needed.size()));
      }
      removed += !m_Touched[vertex] && m_Needed[vertex] <= allowed && TryToRemove(vertex, allowed);
    }
    return removed;
  }

  [[nodiscard]] Mesh
  Finish() const
  {
    std::vector<bool> alive;
    for (const Triangle & t : m_Mesh.triangles)
    {
      alive.push_back(!CornerLists::IsRemoved(t));
    }
    return SelectTriangles(m_Mesh, alive);
  }

private:
  using Errors = std::array<double, MostNeighbours>;

  /** False unless the triangles form one disc, of one label, that is a height field. */
  bool
  MakeFan(std::uint32_t vertex, Fan & fan)
  {
    std::array<std::uint32_t, MostNeighbours> following{};
    int                                       count = 0;
    m_Corners.ForCorners(vertex, [&](std::uint32_t triangle, std::uint32_t next, std::uint32_t previous) {
      const int i = std::min(count++, MostNeighbours - 1);
      fan.triangles[i] = triangle;
      fan.neighbours[i] = next;
      following[i] = previous;
    });
    if (count < 3 || count > MostNeighbours)
    {
      return false;
    }
    fan.size = count;
    for (int i = 1; i < count; ++i)
    {
      const auto * const end = fan.neighbours.data() + count;
      const auto * const found = std::find(std::as_const(fan.neighbours).data() + i, end, following[i - 1]);
      const auto         j = found - fan.neighbours.data();
      if (found == end || std::count(std::as_const(fan.neighbours).data(), end, *found) > 1 ||
          (!m_Mesh.labels.empty() && m_Mesh.labels[fan.triangles[j]] != m_Mesh.labels[fan.triangles[0]]))
      {
        return false;
      }
      std::swap(fan.neighbours[i], fan.neighbours[j]);
      std::swap(fan.triangles[i], fan.triangles[j]);
      std::swap(following[i], following[j]);
    }
    return following[count - 1] == fan.neighbours[0] && Flatten(vertex, fan);
  }

  bool
  Flatten(std::uint32_t vertex, Fan & fan) const
  {
    Vector normal{};
    for (int i = 0; i < fan.size; ++i)
    {
      fan.places[i] = m_Mesh.vertices[fan.neighbours[i]] - m_Mesh.vertices[vertex];
    }
    for (int i = 0; i < fan.size; ++i)
    {
      normal = normal + Cross(fan.places[i], fan.places[fan.Wrap(i + 1)]);
    }
    normal = Normalized(normal);
    const Vector x = Normalized(Cross(normal, std::abs(normal[0]) < 0.5 ? Vector{ 1, 0, 0 } : Vector{ 0, 1, 0 }));
    const Vector y = Cross(normal, x);
    for (int i = 0; i < fan.size; ++i)
    {
      fan.places[i] = { Dot(fan.places[i], x), Dot(fan.places[i], y), Dot(fan.places[i], normal) };
    }
    int laps = 0;
    fan.worstShape = 1;
    for (int i = 0; i < fan.size; ++i)
    {
      const Vector & next = fan.places[fan.Wrap(i + 1)];
      fan.worstShape = std::min(fan.worstShape, ShapeOf({}, fan.places[i], next));
      laps += fan.places[i][1] < 0 && next[1] >= 0;
    }
    return fan.worstShape > 0 && laps == 1;
  }

  /** The largest error after merging into neighbour `target`, or infinity. errors[k] belongs to the triangle k places
   * after the target, which then has the target for its third corner. */
  double
  Measure(const Fan & fan, int target, Errors & errors) const
  {
    constexpr double fairShape = 0.04;

    const auto     place = [&](int k) -> const Vector & { return fan.places[fan.Wrap(target + k)]; };
    const auto     old = [&](int k) -> double { return m_Errors[fan.triangles[fan.Wrap(target + k)]]; };
    const Vector & apex = place(0);
    const int      last = fan.size - 1;
    double         worstOld = std::max(old(0), old(last));
    for (int k = 1; k < last; ++k)
    {
      if (!(ShapeOf(apex, place(k), place(k + 1)) >= std::min(fairShape, fan.worstShape)))
      {
        return Bounds::Far;
      }
      errors[k] = old(k);
      worstOld = std::max(worstOld, old(k));
    }

    constexpr double slack = 1e-9;
    for (int k = 1; k < last; ++k)
    {
      const Vector a = place(k) - apex;
      const Vector b = place(k + 1) - apex;
      const double u = Turn(b, apex) / Turn(a, b);
      const double v = Turn(apex, a) / Turn(a, b);
      if (u >= -slack && v >= -slack)
      {
        errors[k] = std::max(errors[k], worstOld + std::abs(apex[2] + u * a[2] + v * b[2]));
      }
      for (int spoke = 1; k > 1 && spoke <= last; ++spoke)
      {
        const double turn = Turn(place(spoke), a);
        const double along = turn != 0 ? Turn(apex, a) / turn : -1;
        const double across = turn != 0 ? Turn(apex, place(spoke)) / turn : -1;
        if (along >= 0 && along <= 1 + slack && across >= 0 && across <= 1 + slack)
        {
          const double error =
            std::max(old(spoke - 1), old(spoke)) + std::abs(apex[2] + across * a[2] - along * place(spoke)[2]);
          errors[k - 1] = std::max(errors[k - 1], error);
          errors[k] = std::max(errors[k], error);
        }
      }
    }
    errors[1] = std::max(errors[1], old(0));
    errors[last - 1] = std::max(errors[last - 1], old(last));
    return *std::max_element(&errors[1], &errors[last - 1] + 1);
  }

  /** No new edge, and no new triangle, may be there already. */
  bool
  StaysManifold(const Fan & fan, int target)
  {
    bool fine = true;
    m_Corners.ForCorners(fan.neighbours[target], [&](std::uint32_t, std::uint32_t next, std::uint32_t previous) {
      for (int k = 2; k < fan.size - 1; ++k)
      {
        fine = fine && next != fan.neighbours[fan.Wrap(target + k)] && previous != fan.neighbours[fan.Wrap(target + k)];
      }
      fine = fine && !(previous == fan.neighbours[fan.Wrap(target + 1)] &&
                       next == fan.neighbours[fan.Wrap(target + fan.size - 1)]);
    });
    return fine;
  }

  bool
  TryToRemove(std::uint32_t vertex, double allowed)
  {
    constexpr int tries = 3;

    Fan fan;
    m_Needed[vertex] = Bounds::Far;
    if (!MakeFan(vertex, fan))
    {
      return false;
    }
    std::array<double, MostNeighbours> lengths{};
    std::transform(
      fan.places.begin(), fan.places.begin() + fan.size, lengths.begin(), [](const Vector & p) { return Dot(p, p); });
    for (int i = 0, measured = 0; i < fan.size && measured < tries; ++i)
    {
      const auto target =
        static_cast<int>(std::min_element(lengths.begin(), lengths.begin() + fan.size) - lengths.begin());
      lengths[target] = Bounds::Far;
      Errors       errors;
      const double error = Measure(fan, target, errors);
      measured += error < Bounds::Far;
      if (error > allowed)
      {
        m_Needed[vertex] = std::min(m_Needed[vertex], error);
      }
      else if (StaysManifold(fan, target))
      {
        Merge(vertex, fan, target, errors);
        return true;
      }
    }
    return false;
  }

  void
  Merge(std::uint32_t vertex, const Fan & fan, int target, const Errors & errors)
  {
    for (int k = 0; k < fan.size; ++k)
    {
      const std::uint32_t triangle = fan.triangles[fan.Wrap(target + k)];
      m_Touched[fan.neighbours[k]] = true;
      m_Needed[fan.neighbours[k]] = 0;
      if (k == 0 || k == fan.size - 1)
      {
        m_Corners.Remove(triangle);
        continue;
      }
      m_Corners.MoveCorner(triangle, vertex, fan.neighbours[target]);
      m_Errors[triangle] = errors[k];
    }
    m_Needed[vertex] = Bounds::Far;
  }

  Mesh                m_Mesh;
  std::vector<double> m_Errors;

  CornerLists m_Corners;

  /** The error that removing a vertex would leave, as last measured; 0 once its fan has changed. */
  std::vector<double> m_Needed;
  std::vector<bool>   m_Touched;
};

} // namespace

Mesh
Decimate(const Mesh & mesh, double tolerance, const Context & context)
{
  RequireValid(mesh);
  if (!(tolerance >= 0 && std::isfinite(tolerance)))
  {
    throw Error(Text("the tolerance is ", tolerance, " mm; give a length of zero or more"));
  }

  // Small errors first, so that the tolerance is spent on the last and largest steps.
  constexpr std::array<double, 5> shares{ 0.1, 0.25, 0.5, 0.75, 1 };
  const Task                      task(context);
  Decimator                       decimator(Weld(mesh));
  for (std::size_t stage = 0; stage < shares.size(); ++stage)
  {
    const Task  part = task.Part(1.0 * stage / shares.size(), (stage + 1.0) / shares.size());
    std::size_t total = 0;
    for (double done = 0;; done = (1 + done) / 2)
    {
      const std::size_t removed = decimator.Pass(shares[stage] * tolerance, part.Part(done, (1 + done) / 2));
      total += removed;
      if (removed <= (shares[stage] < 1 ? total / 16 : 0))
      {
        break;
      }
    }
  }
  task.Report(1);
  return decimator.Finish();
}

} // namespace dexel
