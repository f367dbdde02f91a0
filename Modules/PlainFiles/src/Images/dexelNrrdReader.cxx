// Reads NRRD, with its voxels attached to the header or in other files. This turns the header's axes into a grid.
#include "Images/dexelNrrdFields.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <cmath>

namespace dexel::io
{
namespace
{
using detail::Text;

/** Returns the millimetres in a unit of the header. Where it gives none, millimetres are meant. */
double
ReadUnit(const std::string & unit)
{
  const auto millimetres = unit.empty() ? 1 : MillimetresIn(unit);
  if (!millimetres)
  {
    RefuseUnsupported(Text("its unit of length, \"", unit, "\", is unknown; save it in millimetres"));
  }
  return *millimetres;
}

/** Converts a vector of the header to LPS millimetres. As in ITK, a space that is not the patient's is taken as LPS. */
Vector
ToLps(const NrrdFields & nrrd, const std::vector<double> & vector)
{
  const Vector signs = nrrd.signsToLps.value_or(Vector{ 1, 1, 1 });
  Vector       lps{ 0, 0, 0 };
  for (std::size_t i = 0; i < std::min(vector.size(), lps.size()); ++i)
  {
    lps[i] = signs[i] * vector[i] * ReadUnit(nrrd.spaceUnits[i]);
  }
  return lps;
}

bool
HasDirection(const NrrdAxis & axis)
{
  return !axis.direction.empty();
}

/** Places an axis of the grid from the older fields "spacings" and "axis mins". */
void
PlaceBySpacing(const NrrdAxis & info, double spacing, std::size_t axis, Grid & grid)
{
  const double unit = ReadUnit(info.unit);
  grid.spacing[axis] = std::abs(spacing) * unit;
  grid.axes[axis][axis] = std::copysign(1.0, spacing);
  if (info.start)
  {
    grid.origin[axis] = (*info.start + (info.onNodes ? 0 : spacing / 2)) * unit;
  }
}

/** Sorts the header's axes into those of the grid, and at most one that lists layers. */
ImageHeader
Describe(const NrrdFields & nrrd, const Context & context)
{
  const bool hasDirections = std::any_of(nrrd.axes.begin(), nrrd.axes.end(), HasDirection);

  ImageHeader header;
  header.type = nrrd.type;
  header.hasOrientation = hasDirections && nrrd.signsToLps.has_value();

  Grid &      grid = header.grid;
  std::size_t spatialAxes = 0;
  bool        lacksSpacing = false;
  for (const NrrdAxis & info : nrrd.axes)
  {
    const bool isSpatial = hasDirections ? HasDirection(info) : info.mayBeSpatial;
    if (isSpatial && spatialAxes < 3)
    {
      if (header.layers > 1 && !header.interleaved)
      {
        RefuseUnsupported("it has a list axis between its spatial axes; save it as a 3-D label image");
      }
      grid.box.size[spatialAxes] = info.size;
      if (hasDirections)
      {
        SetStep(grid, spatialAxes, ToLps(nrrd, info.direction));
      }
      else if (info.spacing)
      {
        PlaceBySpacing(info, *info.spacing, spatialAxes, grid);
      }
      else
      {
        lacksSpacing = true;
      }
      ++spatialAxes;
    }
    else if (info.size > 1)
    {
      if (header.layers > 1)
      {
        RefuseUnsupported("it has more than four axes; save one volume of it");
      }
      header.layers = info.size;
      header.interleaved = spatialAxes == 0;
    }
  }
  if (spatialAxes < 2)
  {
    RefuseUnsupported("it has fewer than two spatial axes; give a 2-D or 3-D image");
  }
  if (!nrrd.origin.empty())
  {
    grid.origin = ToLps(nrrd, nrrd.origin);
  }
  if (spatialAxes == 2)
  {
    MakeFlat(grid);
  }
  if (lacksSpacing)
  {
    detail::Note(context, "geometry-assumed", "the NRRD header gives no spacing, so 1 mm is assumed");
  }
  return header;
}

/** Places one of 3D Slicer's oldest segmentations as Slicer does. They are in RAS without saying so. Their origin is
 * that of the image that they were drawn on, and Segmentation_Extent says where in that image they start. */
void
UpgradeOldSegmentation(const NrrdFields & nrrd, ImageHeader & header)
{
  const auto field = header.fields.extract("Segmentation_Extent");
  if (!field)
  {
    return;
  }
  const auto extent = ToNumbers<int>(field.mapped());
  if (extent.size() != 6)
  {
    RefuseMalformed("its Segmentation_Extent is not six whole numbers; save it again from Slicer");
  }
  Grid & grid = header.grid;
  grid.origin = ToPoint(grid, { 1.0 * extent[0], 1.0 * extent[2], 1.0 * extent[4] });
  header.fields["Segmentation_ReferenceImageExtentOffset"] = Text(extent[0], ' ', extent[2], ' ', extent[4]);
  if (!nrrd.namesSpace)
  {
    grid.origin = detail::RasToLps(grid.origin);
    for (Vector & axis : grid.axes)
    {
      axis = detail::RasToLps(axis);
    }
  }
}
} // namespace

OpenedImage
OpenNrrd(const std::string & path, const Selection &, const Context & context)
{
  NrrdText         text = ReadNrrdText(path);
  const NrrdFields fields = ParseNrrdFields(text);

  OpenedImage image{ Describe(fields, context), nullptr };
  image.header.fields = std::move(text.free);
  UpgradeOldSegmentation(fields, image.header);
  // This refuses a size beyond the limits before its data files are counted.
  CountBytes(image.header);
  image.voxels = OpenDataFiles(FindNrrdData(text, fields, path), image.header, context);
  return image;
}

} // namespace dexel::io
