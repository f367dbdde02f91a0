#ifndef dexelGuidePlan_h
#define dexelGuidePlan_h

#include "dexelExport.h"
#include "dexelMesh.h"

#include <optional>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

/** \file
 * The plan of a surgical guide, in LPS millimetres; docs/guides.md defines each field. Directions may have any length
 * but zero. */

namespace dexel
{

/** A wider bore at the top of a sleeve, with a flat shoulder `height` below the stop, that takes a metal sleeve. */
struct SleeveSeat
{
  double bore = 0;
  double height = 0;
};

/** A tube that leads a drill. `entry` is on the bone, and the tool advances along `direction`. */
struct Sleeve
{
  Vector entry{ 0, 0, 0 };
  Vector direction{ 0, 0, 0 };

  /** A diameter. */
  double bore = 2.2;
  double wall = 2;

  /** Measured back from the entry. */
  double height = 6;

  /** How far the tool goes past its entry. Without it, the cut ends once it has left the guide there. */
  std::optional<double> depth{};

  /** Moves the entry along the tool's axis onto the anatomy. */
  bool snap = false;

  /** For the report. If it is empty, the tool is called by its place, as in "sleeves[0]". */
  std::string name{};

  std::optional<SleeveSeat> seat{};
};

/** Walls that lead a saw in the plane through `entry` with this `normal`. `direction` is projected into that plane. */
struct Slot
{
  Vector entry{ 0, 0, 0 };
  Vector direction{ 0, 0, 0 };
  Vector normal{ 0, 0, 0 };
  double width = 1;
  double length = 20;
  double wall = 3;
  double height = 15;

  /** These are as in a sleeve. */
  std::optional<double> depth{};
  bool                  snap = false;
  std::string           name{};
};

struct BoxFootprint
{
  Vector center{ 0, 0, 0 };
  Vector size{ 0, 0, 0 };

  /** The direction of each size, at right angles to each other. */
  std::array<Vector, 3> axes{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
};

struct SphereFootprint
{
  Vector center{ 0, 0, 0 };
  double radius = 0;
};

/** The corners of a closed outline on the bone. The base covers the patch of surface that it encloses. */
struct CurveFootprint
{
  std::vector<Vector> points;
};

using GuidePad = std::variant<BoxFootprint, SphereFootprint, CurveFootprint>;

/** A round bar through the points, raised against the insertion wherever it would come too near to the anatomy. */
struct GuideBridge
{
  std::vector<Vector> points;
  double              diameter = 6;
};

/** An opening through which one looks at `center`: along `direction`, or else along the insertion. */
struct GuideWindow
{
  Vector                center{ 0, 0, 0 };
  double                diameter = 0;
  std::optional<Vector> direction{};
};

/** A mesh in a plan. Parsing sets only the file's name; see ReadMeshes. */
struct PlanMesh
{
  Mesh        mesh;
  std::string file{};
};

/** What the guide and each tool's path stay away from: a mesh, or a label of the anatomy. It never bears the guide. */
struct KeepOut
{
  PlanMesh             surface;
  double               distance = 2;
  std::optional<Label> label{};
};

struct GuidePlan
{
  double clearance = 0.3;
  double thickness = 3;

  /** The pitch of the rays. See DefaultSpacing. */
  double spacing = 0.1;

  /** The way that the guide moves as it is seated. */
  Vector insertion{ 0, 0, 0 };

  GuidePad footprint;

  std::vector<Sleeve> sleeves;
  std::vector<Slot>   slots;

  /** The footprint's pads after the first. */
  std::vector<GuidePad> morePads{};

  std::vector<GuideBridge> bridges{};
  std::vector<GuideWindow> windows{};

  /** The user's own parts. They are not rounded. */
  std::vector<PlanMesh> add{};
  std::vector<PlanMesh> cut{};

  std::vector<KeepOut> keepOut{};

  /** No wall is thinner, and rims are rounded to it; 0 turns that off. See MinWallOf. */
  std::optional<double> minWall{};

  /** The printer's allowance, added to every bore and to each slot's width. */
  double fit = 0;

  /** The surface is made compact within this; 0 keeps every triangle. */
  double tolerance = 0.01;

  /** Searches for the insertion and ignores `insertion`. A slot with a zero direction then follows the one found. */
  bool autoInsertion = false;

  /** Where the files that the plan names are looked for. */
  std::string folder{};
};

/** The pitch that keeps the gap within 0.02 mm of the clearance and shows every wall and bore; at most 0.1 mm. A JSON
 * plan with no "spacing" gets it. */
DEXEL_EXPORT double
DefaultSpacing(const GuidePlan & plan);

/** `minWall`, or else the least of 1 mm, the thickness and the tools' walls. */
DEXEL_EXPORT double
MinWallOf(const GuidePlan & plan);

/** Throws Error, naming the field, for a zero direction, a size that is not positive, or a value past the limits. */
DEXEL_EXPORT void
RequireValid(const GuidePlan & plan);

/** From JSON in UTF-8, UTF-16 or UTF-32. Slicer markups that it names are looked for in `folder`, or in the working
 * folder if that is empty. Throws Error, naming the field. Paths are UTF-8. */
DEXEL_EXPORT GuidePlan
ParseGuidePlan(const std::string & json, const std::string & folder = {});

/** The same from a file, with markups looked for beside it. */
DEXEL_EXPORT GuidePlan
ReadGuidePlan(const std::string & path);

/** Fills each mesh that is only named so far, with read(path). */
DEXEL_EXPORT void
ReadMeshes(GuidePlan & plan, const std::function<Mesh(const std::string &)> & read);

/** Text that ParseGuidePlan reads back, in LPS and with markups written out. Throws Error for a mesh with no file. */
DEXEL_EXPORT std::string
ToJson(const GuidePlan & plan);

/** Structured bindings of a tool give its geometry alone, so that they keep compiling as tools gain options. */
template <std::size_t VIndex, typename TTool, typename = decltype(std::declval<TTool>().snap)>
auto &&
get(TTool && tool) // NOLINT(readability-identifier-naming)
{
  if constexpr (std::is_same_v<std::decay_t<TTool>, Sleeve>)
  {
    constexpr std::tuple members{ &Sleeve::entry, &Sleeve::direction, &Sleeve::bore, &Sleeve::wall, &Sleeve::height };
    return std::forward<TTool>(tool).*std::get<VIndex>(members);
  }
  else
  {
    constexpr std::tuple members{ &Slot::entry,  &Slot::direction, &Slot::normal, &Slot::width,
                                  &Slot::length, &Slot::wall,      &Slot::height };
    return std::forward<TTool>(tool).*std::get<VIndex>(members);
  }
}

} // namespace dexel

template <>
struct std::tuple_size<dexel::Sleeve> : std::integral_constant<std::size_t, 5>
{};
template <>
struct std::tuple_size<dexel::Slot> : std::integral_constant<std::size_t, 7>
{};
template <std::size_t VIndex>
struct std::tuple_element<VIndex, dexel::Sleeve> : std::conditional<(VIndex < 2), dexel::Vector, double>
{};
template <std::size_t VIndex>
struct std::tuple_element<VIndex, dexel::Slot> : std::conditional<(VIndex < 3), dexel::Vector, double>
{};

#endif
