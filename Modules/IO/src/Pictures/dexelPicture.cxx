#include "dexelPicture.h"

#include <png.h>

namespace dexel::io
{

void
WritePng(const Picture & picture, OutputFile & file)
{
  png_image image = {};
  image.version = PNG_IMAGE_VERSION;
  image.width = picture.width;
  image.height = picture.height;
  image.format = PNG_FORMAT_RGB;
  image.flags = PNG_IMAGE_FLAG_FAST;

  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string      bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, picture.pixels.data(), 0, nullptr) == 0)
  {
    throw FileError(file.GetPath(), std::string("cannot make the picture (") + image.message + ")");
  }
  file.Write({ bytes.data(), size });
}

} // namespace dexel::io
