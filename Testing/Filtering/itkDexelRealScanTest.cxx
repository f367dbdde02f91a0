// Apart from the other tests of the filters, which also run in an ITK that has no readers.
#include "dexelSuite.h"
#include "itkDexelDilateImageFilter.h"

#include <gtest/gtest.h>

#include <utility>

class RealScan : public testing::TestWithParam<std::string>
{};
INSTANTIATE_TEST_SUITE_P(Suite,
                         RealScan,
                         testing::Values("jaw", "abdomen", "headneck", "trabecular"),
                         [](const auto & info) { return info.param; });

TEST_P(RealScan, DilatesToTheCountOfTheDistanceMap)
{
  if (!suite::HasData())
  {
    GTEST_SKIP() << "set DEXEL_DATA_DIR to the real scans";
  }
  const auto mask = suite::ReadMask(GetParam());
  bool       first = true;
  for (const suite::Case & example : suite::Cases)
  {
    if (example.scan != GetParam())
    {
      continue;
    }
    const auto filter = itk::DexelDilateImageFilter<suite::Mask>::New();
    filter->SetInput(mask);
    filter->SetRadius(example.radius);
    const auto count = [&] {
      filter->Update();
      const std::uint8_t * pixels = filter->GetOutput()->GetBufferPointer();
      return std::count(pixels, pixels + mask->GetBufferedRegion().GetNumberOfPixels(), 1);
    };
    EXPECT_EQ(count(), example.count) << example.radius;
    if (std::exchange(first, false))
    {
      filter->SetMethod(dexel::Method::PowerDiagram);
      EXPECT_EQ(count(), example.count) << example.radius;
    }
  }
}
