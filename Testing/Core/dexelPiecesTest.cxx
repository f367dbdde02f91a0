// Holds the numbering of pieces, and their choice by seed or border, to a flood from voxel to voxel.

#include "Pieces/dexelNumbering.h"
#include "Pieces/dexelPieceContact.h"
#include "dexelForSeeds.h"
#include "dexelPiecesOracle.h"

using namespace dexel;
using namespace dexel::detail;
using oracle::ForSeeds;
using oracle::Random;
using oracle::Same;
using oracle::ToLabels;
using oracle::ToVolume;
using oracle::Volume;

namespace
{
/** A random image, and its pieces. */
struct Case
{
  Grid                            grid;
  Volume                          input;
  Connectivity                    connectivity;
  std::vector<std::vector<Index>> pieces;

  explicit Case(Random & random)
    : grid(random.MakeGrid(3000))
    , input(random.MakeVolume(grid.box, random.Between(1, 3)))
    , connectivity(random.Pick({ Connectivity::Face, Connectivity::Edge, Connectivity::Corner }))
  {
    for (Label & value : input.values)
    {
      value *= 7;
    }
    pieces = oracle::ListPieces(input, oracle::StepsOf(connectivity));
  }

  /** Returns the image with only the pieces for which stays(piece) is true. */
  template <typename TStays>
  [[nodiscard]] Volume
  Keep(const TStays & stays) const
  {
    Volume kept(grid.box);
    for (const std::vector<Index> & piece : pieces)
    {
      const Label label = stays(piece) ? input.Get(piece[0]) : 0;
      for (const Index & at : piece)
      {
        kept.values[kept.Place(at)] = label;
      }
    }
    return kept;
  }
};
} // namespace

TEST(Pieces, AreNumberedBySizeAndMeasured)
{
  ForSeeds(300, [](Random & random) {
    Case example(random);
    example.grid.origin = { 3, -40, 7.5 };
    std::swap(example.grid.axes[0], example.grid.axes[1]);
    auto & pieces = example.pieces;
    std::stable_sort(pieces.begin(), pieces.end(), [](const auto & a, const auto & b) { return a.size() > b.size(); });

    const NumberedPieces got = NumberPieces(ToLabels(example.input, example.grid), example.connectivity);
    const auto           measured = MeasureLabels(got.pieces);
    ASSERT_EQ(got.sources.size(), pieces.size());
    ASSERT_EQ(measured.size(), pieces.size());
    EXPECT_EQ(got.pieces.GetPixelType(), pieces.size() > 255 ? PixelType::UInt16 : PixelType::UInt8);

    const Vector & spacing = example.grid.spacing;
    const double   voxelVolume = spacing[0] * spacing[1] * (example.grid.dimension == 3 ? spacing[2] : 1);
    Volume         expected(example.grid.box);
    for (std::size_t i = 0; i < pieces.size(); ++i)
    {
      const auto count = static_cast<double>(pieces[i].size());
      Vector     centroid = example.grid.origin;
      for (const Index & at : pieces[i])
      {
        expected.values[expected.Place(at)] = static_cast<Label>(i) + 1;
        centroid[0] += static_cast<double>(at[1]) * spacing[1] / count;
        centroid[1] += static_cast<double>(at[0]) * spacing[0] / count;
        centroid[2] += static_cast<double>(at[2]) * spacing[2] / count;
      }
      EXPECT_EQ(got.sources[i], example.input.Get(pieces[i][0]));
      EXPECT_NEAR(measured[i].volume, count * voxelVolume, 1e-9);
      for (int axis = 0; axis < 3; ++axis)
      {
        EXPECT_NEAR(measured[i].centroid[axis], centroid[axis], 1e-9);
      }
    }
    EXPECT_TRUE(Same(ToVolume(got.pieces), expected));
  });
}

TEST(Pieces, OfEqualSizeAreNumberedInTheGivenOrder)
{
  const Volume input = Volume::From({ {}, { 3, 3, 1 } }, [](const Index & at) { return at[0] + at[1] == 2; });
  EXPECT_EQ(ToVolume(NumberPieces(ToLabels(input), Connectivity::Face, { 0, 1, 2 }).pieces).Get({ 2, 0, 0 }), 1);
  EXPECT_EQ(ToVolume(NumberPieces(ToLabels(input), Connectivity::Face, { 2, 1, 0 }).pieces).Get({ 2, 0, 0 }), 3);
}

TEST(Pieces, AreKeptByTheirSeeds)
{
  ForSeeds(300, [](Random & random) {
    const Case   example(random);
    const Volume seeds = random.MakeVolume(example.grid.box, 2);
    const auto   isSeeded = [&](const std::vector<Index> & piece) {
      return std::any_of(piece.begin(), piece.end(), [&](const Index & at) { return seeds.Get(at) != 0; });
    };
    const Labels got =
      KeepSeededPieces(ToLabels(example.input, example.grid), ToLabels(seeds, example.grid), example.connectivity);
    EXPECT_TRUE(Same(ToVolume(got), example.Keep(isSeeded)));
  });
}

TEST(Pieces, AreDroppedAtTheBorder)
{
  ForSeeds(300, [](Random & random) {
    const Case   example(random);
    const auto   axes = example.grid.dimension == 3 ? std::vector{ 0, 1, 2 } : std::vector{ 0, 1 };
    const auto   isInside = [&](const auto & piece) { return !oracle::TouchesBorder(piece, example.grid.box, axes); };
    const Labels got = DropBorderPieces(ToLabels(example.input, example.grid), example.connectivity);
    EXPECT_TRUE(Same(ToVolume(got), example.Keep(isInside)));
  });
}

TEST(Pieces, AreKeptByTheirSize)
{
  ForSeeds(300, [](Random & random) {
    Case example(random);
    example.grid.spacing = { 1, 1, 1 };
    const Islands islands{ random.Between(0, 3), static_cast<double>(random.Between(0, 4)), example.connectivity };

    // The pieces are listed in index order, so of two equal ones the lower address comes first.
    const auto isLarge = [&](const std::vector<Index> & piece) {
      const auto beats = [&](const std::vector<Index> & other) {
        return example.input.Get(other[0]) == example.input.Get(piece[0]) &&
               (other.size() > piece.size() || (other.size() == piece.size() && &other < &piece));
      };
      return static_cast<double>(piece.size()) >= islands.minVolume &&
             (islands.largest == 0 ||
              std::count_if(example.pieces.begin(), example.pieces.end(), beats) < islands.largest);
    };
    EXPECT_TRUE(Same(ToVolume(RemoveIslands(ToLabels(example.input, example.grid), islands)), example.Keep(isLarge)));
  });
}
