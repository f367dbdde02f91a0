#ifndef dexelItkChecks_h
#define dexelItkChecks_h

#include <array>
#include <cstdint>
#include <string>

// What ITK's ImageIO takes on trust. It would crash on such a file, or fill the missing part with whatever its buffer
// held. Each check throws Error.
namespace dexel::io
{

/** Before ITK reads the header. */
void
RequireSoundHeader(const std::string & path);

/** Before ITK reads the pixels, of which the header claims that many bytes. */
void
RequireSoundPixels(const std::string & path, std::uint64_t claimed);

[[noreturn]] void
RefuseColours();

struct MrcHeader
{
  explicit MrcHeader(const std::string & path);

  /** The axis of space along which each axis of the file runs. */
  std::array<std::size_t, 3> axes{};

  bool          hasSpacing = false;
  bool          hasStart = false;
  std::uint64_t length = 0;
};

} // namespace dexel::io

#endif
