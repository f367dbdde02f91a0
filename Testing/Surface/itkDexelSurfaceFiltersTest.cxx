#include "dexelMeshOracle.h"
#include "dexelMeshShapes.h"
#include "dexelPolyData.h"
#include "itkDexelMorphologyFilter.h"
#include "itkDexelToImageFilter.h"
#include "itkDexelWallThicknessFilter.h"
#include "itkImage.h"
#include "itkImageRegionIteratorWithIndex.h"
#include "itkImageToDexelFilter.h"
#include "itkPolyDataToDexelFilter.h"

#include <gtest/gtest.h>
#include <vtkCellArray.h>
#include <vtkFieldData.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>

namespace
{
using namespace dexel::test;
using dexel::detail::FromPolyData;
using dexel::detail::ToPolyData;
using Image = itk::Image<std::uint8_t, 3>;

/** Label 4 within 8 mm of the origin, on a grid that starts below index zero. */
Image::Pointer
MakeBall()
{
  auto image = Image::New();
  image->SetRegions({ { { -12, -12, -12 } }, { { 25, 25, 25 } } });
  image->Allocate();
  for (itk::ImageRegionIteratorWithIndex<Image> it(image, image->GetBufferedRegion()); !it.IsAtEnd(); ++it)
  {
    it.Set(std::hypot(it.GetIndex()[0], it.GetIndex()[1], it.GetIndex()[2]) < 8.1 ? 4 : 0);
  }
  return image;
}

struct SurfacePipeline : testing::Test
{
  SurfacePipeline()
  {
    dexels->SetInput(image);
    surface->SetInput(dexels->GetOutput());
    solid->SetInputObject(surface->GetOutputObject());
    solid->SetSpacing(0.25);
  }

  Image::Pointer                          image = MakeBall();
  itk::ImageToDexelFilter<Image>::Pointer dexels = itk::ImageToDexelFilter<Image>::New();
  itk::DexelToPolyDataFilter::Pointer     surface = itk::DexelToPolyDataFilter::New();
  itk::PolyDataToDexelFilter::Pointer     solid = itk::PolyDataToDexelFilter::New();
};

TEST_F(SurfacePipeline, MeasuresTheWallsOfABallAndNoticesAChange)
{
  auto walls = itk::DexelWallThicknessFilter::New();
  EXPECT_THROW(walls->Update(), itk::ExceptionObject);
  walls->SetInputObject(surface->GetOutputObject());
  walls->Update();
  EXPECT_GT(walls->GetOutput()->GetNumberOfPoints(), 0);
  EXPECT_EQ(surface->GetOutput()->GetPointData()->GetNumberOfArrays(), 0);

  const auto data = ToPolyData(MakeSphere({ 1, 2, 3 }, 8));
  walls->SetInput(data);
  for (const double radius : { 8, 20 })
  {
    data->SetPoints(ToPolyData(MakeSphere({ 1, 2, 3 }, radius))->GetPoints());
    walls->Update();
    vtkDataArray * thickness = walls->GetOutput()->GetPointData()->GetScalars("thickness");
    ASSERT_NE(thickness, nullptr);
    ASSERT_EQ(thickness->GetNumberOfTuples(), data->GetNumberOfPoints());
    EXPECT_NEAR(thickness->GetRange()[0], 2 * radius, 0.01 * radius);
    EXPECT_NEAR(thickness->GetRange()[1], 2 * radius, 0.01 * radius);
  }
}

TEST_F(SurfacePipeline, OffsetsAnImageByLessThanAVoxelInOneUpdate)
{
  auto offset = itk::DexelMorphologyFilter::New();
  auto result = itk::DexelToPolyDataFilter::New();
  offset->SetInput(solid->GetOutput());
  offset->SetRadius(0.3);
  result->SetInput(offset->GetOutput());
  vtkPolyData * output = result->GetOutput();
  result->Update();

  const dexel::Mesh before = FromPolyData(*surface->GetOutput());
  const dexel::Mesh after = FromPolyData(*output);
  EXPECT_EQ(before.labels, std::vector<dexel::Label>(before.triangles.size(), 4));
  EXPECT_EQ(FindFault(after), "");
  const MeshDistance distance(before);
  EXPECT_LT(VertexErrors(after, [&](const dexel::Vector & p) { return distance(p) - 0.3; }).back(), 0.0625);

  const vtkMTimeType made = output->GetMTime();
  result->Update();
  EXPECT_EQ(output->GetMTime(), made);

  result->SetTolerance(0.1);
  result->Update();
  EXPECT_LT(output->GetNumberOfPolys(), static_cast<vtkIdType>(after.triangles.size() / 5));

  image->FillBuffer(0);
  image->SetPixel({ { 0, 0, 0 } }, 4);
  image->Modified();
  result->Update();

  // A lone voxel is an octahedron of 1 mm3, which Steiner's formula grows to 3.68. Flat triangles cut off a little.
  EXPECT_NEAR(SignedVolume(FromPolyData(*output)), 3.68, 0.3);
}

TEST_F(SurfacePipeline, AReferenceImageGetsItsVoxelsBack)
{
  auto voxels = itk::DexelToImageFilter<Image>::New();
  solid->SetReferenceImage(image);
  voxels->SetInput(solid->GetOutput());
  voxels->Update();
  ASSERT_EQ(voxels->GetOutput()->GetBufferedRegion(), image->GetBufferedRegion());
  EXPECT_TRUE(std::equal(
    image->GetBufferPointer(), image->GetBufferPointer() + 25 * 25 * 25, voxels->GetOutput()->GetBufferPointer()));
}

TEST_F(SurfacePipeline, NoticesAChangedSurfaceAndItsMarkOfSpace)
{
  const auto box = ToPolyData(MakeBox({ 1, 1, 1 }, { 3, 3, 3 }));
  solid->SetInput(box);
  surface->SetInput(solid->GetOutput());
  surface->Update();
  EXPECT_NEAR(surface->GetOutput()->GetBounds()[1], 3, 1e-5);

  dexel::detail::MarkAsLps(*box);
  vtkStringArray::SafeDownCast(box->GetFieldData()->GetAbstractArray("SPACE"))->SetValue(0, "RAS");
  box->Modified();
  surface->Update();
  EXPECT_NEAR(surface->GetOutput()->GetBounds()[1], -1, 1e-5);
  EXPECT_NEAR(surface->GetOutput()->GetBounds()[5], 3, 1e-5);
}

TEST_F(SurfacePipeline, BadInputThrowsAndThePipelineRecovers)
{
  solid->SetSpacing(0);
  EXPECT_THROW(solid->Update(), itk::ExceptionObject);
  solid->SetSpacing(0.5);
  solid->Update();
  EXPECT_FALSE(solid->GetOutput()->GetSolid()->IsEmpty());

  const auto box = ToPolyData(MakeBox({ 1, 1, 1 }, { 3, 3, 3 }));
  box->GetPolys()->InsertNextCell({ 0, 1, 8 });
  solid->SetInput(box);
  EXPECT_THROW(solid->Update(), itk::ExceptionObject);
  solid->SetInput(nullptr);
  EXPECT_THROW(solid->Update(), itk::ExceptionObject);
}

TEST(PolyData, ConcavePolygonsAndStripsBecomeTrianglesThatFaceTheSameWay)
{
  // An L-shaped prism, whose ends start at a corner that cannot see all the others.
  dexel::Mesh corners;
  for (const auto & [x, y] : { std::pair{ 2.0, 0.0 }, { 2, 1 }, { 1, 1 }, { 1, 2 }, { 0, 2 }, { 0, 0 } })
  {
    corners.vertices.push_back({ x, y, 1 });
    corners.vertices.push_back({ x, y, 0 });
  }
  const auto prism = ToPolyData(corners);
  prism->GetPolys()->InsertNextCell({ 0, 2, 4, 6, 8, 10 });
  prism->GetPolys()->InsertNextCell({ 1, 11, 9, 7, 5, 3 });
  vtkNew<vtkCellArray> strips;
  strips->InsertNextCell({ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 0, 1 });
  prism->SetStrips(strips);

  const dexel::MeshSummary summary = dexel::Inspect(FromPolyData(*prism));
  EXPECT_TRUE(summary.watertight);
  EXPECT_DOUBLE_EQ(summary.volume, 3);
  EXPECT_DOUBLE_EQ(summary.area, 14);
}

} // namespace
