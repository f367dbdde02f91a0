#include "Mesh/dexelTopology.h"
#include "dexelGuideChecks.h"
#include "dexelImageFile.h"
#include "dexelMeshFile.h"
#include "dexelMeshShapes.h"
#include "dexelProgramTest.h"

#include <nlohmann/json.hpp>
#include <png.h>

namespace
{
using namespace dexel;
using namespace dexel::test;
using Json = nlohmann::json;

void
Save(const Mesh & mesh, const std::string & path)
{
  io::OutputFile file(path);
  io::WriteMesh(mesh, file);
  file.Commit();
}

double
BallVolume(double radius)
{
  return 4 * HalfTurn / 3 * radius * radius * radius;
}

/** Expects the blue of the result to cover some of each of the three views, but not all. */
void
ExpectThreeViews(const std::string & path)
{
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  ASSERT_NE(png_image_begin_read_from_file(&image, path.c_str()), 0);
  image.format = PNG_FORMAT_RGB;
  std::vector<std::array<png_byte, 3>> pixels(std::size_t{ image.width } * image.height);
  ASSERT_NE(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr), 0);
  Vector shares{};
  for (std::size_t i = 0; i < pixels.size(); ++i)
  {
    shares[3 * (i % image.width) / image.width] += pixels[i][2] > 2 * pixels[i][0] ? 3.0 / pixels.size() : 0;
  }
  for (const double share : shares)
  {
    EXPECT_GT(share, 0.02);
    EXPECT_LT(share, 0.9);
  }
}

class MeshCommand : public ProgramTest
{
protected:
  void
  SetUp() override
  {
    ProgramTest::SetUp();
    Save(MakeSphere({ 0, 0, 0 }, 5), "ball.stl");
    Save(MakeBox({ 0, -8, -8 }, { 8, 8, 8 }), "half.ply");
  }

  /** Runs the command with out.vtp after its inputs, and gives the volume of that watertight result. */
  double
  VolumeAfter(Arguments arguments, const Arguments & options)
  {
    arguments.emplace_back("out.vtp");
    arguments.insert(arguments.end(), options.begin(), options.end());
    Succeeds(arguments);
    const Mesh result = io::ReadMesh("out.vtp");
    EXPECT_EQ(FindFault(result), "");
    return SignedVolume(result);
  }
};

TEST_F(MeshCommand, EveryOperationGivesItsClosedForm)
{
  const auto expect = [&](const Arguments & command, Arguments options, double volume) {
    options.insert(options.end(), { "--spacing", "0.2" });
    EXPECT_NEAR(VolumeAfter(command, options), volume, 0.01 * volume) << command[0];
  };
  expect({ "dilate", "ball.stl" }, { "--radius", "1" }, BallVolume(6));
  expect({ "erode", "ball.stl" }, { "--radius", "1" }, BallVolume(4));
  expect({ "erode", "half.ply" }, { "--margins", "L=2,S=6" }, 6 * 16 * 10);
  expect({ "open", "ball.stl" }, { "--radius", "1" }, BallVolume(5));
  expect({ "close", "ball.stl" }, { "--radius", "1" }, BallVolume(5));
  expect({ "shell", "ball.stl" }, { "--from", "-1", "--to", "0.5" }, BallVolume(5.5) - BallVolume(4));
  expect({ "thicken", "ball.stl" }, { "--radius", "1" }, BallVolume(6) - BallVolume(4));
  expect({ "union", "ball.stl", "half.ply" }, {}, 2048 + BallVolume(5) / 2);
  expect({ "intersect", "ball.stl", "half.ply" }, {}, BallVolume(5) / 2);
  expect({ "subtract", "half.ply", "ball.stl" }, {}, 2048 - BallVolume(5) / 2);
  expect({ "blockout", "ball.stl" }, { "--direction", "-1,2,2" }, 1.25 * BallVolume(5));
}

TEST_F(MeshCommand, PrintsItsDefaultSpacingAndDrawsWithNoDisplay)
{
  const Outcome outcome =
    Succeeds({ "erode", "ball.stl", "out.obj", "--radius", "1", "--preview", "out.png" }, [] { unsetenv("DISPLAY"); });
  EXPECT_EQ(outcome.out.rfind("spacing: 0.", 0), 0U) << outcome.out;
  ExpectThreeViews("out.png");
}

TEST_F(MeshCommand, DrainsAShell)
{
  const double wall = 8 * 16 * 16 - 6 * 14 * 14;
  EXPECT_NEAR(
    VolumeAfter({ "shell", "half.ply" },
                { "--from", "-1", "--to", "0", "--spacing", "0.2", "--drain", "-1,0,0,4", "--drain", "4,0,9,2" }),
    wall - 5 * HalfTurn,
    0.2);
  EXPECT_EQ(Inspect(io::ReadMesh("out.vtp")).pieces, 1);
}

TEST_F(MeshCommand, DecimatesWithinTheTolerance)
{
  VolumeAfter({ "dilate", "ball.stl" }, { "--radius", "1", "--spacing", "0.2", "--decimate", "0.05" });
  const Mesh result = io::ReadMesh("out.vtp");
  EXPECT_LT(result.triangles.size(), 5000U);
  EXPECT_LT(VertexErrors(result, [](const Vector & at) { return Norm(at) - 6; }).back(), 0.06);
}

TEST_F(MeshCommand, GoesToAnImageAndBackWithItsLabels)
{
  Mesh two = Joined(MakeBox({ 0.2, 0.2, 0.2 }, { 4.2, 4.2, 4.2 }), MakeBox({ 8.2, 0.2, 0.2 }, { 10.2, 4.2, 4.2 }));
  two.labels.resize(12, 3);
  two.labels.resize(24, 300);
  Save(two, "two.vtk");
  Succeeds({ "convert", "two.vtk", "two.nrrd", "--spacing", "0.5" });
  Succeeds({ "convert", "two.nrrd", "back.vtp" });
  Succeeds({ "convert", "back.vtp", "back.nii.gz", "--like", "two.nrrd" });
  for (const char * path : { "two.nrrd", "back.nii.gz" })
  {
    const auto found = io::ReadLabels(path, {}).Summarize();
    ASSERT_EQ(found.size(), 2U);
    EXPECT_EQ(std::tuple(found[0].label, found[0].voxels, found[1].label, found[1].voxels),
              std::tuple(3, 512, 300, 256));
  }
  EXPECT_NE(Succeeds({ "convert", "two.nrrd", "two.stl" }).err.find("keeps no labels"), std::string::npos);

  // An offset finer than a voxel, of one label alone.
  const double plain = VolumeAfter({ "convert", "two.nrrd" }, { "--label", "3" });
  const double area = Inspect(io::ReadMesh("out.vtp")).area;
  const double grown =
    VolumeAfter({ "dilate", "two.nrrd" }, { "--label", "3", "--radius", "0.2", "--spacing", "0.05" });
  EXPECT_NEAR((grown - plain) / area, 0.21, 0.02);

  const Arguments grow{ "dilate", "two.vtk", "grown.nrrd", "--radius", "3", "--like", "two.nrrd", "--spacing", "0.5" };
  EXPECT_NE(Succeeds(grow).err.find("cut off"), std::string::npos);
  Succeeds({ "blockout", "two.nrrd", "blocked.nrrd", "--direction", "1,0,0", "--spacing", "0.1" });
  EXPECT_EQ(io::ReadLabels("blocked.nrrd", {}).Summarize().at(0).voxels, 20 * 8 * 8);
}

TEST_F(MeshCommand, AnLShapeSavedInEitherSpaceFillsTheSameVoxels)
{
  Mesh shape = Joined(MakeBox({ 1.2, 2.2, 0.2 }, { 9.2, 4.2, 2.2 }), MakeBox({ 1.2, 2.2, 0.2 }, { 3.2, 8.2, 2.2 }));
  Save(shape, "lps.stl");
  WriteBytes("unmarked.stl", ReadBytes("lps.stl").replace(0, 80, 80, ' '));
  for (Vector & vertex : shape.vertices)
  {
    vertex = { -vertex[0], -vertex[1], vertex[2] };
  }
  Save(shape, "ras.stl");
  WriteBytes("ras.stl", ReadBytes("ras.stl").replace(0, 30, "3D Slicer output. SPACE=RAS   "));

  Succeeds({ "convert", "lps.stl", "labels.nrrd", "--spacing", "1" });
  EXPECT_EQ(io::ReadLabels("labels.nrrd", {}).Summarize().at(0).voxels, 48);
  for (const char * path : { "unmarked.stl", "ras.stl" })
  {
    Succeeds({ "convert", path, "again.nrrd", "--like", "labels.nrrd" });
    EXPECT_EQ(ReadBytes("again.nrrd"), ReadBytes("labels.nrrd")) << path;
  }
}

TEST_F(MeshCommand, InfoTellsWhetherAMeshIsClosed)
{
  const Json box = Json::parse(Succeeds({ "info", "half.ply", "--json" }).out);
  EXPECT_EQ(box["closed"], true);
  EXPECT_EQ(box["volume"], 2048);
  EXPECT_EQ(box["lower"], Json({ 0, -8, -8 }));

  Mesh open = MakeBox({ 0, 0, 0 }, { 1, 1, 1 });
  open.triangles.pop_back();
  Save(open, "open.obj");
  EXPECT_NE(Succeeds({ "info", "open.obj" }).out.find("no, 3 open edges"), std::string::npos);
  EXPECT_EQ(Json::parse(Succeeds({ "info", "open.obj", "--json" }).out)["volume"], nullptr);
}

TEST_F(MeshCommand, AFailureLeavesTheEarlierOutput)
{
  WriteBytes("out.stl", "earlier");
  Fails(1, { "erode", "ball.stl", "out.stl", "--radius", "6", "--spacing", "0.5" }, { "ball.stl", "empty" });
  Fails(1, { "dilate", "ball.stl", "out.stl", "--radius", "1", "--spacing", "1e-6" }, { "use a spacing" });
  Fails(1, { "union", "ball.stl", "absent.vtp", "out.stl" }, { "absent.vtp" });
  const auto fullDisk = [] {
    const rlimit limit{ 4096, 4096 };
    setrlimit(RLIMIT_FSIZE, &limit);
  };
  Fails(1, { "convert", "ball.stl", "out.stl" }, { "out.stl" }, fullDisk);
  Fails(1, { "convert", "ball.stl", "out.vtp" }, { "out.vtp" }, fullDisk);
  EXPECT_EQ(ReadBytes("out.stl"), "earlier");
}

TEST_F(MeshCommand, GuideReportsOnScreenAndInJson)
{
  const std::string plan = R"({"spacing": 0.25, "insertion": [1, 0, 0], "footprint": {"sphere": {"center": [0, 0, 0],
    "radius": 7}}, "sleeves": [{"entry": [0, 0, 0], "direction": [1, 0, 0]}]})";
  WriteBytes("plan.json", plan);
  const Outcome outcome =
    Succeeds({ "guide", "half.ply", "guide.stl", "--plan", "plan.json", "--report", "r.json", "--preview", "g.png" });
  const Json report = Json::parse(ReadBytes("r.json"));
  EXPECT_NEAR(report["smallest_clearance"].get<double>(), 0.3, 1e-3);
  EXPECT_NEAR(report["volume"].get<double>(), SignedVolume(io::ReadMesh("guide.stl")), 0.01);
  EXPECT_EQ(report["pieces"], 1);
  EXPECT_EQ(report["watertight"], true);
  EXPECT_EQ(report["findings"][0]["code"], "unstable");
  EXPECT_EQ(report["warnings"], Json::array({ report["findings"][0]["message"] }));
  EXPECT_NE(outcome.out.find("smallest clearance: 0.300 mm"), std::string::npos) << outcome.out;
  EXPECT_EQ(ReadBytes("g.png").substr(1, 3), "PNG");

  const Arguments again{ "guide", "half.ply", "other.stl", "--plan", "plan.json", "--report", "other.json" };
  WriteBytes("plan.json", std::string(plan).replace(2, 7, "spaceing"));
  Fails(1, again, { "dexel: plan.json: \"spaceing\"" });
  WriteBytes("plan.json", std::string(plan).replace(plan.find("[0, 0, 0]"), 2, "[-90"));
  Fails(1, again, { "plan.json", "\"footprint\" misses" });
}

TEST_F(MeshCommand, AStrictGuideWithAFindingLeavesOnlyItsReport)
{
  Save(MakeBox({ -12, -12, -12 }, { 0, 0, 0 }), "corner.stl");
  Save(MakeBox({ -8, -8, -8 }, { -6, -6, -6 }), "nerve.stl");
  const auto planWith = [](const std::string & depth) {
    return R"({"insertion": [-1, -1, -1], "footprint": {"sphere": {"center": [0, 0, 0], "radius": 8}},
      "keep_out": [{"mesh": "nerve.stl"}], "sleeves": [{"entry": [0, 0, 0], "direction": [-1, -1, -1], "depth": )" +
           depth + "}]}";
  };
  const Arguments strict{ "guide", "corner.stl", "guide.stl", "--plan", "plan.json", "--strict", "--report", "r.html" };
  WriteBytes("plan.json", planWith("9"));
  EXPECT_EQ(Dexel(strict).status, 1);
  EXPECT_FALSE(std::filesystem::exists("guide.stl"));
  EXPECT_PRED2(Says, ReadBytes("r.html"), "near-keep-out");

  WriteBytes("plan.json", planWith("5"));
  EXPECT_PRED2(Says, Succeeds(strict).out, "keep-out at 5.39 mm");
  EXPECT_TRUE(std::filesystem::exists("guide.stl"));
}

TEST_F(MeshCommand, ADecimatedGuideIsReportedAsItIsWritten)
{
  WriteBytes("plan.json", R"({"insertion": [0, 0, -1], "footprint": {"sphere": {"center": [0, 0, 5], "radius": 4}}})");
  const Mesh         ball = io::ReadMesh("ball.stl");
  const MeshDistance toBall(ball);
  for (const auto & [tolerance, warnings] : { std::pair{ "0.01", 1U }, { "0.2", 2U } })
  {
    const double volume =
      VolumeAfter({ "guide", "ball.stl" }, { "--plan", "plan.json", "--report", "r.json", "--decimate", tolerance });
    const Mesh guide = io::ReadMesh("out.vtp");
    double     clearance = 1;
    for (const Triangle & triangle : guide.triangles)
    {
      const auto [a, b, c] = CornersOf(guide, triangle);
      clearance =
        std::min({ clearance, toBall((1.0 / 3) * (a + b + c)), toBall(0.5 * (a + b)), toBall(0.5 * (b + c)) });
    }
    const Json report = Json::parse(ReadBytes("r.json"));
    EXPECT_NEAR(report["smallest_clearance"].get<double>(), clearance, 0.005);
    EXPECT_NEAR(report["volume"].get<double>(), volume, 0.01);
    EXPECT_EQ(report["watertight"], true);
    EXPECT_EQ(report["warnings"].size(), warnings);
  }
}

TEST_F(MeshCommand, AnImageKeepsItsMaskAndBorderOnTheWayToASurface)
{
  // The grid ends at x = 0, where it cuts the ball in half.
  Save(MakeBox({ 1, -8, -8 }, { 8, 8, 8 }), "field.ply");
  Save(MakeBox({ -9, -9, 0 }, { 9, 9, 9 }), "top.ply");
  Succeeds({ "convert", "field.ply", "field.nrrd", "--spacing", "1" });
  Succeeds({ "convert", "ball.stl", "ball.nrrd", "--like", "field.nrrd" });
  Succeeds({ "convert", "top.ply", "top.nrrd", "--like", "field.nrrd" });
  const auto lowerAfter = [&](Arguments options) {
    options.insert(options.end(), { "--radius", "1.5", "--spacing", "0.25" });
    VolumeAfter({ "erode", "ball.nrrd" }, options);
    return Inspect(io::ReadMesh("out.vtp")).lower;
  };
  EXPECT_NEAR(lowerAfter({})[0], 0, 0.01);
  EXPECT_NEAR(lowerAfter({ "--border", "background" })[0], 1.5, 0.01);
  EXPECT_NEAR(lowerAfter({})[2], -3.5, 0.3);
  EXPECT_NEAR(lowerAfter({ "--mask", "top.nrrd" })[2], -5, 0.3);
  EXPECT_NEAR(Inspect(io::ReadMesh("out.vtp")).upper[2], 3.5, 0.3);
}

TEST_F(ProgramDataTest, AGuideSeatsObliquelyOnTheLabelledMandible)
{
  Json plan = Json::parse(ReadBytes(DEXEL_PLANS_DIR "/mandible.json"));
  plan["insertion"] = { -0.15, 0.25, -1 };
  WriteBytes("plan.json", plan.dump());
  const std::string jaw = Data("jaw_cbct_5labels.nii.gz");
  Succeeds({ "guide", jaw, "guide.stl", "--label", "2,4,5", "--plan", "plan.json" });
  Succeeds({ "convert", jaw, "bone.ply", "--label", "2,4,5", "--binary" });
  ExpectGuideSeats(Weld(io::ReadMesh("guide.stl")), io::ReadMesh("bone.ply"), ReadGuidePlan("plan.json"));
}
} // namespace
