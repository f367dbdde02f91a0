// Splits a guide's mesh into connected pieces, and keeps those that are large or that the plan asked for. The wall of a
// closed cavity is a piece with a negative volume, so dropping it fills the cavity.
#include "Build/dexelLoosePieces.h"

#include "Mesh/dexelTopology.h"

namespace dexel::detail
{
namespace
{
/** A piece is kept for its size if it has this share of the largest piece's volume, or of a tool that it lies in. */
constexpr double LeastShareOfLargest = 1.0 / 20;
constexpr double LeastShareOfTool = 1.0 / 10;

/** Whether a triangle, of a piece with this volume, bounds an added part or much of a tool. */
bool
IsPlanned(const Facet & corners, double volume, const Site & site, const std::vector<Tool> & tools)
{
  const Vector justInside = site.frame.Into(corners[0] - site.base.grid.spacing[0] * Normalized(AreaVector(corners)));
  return Holds(site.added, justInside) || std::any_of(tools.begin(), tools.end(), [&](const Tool & tool) {
           return volume > LeastShareOfTool * tool.GetBody(0).GetVolume() && tool.GetBody(0).Holds(justInside);
         });
}

/** Returns the largest piece that has a vertex in a pad, if any has. */
std::optional<std::uint32_t>
FindLargestIn(const Pad &                        pad,
              const Frame &                      frame,
              const Mesh &                       mesh,
              const std::vector<std::uint32_t> & pieceOfTriangle,
              const std::vector<double> &        volumes)
{
  std::optional<std::uint32_t> largest;
  double                       largestVolume = 0;
  for (std::size_t i = 0; i < pieceOfTriangle.size(); ++i)
  {
    const std::uint32_t piece = pieceOfTriangle[i];
    if (volumes[piece] > largestVolume && pad.Holds(frame.Into(mesh.vertices[mesh.triangles[i][0]])))
    {
      largest = piece;
      largestVolume = volumes[piece];
    }
  }
  return largest;
}
} // namespace

void
DropCrumbs(Body & body, const Site & site, const std::vector<Tool> & tools)
{
  Mesh & mesh = body.mesh;
  assert(!mesh.triangles.empty());
  const std::vector<std::uint32_t> pieceOfTriangle = FindPieces(mesh);
  std::vector<double>              volumes(*std::max_element(pieceOfTriangle.begin(), pieceOfTriangle.end()) + 1);
  body.pieces = 1;
  if (volumes.size() == 1)
  {
    return;
  }
  for (std::size_t i = 0; i < pieceOfTriangle.size(); ++i)
  {
    volumes[pieceOfTriangle[i]] += VolumeUnder(CornersOf(mesh, mesh.triangles[i]));
  }

  const double      leastVolume = LeastShareOfLargest * *std::max_element(volumes.begin(), volumes.end());
  std::vector<bool> isKept(volumes.size());
  std::transform(volumes.begin(), volumes.end(), isKept.begin(), [&](double volume) { return volume >= leastVolume; });
  for (std::size_t i = 0; i < pieceOfTriangle.size(); ++i)
  {
    if (const std::uint32_t piece = pieceOfTriangle[i]; !isKept[piece] && volumes[piece] > 0)
    {
      isKept[piece] = IsPlanned(CornersOf(mesh, mesh.triangles[i]), volumes[piece], site, tools);
    }
  }
  // A small pad beside a large one is no crumb. A lone pad has the largest piece anyway.
  for (std::size_t i = 0; i < site.pads.size() && site.pads.size() > 1; ++i)
  {
    if (const auto largest = FindLargestIn(site.pads[i], site.frame, mesh, pieceOfTriangle, volumes))
    {
      isKept[*largest] = true;
    }
  }

  const auto solidPieces = std::count_if(volumes.begin(), volumes.end(), [](double volume) { return volume > 0; });
  body.pieces = std::count(isKept.begin(), isKept.end(), true);
  body.crumbs = solidPieces - body.pieces;

  std::vector<bool> keepTriangle(pieceOfTriangle.size());
  std::transform(pieceOfTriangle.begin(), pieceOfTriangle.end(), keepTriangle.begin(), [&](std::uint32_t piece) {
    return isKept[piece];
  });
  mesh = SelectTriangles(mesh, keepTriangle);
}

} // namespace dexel::detail
