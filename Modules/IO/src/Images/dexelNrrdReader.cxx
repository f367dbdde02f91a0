// Reads NRRD, with its voxels attached to the header or in other files. NrrdIO parses the header's standard fields. Raw
// and compressed voxels in one file are streamed, and NrrdIO reads any others whole.
#include "Images/dexelNrrdText.h"
#include "Images/dexelPayload.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

#include <NrrdIO.h>

#include <cmath>
#include <cstring>
#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Text;
using NrrdPointer = std::unique_ptr<Nrrd, Nrrd * (*)(Nrrd *)>;
using StatePointer = std::unique_ptr<NrrdIoState, NrrdIoState * (*)(NrrdIoState *)>;

StatePointer
MakeState()
{
  return { nrrdIoStateNew(), nrrdIoStateNix };
}

/** Throws the Error for NrrdIO's last failure. */
[[noreturn]] void
RefuseAsNrrdIoDoes()
{
  const std::unique_ptr<char, void (*)(void *)> trace(biffGetDone(NRRD), std::free);

  // The last line of the library's trace is the cause, after the name of a function.
  constexpr std::size_t longestCause = 200;
  std::string           cause = Split(Trim(trace ? trace.get() : ""), '\n').back();
  if (const auto colon = cause.find(": "); colon != std::string::npos)
  {
    cause.erase(0, colon + 2);
  }
  RefuseMalformed("it cannot be read as NRRD (" + cause.substr(0, longestCause) +
                  "); copy it again if it is truncated, or else export it another way");
}

/** Lets NrrdIO parse `bytes` as if they were the file at `path`, beside which it looks for data files. */
NrrdPointer
Parse(std::string bytes, const std::string & path, NrrdIoState & state)
{
  NrrdPointer nrrd(nrrdNew(), nrrdNuke);
  state.path = airStrdup((std::filesystem::path(".") / path).parent_path().c_str());
  if (nrrdRead(nrrd.get(), OpenBytes(bytes).get(), &state) != 0)
  {
    RefuseAsNrrdIoDoes();
  }
  return nrrd;
}

/** Parses the header alone. Returns it with the file of the voxels, at their first byte. That file is null if the
 * voxels are in several. */
std::pair<NrrdPointer, File>
ParseHeader(const NrrdText & text, const std::string & path, NrrdIoState & state)
{
  state.skipData = 1;
  if (!text.isDetached && !text.skips)
  {
    NrrdPointer nrrd = Parse(text.standard + '\n', path, state);
    File        data = OpenFile(path);
    fseeko(data.get(), text.length, SEEK_SET);
    return { std::move(nrrd), std::move(data) };
  }

  // NrrdIO opens the voxels, and skips what the header says. For attached voxels, it must read the file itself.
  state.keepNrrdDataFileOpen = 1;
  NrrdPointer nrrd(nrrdNew(), nrrdNuke);
  if (text.isDetached)
  {
    nrrd = Parse(text.standard, path, state);
  }
  else if (nrrdLoad(nrrd.get(), path.c_str(), &state) != 0)
  {
    RefuseAsNrrdIoDoes();
  }
  return { std::move(nrrd), File(state.dataFile, std::fclose) };
}

/** Returns the millimetres in a unit of the header. Where it gives none, millimetres are meant. */
double
ReadUnit(const char * unit)
{
  if (unit == nullptr || *unit == '\0')
  {
    return 1;
  }
  const auto millimetres = MillimetresIn(unit);
  if (!millimetres)
  {
    RefuseUnsupported(Text("its unit of length, \"", unit, "\", is unknown; save it in millimetres"));
  }
  return *millimetres;
}

/** Returns the signs that turn the header's space into LPS, or nullopt if that space is not the patient's. */
std::optional<Vector>
FindSignsToLps(const Nrrd & nrrd)
{
  switch (nrrd.space)
  {
    case nrrdSpaceRightAnteriorSuperior:
    case nrrdSpaceRightAnteriorSuperiorTime:
      return Vector{ -1, -1, 1 };
    case nrrdSpaceLeftAnteriorSuperior:
    case nrrdSpaceLeftAnteriorSuperiorTime:
      return Vector{ 1, -1, 1 };
    case nrrdSpaceLeftPosteriorSuperior:
    case nrrdSpaceLeftPosteriorSuperiorTime:
      return Vector{ 1, 1, 1 };
    default:
      return std::nullopt;
  }
}

/** Converts a vector of the header to LPS millimetres. As in ITK, a space that is not the patient's is taken as LPS. */
Vector
ToLps(const Nrrd & nrrd, const double * vector)
{
  const Vector signs = FindSignsToLps(nrrd).value_or(Vector{ 1, 1, 1 });
  Vector       lps{ 0, 0, 0 };
  for (unsigned int i = 0; i < std::min(nrrd.spaceDim, 3U); ++i)
  {
    lps[i] = signs[i] * vector[i] * ReadUnit(nrrd.spaceUnits[i]);
  }
  return lps;
}

/** NrrdIO fills what a header leaves out with NaN. */
bool
HasDirection(const NrrdAxisInfo & axis)
{
  return std::isfinite(axis.spaceDirection[0]);
}

/** Places an axis of the grid from the older fields "spacings" and "axis mins". */
void
PlaceBySpacing(const NrrdAxisInfo & info, std::size_t axis, Grid & grid)
{
  const double unit = ReadUnit(info.units);
  grid.spacing[axis] = std::abs(info.spacing) * unit;
  grid.axes[axis][axis] = std::copysign(1.0, info.spacing);
  if (std::isfinite(info.min))
  {
    // The minimum is the edge of the first voxel, unless the header says that samples lie on nodes.
    const double toCentre = info.center == nrrdCenterNode ? 0 : info.spacing / 2;
    grid.origin[axis] = (info.min + toCentre) * unit;
  }
}

/** Sorts the header's axes into those of the grid, and at most one that lists layers. */
ImageHeader
Describe(const Nrrd & nrrd, const Context & context)
{
  const bool hasDirections = nrrd.spaceDim > 0 && std::any_of(nrrd.axis, nrrd.axis + nrrd.dim, HasDirection);

  ImageHeader header;
  header.type = FindPixelType(GetNrrdTypes(), nrrd.type);
  header.hasOrientation = hasDirections && FindSignsToLps(nrrd).has_value();

  Grid &      grid = header.grid;
  std::size_t spatialAxes = 0;
  bool        lacksSpacing = false;
  for (unsigned int i = 0; i < nrrd.dim; ++i)
  {
    const NrrdAxisInfo & info = nrrd.axis[i];
    const auto           size = static_cast<std::int64_t>(std::min<std::size_t>(info.size, INT64_MAX));
    const bool           hasSpatialKind = info.kind == nrrdKindUnknown || nrrdKindIsDomain(info.kind) != 0;
    const bool           isSpatial = hasDirections ? HasDirection(info) : hasSpatialKind;
    if (isSpatial && spatialAxes < 3)
    {
      if (header.layers > 1 && !header.interleaved)
      {
        RefuseUnsupported("it has a list axis between its spatial axes; save it as a 3-D label image");
      }
      grid.box.size[spatialAxes] = size;
      if (hasDirections)
      {
        SetStep(grid, spatialAxes, ToLps(nrrd, info.spaceDirection));
      }
      else if (std::isfinite(info.spacing))
      {
        PlaceBySpacing(info, spatialAxes, grid);
      }
      else
      {
        lacksSpacing = true;
      }
      ++spatialAxes;
    }
    else if (size > 1)
    {
      if (header.layers > 1)
      {
        RefuseUnsupported("it has more than four axes; save one volume of it");
      }
      header.layers = size;
      header.interleaved = spatialAxes == 0;
    }
  }
  if (spatialAxes < 2)
  {
    RefuseUnsupported("it has fewer than two spatial axes; give a 2-D or 3-D image");
  }
  if (nrrd.spaceDim > 0 && std::isfinite(nrrd.spaceOrigin[0]))
  {
    grid.origin = ToLps(nrrd, nrrd.spaceOrigin);
  }
  if (spatialAxes == 2)
  {
    MakeFlat(grid);
  }
  if (lacksSpacing)
  {
    detail::Note(context, "geometry-assumed", "the NRRD header gives no spacing, so 1 mm is assumed");
  }

  // A free field whose key holds ": " looks like a standard one, and so has been left to NrrdIO.
  for (unsigned int i = 0; i < nrrdKeyValueSize(&nrrd); ++i)
  {
    header.fields[nrrd.kvp[2 * i]] = nrrd.kvp[2 * i + 1];
  }
  return header;
}

/** Places one of 3D Slicer's oldest segmentations as Slicer does. They are in RAS without saying so. Their origin is
 * that of the image that they were drawn on, and Segmentation_Extent says where in that image they start. */
void
UpgradeOldSegmentation(const Nrrd & nrrd, ImageHeader & header)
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
  if (nrrd.space == nrrdSpaceUnknown)
  {
    grid.origin = detail::RasToLps(grid.origin);
    for (Vector & axis : grid.axes)
    {
      axis = detail::RasToLps(axis);
    }
  }
}

/** Gives voxels that NrrdIO must read whole: those in text, in hexadecimal, or in several files. */
class LoadedSource : public VoxelSource
{
public:
  explicit LoadedSource(std::string path)
    : m_Path(std::move(path))
  {}

  void
  Read(char * bytes, std::size_t size) override
  {
    if (!m_Nrrd)
    {
      Load();
    }
    if (m_Done + size > nrrdElementNumber(m_Nrrd.get()) * nrrdElementSize(m_Nrrd.get()))
    {
      RefuseTruncated("it changed while it was read");
    }
    std::memcpy(bytes, static_cast<const char *>(m_Nrrd->data) + m_Done, size);
    m_Done += size;
  }

private:
  void
  Load()
  {
    const NrrdText text = ReadNrrdText(m_Path);
    std::string    bytes = text.standard;
    if (!text.isDetached)
    {
      bytes = ReadWholeFile(m_Path).replace(0, text.length, text.standard + '\n');
    }
    m_Nrrd = Parse(std::move(bytes), m_Path, *MakeState());
  }

  std::string m_Path;
  NrrdPointer m_Nrrd{ nullptr, nrrdNuke };
  std::size_t m_Done = 0;
};

Compression
CompressionOf(const NrrdIoState & state)
{
  if (state.encoding == nrrdEncodingGzip)
  {
    return Compression::Deflate;
  }
  return state.encoding == nrrdEncodingBzip2 ? Compression::Bzip2 : Compression::None;
}
} // namespace

OpenedImage
OpenNrrd(const std::string & path, const Selection &, const Context & context)
{
  NrrdText           text = ReadNrrdText(path);
  const StatePointer state = MakeState();
  auto [nrrd, data] = ParseHeader(text, path, *state);

  OpenedImage image{ Describe(*nrrd, context), nullptr };
  image.header.fields.merge(text.free);
  UpgradeOldSegmentation(*nrrd, image.header);

  // A byte skip of -1 means that the voxels are the last bytes, which in a compressed stream cannot be known ahead.
  const Compression compression = CompressionOf(*state);
  const bool        isCompressed = compression != Compression::None;
  if (data && (state->encoding == nrrdEncodingRaw || (isCompressed && state->byteSkip >= 0)))
  {
    auto payload = std::make_unique<PayloadSource>(std::move(data), compression);
    if (isCompressed)
    {
      payload->Skip(state->byteSkip);
    }
    payload->Expect(image.header, state->endian == airEndianBig);
    payload->NoteExcess(image.header, context);
    image.voxels = std::move(payload);
    return image;
  }

  if (data && !isCompressed)
  {
    // Text takes a byte or more for each voxel, so a file that is shorter is refused before memory is taken for it.
    ImageHeader asBytes = image.header;
    asBytes.type = PixelType::UInt8;
    PayloadSource(std::move(data), Compression::None).Expect(asBytes, false);
  }
  image.voxels = std::make_unique<LoadedSource>(path);
  return image;
}

} // namespace dexel::io
