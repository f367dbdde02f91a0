// Operations, closed forms and expectations that the tests of Geometry share.
#ifndef dexelMeshChecks_h
#define dexelMeshChecks_h

#include "dexelMeshOracle.h"
#include "dexelMeshShapes.h"
#include "dexelSurfaces.h"

#include <gtest/gtest.h>

namespace dexel::test
{

inline Morphology
ByBall(Operation operation, double radius)
{
  Morphology morphology;
  morphology.operation = operation;
  morphology.shape = Shape::Ball(radius);
  return morphology;
}

/** Returns a dilation for a positive offset, and an erosion for a negative one. */
inline Morphology
ByOffset(double offset)
{
  return ByBall(offset < 0 ? Operation::Erode : Operation::Dilate, std::abs(offset));
}

inline Morphology
ShellOf(double from, double to)
{
  Morphology morphology = ByBall(Operation::Shell, 0);
  morphology.from = from;
  morphology.to = to;
  return morphology;
}

inline double
Length(const Vector & v)
{
  return std::sqrt(Inner(v, v));
}

/** The signed distance from a box about the origin. */
inline double
FromBox(const Vector & point, const Vector & halves)
{
  const Vector past = Minus({ std::abs(point[0]), std::abs(point[1]), std::abs(point[2]) }, halves);
  return Length({ std::max(past[0], 0.0), std::max(past[1], 0.0), std::max(past[2], 0.0) }) +
         std::min(std::max({ past[0], past[1], past[2] }), 0.0);
}

/** Expects that the surface is sound, that 99% of its vertices have an error within `most`, and that all have one
 * within `all`. */
template <typename TError>
void
ExpectSurface(const Mesh & mesh, const TError & error, double most, double all, std::size_t stride = 1)
{
  ASSERT_EQ(FindFault(mesh), "");
  const std::vector<double> errors = VertexErrors(mesh, error, stride);
  EXPECT_LE(errors[errors.size() * 99 / 100], most);
  EXPECT_LE(errors.back(), all);
  testing::Test::RecordProperty("mm99", std::to_string(errors[errors.size() * 99 / 100]));
  testing::Test::RecordProperty("mmMost", std::to_string(errors.back()));
}

/** The message of the Error that the call throws. */
template <typename TCall>
std::string
Refusal(const TCall & call)
{
  try
  {
    call();
  }
  catch (const Error & error)
  {
    return error.what();
  }
  return "nothing was refused";
}

#define EXPECT_REFUSAL(call, words)                                                                                    \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, ::dexel::test::Refusal([&] { (void)(call); }))

inline Grid
CubicGrid(std::int64_t size, double spacing = 1, double origin = 0)
{
  return { { {}, { size, size, size } }, { spacing, spacing, spacing }, { origin, origin, origin } };
}

inline std::vector<std::int32_t>
PixelsOf(const Labels & labels)
{
  std::vector<std::int32_t> pixels(CountVoxels(labels.GetGrid().box));
  labels.ToPixels({ pixels.data(), PixelType::Int32 });
  return pixels;
}

/** Returns the image that has label(point) at the centre of each voxel. */
template <typename TLabel>
Labels
Paint(const Grid & grid, const TLabel & label)
{
  const auto & [start, size] = grid.box;
  std::vector<std::int32_t> pixels(CountVoxels(grid.box));
  for (std::int64_t i = 0; i < CountVoxels(grid.box); ++i)
  {
    const Index index{ start[0] + i % size[0], start[1] + i / size[0] % size[1], start[2] + i / size[0] / size[1] };
    pixels[i] = label(ToPoint(grid, { 1.0 * index[0], 1.0 * index[1], 1.0 * index[2] }));
  }
  return Labels::FromPixels({ pixels.data(), PixelType::Int32 }, grid);
}

} // namespace dexel::test

#endif
