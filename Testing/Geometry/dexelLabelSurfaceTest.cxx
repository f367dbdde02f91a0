// The smooth surfaces of label images, and the offsets that are measured from them, held to closed forms.
#include "dexelMeshChecks.h"

#include <random>

namespace dexel::test
{
namespace
{

Labels
Ball(const Grid & grid, double radius)
{
  return Paint(grid, [&](const Vector & p) { return Length(p) <= radius; });
}

/** Labels 3 and 7 either side of x = 0, from the bottom of the image to its top. */
Labels
TwoPillars()
{
  return Paint(CubicGrid(20, 1, -9.5),
               [](const Vector & p) { return std::abs(p[0]) < 7 && std::abs(p[1]) < 6 ? (p[0] < 0 ? 3 : 7) : 0; });
}

TEST(LabelSurface, AnyLabelsGiveASoundSurfaceThatGivesThemBack)
{
  // Noise meets every case of a cell beside every other.
  std::mt19937 random(4);
  for (int trial = 0; trial < 12; ++trial)
  {
    Grid grid{ { { 3, -2, 0 }, { 13, 12, trial % 4 == 0 ? 1 : 14 } }, { 0.5, 0.7, 2 }, { -200, 150, 900 } };
    grid.axes = { { { 0.6, 0.8, 0 }, { -0.8, 0.6, 0 }, { 0, 0, trial % 2 == 0 ? 1.0 : -1.0 } } };
    const Labels labels =
      Paint(grid, [&](const Vector &) { return 300 * static_cast<int>(random() % (2 + trial % 3)); });
    const Mesh surface = ToMesh(labels);
    ASSERT_EQ(FindFault(surface), "");
    const Labels back = ToLabels(surface, grid);
    ASSERT_EQ(PixelsOf(back), PixelsOf(labels));
    EXPECT_EQ(back.GetPixelType(), PixelType::UInt16);
  }
}

TEST(LabelSurface, ABallComesOutSmoothAndNoSmaller)
{
  const Mesh surface = ToMesh(Ball(CubicGrid(30, 1, -14.3), 12));

  // Vertices left halfway between voxels would be up to half a voxel out.
  ExpectSurface(
    surface, [](const Vector & p) { return Length(p) - 12; }, 0.2, 0.25);
  EXPECT_NEAR(Inspect(surface).area / (4 * HalfTurn * 144), 1, 0.01);
  EXPECT_NEAR(SignedVolume(surface) / (4 * HalfTurn * 576), 1, 0.01);
}

TEST(LabelSurface, SmallPartsKeepTheirVolume)
{
  for (const auto & [radius, voxels] : { std::pair{ 0.1, 1 }, { 1.0, 7 }, { 1.5, 19 }, { 2.5, 81 }, { 5.0, 515 } })
  {
    const Labels ball = Ball(CubicGrid(15, 1, -7), radius);
    ASSERT_EQ(ball.Summarize().at(0).voxels, voxels);
    EXPECT_NEAR(SignedVolume(ToMesh(ball)) / voxels, 1, 0.005) << voxels;
  }

  // A speck and a cavity of 19 voxels each, with a large block of their label, on a mirrored grid of long voxels.
  Grid grid{ { { -20, -10, -10 }, { 41, 21, 21 } }, { 1, 1, 3 } };
  grid.axes[1] = { 0, -1, 0 };
  const auto inBall = [](const Vector & p, double x) { return Length({ p[0] - x, p[1], p[2] / 3 }) <= 1.5; };
  const Mesh all = ToMesh(Paint(grid, [&](const Vector & p) { return inBall(p, 15) || (p[0] < 8 && !inBall(p, 0)); }));
  for (const auto & [x, volume] : { std::pair{ 15.0, 57.0 }, { 0.0, -57.0 } })
  {
    Mesh part{ all.vertices, {}, {} };
    std::copy_if(
      all.triangles.begin(), all.triangles.end(), std::back_inserter(part.triangles), [&, x = x](const Triangle & t) {
        return Length(Minus(all.vertices[t[0]], { x, 0, 0 })) < 6.5;
      });
    EXPECT_NEAR(SignedVolume(part), volume, 0.3);
  }
}

TEST(LabelSurface, ThinPartsKeepTheirThickness)
{
  const Grid        grid = CubicGrid(15, 1, -7);
  const MeshSummary plate = Inspect(ToMesh(Paint(grid, [](const Vector & p) { return p[2] == 0 && Length(p) < 6; })));
  EXPECT_GT(plate.upper[2] - plate.lower[2], 0.99);
  EXPECT_NEAR(plate.volume, 109, 15);

  const MeshSummary thread = Inspect(ToMesh(Paint(grid, [](const Vector & p) { return p[0] == p[1] && p[2] == 0; })));
  EXPECT_EQ(thread.pieces, 1);
  EXPECT_GT(thread.upper[2] - thread.lower[2], 0.99);
}

TEST(LabelSurface, OffsetsAreFinerThanAVoxel)
{
  Grid grid{ { { -10, -10, -5 }, { 21, 21, 11 } }, { 1, 1, 2 }, { 0.2, 0.1, 0.3 } };
  grid.axes = { { { 0, 0.6, 0.8 }, { 1, 0, 0 }, { 0, -0.8, 0.6 } } };
  const Labels       ball = Ball(grid, 7);
  const Mesh         surface = ToMesh(ball);
  const MeshDistance distance(surface);
  for (const double offset : { 0.3, -0.3 })
  {
    const Mesh result = ApplyToSurface(ball, ByOffset(offset), 0.25);
    ExpectSurface(
      result, [&](const Vector & p) { return distance(p) - 0.3; }, 0.025, 0.1, 3);
    EXPECT_EQ(SignedVolume(result) > SignedVolume(surface), offset > 0);
  }
  EXPECT_EQ(DefaultSpacing(ball, ByOffset(0.3)), 0.05);
}

TEST(LabelSurface, LabelsActAloneUnlessMerged)
{
  Morphology morphology = ByOffset(-1);
  const auto labelsOf = [&] {
    const Mesh result = ApplyToSurface(TwoPillars(), morphology, 0.5);
    EXPECT_EQ(FindFault(result), "");
    std::vector<Label> present = result.labels;
    present.erase(std::unique(present.begin(), present.end()), present.end());
    EXPECT_EQ(Inspect(result).pieces, static_cast<std::int64_t>(present.size()));
    return present;
  };
  EXPECT_EQ(labelsOf(), (std::vector<Label>{ 3, 7 }));
  morphology.shape = Shape::Ball(0);
  EXPECT_EQ(labelsOf(), (std::vector<Label>{ 3, 7 }));
  morphology.binary = true;
  EXPECT_EQ(labelsOf(), std::vector<Label>{ 1 });
  morphology.binary = false;
  morphology.labels = { 7 };
  EXPECT_EQ(labelsOf(), std::vector<Label>{ 7 });
  morphology.labels = { 5 };
  EXPECT_REFUSAL(labelsOf(), "empty");
}

TEST(LabelSurface, AWallTooThinForTheRaysGetsOneNote)
{
  const auto notesAt = [](double wall) {
    std::vector<std::string> notes;
    const Context            context{ 0, {}, [&](const std::string & note) { notes.push_back(note); } };
    EXPECT_FALSE(ApplyToSurface(TwoPillars(), ShellOf(0, wall), 0.5, context).triangles.empty());
    return notes;
  };
  const std::vector<std::string> notes = notesAt(0.2);
  ASSERT_EQ(notes.size(), 1U);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "too thin", notes[0]);
  EXPECT_TRUE(notesAt(1.5).empty());
}

TEST(LabelSurface, AnatomyDoesNotShrinkFromTheBorderUnlessAsked)
{
  Morphology morphology = ByOffset(-2);
  morphology.binary = true;
  const auto top = [&] { return Inspect(ApplyToSurface(TwoPillars(), morphology, 0.5)).upper; };
  EXPECT_NEAR(top()[2], 10, 0.01);
  EXPECT_NEAR(top()[1], 4, 0.3);
  morphology.operation = Operation::Open;
  EXPECT_NEAR(top()[2], 10, 0.01);
  morphology.operation = Operation::Erode;
  morphology.border = Border::Background;
  EXPECT_NEAR(top()[2], 8, 0.01);
}

TEST(LabelSurface, AMaskConfinesTheChange)
{
  const Grid grid = CubicGrid(24, 1, -11.5);
  Morphology morphology = ByOffset(2);
  morphology.mask = Paint(grid, [](const Vector & p) { return p[0] > 0; });
  const MeshSummary result = Inspect(ApplyToSurface(Ball(grid, 7), morphology, 0.5));
  EXPECT_NEAR(result.upper[0], 9, 0.25);
  EXPECT_NEAR(result.lower[0], -7, 0.25);
}

TEST(LabelSurface, AMeshGetsAGridWithBackgroundAllRound)
{
  const Labels labels = ToLabels(MakeBox({ 1, 2, 3 }, { 5, 4, 4 }), 0.5);
  EXPECT_EQ(labels.GetGrid().box, (Box{ {}, { 10, 6, 4 } }));
  EXPECT_EQ(labels.GetGrid().origin, (Vector{ 0.75, 1.75, 2.75 }));
  EXPECT_EQ(labels.Summarize().at(0).bounds, (Box{ { 1, 1, 1 }, { 8, 4, 2 } }));
  EXPECT_EQ(labels.GetPixelType(), PixelType::UInt8);
}

} // namespace
} // namespace dexel::test
