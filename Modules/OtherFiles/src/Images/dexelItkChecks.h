// Checks what ITK's readers of PNG, JPEG, BMP, GIPL and MRC take on trust. They would crash on a damaged file, or fill
// its missing part with whatever their buffer held.
#ifndef dexelItkChecks_h
#define dexelItkChecks_h

#include <array>
#include <cstdint>
#include <string>

namespace dexel::io
{

/** Call it before ITK reads the header. Throws Error if that is damaged, or of a kind that is not read. */
void
RequireSoundHeader(const std::string & path);

/** Call it before ITK reads the pixels. Throws Error unless the file can hold the `claimed` bytes of them. */
void
RequireSoundPixels(const std::string & path, std::uint64_t claimed);

/** Throws the Error for a picture whose pixels are colours. */
[[noreturn]] void
RefuseColours();

} // namespace dexel::io

#endif
