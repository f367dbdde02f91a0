// Writes one deflated TIFF stack, described for ImageJ or as OME. Each block arrives already packed and becomes a
// strip, and libtiff writes the directories around the strips.
#include "Images/dexelTiff.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

namespace dexel::io
{
namespace
{
using detail::Text;

/** The resolution tags and ImageJ's description are written in centimetres, and OME's in micrometres. */
constexpr double MillimetresInCentimetre = 10;
constexpr double MicrometresInMillimetre = 1000;

/** The lengths of the axes C, Z and T. */
using AxisSizes = std::map<char, std::int64_t>;

/** Returns the value of our own entry, which has the key TiffGridKey. */
std::string
FormatOwnGrid(const Grid & grid)
{
  std::vector<std::string> vectors;
  for (const Vector & vector : { grid.spacing, FirstPoint(grid), grid.axes[0], grid.axes[1], grid.axes[2] })
  {
    vectors.push_back(Join(vector, " "));
  }
  return Join(vectors, " ");
}

template <typename T>
std::string
FormatAttribute(const std::string & key, const T & value)
{
  return Text(' ', key, "=\"", value, '"');
}

const char *
GetOmeTypeName(PixelType type)
{
  if (type == PixelType::Float32)
  {
    return "float";
  }
  return type == PixelType::Float64 ? "double" : NameOf(type);
}

/** `order` lists the axes that are longer than one, fastest first. */
std::string
DescribeAsOme(const ImageHeader & header, std::string order, AxisSizes sizes)
{
  for (const char kind : { 'Z', 'C', 'T' })
  {
    if (order.find(kind) == std::string::npos)
    {
      order += kind;
    }
  }
  sizes['X'] = header.grid.box.size[0];
  sizes['Y'] = header.grid.box.size[1];

  std::string pixels = FormatAttribute("DimensionOrder", "XY" + order);
  pixels += FormatAttribute("Type", GetOmeTypeName(header.type));
  for (const auto & [kind, size] : sizes)
  {
    pixels += FormatAttribute(Text("Size", kind), size);
  }
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const double spacing = MicrometresInMillimetre * header.grid.spacing[axis];
    pixels += FormatAttribute(Text("PhysicalSize", "XYZ"[axis]), Exact(spacing));
  }
  // Our own entry goes in a comment, so that the XML stays valid OME.
  return R"(<?xml version="1.0" encoding="UTF-8"?><!--)" + FormatAttribute(TiffGridKey, FormatOwnGrid(header.grid)) +
         R"( --><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">)" +
         R"(<Image ID="Image:0"><Pixels ID="Pixels:0")" + pixels + "><TiffData/></Pixels></Image></OME>";
}

std::string
DescribeForImageJ(const ImageHeader & header, const AxisSizes & sizes)
{
  std::string text = Text("ImageJ=1.11a\nimages=", header.layers * sizes.at('Z'), "\nslices=", sizes.at('Z'), '\n');
  if (header.layers > 1)
  {
    text += Text("channels=", sizes.at('C'), "\nframes=", sizes.at('T'), "\nhyperstack=true\n");
  }
  text += "unit=cm\nspacing=" + Exact(header.grid.spacing[2] / MillimetresInCentimetre) + '\n';
  return text + TiffGridKey + '=' + FormatOwnGrid(header.grid) + '\n';
}

/** Returns the description for the first page. It is ImageJ's if the pages are in the one order that ImageJ knows. */
std::string
Describe(const ImageHeader & header)
{
  std::string order;
  AxisSizes   sizes{ { 'C', 1 }, { 'Z', 1 }, { 'T', 1 } };
  for (const auto & [kind, size] : StackOf(header))
  {
    sizes[kind] = size;
    if (size > 1)
    {
      order += kind;
    }
  }
  const auto isFasterInImageJ = [](char a, char b) {
    constexpr std::string_view orderOfImageJ = "CZT";
    return orderOfImageJ.find(a) < orderOfImageJ.find(b);
  };
  if (std::is_sorted(order.begin(), order.end(), isFasterInImageJ))
  {
    return DescribeForImageJ(header, sizes);
  }
  return DescribeAsOme(header, order, sizes);
}

/** Returns libtiff's mode for a new file: BigTIFF where the offsets of 32 bits in a classic TIFF might not reach. */
const char *
ChooseMode(const ImageHeader & header)
{
  return CountBytes(header) > INT32_MAX ? "w8" : "w";
}

class TiffSink : public VoxelSink
{
public:
  TiffSink(const ImageHeader & header, OutputFile & file)
    : m_Grid(header.grid)
    , m_Type(header.type)
    , m_Description(Describe(header))
    , m_File(file)
    , m_Tiff(TIFFOpen(file.GetTemporaryPath().c_str(), ChooseMode(header)), TIFFClose)
  {
    Check(m_Tiff != nullptr);
  }

  [[nodiscard]] Packing
  GetPacking() const override
  {
    return Packing::Zlib;
  }

  [[nodiscard]] bool
  TakesSeveralSlices() const override
  {
    return false;
  }

  void
  Append(const Block & block) override
  {
    if (m_Strip == 0)
    {
      StartPage(static_cast<std::uint32_t>(block.plainSize / SizeOf(m_Type) / m_Grid.box.size[0]));
    }
    // Each strip is a zlib stream by itself.
    Envelope envelope(Packing::Zlib);
    envelope.Add(block);
    std::string strip = envelope.GetOpening() + block.bytes + envelope.GetClosing();
    const auto  size = static_cast<tmsize_t>(strip.size());
    Check(TIFFWriteRawStrip(m_Tiff.get(), m_Strip++, strip.data(), size) == size);
    if (m_Strip == TIFFNumberOfStrips(m_Tiff.get()))
    {
      Check(TIFFWriteDirectory(m_Tiff.get()) != 0);
      m_Strip = 0;
    }
  }

  void
  Finish() override
  {
    m_Tiff.reset();
  }

private:
  /** Throws FileError unless a call to libtiff succeeded. */
  void
  Check(bool done) const
  {
    if (!done)
    {
      m_File.Fail(errno != 0 ? errno : EIO);
    }
  }

  void
  StartPage(std::uint32_t rowsInStrip)
  {
    TIFF *        tiff = m_Tiff.get();
    const Index & size = m_Grid.box.size;
    const auto [format, bits] = FindTypeCode(TiffTypes, m_Type);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(size[0]));
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(size[1]));
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, format);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, rowsInStrip);
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_CENTIMETER);
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, MillimetresInCentimetre / m_Grid.spacing[0]);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, MillimetresInCentimetre / m_Grid.spacing[1]);
    if (!m_Description.empty())
    {
      TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, m_Description.c_str());
      // Only the first page has it.
      m_Description.clear();
    }
  }

  Grid         m_Grid;
  PixelType    m_Type;
  std::string  m_Description;
  OutputFile & m_File;
  Tiff         m_Tiff;

  /** The next strip of the current page. */
  std::uint32_t m_Strip = 0;
};

} // namespace

std::unique_ptr<VoxelSink>
CreateTiff(const ImageHeader & header, OutputFile & file)
{
  return std::make_unique<TiffSink>(header, file);
}

} // namespace dexel::io
