// The formats that have no streaming reader here, through ITK's ImageIO. One file is held whole at a time.
#include "Images/dexelFormats.h"
#include "Images/dexelItkChecks.h"
#include "Support/dexelTask.h"

#include <itkBMPImageIO.h>
#include <itkGiplImageIO.h>
#include <itkJPEGImageIO.h>
#include <itkMRCImageIO.h>
#include <itkPNGImageIO.h>

#include <cstring>

namespace dexel::io
{
namespace
{
using Reader = itk::ImageIOBase::Pointer;
using Palette = itk::PNGImageIO::PaletteType;

template <typename TWork>
void
Guard(const std::string & path, const TWork & work)
{
  try
  {
    Naming(path, work);
  }
  catch (const itk::ExceptionObject &)
  {
    throw FileError(path, "ITK cannot read it; copy it again if it is truncated, or else save it as NRRD or TIFF");
  }
}

bool
IsPicture(const std::string & path)
{
  return !HasExtension(path, ".gipl") && !HasExtension(path, ".mrc");
}

Reader
Open(const std::string & path)
{
  RequireReadable(path);
  const Reader reader = HasExtension(path, ".png")    ? Reader(itk::PNGImageIO::New())
                        : HasExtension(path, ".bmp")  ? Reader(itk::BMPImageIO::New())
                        : HasExtension(path, ".gipl") ? Reader(itk::GiplImageIO::New())
                        : HasExtension(path, ".mrc")  ? Reader(itk::MRCImageIO::New())
                                                      : Reader(itk::JPEGImageIO::New());
  Guard(path, [&] {
    RequireSoundHeader(path);
    // The indices of a palette are the labels.
    reader->SetExpandRGBPalette(false);
    reader->SetFileName(path);
    reader->ReadImageInformation();
    if (reader->GetNumberOfDimensions() < 2 || reader->GetNumberOfDimensions() > 3)
    {
      throw Error("it has no header of a 2-D or 3-D image; check its extension, or save it as NRRD");
    }
    if (reader->GetPixelType() == itk::IOPixelEnum::COMPLEX)
    {
      throw Error("its pixels are complex numbers; save it as a label image");
    }
    RequireSoundPixels(path, reader->GetImageSizeInBytes());
  });
  return reader;
}

ImageHeader
Describe(const itk::ImageIOBase & reader)
{
  using Code = itk::IOComponentEnum;
  ImageHeader header;
  header.type = FindPixelType<Code>({ Code::UCHAR,
                                      Code::CHAR,
                                      Code::USHORT,
                                      Code::SHORT,
                                      Code::UINT,
                                      Code::INT,
                                      Code::ULONGLONG,
                                      Code::LONGLONG,
                                      Code::FLOAT,
                                      Code::DOUBLE },
                                    reader.GetComponentType());
  Grid & grid = header.grid;
  grid.dimension = reader.GetNumberOfDimensions();
  grid.box.size = { 1, 1, 1 };
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    grid.box.size[axis] = static_cast<std::int64_t>(reader.GetDimensions(axis));
    grid.spacing[axis] = reader.GetSpacing(axis);
    grid.origin[axis] = reader.GetOrigin(axis);
  }
  return header;
}

/** Empty if the pixels are no indices. */
Palette
PaletteOf(const itk::ImageIOBase & reader)
{
  const auto * png = dynamic_cast<const itk::PNGImageIO *>(&reader);
  const auto * bmp = dynamic_cast<const itk::BMPImageIO *>(&reader);
  return !reader.GetIsReadAsScalarPlusPalette() ? Palette()
         : png != nullptr                       ? png->GetColorPalette()
         : bmp != nullptr                       ? bmp->GetColorPalette()
                                                : Palette();
}

void
NoteDoubts(const itk::ImageIOBase & reader, const Selection & selection, const Context & context)
{
  using Colour = Palette::value_type;
  if (const Palette palette = PaletteOf(reader);
      palette.size() > 1 && palette[0] == Colour(255) && palette[1] == Colour(std::uint8_t{ 0 }))
  {
    detail::Note(
      context, "inverted-palette", "its palette starts with white and then black, so white is the background");
  }
  if (dynamic_cast<const itk::JPEGImageIO *>(&reader) != nullptr && !selection.threshold)
  {
    detail::Note(
      context, "lossy-image", "JPEG is lossy, and its noise is taken as labels; for a mask, give --threshold 128");
  }
}

class ItkSource : public VoxelSource
{
public:
  ItkSource(std::vector<std::string> paths, ImageHeader ofOne)
    : m_Paths(std::move(paths))
    , m_OfOne(std::move(ofOne))
  {}

  void
  Read(char * bytes, std::size_t size) override
  {
    for (std::size_t done = 0; done < size;)
    {
      if (m_Used == m_Pixels.size())
      {
        const std::string & path = m_Paths.at(m_Next++);
        Guard(path, [&] { Load(*Open(path)); });
      }
      const std::size_t part = std::min(size - done, m_Pixels.size() - m_Used);
      std::memcpy(bytes + done, &m_Pixels[m_Used], part);
      done += part;
      m_Used += part;
    }
  }

private:
  void
  Load(itk::ImageIOBase & reader)
  {
    const ImageHeader header = Describe(reader);
    if (header.grid.box != m_OfOne.grid.box || header.type != m_OfOne.type)
    {
      throw Error("it differs in size or type from the folder's first slice; give one stack");
    }
    itk::ImageIORegion all(header.grid.dimension);
    for (unsigned int axis = 0; axis < header.grid.dimension; ++axis)
    {
      all.SetSize(axis, header.grid.box.size[axis]);
    }
    reader.SetIORegion(all);
    // A BMP's runs may skip pixels.
    m_Pixels.assign(reader.GetImageSizeInBytes(), 0);
    reader.Read(m_Pixels.data());
    // Of a BMP's four channels, ITK gives alpha first.
    const std::size_t components = reader.GetNumberOfComponents();
    const bool        alphaFirst = components == 4 && HasExtension(reader.GetFileName(), ".bmp");
    KeepGrey(components, alphaFirst, SizeOf(header.type));
    RequireSameColours(PaletteOf(reader));
    m_Used = 0;
  }

  /** Masks are often saved in three equal colours, or with an alpha channel. */
  void
  KeepGrey(std::size_t components, bool alphaFirst, std::size_t width)
  {
    const std::size_t count = m_Pixels.size() / components / width;
    const auto        isSet = [&](const char * value) {
      return std::any_of(value, value + width, [](char c) { return c != 0; });
    };
    bool clear = false;
    bool opaque = false;
    bool hidden = false;
    bool shown = false;
    for (std::size_t i = 0; components > 1 && i < count; ++i)
    {
      const char * pixel = &m_Pixels[i * components * width];
      const char * grey = pixel + (alphaFirst ? width : 0);
      if (components > 2 && std::memcmp(grey, grey + width, 2 * width) != 0)
      {
        RefuseColours();
      }
      const bool seen = components == 3 || isSet(pixel + (alphaFirst ? 0 : (components - 1) * width));
      (seen ? opaque : clear) = true;
      (seen ? shown : hidden) |= isSet(grey);
      std::memmove(&m_Pixels[i * width], grey, width);
    }
    if (clear && opaque && (hidden || !shown))
    {
      throw Error("its transparency shows another shape than its values do; save the mask as one channel");
    }
    m_Pixels.resize(count * width);
  }

  /** Tools that choose a palette for each slice give one label several indices. */
  void
  RequireSameColours(const Palette & palette)
  {
    if (palette.empty())
    {
      return;
    }
    std::array<bool, 256> used{};
    for (const char index : m_Pixels)
    {
      used[static_cast<std::uint8_t>(index)] = true;
    }
    for (std::size_t index = 0; index < std::min(palette.size(), used.size()); ++index)
    {
      if (used[index] && m_Colours.emplace(index, palette[index]).first->second != palette[index])
      {
        throw Error("its palette differs from an earlier slice's; save them all with one palette, or as grey values");
      }
    }
  }

  std::vector<std::string>                   m_Paths;
  ImageHeader                                m_OfOne;
  std::vector<char>                          m_Pixels;
  std::map<std::size_t, Palette::value_type> m_Colours;
  std::size_t                                m_Used = 0;
  std::size_t                                m_Next = 0;
};
} // namespace

OpenedImage
OpenWithItk(const std::vector<std::string> & paths, const Selection & selection, const Context & context)
{
  const Reader first = Open(paths.at(0));
  OpenedImage  image{ Describe(*first), nullptr };
  NoteDoubts(*first, selection, context);
  image.voxels = std::make_unique<ItkSource>(paths, image.header);
  Grid & grid = image.header.grid;
  if (paths.size() > 1 && grid.box.size[2] > 1)
  {
    throw Error("the folder holds volumes, not slices; name one of them");
  }
  grid.box.size[2] *= static_cast<std::int64_t>(paths.size());
  grid.dimension = paths.size() > 1 ? 3 : grid.dimension;

  bool given = !IsPicture(paths[0]);
  if (HasExtension(paths[0], ".mrc"))
  {
    // ITK gives the spacing along x, y and z, in angstroms, whatever the order of the file's axes.
    const MrcHeader mrc(paths[0]);
    const Grid      stored = grid;
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      grid.axes[axis] = stored.axes[mrc.axes[axis]];
      grid.spacing[axis] = 1e-7 * stored.spacing[mrc.axes[axis]];
      grid.origin[axis] *= 1e-7;
    }
    given = mrc.hasSpacing;
    if (mrc.hasStart)
    {
      detail::Note(context, "odd-header", "its start indices are ignored, as in ITK, so its origin alone places it");
    }
  }
  else if (!given && !HasExtension(paths[0], ".png"))
  {
    // Its resolution is that of a screen or a print.
    grid.spacing = { 1, 1, 1 };
  }
  SettleVoxelSize(grid, given, selection, context);
  return image;
}

} // namespace dexel::io
