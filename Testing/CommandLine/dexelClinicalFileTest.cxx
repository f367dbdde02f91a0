// Runs the program on DICOM series, which are put together here byte by byte, and on 3D Slicer's segmentations.
#include "dexelVolume.h"

namespace dexel::test
{
namespace
{
using Values = std::vector<double>;

/** Returns one DICOM attribute in explicit little-endian form. `kind` is the two letters of its type. */
std::string
Element(std::uint16_t group, std::uint16_t number, const std::string & kind, std::string value)
{
  value.resize((value.size() + 1) / 2 * 2, kind == "UI" ? '\0' : ' ');
  std::string head(kind == "OW" ? 12 : 8, '\0');
  Poke(head, 0, std::array{ group, number });
  head.replace(4, 2, kind);
  Poke(head, kind == "OW" ? 8 : 6, static_cast<std::uint16_t>(value.size()));
  return head + value;
}

/** A CT slice of 4 x 3 pixels: air, and one pixel of 1000 HU. */
struct CtSlice
{
  Vector position;

  /** The index of the pixel of 1000 HU. */
  int         bone = 0;
  int         intercept = -1024;
  std::string series = "1.2.3";

  [[nodiscard]] std::string
  ToBytes() const
  {
    const auto  word = [](int value) { return std::string{ static_cast<char>(value), static_cast<char>(value >> 8) }; };
    std::string pixels;
    for (int i = 0; i < 12; ++i)
    {
      pixels += word((i == bone ? 1000 : -1000) - intercept);
    }
    const std::string storage = "1.2.840.10008.5.1.4.1.1.2";
    const std::string meta =
      Element(2, 2, "UI", storage) + Element(2, 3, "UI", "1.2.9") + Element(2, 0x10, "UI", "1.2.840.10008.1.2.1");
    return std::string(128, '\0') + "DICM" + Element(2, 0, "UL", word(static_cast<int>(meta.size())) + word(0)) + meta +
           Element(8, 0x16, "UI", storage) + Element(8, 0x18, "UI", "1.2.9") + Element(8, 0x60, "CS", "CT") +
           Element(8, 0x103E, "LO", "Scan " + series) + Element(0x10, 0x10, "PN", "PHANTOM^SECRET") +
           Element(0x20, 0xE, "UI", series) +
           Element(0x20,
                   0x32,
                   "DS",
                   std::to_string(position[0]) + '\\' + std::to_string(position[1]) + '\\' +
                     std::to_string(position[2])) +
           Element(0x20, 0x37, "DS", R"(1\0\0\0\1\0)") + Element(0x28, 2, "US", word(1)) +
           Element(0x28, 4, "CS", "MONOCHROME2") + Element(0x28, 0x10, "US", word(3)) +
           Element(0x28, 0x11, "US", word(4)) + Element(0x28, 0x30, "DS", R"(0.5\0.25)") +
           Element(0x28, 0x100, "US", word(16)) + Element(0x28, 0x101, "US", word(12)) +
           Element(0x28, 0x102, "US", word(11)) + Element(0x28, 0x103, "US", word(0)) +
           Element(0x28, 0x1052, "DS", std::to_string(intercept)) + Element(0x28, 0x1053, "DS", "1") +
           Element(0x7FE0, 0x10, "OW", pixels);
  }
};

/** Writes the slices into a subfolder of a new folder "ct", which also gets a file that is not DICOM. */
void
WriteFolder(const std::vector<CtSlice> & slices)
{
  std::filesystem::remove_all("ct");
  std::filesystem::create_directories("ct/inner");
  WriteBytes("ct/README.txt", "no image");
  for (std::size_t i = 0; i < slices.size(); ++i)
  {
    WriteBytes("ct/inner/IM" + std::to_string(i), slices[i].ToBytes());
  }
}

/** Returns a segmentation of nine voxels in a row. Its two layers both use the value 1, and overlap in one voxel. */
Volume
MakeLayered()
{
  Volume volume({ 9, 1, 1 });
  volume.layers = 2;
  volume.values.resize(18);
  volume.At(0, 0, 0, 0) = volume.At(4, 0, 0, 1) = volume.At(5, 0, 0, 1) = 1;
  volume.At(4, 0, 0, 0) = 2;
  volume.fields["Segmentation_ReferenceImageExtentOffset"] = "10 20 30";
  const std::array names{ "nerve", "left, lung", "tumeur é" };
  for (int i = 0; i < 3; ++i)
  {
    const std::string key = "Segment" + std::to_string(i) + '_';
    volume.fields[key + "ID"] = "id" + std::to_string(i);
    volume.fields[key + "Name"] = names.at(i);
    volume.fields[key + "Layer"] = std::to_string(i / 2);
    volume.fields[key + "LabelValue"] = std::to_string(1 + i % 2);
    volume.fields[key + "Color"] = "0.1 0.2 0." + std::to_string(i);
    volume.fields[key + "Tags"] = "TerminologyEntry:SCT^" + std::to_string(i) + '|';
    volume.fields[key + "Extent"] = "0 8 0 0 0 0";
  }
  return volume;
}

/** Returns the values of one layer of a volume. */
Values
Layer(const Volume & volume, std::size_t layer)
{
  Values values;
  for (std::size_t i = layer; i < volume.values.size(); i += volume.layers)
  {
    values.push_back(volume.values[i]);
  }
  return values;
}
} // namespace

using Dicom = ProgramTest;

TEST_F(Dicom, SlicesAreSortedAndRescaledAndThePatientIsLeftOut)
{
  Volume expected({ 4, 3, 3 });
  expected.grid = { expected.grid.box, { 0.25, 0.5, 2 }, { 5, 6, -2 } };
  expected.At(1, 0, 0) = expected.At(2, 1, 1) = expected.At(3, 2, 2) = 1;
  for (const int intercept : { -1024, -2000 })
  {
    WriteFolder({ { { 5, 6, 2 }, 11 }, { { 5, 6, -2 }, 1, intercept }, { { 5, 6, 0 }, 6 } });
    for (const char * name : { "out.nrrd", "out.nii", "out.mha" })
    {
      EXPECT_EQ(Succeeds({ "convert", "ct/", name, "--threshold", "999:1001" }).err, "");
      EXPECT_TRUE(AreSame(Load(name), expected));
      EXPECT_FALSE(Contains(ReadBytes(name), "SECRET"));
    }
  }
  Fails(1, { "convert", "ct", "out.nrrd" }, { "ct", "--threshold" });
  EXPECT_TRUE(Contains(Succeeds({ "info", "ct/inner/IM0" }).out, "4 x 3 x 3"));
}

TEST_F(Dicom, SeveralSeriesAreListedAndOneIsChosen)
{
  WriteFolder({ { { 0, 0, 0 } }, { { 0, 0, 1 } }, { { 0, 0, 0 }, 0, -1024, "1.2.4" } });
  Fails(1, { "info", "ct" }, { "--series", "1 = CT Scan 1.2.3 (4x3x2", "2 = CT Scan 1.2.4 (4x3x1" });
  Fails(1, { "info", "ct", "--series", "3" }, { "no series 3" });
  EXPECT_TRUE(Contains(Succeeds({ "info", "ct", "--series", "1" }).out, "4 x 3 x 2"));
  EXPECT_TRUE(Contains(Succeeds({ "info", "ct", "--series", "1.2.4" }).out, "4 x 3 x 1"));
}

TEST_F(Dicom, TiltIsNotedAndAMissingSliceIsRefusedButRoundingIsNeither)
{
  WriteFolder({ { { 0, 0, 0 } }, { { 0, 0.5, 2 } }, { { 0, 1, 4 } } });
  EXPECT_TRUE(Contains(Succeeds({ "info", "ct" }).err, "tilt of 14.04"));
  WriteFolder({ { { 0, 0, 0 } }, { { 0, 0, 2 } }, { { 0, 0, 6 } } });
  Fails(1, { "info", "ct" }, { "gaps", "from 2 to 4" });
  WriteFolder({ { { 0, 0, 0 } }, { { 0, 0, 0 }, 1 } });
  Fails(1, { "info", "ct" }, { "--series" });
  WriteFolder({ { { 0, 0, 0 } }, { { 0, 0, 0.63 } }, { { 0, 0, 1.25 } } });
  EXPECT_TRUE(Contains(Succeeds({ "info", "ct" }).out, "0.625"));
}

TEST_F(Dicom, ATruncatedLastSliceIsNamed)
{
  WriteFolder({ { { 0, 0, 0 } }, { { 0, 0, 1 } }, { { 0, 0, 2 } } });
  const std::string whole = ReadBytes("ct/inner/IM2");
  for (std::size_t size = whole.size() - 1; size >= 132; size -= 37)
  {
    SCOPED_TRACE(size);
    WriteBytes("ct/inner/IM2", whole.substr(0, size));
    Fails(1, { "convert", "ct", "out.nrrd", "--threshold", "0" }, { "IM2", "truncated" });
  }
}

class Segments : public ProgramTest
{
protected:
  /** Runs a command on the segmentation of MakeLayered, and returns its output. */
  Volume
  Result(const std::string & command, const std::string & output, const Arguments & options)
  {
    Save(MakeLayered(), "in.seg.nrrd");
    Arguments arguments{ command, "in.seg.nrrd", output };
    arguments.insert(arguments.end(), options.begin(), options.end());
    Succeeds(arguments);
    return Load(output);
  }
};

TEST_F(Segments, LayersGrowApartAndKeepTheirDescriptions)
{
  Volume grown = Result("dilate", "out.seg.nrrd", { "--radius", "1" });
  EXPECT_EQ(Layer(grown, 0), Values({ 1, 1, 0, 2, 2, 2, 0, 0, 0 }));
  EXPECT_EQ(Layer(grown, 1), Values({ 0, 0, 0, 1, 1, 1, 1, 0, 0 }));
  io::Fields expected = MakeLayered().fields;
  expected["Segment0_Extent"] = expected["Segment1_Extent"] = "0 5 0 0 0 0";
  expected["Segment2_Extent"] = "3 6 0 0 0 0";
  for (const auto & [key, value] : expected)
  {
    EXPECT_EQ(grown.fields[key], value) << key;
  }
}

TEST_F(Segments, NamesChooseWhatActs)
{
  const Volume grown =
    Result("dilate", "out.seg.nrrd", { "--radius", "1", "--segment", "tumeur é", "--segment", "Left, Lung" });
  EXPECT_EQ(Layer(grown, 0), Values({ 1, 0, 0, 2, 2, 2, 0, 0, 0 }));
  EXPECT_EQ(Layer(grown, 1), Values({ 0, 0, 0, 1, 1, 1, 1, 0, 0 }));

  Volume one = Result("convert", "out.seg.nrrd", { "--segment", "tumeur é" });
  EXPECT_EQ(one.values, Layer(MakeLayered(), 1));
  EXPECT_EQ(one.fields["Segment0_Name"], "tumeur é");
  EXPECT_EQ(one.fields["Segment0_Layer"], "0");
  EXPECT_EQ(one.fields.count("Segment1_ID"), 0);

  Fails(1, { "convert", "in.seg.nrrd", "out.nii", "--segment", "liver" }, { "liver", "\"nerve\"" });
  Fails(1, { "convert", "in.seg.nrrd", "out.nii", "--label", "1" }, { "nerve", "tumeur", "--segment" });
}

TEST_F(Segments, PaddingMovesTheOriginTheOffsetAndTheExtents)
{
  Volume grown = Result("dilate", "out.seg.nrrd", { "--radius", "2,1,0", "--segment", "nerve", "--pad" });
  EXPECT_EQ(grown.grid.box.size, Index({ 11, 3, 1 }));
  EXPECT_EQ(grown.grid.origin, Vector({ -2, -1, 0 }));
  EXPECT_EQ(grown.fields["Segmentation_ReferenceImageExtentOffset"], "8 19 30");
  EXPECT_EQ(grown.fields["Segment0_Extent"], "0 6 0 2 0 0");
  EXPECT_EQ(grown.fields["Segment2_Extent"], "6 7 1 1 0 0");
  EXPECT_EQ(grown.Count(1), 7 + 2);
}

TEST_F(Segments, MergingLosesNoOtherSegment)
{
  Volume all = Result("convert", "out.seg.nrrd", { "--binary" });
  EXPECT_EQ(all.values, Values({ 1, 0, 0, 0, 1, 1, 0, 0, 0 }));
  EXPECT_EQ(all.fields.count("Segment1_ID"), 0);

  Volume some = Result(
    "dilate", "out.seg.nrrd", { "--radius", "0", "--binary", "--segment", "left, lung", "--segment", "tumeur é" });
  EXPECT_EQ(some.values, Values({ 2, 0, 0, 0, 1, 1, 0, 0, 0 }));
  EXPECT_EQ(some.fields["Segment0_Name"] + some.fields["Segment0_LabelValue"], "nerve2");

  some =
    Result("dilate", "out.seg.nrrd", { "--radius", "0", "--binary", "--segment", "nerve", "--segment", "tumeur é" });
  EXPECT_EQ(Layer(some, 0), Values({ 0, 0, 0, 0, 2, 0, 0, 0, 0 }));
  EXPECT_EQ(Layer(some, 1), all.values);
}

TEST_F(Segments, AFlatFormatTakesThemOnlyIfNoneOverlap)
{
  EXPECT_EQ(Result("convert", "out.mha", { "--segment", "nerve", "--segment", "tumeur é" }).values,
            Values({ 1, 0, 0, 0, 2, 2, 0, 0, 0 }));
  EXPECT_FALSE(Contains(ReadBytes("out.mha"), "Segment"));
  EXPECT_EQ(Result("dilate", "out.nii", { "--binary", "--radius", "1" }).values, Values({ 1, 1, 0, 1, 1, 1, 1, 0, 0 }));
  Fails(1, { "convert", "in.seg.nrrd", "out.nii" }, { "tumeur", "overlaps", ".seg.nrrd" });
}

TEST_F(Segments, BooleansActOnTheChosenSegments)
{
  Save(MakeLayered(), "in.seg.nrrd");
  Save(Volume({ 9, 1, 1 }).Fill({ { 4, 0, 0 }, { 1, 1, 1 } }, 9).Fill({ { 8, 0, 0 }, { 1, 1, 1 } }, 9), "b.nrrd");
  Succeeds({ "subtract", "in.seg.nrrd", "b.nrrd", "out.seg.nrrd" });
  EXPECT_EQ(Load("out.seg.nrrd").CountForeground(), 2);
  Succeeds({ "union", "in.seg.nrrd", "b.nrrd", "out.seg.nrrd", "--segment", "tumeur é" });
  EXPECT_EQ(Layer(Load("out.seg.nrrd"), 1), Values({ 0, 0, 0, 0, 1, 1, 0, 0, 1 }));
  Succeeds({ "intersect", "b.nrrd", "in.seg.nrrd", "out.nrrd" });
  EXPECT_EQ(Load("out.nrrd").Count(9), 1);
}

TEST_F(Segments, APlainImageGetsASegmentForEachLabel)
{
  Save(MakeSample(), "in.nii");
  Succeeds({ "convert", "in.nii", "out.seg.nrrd" });
  Volume result = Load("out.seg.nrrd");
  EXPECT_TRUE(AreSame(result, MakeSample()));
  EXPECT_EQ(result.fields["Segment2_LabelValue"], "3");
  EXPECT_NE(result.fields["Segment2_Color"], result.fields["Segment1_Color"]);
}

TEST_F(Segments, TheOldLayoutIsPlacedAsSlicerPlacesIt)
{
  WriteBytes(
    "old.seg.nrrd",
    "NRRD0004\ntype: uchar\ndimension: 4\nspace dimension: 4\nsizes: 3 1 1 2\n"
    "space directions: (-2,0,0,0) (0,-1,0,0) (0,0,1,0) (0,0,0,1)\nspace origin: (100,50,7,0)\nencoding: ascii\n"
    "Segment0_ID:=a\nSegment1_ID:=b\nSegment1_DefaultColor:=1 0 0\nSegmentation_Extent:=10 12 5 5 1 1\n\n"
    "1 1 0 0 255 255");
  Succeeds({ "convert", "old.seg.nrrd", "out.seg.nrrd" });
  Volume result = Load("out.seg.nrrd");
  EXPECT_EQ(result.values, Values({ 1, 0, 1, 1, 0, 1 }));
  EXPECT_EQ(result.grid.origin, Vector({ -80, -45, 8 }));
  EXPECT_EQ(result.grid.axes, Grid().axes);
  EXPECT_EQ(result.fields["Segment1_Color"], "1 0 0");
  EXPECT_EQ(result.fields["Segmentation_ReferenceImageExtentOffset"], "10 5 1");
  EXPECT_EQ(result.fields.count("Segmentation_Extent"), 0);
}

TEST_F(Segments, AContradictoryFieldIsNamed)
{
  for (const auto & [key, value] : io::Fields{ { "Segment2_Layer", "2" },
                                               { "Segment1_LabelValue", "1" },
                                               { "Segment0_LabelValue", "x" },
                                               { "Segmentation_ReferenceImageExtentOffset", "1 2" } })
  {
    Volume broken = MakeLayered();
    broken.fields[key] = value;
    Save(broken, "in.seg.nrrd");
    Fails(1, { "info", "in.seg.nrrd" }, { "in.seg.nrrd", key });
  }
}

using RealSegments = ProgramDataTest;

TEST_F(RealSegments, SlicersFilesGoThroughUnchanged)
{
  for (const char * name : { "chest.seg.nrrd", "chest_overlapping.seg.nrrd" })
  {
    Succeeds({ "dilate", Data(name), "out.seg.nrrd", "--radius", "0" });
    Volume       result = Load("out.seg.nrrd");
    const Volume original = Load(Data(name));
    EXPECT_TRUE(AreSame(result, original, 1e-9));
    for (const auto & [key, value] : original.fields)
    {
      EXPECT_TRUE(Contains(key, "_Extent") || result.fields[key] == value) << key;
    }
  }
}

TEST_F(RealSegments, TheCroppedBladderGrowsWholeAndStaysInPlace)
{
  const std::string bladder = Data("bladder_legacy4d.seg.nrrd");
  EXPECT_TRUE(Contains(Succeeds({ "dilate", bladder, "cut.seg.nrrd", "--radius", "10" }).err, "--pad"));
  EXPECT_EQ(Succeeds({ "dilate", bladder, "out.seg.nrrd", "--radius", "10", "--pad" }).err, "");
  Volume grown = Load("out.seg.nrrd");
  EXPECT_GT(grown.CountForeground(), Load("cut.seg.nrrd").CountForeground());
  EXPECT_EQ(grown.fields["Segment0_Name"], "Expanded_5_5_5_Bladder");

  // The reference image's first voxel stays where the old header put it.
  std::istringstream offsets(grown.fields["Segmentation_ReferenceImageExtentOffset"]);
  const Vector       reference{ -250, -250, -122.5 };
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    double offset = 0;
    offsets >> offset;
    EXPECT_NEAR(grown.grid.origin[axis] - offset * grown.grid.spacing[axis], reference[axis], 1e-9);
  }
}

} // namespace dexel::test
