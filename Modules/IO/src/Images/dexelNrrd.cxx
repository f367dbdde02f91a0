// NRRD, attached or detached. NrrdIO parses the header.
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

constexpr std::array<int, 10> Types{ nrrdTypeUChar, nrrdTypeChar,   nrrdTypeUShort, nrrdTypeShort, nrrdTypeUInt,
                                     nrrdTypeInt,   nrrdTypeULLong, nrrdTypeLLong,  nrrdTypeFloat, nrrdTypeDouble };

std::string
Take(char * allocated)
{
  const std::unique_ptr<char, void (*)(void *)> owner(allocated, std::free);
  return allocated != nullptr ? allocated : "";
}

/** Up to the first empty line, or the end. */
std::vector<std::string>
ReadHeaderLines(const std::string & path)
{
  constexpr std::size_t    longestHeader = std::size_t{ 1 } << 24;
  const File               file = OpenFile(path);
  std::vector<std::string> lines(1);
  for (std::size_t size = 0; size < longestHeader; ++size)
  {
    const int c = getc_unlocked(file.get());
    if (c != '\n' && c != '\r' && c != EOF)
    {
      lines.back() += static_cast<char>(c);
      continue;
    }
    if (lines.size() == 1 && WithoutByteOrderMark(lines[0]).substr(0, 4) != "NRRD")
    {
      RefuseUtf16(lines[0]);
      throw Error("it does not start as a NRRD file does; check that its extension names its format");
    }
    if (lines.back().empty() || c == EOF)
    {
      return lines;
    }
    lines.emplace_back();
    if (const int next = c == '\r' ? getc_unlocked(file.get()) : '\n'; next != '\n')
    {
      std::ungetc(next, file.get());
    }
  }
  throw Error("its header is longer than the limit of 16 MB; export it with fewer fields");
}

/** Checks the header, and gives it tidied if it is detached. People type those, and NrrdIO trips on a stray space and
 * ignores a last line that has no end. */
std::string
ReadDetachedHeader(const std::string & path)
{
  // NrrdIO prints a bad line into a buffer of 1 KB, and overruns it if the line is longer.
  constexpr std::size_t longestField = 400;
  std::string           text;
  bool                  detached = false;
  for (const std::string & line : ReadHeaderLines(path))
  {
    const auto pair = line.find(":=");
    const bool free =
      !text.empty() && (line[0] == '#' || (pair > 0 && pair < line.find(": ") && line.find('\0') == std::string::npos));
    if (line.size() > longestField && !free && line.rfind("content: ", 0) != 0)
    {
      throw Error(Text("its header line \"",
                       line.substr(0, 20),
                       "...\" is longer than the limit of ",
                       longestField,
                       " characters; shorten it, or export the file again"));
    }
    detached = detached || line.rfind("data file: ", 0) == 0 || line.rfind("datafile: ", 0) == 0;
    if (const std::string_view tidy = free ? line : Trim(WithoutByteOrderMark(line)); !tidy.empty())
    {
      text.append(tidy) += '\n';
    }
  }
  return detached ? text : "";
}

NrrdPointer
Load(const std::string & path, NrrdIoState & state)
{
  NrrdPointer nrrd(nrrdNew(), nrrdNuke);
  int         failure = 0;
  if (std::string header = ReadDetachedHeader(path); header.empty())
  {
    failure = nrrdLoad(nrrd.get(), path.c_str(), &state);
  }
  else
  {
    state.path = airStrdup((std::filesystem::path(".") / path).parent_path().c_str());
    failure = nrrdRead(nrrd.get(), OpenBytes(header).get(), &state);
  }
  if (failure != 0)
  {
    // The last line of the library's trace is the cause, after the name of a function.
    const std::string cause = Split(Trim(Take(biffGetDone(NRRD))), '\n').back();
    const auto        colon = cause.find(": ");
    throw Error("it cannot be read as NRRD (" + cause.substr(colon == std::string::npos ? 0 : colon + 2, 200) +
                "); copy it again if it is truncated, or else export it another way");
  }
  return nrrd;
}

double
ReadUnit(const char * unit)
{
  const auto millimetres = unit == nullptr || *unit == '\0' ? 1.0 : MillimetresIn(unit);
  if (!millimetres)
  {
    throw Error(Text("its unit of length, \"", unit, "\", is unknown; save it in millimetres"));
  }
  return *millimetres;
}

Vector
ToLps(const Nrrd & nrrd, const double * vector)
{
  const bool   ras = nrrd.space == nrrdSpaceRightAnteriorSuperior || nrrd.space == nrrdSpaceRightAnteriorSuperiorTime;
  const bool   las = nrrd.space == nrrdSpaceLeftAnteriorSuperior || nrrd.space == nrrdSpaceLeftAnteriorSuperiorTime;
  const Vector sign{ ras ? -1.0 : 1.0, ras || las ? -1.0 : 1.0, 1.0 };
  Vector       lps{ 0, 0, 0 };
  for (unsigned int i = 0; i < std::min(nrrd.spaceDim, 3U); ++i)
  {
    lps[i] = sign[i] * vector[i] * ReadUnit(nrrd.spaceUnits[i]);
  }
  return lps;
}

ImageHeader
Describe(const Nrrd & nrrd, const Context & context)
{
  ImageHeader header;
  Grid &      grid = header.grid;
  header.type = FindPixelType(Types, nrrd.type);

  const auto  directed = [](const NrrdAxisInfo & axis) { return std::isfinite(axis.spaceDirection[0]); };
  const bool  oriented = nrrd.spaceDim > 0 && std::any_of(nrrd.axis, nrrd.axis + nrrd.dim, directed);
  std::size_t axes = 0;
  bool        spaced = true;
  for (unsigned int i = 0; i < nrrd.dim; ++i)
  {
    const NrrdAxisInfo & axis = nrrd.axis[i];
    const auto           size = static_cast<std::int64_t>(std::min<std::size_t>(axis.size, INT64_MAX));
    if (axes < 3 && (oriented ? directed(axis) : axis.kind == nrrdKindUnknown || nrrdKindIsDomain(axis.kind) != 0))
    {
      if (header.layers > 1 && !header.interleaved)
      {
        throw Error("it has a list axis between its spatial axes; save it as a 3-D label image");
      }
      grid.box.size[axes] = size;
      if (oriented)
      {
        SetStep(grid, axes, ToLps(nrrd, axis.spaceDirection));
      }
      else if (std::isfinite(axis.spacing))
      {
        grid.spacing[axes] = std::abs(axis.spacing) * ReadUnit(axis.units);
        grid.axes[axes][axes] = std::copysign(1.0, axis.spacing);
        const double toCentre = axis.center == nrrdCenterNode ? 0 : axis.spacing / 2;
        grid.origin[axes] = std::isfinite(axis.min) ? (axis.min + toCentre) * ReadUnit(axis.units) : 0;
      }
      else
      {
        spaced = false;
      }
      ++axes;
    }
    else if (size > 1)
    {
      if (header.layers > 1)
      {
        throw Error("it has more than four axes; save one volume of it");
      }
      header.layers = size;
      header.interleaved = axes == 0;
    }
  }
  if (axes < 2)
  {
    throw Error("it has fewer than two spatial axes; give a 2-D or 3-D image");
  }
  if (nrrd.spaceDim > 0 && std::isfinite(nrrd.spaceOrigin[0]))
  {
    grid.origin = ToLps(nrrd, nrrd.spaceOrigin);
  }
  if (axes == 2)
  {
    MakeFlat(grid);
  }
  if (!spaced)
  {
    detail::Note(context, "geometry-assumed", "the NRRD header gives no spacing, so 1 mm is assumed");
  }

  for (unsigned int i = 0; i < nrrdKeyValueSize(&nrrd); ++i)
  {
    header.fields[nrrd.kvp[2 * i]] = nrrd.kvp[2 * i + 1];
  }
  return header;
}

/** Slicer's oldest segmentations are in RAS without saying so, and their origin is that of the reference image. */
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
    throw Error("its Segmentation_Extent is not six whole numbers; save it again from Slicer");
  }
  Grid & grid = header.grid;
  grid.origin = ToPoint(grid, { 1.0 * extent[0], 1.0 * extent[2], 1.0 * extent[4] });
  header.fields["Segmentation_ReferenceImageExtentOffset"] = Text(extent[0], ' ', extent[2], ' ', extent[4]);
  if (nrrd.space == nrrdSpaceUnknown)
  {
    for (Vector * vector : { &grid.origin, &grid.axes[0], &grid.axes[1], &grid.axes[2] })
    {
      *vector = detail::RasToLps(*vector);
    }
  }
}

/** For the rare encodings, which NrrdIO reads whole. */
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
      m_Nrrd = Load(m_Path, *StatePointer(nrrdIoStateNew(), nrrdIoStateNix));
    }
    if (m_Done + size > nrrdElementNumber(m_Nrrd.get()) * nrrdElementSize(m_Nrrd.get()))
    {
      RefuseTruncated("it changed while it was read");
    }
    std::memcpy(bytes, static_cast<const char *>(m_Nrrd->data) + m_Done, size);
    m_Done += size;
  }

private:
  std::string m_Path;
  NrrdPointer m_Nrrd{ nullptr, nrrdNuke };
  std::size_t m_Done = 0;
};

std::string
Escape(const std::string & text)
{
  std::string escaped;
  for (const char c : text)
  {
    escaped += c == '\\' ? "\\\\" : c == '\n' || c == '\r' ? "\\n" : std::string(1, c);
  }
  return escaped;
}
} // namespace

OpenedImage
OpenNrrd(const std::string & path, const Selection &, const Context & context)
{
  const StatePointer state(nrrdIoStateNew(), nrrdIoStateNix);
  state->skipData = 1;
  state->keepNrrdDataFileOpen = 1;
  const NrrdPointer nrrd = Load(path, *state);
  File              data(state->dataFile, std::fclose);

  OpenedImage image{ Describe(*nrrd, context), nullptr };
  UpgradeOldSegmentation(*nrrd, image.header);
  const auto compression = state->encoding == nrrdEncodingGzip    ? Compression::Deflate
                           : state->encoding == nrrdEncodingBzip2 ? Compression::Bzip2
                                                                  : Compression::None;
  const bool compressed = compression != Compression::None;
  if (data && (state->encoding == nrrdEncodingRaw || (compressed && state->byteSkip >= 0)))
  {
    auto payload = std::make_unique<PayloadSource>(std::move(data), compression);
    payload->Skip(compressed ? state->byteSkip : 0);
    payload->Expect(image.header, state->endian == airEndianBig);
    payload->NoteExcess(image.header, context);
    image.voxels = std::move(payload);
    return image;
  }

  if (data && !compressed)
  {
    // Text takes a byte or more for each voxel.
    ImageHeader least = image.header;
    least.type = PixelType::UInt8;
    PayloadSource(std::move(data), Compression::None).Expect(least, false);
  }
  image.voxels = std::make_unique<LoadedSource>(path);
  return image;
}

std::unique_ptr<VoxelSink>
CreateNrrd(const ImageHeader & header, OutputFile & file)
{
  const Grid &      grid = header.grid;
  const std::size_t axes = header.fields.count("Segment0_ID") > 0 ? 3 : CountFileAxes(grid);
  const bool        layered = header.layers > 1;
  const auto        vector = [&](const Vector & v, double scale) {
    return " (" + Join(Vector{ v[0] * scale, v[1] * scale, v[2] * scale }, ",", axes) + ')';
  };

  // Each line has an entry for the layers, before the spatial axes or after them.
  const auto line = [&](const std::string & spatial, const std::string & ofLayers) {
    return (!layered ? spatial : header.interleaved ? ' ' + ofLayers + spatial : spatial + ' ' + ofLayers) + '\n';
  };

  std::string directions;
  std::string kinds;
  for (std::size_t axis = 0; axis < axes; ++axis)
  {
    directions += vector(grid.axes[axis], grid.spacing[axis]);
    kinds += " domain";
  }
  std::string text = "NRRD0004\n";
  text += Text("type: ", airEnumStr(nrrdType, Types.at(static_cast<std::size_t>(header.type))), '\n');
  text += Text("dimension: ", axes + (layered ? 1 : 0), '\n');
  text += axes == 3 ? "space: left-posterior-superior\n" : "space dimension: 2\n";
  text += "sizes:" + line(' ' + Join(grid.box.size, " ", axes), Text(header.layers));
  text += "space directions:" + line(directions, "none") + "kinds:" + line(kinds, "list");
  text += Text("endian: ", NativeIsBigEndian ? "big" : "little", "\nencoding: gzip\n");
  text += Text("space origin:", vector(FirstPoint(grid), 1), '\n');
  for (const auto & [key, value] : header.fields)
  {
    if (!key.empty() && key[0] != '#' && key.find(": ") == std::string::npos && key.find(":=") == std::string::npos)
    {
      text += Escape(key) + ":=" + Escape(value) + '\n';
    }
  }

  if (HasExtension(file.GetPath(), ".nhdr"))
  {
    const auto [data, name] = AddDataFile(file, ".raw.gz");
    file.Write(text + "data file: " + name + '\n');
    return CreatePayload(*data, Packing::Gzip);
  }
  file.Write(text + '\n');
  return CreatePayload(file, Packing::Gzip);
}

} // namespace dexel::io
