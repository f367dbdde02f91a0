// Adds a margin to every label of an image.
//   DilateImage [IN.nrrd OUT.nrrd MILLIMETRES]
#include <itkDexelDilateImageFilter.h>
#include <itkImageFileReader.h>
#include <itkImageFileWriter.h>
#include <itkNrrdImageIO.h>

#include <iostream>

int
main(int argc, char * argv[])
try
{
  using Image = itk::Image<unsigned short, 3>;
  const bool given = argc == 4;

  auto reader = itk::ImageFileReader<Image>::New();
  reader->SetImageIO(itk::NrrdImageIO::New());
  reader->SetFileName(given ? argv[1] : "phantom.nrrd");

  auto dilate = itk::DexelDilateImageFilter<Image>::New();
  dilate->SetInput(reader->GetOutput());
  dilate->SetRadius(given ? std::stod(argv[3]) : 2.5);

  auto writer = itk::ImageFileWriter<Image>::New();
  writer->SetImageIO(itk::NrrdImageIO::New());
  writer->SetInput(dilate->GetOutput());
  writer->SetFileName(given ? argv[2] : "dilated.nrrd");
  writer->UseCompressionOn();
  writer->Update();
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
