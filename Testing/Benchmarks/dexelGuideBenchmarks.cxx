// A guide over a 40 x 30 x 20 mm box at 0.1 mm, from mesh to mesh with its report, beside one distance map of that box.
#include "../Support/dexelMeshShapes.h"
#include "dexelGuide.h"
#include "dexelMeasure.h"
#include "dexelSuite.h"
#include "dexelSurfaces.h"
#include "itkSignedMaurerDistanceMapImageFilter.h"

namespace
{
using namespace dexel;

const BoxFootprint Footprint{ { 92, 45, 50 }, { 40, 30, 20 } };
constexpr double   Spacing = 0.1;

std::function<void()>
PrepareGuide(const Vector & insertion)
{
  const GuidePlan plan{ 0.3,
                        3,
                        Spacing,
                        insertion,
                        Footprint,
                        { { { 85, 38, 55.8 }, { 0.1, 0.15, -1 } } },
                        { { { 101, 40, 55 }, { 0, 0, -1 }, { 1, 0.4, 0 } } } };
  return [plan, bone = test::ReadDataStl("mandible_closed.stl")] { MakeGuide(bone, plan, { 2, {}, {} }); };
}

std::function<void()>
PrepareMaurer()
{
  Grid                  grid;
  suite::Mask::SizeType size;
  for (int axis = 0; axis < 3; ++axis)
  {
    size[axis] = grid.box.size[axis] = std::lround(Footprint.size[axis] / Spacing);
    grid.spacing[axis] = Spacing;
    grid.origin[axis] = Footprint.center[axis] - (Footprint.size[axis] - Spacing) / 2;
  }
  const auto mask = suite::Mask::New();
  mask->SetRegions(size);
  mask->SetSpacing(Spacing);
  mask->Allocate();
  ToLabels(test::ReadDataStl("mandible_closed.stl"), grid).ToPixels({ mask->GetBufferPointer() });
  return [mask] {
    const auto maurer = itk::SignedMaurerDistanceMapImageFilter<suite::Mask, itk::Image<float, 3>>::New();
    maurer->SetInput(mask);
    maurer->SquaredDistanceOn();
    maurer->Update();
  };
}

const bool Registered = [] {
  measure::Add("Guide/straight", 5, [] { return PrepareGuide({ 0, 0, -1 }); });
  measure::Add("Guide/oblique", 5, [] { return PrepareGuide({ 0.2, 0.3, -1 }); });
  measure::Add("Guide/maurer", 5, PrepareMaurer);
  measure::AddSummary([] {
    for (const std::string name : { "Guide/straight", "Guide/oblique" })
    {
      measure::Target(
        name + ", time over Maurer's", measure::Seconds(name) / measure::Seconds("Guide/maurer"), "<=", 1);
      measure::Target(name + ", GB", measure::Bytes(name) / 1e9, "<=", 1);
    }
  });
  return true;
}();
} // namespace
