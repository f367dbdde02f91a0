#include <itkDexelDilateImageFilter.h>

#include <numeric>

int
main()
{
  using Image = itk::Image<unsigned char, 2>;
  auto image = Image::New();
  image->SetRegions(Image::SizeType{ { 9, 9 } });
  image->Allocate(true);
  image->SetPixel({ { 4, 4 } }, 1);

  auto dilate = itk::DexelDilateImageFilter<Image>::New();
  dilate->SetInput(image);
  dilate->SetRadius(2);
  dilate->Update();
  const unsigned char * pixels = dilate->GetOutput()->GetBufferPointer();
  return std::accumulate(pixels, pixels + 81, 0) == 13 ? 0 : 1;
}
