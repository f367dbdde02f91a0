// Reads Slicer's markups. A file stores only a curve's control points, so the spline through them is computed here as
// Slicer draws it.
#include "Plan/dexelMarkups.h"

#include "Mesh/dexelVectors.h"
#include "Support/dexelText.h"

namespace dexel::detail
{
namespace
{
/** Slicer draws a curve with this many points from one control point to the next. */
constexpr std::size_t PointsInSpan = 10;

/** Returns a file's one markup that has one of these types. */
JsonField
FindMarkup(const JsonField & file, const std::vector<std::string> & types)
{
  constexpr std::size_t  mostMarkups = 1000;
  std::vector<JsonField> found;
  for (const JsonField & markup : file["markups"].ToList(mostMarkups))
  {
    if (std::find(types.begin(), types.end(), markup["type"].ToText()) != types.end())
    {
      found.push_back(markup);
    }
  }
  if (found.size() != 1)
  {
    const std::string wanted = types.size() == 1 ? types[0] : types[0] + " or " + types[1];
    file["markups"].Refuse(Text("holds ", found.size(), " of type ", wanted, "; save one such markup in the file"));
  }
  return found[0];
}

Space
SpaceOf(const JsonField & markup)
{
  std::string unit = "mm";
  if (markup.Has("coordinateUnits"))
  {
    // The unit is either a code of UCUM, the standard for units, or a list that opens with one.
    const JsonField              units = markup["coordinateUnits"];
    const std::vector<JsonField> entry = units.IsList() ? units.ToList(3) : std::vector<JsonField>{ units };
    unit = entry.empty() ? "" : entry[0].ToText();
    if (unit != "mm" && unit != "um" && !unit.empty())
    {
      units.Refuse("is " + Quote(unit) + "; save the markup in mm or um");
    }
  }
  return { markup, "coordinateSystem", unit == "um" ? 1e-3 : 1 };
}

/** Returns the control points that have been placed, in LPS. */
std::vector<Vector>
ControlPoints(const JsonField & markup)
{
  const Space         space = SpaceOf(markup);
  std::vector<Vector> points;
  for (const JsonField & point : markup["controlPoints"].ToList(MaximumCurvePoints / PointsInSpan))
  {
    const std::string status = point.Has("positionStatus") ? point["positionStatus"].ToText() : "defined";
    if (status == "defined")
    {
      points.push_back(space.ToLps(point["position"].ToVector()));
    }
    else if (status != "undefined" && status != "preview" && status != "missing")
    {
      point["positionStatus"].Refuse("is " + Quote(status) + "; write defined, undefined, preview or missing");
    }
  }
  return points;
}

/** Returns points along the periodic cubic spline with evenly spaced knots. That is Slicer's default curve, and the
 * file does not say if it was of another type. */
std::vector<Vector>
ClosedSpline(const std::vector<Vector> & knots)
{
  // The slopes at the knots solve slope[i - 1] + 4 slope[i] + slope[i + 1] = 3 (knot[i + 1] - knot[i - 1]). Each round
  // of Jacobi's method gets one more binary digit of them right.
  const std::size_t   count = knots.size();
  std::vector<Vector> slopes(count, Vector{});
  for (int round = 0; round < std::numeric_limits<double>::digits; ++round)
  {
    const std::vector<Vector> last = slopes;
    for (std::size_t i = 0; i < count; ++i)
    {
      const std::size_t before = (i + count - 1) % count;
      const std::size_t after = (i + 1) % count;
      slopes[i] = 0.25 * (3 * (knots[after] - knots[before]) - last[before] - last[after]);
    }
  }
  std::vector<Vector> points;
  for (std::size_t i = 0; i < count; ++i)
  {
    const std::size_t next = (i + 1) % count;
    for (std::size_t step = 0; step < PointsInSpan; ++step)
    {
      // This is the cubic of Hermite between two knots.
      const double t = static_cast<double>(step) / PointsInSpan;
      points.push_back(knots[i] + t * t * (3 - 2 * t) * (knots[next] - knots[i]) +
                       t * (1 - t) * ((1 - t) * slopes[i] - t * slopes[next]));
    }
  }
  return points;
}

BoxFootprint
BoxFromRoi(const JsonField & roi)
{
  if (roi.Has("insideOut") && roi["insideOut"].ToBool())
  {
    roi["insideOut"].Refuse("leaves the footprint without bounds; turn it off");
  }
  const Space  space = SpaceOf(roi);
  BoxFootprint box{ space.ToLps(roi["center"].ToVector()), space.GetUnit() * roi["size"].ToVector() };
  if (roi.Has("orientation"))
  {
    // The axes are the columns. Slicer keeps a transform's scale in them.
    const std::vector<double> matrix = roi["orientation"].ToNumbers(9);
    for (int axis = 0; axis < 3; ++axis)
    {
      const Vector column{ matrix[axis], matrix[axis + 3], matrix[axis + 6] };
      box.axes[axis] = Normalized(space.ToLps(column));
      box.size[axis] *= Norm(column);
    }
  }
  return box;
}
} // namespace

Space::Space(const JsonField & object, const std::string & key, double unit)
  : m_Unit(unit)
{
  const std::string name = object.Has(key) ? object[key].ToText() : "LPS";
  m_Ras = name == "RAS";
  if (!m_Ras && name != "LPS")
  {
    object[key].Refuse("is " + Quote(name) + R"(; write "LPS" or "RAS")");
  }
}

Vector
Space::ToLps(const Vector & vector) const
{
  return m_Unit * (m_Ras ? RasToLps(vector) : vector);
}

Sleeve
SleeveFromMarkups(const JsonField & file)
{
  const JsonField           line = FindMarkup(file, { "Line" });
  const std::vector<Vector> ends = ControlPoints(line);
  if (ends.size() != 2 || ends[0] == ends[1])
  {
    line["controlPoints"].Refuse("must be two different points; place the entry, then the target");
  }
  return { ends[0], ends[1] - ends[0] };
}

Slot
SlotFromMarkups(const JsonField & file)
{
  const JsonField           plane = FindMarkup(file, { "Plane" });
  const std::vector<Vector> points = plane.Has("controlPoints") ? ControlPoints(plane) : std::vector<Vector>{};
  // Slicer saves a centre and a normal even for a plane that has yet to be placed.
  if (plane.Has("normal") && (!points.empty() || !plane.Has("controlPoints")))
  {
    const Space space = SpaceOf(plane);
    return { space.ToLps(plane["center"].ToVector()), {}, space.ToLps(plane["normal"].ToVector()) };
  }
  // Older files have only three points, of which the first is the centre.
  if (points.size() != 3)
  {
    plane.Refuse("is a plane that is not placed; place it, and save it again");
  }
  return { points[0], {}, Cross(points[1] - points[0], points[2] - points[0]) };
}

GuidePad
FootprintFromMarkups(const JsonField & file)
{
  const JsonField markup = FindMarkup(file, { "ClosedCurve", "ROI" });
  if (markup["type"].ToText() == "ROI")
  {
    return BoxFromRoi(markup);
  }
  const std::vector<Vector> knots = ControlPoints(markup);
  if (knots.size() < 3)
  {
    markup["controlPoints"].Refuse("enclose nothing; place three points or more");
  }
  return CurveFootprint{ ClosedSpline(knots) };
}

} // namespace dexel::detail
