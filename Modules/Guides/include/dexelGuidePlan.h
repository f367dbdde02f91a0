#ifndef dexelGuidePlan_h
#define dexelGuidePlan_h

#include "dexelExport.h"
#include "dexelMesh.h"

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

/** \file
 * The plan of a surgical guide: where the guide rests, which drills and saws it leads, and what they may cut.
 *
 * Places and lengths are LPS millimetres. A direction may have any length but zero. docs/guide-plan.md defines each
 * field. Fields that are marked "version 2" need GuidePlan::version to be 2. */

namespace dexel
{

/** A wider bore at the top of a sleeve, which takes a metal sleeve. Its flat shoulder lies `height` below the stop. */
struct SleeveSeat
{
  double bore = 0;
  double height = 0;
};

/** A screw or implant that follows the drill, and is wider than it. Its length counts from the sleeve's entry. */
struct SleeveImplant
{
  double diameter = 0;
  double length = 0;
};

/** A tube that leads a drill. */
struct Sleeve
{
  /** The place on the anatomy where the drill goes in, and the way that the drill advances. */
  Vector entry{ 0, 0, 0 };
  Vector direction{ 0, 0, 0 };

  /** The diameter of the hole, and the thickness of the wall around it. */
  double bore = 2.2;
  double wall = 2;

  /** How far back from the entry the sleeve's top face lies. That face is the drill's stop. */
  double height = 6;

  /** How far the tool goes past its entry. Version 2 requires it. Without it, the bore ends where it
   * leaves the guide. */
  std::optional<double> depth{};

  /** Whether the entry is to be moved along the tool's axis onto the anatomy. */
  bool snap = false;

  /** The tool's name in the report. If it is empty, the tool is called by its place, as in "sleeves[0]". */
  std::string name{};

  std::optional<SleeveSeat> seat{};

  /** Version 2: the labels that the tool may pass through. All others are protected from it. */
  std::vector<Label> cuts{};

  /** Version 2: whether the tool is meant to come out on the far side of the anatomy. */
  bool through = false;

  /** Version 2: the drill's diameter, if it is under the bore. Such a drill can tilt. */
  std::optional<double> drill{};

  /** Version 2: what goes into the drilled hole, if it is wider than the drill. */
  std::optional<SleeveImplant> implant{};

  /** Version 2: the diameter that must be free above the stop, for the head of the drill's handpiece. */
  std::optional<double> handpiece{};
};

/** Walls that lead a saw in the plane through `entry` that has this `normal`. */
struct Slot
{
  /** The place on the anatomy at the middle of the slot. */
  Vector entry{ 0, 0, 0 };

  /** The way that the saw advances. It is projected into the plane of the cut. */
  Vector direction{ 0, 0, 0 };
  Vector normal{ 0, 0, 0 };

  /** The size of the opening: along the normal, and across the direction within the plane. */
  double width = 1;
  double length = 20;

  /** The fields from here to `through` mean what they do in a Sleeve. */
  double                wall = 3;
  double                height = 15;
  std::optional<double> depth{};
  bool                  snap = false;
  std::string           name{};
  std::vector<Label>    cuts{};
  bool                  through = false;

  /** Version 2: the width of the blade, which can swing in a longer slot. By default it is 10, or `length` if less. */
  std::optional<double> blade{};
};

/** A pad that covers the anatomy inside a box. */
struct BoxFootprint
{
  Vector center{ 0, 0, 0 };
  Vector size{ 0, 0, 0 };

  /** The direction of each size. They are at right angles to each other. */
  std::array<Vector, 3> axes{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
};

/** A pad that covers the anatomy inside a ball. */
struct SphereFootprint
{
  Vector center{ 0, 0, 0 };
  double radius = 0;
};

/** A pad that covers the patch of surface inside a closed outline, which is given by its corners. */
struct CurveFootprint
{
  std::vector<Vector> points;
};

/** One part of the footprint, which is where the guide's base rests on the anatomy. */
using GuidePad = std::variant<BoxFootprint, SphereFootprint, CurveFootprint>;

/** A round bar through the points. It is raised against the insertion wherever it would come too near to
 * the anatomy. */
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

/** A mesh in a plan. Parsing sets only the name of its file, and ReadMeshes then fills the mesh. */
struct PlanMesh
{
  Mesh        mesh;
  std::string file{};
};

/** A mesh or a label that both the guide and the tools stay `distance` away from. It never bears the guide. */
struct KeepOut
{
  PlanMesh             surface;
  double               distance = 2;
  std::optional<Label> label{};
};

/** A mesh or a label that the tools stay `distance` away from. Unlike a keep-out it may bear the guide, as teeth do. */
struct ProtectedStructure
{
  PlanMesh             surface;
  double               distance = 2;
  std::optional<Label> label{};

  /** What the report calls it. */
  std::string name{};
};

/** A label image, with the names of those labels that have one. */
struct NamedLabels
{
  /** One image, or several on one grid where structures overlap. No label is in two layers. */
  std::vector<Labels>          layers;
  std::map<Label, std::string> names{};
};

/** A label image in a plan. Parsing sets only the name of its file, and ReadBone then fills the image. */
struct PlanImage
{
  NamedLabels image;
  std::string file{};
};

/** Says that the findings with this code are known and meant. The report then lists them under `accepted`. */
struct Acceptance
{
  std::string code;
  std::string reason;

  /** If these are given, only the findings about this tool, and about this label, are accepted. */
  std::string          tool{};
  std::optional<Label> label{};
};

/** Raised lettering, centred on the place of the guide's outer face that is nearest to `at`. */
struct GuideMark
{
  std::string text;
  Vector      at{ 0, 0, 0 };

  /** The height of a capital letter. */
  double height = 3;
};

struct GuidePlan
{
  /** The gap between the guide and the anatomy, and the thickness of the guide's base. */
  double clearance = 0.3;
  double thickness = 3;

  /** The pitch of the rays on which the guide is built. See DefaultSpacing. */
  double spacing = 0.1;

  /** The way that the guide moves as it is seated. */
  Vector insertion{ 0, 0, 0 };

  /** The first pad. */
  GuidePad footprint;

  std::vector<Sleeve> sleeves;
  std::vector<Slot>   slots;

  /** The footprint's pads after the first. */
  std::vector<GuidePad> morePads{};

  std::vector<GuideBridge> bridges{};
  std::vector<GuideWindow> windows{};

  /** The user's own parts, to be added to the guide and to be cut from it. They are not rounded. */
  std::vector<PlanMesh> add{};
  std::vector<PlanMesh> cut{};

  std::vector<KeepOut> keepOut{};

  /** No wall is thinner than this, and rims are rounded to it; 0 turns that off. See MinWallOf. */
  std::optional<double> minWall{};

  /** The printer's allowance, which is added to every bore and to each slot's width. */
  double fit = 0;

  /** How far the surface may move so that it needs fewer triangles; 0 keeps every triangle. */
  double tolerance = 0.01;

  /** Whether to search for the insertion and ignore `insertion`. A slot with a zero direction follows the one found. */
  bool autoInsertion = false;

  /** The folder in which the files that the plan names are looked for. */
  std::string folder{};

  /** 1 or 2. In version 2 each tool declares what it may cut, and all else that it can reach is a finding. Version 1
   * gets those checks only as notes. All the fields below need version 2. */
  int version = 1;

  std::vector<ProtectedStructure> protect{};

  /** What lies under an anatomy that is a surface scan. The tools are checked against these labels. */
  std::optional<PlanImage> bone{};

  /** Bumps lower than this do not hold the guide. By default it is half of a voxel's longest side, or
   * 0.05 for a mesh. */
  std::optional<double> scanError{};

  /** The most that a tool may shift while the guide moves on its seat. */
  double maxPlay = 2;

  std::vector<Acceptance> accept{};
  std::vector<GuideMark>  marks{};

  /** A text that the sheet shows at its top, such as the number of the case. */
  std::string caseName{};
};

/** Returns the pitch that keeps the gap within 0.02 mm of the clearance and shows every wall and bore. It is at most
 * 0.1 mm. A JSON plan with no "spacing" gets it. */
DEXEL_EXPORT double
DefaultSpacing(const GuidePlan & plan);

/** Returns the plan's `minWall`. If it has none, returns the least of 1 mm, the thickness and the tools' walls. */
DEXEL_EXPORT double
MinWallOf(const GuidePlan & plan);

/** Throws Error, naming the field, for a zero direction, a size that is not positive, a value past the limits, or a
 * field that does not suit the plan's version. */
DEXEL_EXPORT void
RequireValid(const GuidePlan & plan);

/** Reads a plan from JSON in UTF-8, UTF-16 or UTF-32. Slicer markups that it names are looked for in `folder`,
 * or in the working folder if that is empty. Paths are UTF-8. Throws Error, naming the field, for a plan that
 * is not valid. */
DEXEL_EXPORT GuidePlan
ParseGuidePlan(const std::string & json, const std::string & folder = {});

/** Reads a plan from a file, as ParseGuidePlan does. The files that it names are looked for beside it. */
DEXEL_EXPORT GuidePlan
ReadGuidePlan(const std::string & path);

/** Fills each mesh that the plan has only named so far, by calling read(path). Throws Error, naming the field, if the
 * file is missing or `read` throws Error. */
DEXEL_EXPORT void
ReadMeshes(GuidePlan & plan, const std::function<Mesh(const std::string &)> & read);

/** Fills the plan's `bone` in the same way, if it has one that is only named so far. */
DEXEL_EXPORT void
ReadBone(GuidePlan & plan, const std::function<NamedLabels(const std::string &)> & read);

/** Returns text that ParseGuidePlan reads back, in LPS and with markups written out as numbers. Throws Error for a mesh
 * or an image with no file. The name is overloaded, so wrap it in a lambda to pass it to an algorithm. */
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
