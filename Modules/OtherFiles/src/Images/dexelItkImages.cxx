// Reads PNG, JPEG, BMP, GIPL and MRC through ITK's ImageIO, as one file or as a folder of slices. These formats have no
// streaming reader here, so one file at a time is held whole.
#include "Images/dexelItkChecks.h"
#include "Images/dexelMrcHeader.h"
#include "Images/dexelOtherImages.h"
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

/** Calls `work`, and turns an Error or one of ITK's exceptions into a FileError. */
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
    throw FileError(
      path,
      detail::Compose("damaged-file",
                      "ITK cannot read it; copy it again if it is truncated, or else save it as NRRD or TIFF"));
  }
}

Reader
MakeReader(const std::string & path)
{
  if (HasExtension(path, ".png"))
  {
    return Reader(itk::PNGImageIO::New());
  }
  if (HasExtension(path, ".bmp"))
  {
    return Reader(itk::BMPImageIO::New());
  }
  if (HasExtension(path, ".gipl"))
  {
    return Reader(itk::GiplImageIO::New());
  }
  if (HasExtension(path, ".mrc"))
  {
    return Reader(itk::MRCImageIO::New());
  }
  return Reader(itk::JPEGImageIO::New());
}

/** Returns a reader that has read the header of a file whose pixels are safe to read. Throws FileError. */
Reader
Open(const std::string & path)
{
  RequireReadable(path);
  const Reader reader = MakeReader(path);
  Guard(path, [&] {
    RequireSoundHeader(path);
    // The indices of a palette are the labels.
    reader->SetExpandRGBPalette(false);
    reader->SetFileName(path);
    reader->ReadImageInformation();
    if (reader->GetNumberOfDimensions() < 2 || reader->GetNumberOfDimensions() > 3)
    {
      RefuseMalformed("it has no header of a 2-D or 3-D image; check its extension, or save it as NRRD");
    }
    if (reader->GetPixelType() == itk::IOPixelEnum::COMPLEX)
    {
      RefuseUnsupported("its pixels are complex numbers; save it as a label image");
    }
    RequireSoundPixels(path, reader->GetImageSizeInBytes());
  });
  return reader;
}

ImageHeader
Describe(const itk::ImageIOBase & reader)
{
  using Code = itk::IOComponentEnum;
  constexpr TypeCodes<Code> types{ Code::UCHAR, Code::CHAR,      Code::USHORT,   Code::SHORT, Code::UINT,
                                   Code::INT,   Code::ULONGLONG, Code::LONGLONG, Code::FLOAT, Code::DOUBLE };

  ImageHeader header;
  header.type = FindPixelType(types, reader.GetComponentType());
  header.hasOrientation = false;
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

/** Returns the picture's palette, which is empty if its pixels are not indices into one. */
Palette
PaletteOf(const itk::ImageIOBase & reader)
{
  if (!reader.GetIsReadAsScalarPlusPalette())
  {
    return {};
  }
  if (const auto * png = dynamic_cast<const itk::PNGImageIO *>(&reader))
  {
    return png->GetColorPalette();
  }
  if (const auto * bmp = dynamic_cast<const itk::BMPImageIO *>(&reader))
  {
    return bmp->GetColorPalette();
  }
  return {};
}

/** Gives a note where the values of a picture may not be the labels that its maker sees. */
void
NoteDoubts(const itk::ImageIOBase & reader, const Selection & selection, const Context & context)
{
  const Palette::value_type white(255);
  const Palette::value_type black(std::uint8_t{ 0 });
  const Palette             palette = PaletteOf(reader);
  if (palette.size() > 1 && palette[0] == white && palette[1] == black)
  {
    detail::Note(
      context, "inverted-palette", "its palette starts with white and then black, so white is the background");
  }
  if (dynamic_cast<const itk::JPEGImageIO *>(&reader) != nullptr && !selection.threshold)
  {
    detail::Note(context,
                 "lossy-image",
                 "JPEG is lossy, and its noise is taken as labels; for a mask, give ",
                 OptionName{ "threshold", "128" });
  }
}

/** Corrects the grid that ITK gives for an MRC file. Its spacing is along x, y and z and in angstroms, whatever the
 * order of the file's axes. Returns whether the file gives a voxel size. */
bool
PlaceMrc(const std::string & path, Grid & grid, const Context & context)
{
  constexpr double millimetresInAngstrom = 1e-7;
  const MrcHeader  mrc = ReadMrcHeader(path);
  const Grid       stored = grid;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    grid.axes[axis] = stored.axes[mrc.axes[axis]];
    grid.spacing[axis] = millimetresInAngstrom * stored.spacing[mrc.axes[axis]];
    grid.origin[axis] *= millimetresInAngstrom;
  }
  if (mrc.hasStart)
  {
    detail::Note(context, "odd-header", "its start indices are ignored, as in ITK, so its origin alone places it");
  }
  return mrc.hasSpacing;
}

/** Gives the pixels of one file after another, with one value each. */
class ItkSource : public VoxelSource
{
public:
  /** Every file must have the size and the pixel type of `ofFirst`. */
  ItkSource(std::vector<std::string> paths, ImageHeader ofFirst)
    : m_Paths(std::move(paths))
    , m_OfFirst(std::move(ofFirst))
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
    if (header.grid.box != m_OfFirst.grid.box || header.type != m_OfFirst.type)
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
    if (components > 1)
    {
      KeepGrey(components, alphaFirst, SizeOf(header.type));
    }
    RequireSameColours(PaletteOf(reader));
    m_Used = 0;
  }

  /** Reduces each pixel to its grey value, since masks are often saved in three equal colours or with an alpha channel.
   * A pixel has `components` values of `width` bytes. Throws Error if that would lose a colour or a shape. */
  void
  KeepGrey(std::size_t components, bool alphaFirst, std::size_t width)
  {
    const std::size_t count = m_Pixels.size() / components / width;
    const auto        isSet = [&](const char * value) {
      return std::any_of(value, value + width, [](char c) { return c != 0; });
    };
    const bool        hasAlpha = components != 3;
    const std::size_t alphaAt = alphaFirst ? 0 : (components - 1) * width;
    const std::size_t greyAt = alphaFirst ? width : 0;

    bool anyTransparent = false;
    bool anyOpaque = false;
    bool anyHiddenValue = false;
    bool anyVisibleValue = false;
    for (std::size_t i = 0; i < count; ++i)
    {
      const char * pixel = &m_Pixels[i * components * width];
      const char * grey = pixel + greyAt;
      // One comparison covers red against green and green against blue.
      if (components > 2 && std::memcmp(grey, grey + width, 2 * width) != 0)
      {
        RefuseColours();
      }
      if (!hasAlpha || isSet(pixel + alphaAt))
      {
        anyOpaque = true;
        anyVisibleValue = anyVisibleValue || isSet(grey);
      }
      else
      {
        anyTransparent = true;
        anyHiddenValue = anyHiddenValue || isSet(grey);
      }
      std::memmove(&m_Pixels[i * width], grey, width);
    }
    if (anyTransparent && anyOpaque && (anyHiddenValue || !anyVisibleValue))
    {
      RefuseUnsupported("its transparency shows another shape than its values do; save the mask as one channel");
    }
    m_Pixels.resize(count * width);
  }

  /** Throws Error if an index that this slice uses had another colour in an earlier slice. Tools that choose a palette
   * for each slice give one label several indices. */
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

  std::vector<std::string> m_Paths;
  ImageHeader              m_OfFirst;

  /** The pixels of the current file, how many bytes of them have been given, and the index of the next file. */
  std::vector<char> m_Pixels;
  std::size_t       m_Used = 0;
  std::size_t       m_Next = 0;

  /** The colour of each palette index that has been used so far. */
  std::map<std::size_t, Palette::value_type> m_Colours;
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
  if (paths.size() > 1)
  {
    if (grid.box.size[2] > 1)
    {
      throw Error("the folder holds volumes, not slices; name one of them");
    }
    grid.box.size[2] *= static_cast<std::int64_t>(paths.size());
    grid.dimension = 3;
  }

  bool hasSpacing = false;
  if (HasExtension(paths[0], ".mrc"))
  {
    hasSpacing = PlaceMrc(paths[0], grid, context);
  }
  else if (HasExtension(paths[0], ".gipl"))
  {
    hasSpacing = true;
  }
  else if (!HasExtension(paths[0], ".png"))
  {
    // The resolution of a JPEG or a BMP is that of a screen or a print. ITK takes a PNG's from its physical scale.
    grid.spacing = { 1, 1, 1 };
  }
  SettleVoxelSize(grid, hasSpacing, selection, context);
  return image;
}

} // namespace dexel::io
