// Reads and writes image files as users save them. ITK, libtiff and zlib make the inputs and check the outputs.
#include "dexelImageStreams.h"
#include "dexelVolume.h"

#include <tiffio.h>

namespace dexel::test
{

class Format : public ProgramTest
{
protected:
  /** Returns a file as the program reads it, by way of a NRRD that ITK loads. Keeps the notes in m_Notes. */
  Volume
  Read(const std::string & path, const Arguments & options = {})
  {
    Arguments arguments{ "convert", path, "read.nrrd" };
    arguments.insert(arguments.end(), options.begin(), options.end());
    m_Notes = Succeeds(arguments).err;
    return Load("read.nrrd");
  }

  Volume
  ReadBytesAs(const std::string & path, const std::string & bytes)
  {
    WriteBytes(path, bytes);
    return Read(path);
  }

  /** Returns the bytes of the NIfTI file that ITK writes for a volume. */
  static std::string
  Nifti(const Volume & volume)
  {
    Save(volume, "made.nii");
    return ReadBytes("made.nii");
  }

  std::string m_Notes;
};

using Values = std::vector<double>;

TEST_F(Format, EveryPixelTypeIsReadAndWrittenAsItkDoes)
{
  for (int type = 0; type < 10; ++type)
  {
    Volume sample = MakeSample();
    sample.type = static_cast<PixelType>(type);
    // One value needs all the bytes of a narrow type.
    const std::map<std::size_t, double> largeValues{ { 1, 127 }, { 2, 30000 }, { 4, 70000 }, { 8, 70000 } };
    sample.At(0, 0, 0) = largeValues.at(SizeOf(sample.type));
    for (const std::string extension : { ".nrrd", ".nhdr", ".nii", ".nii.gz", ".mha", ".mhd" })
    {
      SCOPED_TRACE(extension + io::NameOf(sample.type));
      Save(sample, "in" + extension, type % 2 == 0);
      Succeeds({ "convert", "in" + extension, "out" + extension });
      const Volume result = Load("out" + extension);
      EXPECT_TRUE(AreSame(result, sample));
      EXPECT_EQ(result.type, sample.type);
    }
    Succeeds({ "convert", "in.nrrd", "out.tif" });
    EXPECT_TRUE(AreSame(Read("out.tif"), sample, 1e-12));
    EXPECT_EQ(Load("read.nrrd").type, sample.type);
  }
}

TEST_F(Format, AnyFormatBecomesAnyOtherInTwoAndThreeDimensions)
{
  Volume flat = MakeSample({ 23, 17, 1 });
  flat.grid = { flat.grid.box, { 0.5, 0.75, 1 }, { 3, -4, 0 }, { { { 0, 1, 0 }, { 1, 0, 0 }, { 0, 0, 1 } } }, 2 };
  for (const Volume & sample : { MakeSample(), flat, MakeSample({ 23, 17, 1 }) })
  {
    for (const std::string from : { "in.nrrd", "in.nii.gz", "in.mha" })
    {
      Save(sample, from);
      for (const std::string to : { "out.nrrd", "out.nii.gz", "out.mha" })
      {
        Succeeds({ "convert", from, to });
        EXPECT_TRUE(AreSame(Load(to), Load(from))) << from << ' ' << to;
      }
    }
  }
}

TEST_F(Format, ManyBlocksMakeOneValidStream)
{
  // Slices of several blocks, and noise that does not compress.
  Volume        noise({ 900, 600, 2 });
  std::uint32_t state = 1;
  std::generate(noise.values.begin(), noise.values.end(), [&] { return (state = state * 1664525 + 1013904223) >> 24; });
  Save(noise, "in.nrrd", false);
  for (const char * name : { "out.nrrd", "out.nii.gz", "out.nii", "out.mha" })
  {
    Succeeds({ "convert", "in.nrrd", name });
    EXPECT_TRUE(AreSame(Load(name), noise)) << name;
  }
  EXPECT_TRUE(Gunzip("out.nii.gz") == ReadBytes("out.nii"));
  Succeeds({ "convert", "out.mha", "out.tif" });
  EXPECT_TRUE(AreSame(Read("out.tif"), noise));

  Save(MakeSample({ 200, 200, 50 }), "in.nrrd", false);
  for (const char * name : { "out.nrrd", "out.nii.gz", "out.mha", "out.tif" })
  {
    Succeeds({ "convert", "in.nrrd", name });
    EXPECT_LT(std::filesystem::file_size(name), std::filesystem::file_size("in.nrrd") / 20) << name;
  }
}

TEST_F(Format, NamesMayHaveCapitalsSpacesAndAccents)
{
  Save(MakeSample(), "in.nrrd");
  std::filesystem::create_directory("José Müller");
  for (const std::string extension : { ".NRRD", ".NHDR", ".Nii.GZ", ".NII", ".MHA", ".MHD", ".TIFF" })
  {
    const std::string path = "José Müller/mâchoire 1" + extension;
    Succeeds({ "convert", "in.nrrd", path });
    EXPECT_TRUE(AreSame(Read(path), MakeSample())) << path;
  }
}

TEST_F(Format, FreeFieldsAreKept)
{
  Volume sample = MakeSample();
  sample.fields = { { "scan_type", "ct" }, { "lines", "one\ntwo \\ three" }, { "HeaderSize", "9" } };
  Save(sample, "in.nrrd");
  Succeeds({ "erode", "in.nrrd", "out.nrrd", "--radius", "1" });
  EXPECT_EQ(Load("out.nrrd").fields["lines"], sample.fields["lines"]);
  Succeeds({ "convert", "in.nrrd", "out.mha" });
  EXPECT_TRUE(AreSame(Load("out.mha"), sample));
  EXPECT_EQ(Read("out.mha").fields["scan_type"], "ct");
}

TEST_F(Format, NrrdIsReadInEveryEncodingSpaceAndUnit)
{
  using namespace std::string_literals;
  Volume expected({ 2, 1, 2 });
  expected.values = { 1, 0, 258, 3 };
  expected.grid = { expected.grid.box, { 1, 2, 3 }, { 4, 5, 6 } };
  const std::string start = "NRRD0005\ntype: ushort\n";
  const std::string lps = "space: LPS\nspace origin: (4,5,6)\n";
  const std::string steps = "space directions: (1,0,0) (0,2,0) (0,0,3)";
  const std::string cube = start + "dimension: 3\nsizes: 2 1 2\n";
  const std::string big = "\0\1\0\0\1\2\0\3"s;
  const std::string text = "\nencoding: ascii\n\n1 0 258 3";
  WriteBytes("data.raw", "skip\n--" + big);
  const Arguments files{
    cube + lps + steps + text,
    cube + lps + steps + "\r\nendian: big\r\nencoding: raw\r\n\r\n" + big,
    cube + lps + steps + "\nendian: big\nencoding: hex\n\n0001000001020003",
    cube + lps + steps + "\nendian: big\nencoding: gz\n\n" + Gzip(big.substr(0, 3)) + Gzip(big.substr(3)),
    cube + lps + steps + "\nendian: big\nencoding: gz\nbyte skip: 2\n\n" + Gzip("--" + big),
    cube + lps + steps + "\nendian: big\nencoding: raw\nline skip: 1\nbyte skip: 2\ndata file: data.raw\n",
    cube + "space: RAS\nspace origin: (-4,-5,6)\nspace directions: (-1,0,0) (0,-2,0) (0,0,3)" + text,
    cube +
      "space: LPS\nspace units: \"cm\" \"cm\" \"cm\"\nspace origin: (.4,.5,.6)\nspace directions: (.1,0,0) "
      "(0,.2,0) (0,0,.3)" +
      text,
    cube + "spacings: 1 2 3\naxis mins: 3.5 4 4.5" + text,
    start + "dimension: 4\nsizes: 2 1 2 1\n" + lps + steps + " none" + text,
  };
  for (const std::string & file : files)
  {
    EXPECT_TRUE(AreSame(ReadBytesAs("in.nrrd", file), expected)) << file;
  }

  // As typed: a byte-order mark, stray spaces, and no end to the last line.
  WriteBytes("data.txt", "1 0 258 3");
  const std::string typed =
    "\xEF\xBB\xBFNRRD0005 \r\n  \ntype: ushort \ndimension: 3\nsizes: 2 1 2\nspace: LPS\n" + steps;
  for (const char * data :
       { "\nendian: big\nencoding: raw\nbyte skip: 7\ndata file: data.raw ", "\nencoding: text\ndatafile: data.txt" })
  {
    EXPECT_TRUE(AreSame(ReadBytesAs("in.nhdr", typed + data + "\nspace origin: (4,5,6)"), expected)) << data;
  }
  for (const char * name : { "wide.nhdr", "wide.mhd", "wide.obj" })
  {
    WriteBytes(name, "\xFF\xFEN\0R\0\n\0"s);
    Fails(1, { "info", name }, { name, "UTF-16" });
  }

  ReadBytesAs("in.nrrd", cube + text.substr(1));
  EXPECT_TRUE(Contains(m_Notes, "1 mm is assumed"));
  WriteBytes("in.nrrd", start + "dimension: 4\nsizes: 2 1 1 2\n" + lps + steps + " none" + text);
  Fails(1, { "convert", "in.nrrd", "out.stl" }, { "2 values at each voxel" });
  WriteBytes("in.nrrd", cube + lps + "space directions: (1,0,0) (0,2,0) (0,1,3)" + text);
  EXPECT_TRUE(Contains(Succeeds({ "info", "in.nrrd" }).err, "sheared by 18.43"));
}

TEST_F(Format, MetaImageIsReadWhereverItsVoxelsStart)
{
  using namespace std::string_literals;
  const std::string start =
    "ObjectType = Image\r\nNDims = 4\r\nDimSize = 2 1 2 1\r\nBinaryData = True\r\nElementByteOrderMSB = True\r\n"
    "ElementSpacing = 1 2 3 1\r\nElementType = MET_SHORT\r\n";
  const std::string big = "\0\1\0\0\1\2\0\3"s;
  WriteBytes("my data.raw", "---" + big);
  for (const std::string & end : { "ElementDataFile = LOCAL\r\n" + big,
                                   "HeaderSize = 3\nElementDataFile = my data.raw\n"s,
                                   "HeaderSize = -1\nElementDataFile = my data.raw"s })
  {
    const Volume read = ReadBytesAs("in.mhd", start + end);
    EXPECT_EQ(read.values, Values({ 1, 0, 258, 3 })) << end;
    EXPECT_EQ(read.grid.spacing, Vector({ 1, 2, 3 }));
  }
  WriteBytes("in.mhd", start + "ElementDataFile = gone.raw\n");
  Fails(1, { "info", "in.mhd" }, { "gone.raw" });
}

// Where the fields of a NIfTI header lie.
constexpr std::size_t Dim = 40;
constexpr std::size_t Slope = 112;
constexpr std::size_t Units = 123;
constexpr std::size_t QformCode = 252;
constexpr std::size_t SformCode = 254;
constexpr std::size_t Sform = 280;

TEST_F(Format, NiftiUnitsBecomeMillimetres)
{
  for (const auto & [code, millimetres] : { std::pair('\1', 1000.0), std::pair('\3', 0.001) })
  {
    Volume stored = MakeSample();
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      stored.grid.spacing[axis] /= millimetres;
      stored.grid.origin[axis] /= millimetres;
    }
    std::string bytes = Nifti(stored);
    bytes[Units] = code;
    WriteBytes("in.nii", bytes);
    Succeeds({ "dilate", "in.nii", "out.nii", "--radius", "1.6" });
    EXPECT_EQ(ReadBytes("out.nii")[Units], code);
    const Volume result = Read("out.nii");
    EXPECT_TRUE(HaveSameGrid(result, MakeSample()));
    // Rounding in the stored spacings decides ties between labels.
    EXPECT_EQ(result.CountForeground(), Dilated(MakeSample(), 1.6).CountForeground());
  }
}

TEST_F(Format, ASlightlySkewedNiftiGivesTheCleanResultAndAShearedOneIsResampled)
{
  std::string bytes = Nifti(MakeSample());
  Poke(bytes, QformCode, std::array<short, 2>{ 0, 2 });
  Poke(bytes, Sform + 32, 0.5e-4F);
  WriteBytes("in.nii", bytes);
  Succeeds({ "dilate", "in.nii", "out.nii", "--radius", "2.5" });
  EXPECT_TRUE(AreSame(Load("out.nii"), Dilated(MakeSample(), 2.5), 2e-4));

  Poke(bytes, Sform + 32, 0.1F);
  for (const short qform : { 0, 1 })
  {
    Poke(bytes, QformCode, qform);
    WriteBytes("in.nii", bytes);
    EXPECT_TRUE(Contains(Succeeds({ "dilate", "in.nii", "out.nii", "--radius", "2.5" }).err, "resampled"));
  }
}

TEST_F(Format, NiftiIsReadWhateverItsNameAxesScaleAndTransforms)
{
  const std::string plain = Nifti(MakeSample());
  EXPECT_TRUE(AreSame(ReadBytesAs("misnamed.nii", Gzip(plain)), MakeSample()));
  EXPECT_TRUE(AreSame(ReadBytesAs("misnamed.nii.gz", plain), MakeSample()));

  std::string bytes = plain;
  Poke(bytes, SformCode, short{ 0 });
  Poke(bytes, Dim, std::array<short, 6>{ 5, 23, 17, 11, 1, 1 });
  EXPECT_TRUE(AreSame(ReadBytesAs("in.nii", bytes), MakeSample()));
  Poke(bytes, Dim, std::array<short, 5>{ 4, 23, 17, 5, 2 });
  WriteBytes("in.nii", bytes);
  EXPECT_TRUE(Contains(Succeeds({ "info", "in.nii" }).out, "layer 1"));

  bytes = plain;
  Poke(bytes, Slope, std::array{ 2.0F, 10.0F });
  EXPECT_EQ(ReadBytesAs("in.nii", bytes).Count(16), MakeSample().Count(3));

  for (const short code : { 1, 2 })
  {
    bytes = plain;
    Poke(bytes, SformCode, code);
    Poke(bytes, Sform + 12, 99.0F);
    EXPECT_NEAR(ReadBytesAs("in.nii", bytes).grid.origin[0], code == 1 ? -99 : -12.5, 1e-5);
    EXPECT_TRUE(Contains(m_Notes, "disagree"));
  }
}

TEST_F(Format, AHeaderSaysWhetherItsFileGivesAnOrientation)
{
  const auto hasOrientation = [](const std::string & path, const std::string & bytes) {
    WriteBytes(path, bytes);
    return io::ReadHeader(path, {}, {}).hasOrientation;
  };
  for (const short qform : { 0, 1 })
  {
    for (const short sform : { 0, 1 })
    {
      std::string bytes = Nifti(MakeSample());
      Poke(bytes, QformCode, std::array{ qform, sform });
      EXPECT_EQ(hasOrientation("in.nii", bytes), qform + sform > 0);
    }
  }

  const std::string nrrd = "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 1 1 1\nencoding: raw\n";
  const std::string steps = "space directions: (1,0,0) (0,1,0) (0,0,1)\n\n\1";
  EXPECT_TRUE(hasOrientation("in.nrrd", nrrd + "space: RAS\n" + steps));
  EXPECT_FALSE(hasOrientation("in.nrrd", nrrd + "space dimension: 3\n" + steps));
  EXPECT_FALSE(hasOrientation("in.nrrd", nrrd + "space: scanner-xyz\n" + steps));
  EXPECT_FALSE(hasOrientation("in.nrrd", nrrd + "space: RAS\n\n\1"));
  EXPECT_FALSE(hasOrientation("in.nrrd", nrrd + "spacings: 1 1 1\n\n\1"));

  const std::string meta = "NDims = 3\nDimSize = 1 1 1\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n\1";
  EXPECT_TRUE(hasOrientation("in.mha", "TransformMatrix = 1 0 0 0 1 0 0 0 1\n" + meta));
  EXPECT_FALSE(hasOrientation("in.mha", meta));

  Save(MakeSample(), "other.tif");
  Succeeds({ "convert", "made.nii", "ours.tif" });
  EXPECT_FALSE(hasOrientation("in.tif", ReadBytes("other.tif")));
  EXPECT_TRUE(hasOrientation("in.tif", ReadBytes("ours.tif")));
}

TEST_F(Format, ARefusalHasTheCodeOfItsKindAndNamesItsOptions)
{
  const auto refusalOf = [](const std::string & path, const io::Selection & selection = {}) {
    try
    {
      io::ReadLabels(path, selection);
    }
    catch (const io::FileError & error)
    {
      EXPECT_EQ(error.ToMessage().GetText().find(path + ": "), 0U);
      return error.ToMessage();
    }
    return Message("accepted");
  };
  const std::string nifti = Nifti(MakeSample());
  std::string       wrongChecksum = Gzip(nifti);
  wrongChecksum[wrongChecksum.size() - 6] ^= 1;
  const std::tuple<std::string, std::string, std::string> files[] = {
    { "short.nii", nifti.substr(0, nifti.size() - 9), "truncated-file" },
    { "checksum.nii.gz", wrongChecksum, "damaged-file" },
    { "other.nrrd", nifti, "damaged-file" },
    { "line.nrrd", "NRRD0004\ntype: uchar\ndimension: 1\nsizes: 1\nencoding: raw\n\n\1", "unsupported-file" },
    { "image.xyz", nifti, "unsupported-file" },
    { "short.dcm", std::string(128, '\0') + "DICM", "truncated-file" },
  };
  for (const auto & [path, bytes, code] : files)
  {
    WriteBytes(path, bytes);
    EXPECT_EQ(refusalOf(path).GetCode(), code) << path;
  }
  EXPECT_EQ(refusalOf("absent.nii").GetCode(), "unreadable-file");

  io::Selection withVoxelSize;
  withVoxelSize.voxelSize = Vector{ 1, 1, 1 };
  EXPECT_EQ(refusalOf("made.nii", withVoxelSize).GetOptions(), Arguments{ "voxel-size" });
}

TEST_F(Format, TiffStacksAgreeWithItk)
{
  Volume sample = MakeSample();
  sample.grid = { sample.grid.box, { 0.5, 0.25, 1 } };
  sample.type = PixelType::UInt16;
  for (const bool compressed : { false, true })
  {
    Save(sample, "in.tif", compressed);
    EXPECT_TRUE(AreSame(Read("in.tif"), sample));
    EXPECT_TRUE(Contains(m_Notes, "--voxel-size"));
  }
  Succeeds({ "convert", "in.tif", "out.tif" });
  EXPECT_TRUE(AreSame(Load("out.tif"), sample));
  EXPECT_EQ(Read("in.tif", { "--voxel-size", "1,2,3" }).grid.spacing, Vector({ 1, 2, 3 }));
  EXPECT_EQ(m_Notes, "");
  Fails(1, { "info", "read.nrrd", "--voxel-size", "1" }, { "--voxel-size" });

  std::filesystem::create_directory("slices");
  for (int z = 0; z < 11; ++z)
  {
    Volume slice({ 23, 17, 1 });
    slice.grid.dimension = 2;
    std::copy_n(&sample.At(0, 0, z), slice.values.size(), slice.values.begin());
    Save(slice, "slices/s" + std::to_string(z) + ".tif");
  }
  EXPECT_TRUE(AreSame(Read("slices", { "--voxel-size", "0.5,0.25,1" }), sample));
}

TEST_F(Format, TiledBitmapsAndMicroscopeCalibrationsAreRead)
{
  const auto write = [](const char * description) {
    TIFF * tiff = TIFFOpen("in.tif", "wb");
    for (int page = 0; page < 2; ++page)
    {
      for (const auto & [tag, value] : { std::pair(TIFFTAG_IMAGEWIDTH, 20),
                                         { TIFFTAG_IMAGELENGTH, 18 },
                                         { TIFFTAG_BITSPERSAMPLE, 1 },
                                         { TIFFTAG_TILEWIDTH, 16 },
                                         { TIFFTAG_TILELENGTH, 16 },
                                         { TIFFTAG_PHOTOMETRIC, 1 },
                                         { TIFFTAG_RESOLUTIONUNIT, 1 } })
      {
        TIFFSetField(tiff, tag, value);
      }
      TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 0.05);
      TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 0.05);
      TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, description);
      for (int tile = 0; tile < 4; ++tile)
      {
        std::array<std::uint8_t, 32> bits{};
        bits[2] = tile == 3 && page == 1 ? 0x20 : 0;
        TIFFWriteEncodedTile(tiff, tile, bits.data(), bits.size());
      }
      TIFFWriteDirectory(tiff);
    }
    TIFFClose(tiff);
  };
  Volume expected({ 20, 18, 2 });
  expected.At(18, 17, 1) = 1;
  expected.grid.spacing = { 0.02, 0.02, 0.05 };
  for (
    const char * description :
    { "ImageJ=1.53\nimages=2\nslices=2\nunit=micron\nspacing=50\n",
      R"(<OME><Pixels SizeZ="2" PhysicalSizeX="20" PhysicalSizeY="20" PhysicalSizeZ="0.05" PhysicalSizeZUnit="mm">)" })
  {
    write(description);
    EXPECT_TRUE(AreSame(Read("in.tif"), expected, 1e-8)) << description;
    EXPECT_EQ(m_Notes, "");
  }
  write("ImageJ=1.53\nimages=9\n");
  Fails(1, { "info", "in.tif" }, { "truncated" });
}

} // namespace dexel::test
