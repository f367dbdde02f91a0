// One deflated TIFF stack. libtiff writes the directories around strips that are packed elsewhere.
#include "Images/dexelTiff.h"

#include <utility>

namespace dexel::io
{
namespace
{
class TiffSink : public VoxelSink
{
public:
  TiffSink(const ImageHeader & header, OutputFile & file)
    : m_Grid(header.grid)
    , m_Type(header.type)
    , m_Description(DescribeTiff(header))
    , m_File(file)
    , m_Tiff(TIFFOpen(file.GetTemporaryPath().c_str(), CountBytes(header) > INT32_MAX ? "w8" : "w"), TIFFClose)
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
    const int     code = TiffTypes.at(static_cast<std::size_t>(m_Type));
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(size[0]));
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(size[1]));
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, code / 100);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, code % 100);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, rowsInStrip);
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_CENTIMETER);
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 10 / m_Grid.spacing[0]);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 10 / m_Grid.spacing[1]);
    if (!m_Description.empty())
    {
      TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, std::exchange(m_Description, {}).c_str());
    }
  }

  Grid          m_Grid;
  PixelType     m_Type;
  std::string   m_Description;
  OutputFile &  m_File;
  Tiff          m_Tiff;
  std::uint32_t m_Strip = 0;
};

} // namespace

std::unique_ptr<VoxelSink>
CreateTiff(const ImageHeader & header, OutputFile & file)
{
  return std::make_unique<TiffSink>(header, file);
}

} // namespace dexel::io
