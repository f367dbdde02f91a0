// Each command and option, from file to file. The rules themselves are tested in Core.
#include "dexelCommands.h"
#include "dexelVolume.h"

#include <nlohmann/json.hpp>
#include <png.h>

namespace dexel::test
{

class ImageCommand : public ProgramTest
{
protected:
  /** Runs `command in.nrrd out.nrrd options`. */
  Volume
  Result(const Volume & input, const std::string & command, const Arguments & options)
  {
    Save(input, "in.nrrd");
    Arguments arguments{ command, "in.nrrd", "out.nrrd" };
    arguments.insert(arguments.end(), options.begin(), options.end());
    m_Last = Succeeds(arguments);
    return Load("out.nrrd");
  }

  static Volume
  Row(const std::vector<double> & values)
  {
    Volume row({ static_cast<std::int64_t>(values.size()), 1, 1 });
    row.values = values;
    return row;
  }

  static Volume
  Point()
  {
    return Volume({ 15, 15, 15 }).Fill({ { 7, 7, 7 }, { 1, 1, 1 } }, 1);
  }

  Outcome m_Last;
};

using Values = std::vector<double>;

TEST_F(ImageCommand, DilationEqualsBruteForceByEveryMethodAndThreadCount)
{
  const Volume expected = Dilated(MakeSample(), 2.5);
  EXPECT_TRUE(AreSame(Result(MakeSample(), "dilate", { "--radius", "2.5" }), expected));
  EXPECT_EQ(m_Last.out, "out.nrrd: " + std::to_string(expected.CountForeground()) + " foreground voxels\n");
  const std::string bytes = ReadBytes("out.nrrd");
  for (const Arguments & more :
       std::vector<Arguments>{ { "--threads", "1" }, { "--threads", "16" }, { "--method", "power-diagram" } })
  {
    Result(MakeSample(), "dilate", { "--radius=2.5mm", more[0], more[1], "--quiet" });
    EXPECT_EQ(ReadBytes("out.nrrd"), bytes);
    EXPECT_EQ(m_Last.out + m_Last.err, "");
  }
}

TEST_F(ImageCommand, EachOperationIsTheOneNamed)
{
  const Volume row = Row({ 0, 0, 1, 1, 1, 0, 1, 0, 0, 0 });
  EXPECT_EQ(Result(row, "dilate", { "--radius", "1" }).values, Values({ 0, 1, 1, 1, 1, 1, 1, 1, 0, 0 }));
  EXPECT_EQ(Result(row, "erode", { "--radius", "1" }).values, Values({ 0, 0, 0, 1, 0, 0, 0, 0, 0, 0 }));
  EXPECT_EQ(Result(row, "open", { "--radius", "1" }).values, Values({ 0, 0, 1, 1, 1, 0, 0, 0, 0, 0 }));
  EXPECT_EQ(Result(row, "close", { "--radius", "1,0,0" }).values, Values({ 0, 0, 1, 1, 1, 1, 1, 0, 0, 0 }));
  EXPECT_EQ(Result(row, "shell", { "--from", "-1", "--to", "1" }).values, Values({ 0, 1, 1, 0, 1, 1, 1, 1, 0, 0 }));
  EXPECT_EQ(Result(row, "shell", { "--from", "-1", "--to", "-.5" }).values, Values({ 0, 0, 1, 0, 1, 0, 1, 0, 0, 0 }));
}

TEST_F(ImageCommand, ShapesAreMillimetres)
{
  EXPECT_EQ(Result(Point(), "dilate", { "--radius", "1,2,3" }).Count(1), 21);
  Volume thick = Point();
  thick.grid.spacing = { 0.5, 0.5, 4 };
  EXPECT_EQ(Result(thick, "dilate", { "--radius", "3" }).Count(1), 113);

  Volume flat = Volume({ 9, 9, 1 }).Fill({ { 4, 4, 0 }, { 1, 1, 1 } }, 1);
  flat.grid.dimension = 2;
  EXPECT_EQ(Result(flat, "dilate", { "--radius", "2" }).Count(1), 13);

  Volume fine = Point();
  fine.grid.spacing = { 0.1, 0.1, 0.1 };
  Save(fine, "fine.nii");
  EXPECT_TRUE(Contains(Succeeds({ "dilate", "fine.nii", "out.nii", "--radius", "0.3" }).out, " 123 "));
}

TEST_F(ImageCommand, MarginsFollowThePatient)
{
  Volume point = Point();
  point.grid.axes = { { { 0, 0, 1 }, { -1, 0, 0 }, { 0, -1, 0 } } };
  const std::vector<std::pair<std::string, Box>> sides{
    { "L=3", { { 7, 4, 7 }, { 1, 4, 1 } } }, { "R=3", { { 7, 7, 7 }, { 1, 4, 1 } } },
    { "A=3", { { 7, 7, 7 }, { 1, 1, 4 } } }, { "p=3", { { 7, 7, 4 }, { 1, 1, 4 } } },
    { "S=3", { { 7, 7, 7 }, { 4, 1, 1 } } }, { "I=3, L=0", { { 4, 7, 7 }, { 4, 1, 1 } } }
  };
  for (const auto & [margins, box] : sides)
  {
    EXPECT_TRUE(AreSame(Result(point, "dilate", { "--margins", margins }), Volume(point).Fill(box, 1))) << margins;
  }
  Result(MakeSample(), "dilate", { "--margins", "L=1" });
  EXPECT_TRUE(Contains(m_Last.err, "36.")) << m_Last.err;
}

TEST_F(ImageCommand, LabelOptionsChooseWhatActs)
{
  const Volume row = Row({ 2, 0, 0, 3, 4, 0, 0 });
  EXPECT_EQ(Result(row, "dilate", { "--radius", "1", "--label", "3" }).values, Values({ 2, 0, 3, 3, 4, 0, 0 }));
  EXPECT_EQ(Result(row, "dilate", { "--radius", "1", "--label", "3", "--overwrite" }).values,
            Values({ 2, 0, 3, 3, 3, 0, 0 }));
  EXPECT_EQ(Result(row, "dilate", { "--radius", "1", "--label", "3,4", "--binary" }).values,
            Values({ 2, 0, 1, 1, 1, 1, 0 }));
  EXPECT_EQ(Result(row, "convert", { "--label", "2", "--label", "4" }).values, Values({ 2, 0, 0, 0, 4, 0, 0 }));
  EXPECT_EQ(Result(row, "convert", { "--label", "3,9", "--binary" }).values, Values({ 0, 0, 0, 1, 0, 0, 0 }));
  EXPECT_TRUE(Contains(m_Last.err, "no label 9"));
  Fails(1, { "dilate", "in.nrrd", "new.nrrd", "--radius", "1", "--label", "9" }, { "in.nrrd", "no label 9" });
  Fails(1, { "dilate", "in.nrrd", "new.nrrd", "--radius", "1", "--segment", "ribs" }, { "in.nrrd", "--label" });
}

TEST_F(ImageCommand, BorderAndMaskConfineErosion)
{
  const Volume full({ 9, 9, 9 }, 1);
  EXPECT_EQ(Result(full, "erode", { "--radius", "2" }).Count(1), 729);
  EXPECT_EQ(Result(full, "erode", { "--radius", "2", "--border", "background" }).Count(1), 125);
  Save(Volume({ 9, 9, 9 }).Fill({ { 0, 0, 0 }, { 9, 9, 4 } }, 7), "mask.nii.gz");
  EXPECT_EQ(Result(full, "erode", { "--radius", "2", "--border", "background", "--mask", "mask.nii.gz" }).Count(1),
            5 * 81 + 2 * 25);
  Result(full, "erode", { "--radius", "9", "--border", "background" });
  EXPECT_TRUE(Contains(m_Last.err, "empty"));
}

TEST_F(ImageCommand, PaddingKeepsWhatWouldBeCutInEveryFormat)
{
  Volume corner = MakeSample({ 6, 6, 6 });
  corner.Fill(corner.grid.box, 0).At(0, 5, 0) = 1;
  Result(corner, "dilate", { "--radius", "1.5" });
  EXPECT_TRUE(Contains(m_Last.err, "--pad"));

  Volume expected({ 9, 8, 7 });
  expected.grid.spacing = corner.grid.spacing;
  expected.grid.axes = corner.grid.axes;
  expected.grid.origin = { -12.5 - 1.5 * 0.6 + 1.25 * 0.8, 30.25 - 1.5 * 0.8 - 1.25 * 0.6, 7 };
  expected.At(3, 5, 1) = 1;
  for (const std::string input : { "in.nrrd", "in.nii" })
  {
    Save(corner, input);
    for (const char * output : { "out.nrrd", "out.nii.gz", "out.mha" })
    {
      EXPECT_EQ(Succeeds({ "dilate", input, output, "--radius", "1.5", "--pad" }).err, "");
      EXPECT_TRUE(AreSame(Load(output), Dilated(expected, 1.5))) << input << output;
    }
  }
}

TEST_F(ImageCommand, GreyValuesNeedAThreshold)
{
  Volume grey = Row({ -1000, -500, 0, 299.5, 300, 2000 });
  grey.type = PixelType::Float32;
  EXPECT_EQ(Result(grey, "convert", { "--threshold", "300" }).values, Values({ 0, 0, 0, 0, 1, 1 }));
  EXPECT_EQ(Result(grey, "convert", { "--threshold", "-500:299.5" }).values, Values({ 0, 1, 1, 1, 0, 0 }));
  EXPECT_EQ(Result(grey, "dilate", { "--threshold", ":-600", "--radius", "1" }).values, Values({ 1, 1, 0, 0, 0, 0 }));
  EXPECT_EQ(Load("out.nrrd").type, PixelType::UInt8);
  EXPECT_EQ(nlohmann::json::parse(Succeeds({ "info", "in.nrrd", "--json" }).out)["grey_range"],
            Values({ -1000, 2000 }));
  Succeeds({ "subtract", "in.nrrd", "in.nrrd", "out.nrrd", "--threshold", "0" });
  EXPECT_EQ(Load("out.nrrd").CountForeground(), 0);
  for (const double value : { -3.0, 0.5, HUGE_VAL })
  {
    grey.Fill(grey.grid.box, 1).At(2, 0, 0) = value;
    Save(grey, "in.nrrd");
    Fails(1, { "dilate", "in.nrrd", "new.nrrd", "--radius", "1" }, { "in.nrrd", "--threshold" });
  }
}

TEST_F(ImageCommand, BooleansKeepTheLabelsOfA)
{
  Save(Row({ 0, 2, 2, 3, 3, 0, 0 }), "a.nrrd");
  Save(Row({ 0, 0, 5, 5, 0, 5, 6 }), "b.mha");
  const auto result = [&](Arguments arguments) {
    arguments.insert(arguments.begin() + 1, { "a.nrrd", "b.mha", "out.nrrd" });
    Succeeds(arguments);
    return Load("out.nrrd").values;
  };
  EXPECT_EQ(result({ "union" }), Values({ 0, 2, 2, 3, 3, 5, 6 }));
  EXPECT_EQ(result({ "intersect" }), Values({ 0, 0, 2, 3, 0, 0, 0 }));
  EXPECT_EQ(result({ "subtract" }), Values({ 0, 2, 0, 0, 3, 0, 0 }));
  EXPECT_EQ(result({ "union", "--binary" }), Values({ 0, 1, 1, 1, 1, 1, 1 }));
  EXPECT_EQ(result({ "union", "--label", "6" }), Values({ 0, 2, 2, 3, 3, 0, 6 }));
  EXPECT_EQ(result({ "subtract", "--label", "3" }), Values({ 0, 2, 2, 0, 3, 0, 0 }));
  Fails(1, { "union", "a.nrrd", "b.mha", "out.nrrd", "--label", "3" }, { "b.mha", "no label 3" });

  Volume other = Row({ 0, 0, 0, 0, 0, 0, 300 });
  other.type = PixelType::UInt16;
  Save(other, "b.mha");
  Fails(1, { "union", "a.nrrd", "b.mha", "out.nrrd" }, { "300", "does not fit" });
  other.grid.origin[0] = 3.5;
  Save(other, "b.mha");
  Fails(1, { "union", "a.nrrd", "b.mha", "out.nrrd" }, { "a.nrrd", "b.mha", "origin" });
  other = Point();
  other.grid.spacing = { 2, 1, 1 };
  Save(other, "b.mha");
  Fails(1, { "erode", "a.nrrd", "out.nrrd", "--radius", "1", "--mask", "b.mha" }, { "b.mha", "spacing" });
}

TEST_F(ImageCommand, ChunksGiveWhatTheWholeDoes)
{
  // Slices large enough to be read one at a time.
  Volume wide = MakeSample({ 260, 256, 24 }, 4);
  wide.type = PixelType::Int64;
  wide.Fill({ { 0, 0, 0 }, { 9, 9, 2 } }, 2).Fill({ { 99, 0, 22 }, { 9, 9, 2 } }, 3);
  Save(wide, "in.nrrd");
  Save(MakeSample({ 260, 256, 24 }, 5), "other.nrrd");
  const std::vector<Arguments> commands{
    { "dilate", "--radius", "3", "--pad" },
    { "dilate", "--margins", "R=4,P=4,S=1", "--label", "2", "--overwrite" },
    { "dilate", "--radius", "2.6", "--binary", "--mask", "other.nrrd" },
    { "erode", "--radius", "2.6", "--border", "background" },
    // With --measure, the summary gives the margin that was reached.
    { "dilate", "--radius", "2.6", "--label", "3", "--measure", "voxels" },
    { "erode", "--radius", "1.3", "--binary", "--measure", "voxels" },
    { "open", "--radius", "2.6" },
    { "close", "--radius", "2.6" },
    { "shell", "--from", "-1.3", "--to", "2.6", "--pad" },
    { "subtract" },
  };
  for (Arguments arguments : commands)
  {
    SCOPED_TRACE(::testing::PrintToString(arguments));
    arguments.insert(arguments.begin() + 1, { "in.nrrd", "out.nii" });
    if (arguments[0] == "subtract")
    {
      arguments.insert(arguments.begin() + 2, "other.nrrd");
    }
    const Outcome     whole = Succeeds(arguments);
    const std::string expected = ReadBytes("out.nii");

    cli::Options options = cli::ParseArguments(arguments, std::cout).value_or(cli::Options());
    options.memory = 0;
    io::OutputFile file("out.nii");
    bool           cut = false;
    const Context  context{ 0, {}, [&](const std::string & note) { cut = cut || Contains(note, "\"pad\""); } };
    EXPECT_EQ(FormatAsText(RunImageCommand(options, { &file }, context)), whole.out);
    file.Commit();
    EXPECT_TRUE(ReadBytes("out.nii") == expected);
    EXPECT_EQ(cut, Contains(whole.err, "--pad"));
  }
}

TEST_F(ImageCommand, InfoCountsEachLabel)
{
  const Volume sample = MakeSample();
  Save(sample, "in.nrrd");
  const auto json = nlohmann::json::parse(Succeeds({ "info", "in.nrrd", "--json" }).out);
  EXPECT_EQ(json["size"], sample.grid.box.size);
  EXPECT_EQ(json["origin"], sample.grid.origin);
  EXPECT_EQ(json["pixel_type"], "uint8");
  ASSERT_EQ(json["labels"].size(), 3);
  for (const auto & label : json["labels"])
  {
    EXPECT_EQ(label["voxels"], sample.Count(label["label"]));
    EXPECT_NEAR(label["volume"], sample.Count(label["label"]) * 0.5 * 0.75 * 1.25, 1e-9);
  }
  EXPECT_TRUE(Contains(Succeeds({ "info", "in.nrrd", "--quiet" }).out, "23 x 17 x 11"));
}

TEST_F(ImageCommand, ThePreviewShowsTheChangeInTrueProportions)
{
  // A cube of 12 mm far from the middle, on thick slices, grows by 3 mm.
  Volume cube = Volume({ 90, 90, 40 }).Fill({ { 8, 60, 3 }, { 12, 12, 4 } }, 1);
  cube.grid.spacing = { 1, 1, 3 };
  Result(cube, "dilate", { "--radius", "3", "--preview", "p.png" });

  png_image image = {};
  image.version = PNG_IMAGE_VERSION;
  ASSERT_NE(png_image_begin_read_from_file(&image, "p.png"), 0);
  image.format = PNG_FORMAT_RGB;
  std::vector<std::array<std::uint8_t, 3>> pixels(std::size_t{ image.width } * image.height);
  ASSERT_NE(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr), 0);

  std::array<Box, 3> added;
  for (std::int64_t y = image.height * 0.54; y < image.height; ++y)
  {
    for (std::int64_t x = 0; x < image.width; ++x)
    {
      Box &        box = added.at(3 * x / image.width);
      const auto & pixel = pixels[y * image.width + x];
      box = pixel[0] > 240 && pixel[2] < 60 ? Enclose(box, { { x, y, 0 }, { 1, 1, 1 } }) : box;
    }
  }
  for (const Box & box : added)
  {
    EXPECT_GT(box.size[0], 200);
    EXPECT_NEAR(box.size[0], box.size[1], 2);
  }
}

TEST_F(ImageCommand, ATerminalGetsAProgressBarForLongWork)
{
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0)
  {
    GTEST_SKIP() << "this machine has no pseudo-terminals";
  }
  const int         screen = open(ptsname(terminal), O_RDWR | O_NOCTTY);
  const std::string header =
    "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 1024 1024 65536\nspacings: 1 1 1\nencoding: raw\n\n";
  WriteBytes("long.nrrd", header);
  std::filesystem::resize_file("long.nrrd", header.size() + (std::uintmax_t{ 1 } << 36));

  const pid_t child = Start({ "convert", "long.nrrd", "out.nrrd" }, [&] { dup2(screen, STDERR_FILENO); });
  std::string shown;
  for (int wait = 0; wait < 3000 && !Contains(shown, "%"); ++wait)
  {
    char letter = 0;
    shown += read(terminal, &letter, 1) == 1 ? letter : static_cast<char>(usleep(10000));
  }
  kill(child, SIGKILL);
  Wait(child);
  close(screen);
  close(terminal);
  EXPECT_TRUE(Contains(shown, "...] "));
}

using RealImages = ProgramDataTest;

TEST_F(RealImages, TheJawGrowsToTheKnownCount)
{
  Succeeds(
    { "dilate", Data("jaw_cbct_5labels.nii.gz"), "out.nrrd", "--binary", "--radius", "5", "--preview", "out.png" });
  const Volume grown = Load("out.nrrd");
  EXPECT_EQ(grown.Count(1), 7228600);
  EXPECT_EQ(grown.CountForeground(), 7228600);
  EXPECT_EQ(grown.type, PixelType::Int16);
  EXPECT_GT(std::filesystem::file_size("out.png"), 10000);
}

TEST_F(RealImages, EachGoesThroughWithItsGeometry)
{
  for (const char * name : { "jaw_cbct_5labels.nii.gz",
                             "abdomen_95labels.nrrd",
                             "headneck_oars_aniso.nrrd",
                             "totalseg_abdomen_512.nii.gz",
                             "spine_oblique.nii.gz",
                             "trabecular_microct.nrrd",
                             "chest.seg.nrrd" })
  {
    // Through every format in turn.
    Succeeds({ "dilate", Data(name), "1.mha", "--radius", "0" });
    Succeeds({ "convert", "1.mha", "2.tif" });
    Succeeds({ "convert", "2.tif", "3.nrrd" });
    Succeeds({ "convert", "3.nrrd", "4.nii.gz" });
    std::string readable = Data(name);
    if (Contains(name, "spine"))
    {
      // ITK 5.2 refuses its sform, but reads the same geometry from its qform once that is switched on.
      std::string bytes = Gunzip(readable);
      Poke(bytes, 252, short{ 1 });
      WriteBytes(readable = "spine.nii", bytes);
      Succeeds({ "convert", Data(name), "direct.nii.gz" });
      EXPECT_TRUE(AreSame(Load("direct.nii.gz"), Load(readable)));
    }
    const Volume original = Load(readable);
    const Volume result = Load("4.nii.gz");
    EXPECT_TRUE(AreSame(result, original)) << name;
    EXPECT_EQ(result.type, original.type) << name;
  }
}

TEST_F(RealImages, GreyScansAreThresholdedInHounsfieldUnits)
{
  for (const std::string name : { "ct_abdomen_3mm.nii.gz", "dicom_head_phantom" })
  {
    Fails(1, { "dilate", Data(name), "out.nrrd", "--radius", "1" }, { name, "--threshold" });
    Succeeds({ "convert", Data(name), "out.nrrd", "--threshold", "300" });
    Volume expected = Contains(name, ".nii") ? Load(Data(name)) : LoadSeries(Data(name));
    std::transform(
      expected.values.begin(), expected.values.end(), expected.values.begin(), [](double hu) { return hu >= 300; });
    EXPECT_TRUE(AreSame(Load("out.nrrd"), expected)) << name;
    EXPECT_GT(expected.CountForeground(), 1000);
  }
}

TEST_F(RealImages, TotalSegmentatorsLabelNamesAreKept)
{
  const std::string input = Data("totalseg_abdomen_512.nii.gz");
  Succeeds({ "erode", input, "out.nii.gz", "--radius", "2" });
  EXPECT_TRUE(Gunzip("out.nii.gz").substr(0, 13168) == Gunzip(input).substr(0, 13168));
}

} // namespace dexel::test
