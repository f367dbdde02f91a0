// SHA-256, as FIPS 180-4 defines it. It is written out here because the only libraries that offer it are whole
// cryptographic suites, which the Python wheel and the ITK module would then have to carry.
#include "Check/dexelChecksums.h"

#include "Support/dexelText.h"
#include "dexelGuide.h"

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iomanip>

// Most x86 processors have instructions for SHA-256, with which a scan is hashed several times faster.
#if defined(__x86_64__) && defined(__GNUC__)
#  define DEXEL_SHA_INSTRUCTIONS
#  include <cpuid.h>
#  include <immintrin.h>
#endif

namespace dexel
{
namespace detail
{
namespace
{
/** The first 32 bits of the fractional parts of the cube roots of the first 64 primes. */
constexpr std::array<std::uint32_t, 64> RoundConstants{
  0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
  0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
  0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
  0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
  0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
  0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
  0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
  0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2
};

constexpr std::uint32_t
RotateRight(std::uint32_t word, int bits)
{
  return word >> bits | word << (32 - bits);
}

/** A message is hashed in blocks of this many bytes, each of which is mixed into a state of eight words. */
constexpr std::size_t BlockSize = 64;
using State = std::array<std::uint32_t, 8>;

/** Mixes one block into the state. The letters are those of section 6.2.2 of the standard. */
void
Compress(State & state, const unsigned char * block)
{
  std::array<std::uint32_t, 64> w{};
  for (std::size_t t = 0; t < 16; ++t)
  {
    const unsigned char * bytes = block + 4 * t;
    w[t] = std::uint32_t{ bytes[0] } << 24 | std::uint32_t{ bytes[1] } << 16 | std::uint32_t{ bytes[2] } << 8 |
           std::uint32_t{ bytes[3] };
  }
  auto [a, b, c, d, e, f, g, h] = state;
#if defined(__GNUC__)
#  pragma GCC unroll 64
#endif
  for (std::size_t t = 0; t < 64; ++t)
  {
    if (t >= 16)
    {
      const std::uint32_t sigma0 = RotateRight(w[t - 15], 7) ^ RotateRight(w[t - 15], 18) ^ w[t - 15] >> 3;
      const std::uint32_t sigma1 = RotateRight(w[t - 2], 17) ^ RotateRight(w[t - 2], 19) ^ w[t - 2] >> 10;
      w[t] = sigma1 + w[t - 7] + sigma0 + w[t - 16];
    }
    const std::uint32_t choice = g ^ (e & (f ^ g));
    const std::uint32_t majority = (a & b) | (c & (a | b));
    const std::uint32_t sum0 = RotateRight(a, 2) ^ RotateRight(a, 13) ^ RotateRight(a, 22);
    const std::uint32_t sum1 = RotateRight(e, 6) ^ RotateRight(e, 11) ^ RotateRight(e, 25);
    const std::uint32_t t1 = h + sum1 + choice + RoundConstants[t] + w[t];
    h = g;
    g = f;
    f = e;
    e = d + t1;
    d = c;
    c = b;
    b = a;
    a = t1 + sum0 + majority;
  }
  const State mixed{ a, b, c, d, e, f, g, h };
  for (std::size_t i = 0; i < mixed.size(); ++i)
  {
    state[i] += mixed[i];
  }
}

#ifdef DEXEL_SHA_INSTRUCTIONS
bool
HasShaInstructions()
{
  std::array<unsigned int, 4> answer{};
  auto & [eax, ebx, ecx, edx] = answer;
  constexpr unsigned int leafOfExtensions = 7;
  return __get_cpuid_count(leafOfExtensions, 0, &eax, &ebx, &ecx, &edx) != 0 && (ebx & bit_SHA) != 0;
}

/** Does what Compress does, four rounds at a time. The instructions keep the state as the words ABEF and CDGH. */
__attribute__((target("sha,sse4.1"))) void
CompressByInstructions(State & state, const unsigned char * block)
{
  const auto *  blockWords = reinterpret_cast<const __m128i *>(block);
  const auto *  constants = reinterpret_cast<const __m128i *>(RoundConstants.data());
  auto *        stateWords = reinterpret_cast<__m128i *>(state.data());
  constexpr int reversed = 0x1B;
  const __m128i abcd = _mm_shuffle_epi32(_mm_loadu_si128(stateWords), reversed);
  const __m128i efgh = _mm_shuffle_epi32(_mm_loadu_si128(stateWords + 1), reversed);
  const __m128i toBigEndian = _mm_set_epi64x(0x0c0d0e0f08090a0b, 0x0405060700010203);
  __m128i       abef = _mm_unpackhi_epi64(efgh, abcd);
  __m128i       cdgh = _mm_unpacklo_epi64(efgh, abcd);

  // These are the last four groups of four words of the message schedule, from the oldest on.
  __m128i oldest{};
  __m128i older{};
  __m128i newer{};
  __m128i newest{};
  for (int group = 0; group < 16; ++group)
  {
    const __m128i words =
      group < 4 ? _mm_shuffle_epi8(_mm_loadu_si128(blockWords + group), toBigEndian)
                : _mm_sha256msg2_epu32(
                    _mm_add_epi32(_mm_sha256msg1_epu32(oldest, older), _mm_alignr_epi8(newest, newer, 4)), newest);
    oldest = older;
    older = newer;
    newer = newest;
    newest = words;
    const __m128i added = _mm_add_epi32(words, _mm_loadu_si128(constants + group));
    cdgh = _mm_sha256rnds2_epu32(cdgh, abef, added);
    abef = _mm_sha256rnds2_epu32(abef, cdgh, _mm_unpackhi_epi64(added, added));
  }
  _mm_storeu_si128(stateWords, _mm_shuffle_epi32(_mm_add_epi32(abcd, _mm_unpackhi_epi64(cdgh, abef)), reversed));
  _mm_storeu_si128(stateWords + 1, _mm_shuffle_epi32(_mm_add_epi32(efgh, _mm_unpacklo_epi64(cdgh, abef)), reversed));
}
#endif

/** Mixes a block into the state in the fastest way that the processor has. */
void
CompressFast(State & state, const unsigned char * block)
{
#ifdef DEXEL_SHA_INSTRUCTIONS
  if (static const bool hasInstructions = HasShaInstructions(); hasInstructions)
  {
    CompressByInstructions(state, block);
    return;
  }
#endif
  Compress(state, block);
}

/** A digest that takes its message in parts. */
class Sha256
{
public:
  void
  Add(const void * data, std::size_t size)
  {
    const auto * bytes = static_cast<const unsigned char *>(data);
    while (size > 0)
    {
      const std::size_t filled = m_Length % BlockSize;
      const std::size_t taken = std::min(size, BlockSize - filled);
      std::memcpy(m_Block.data() + filled, bytes, taken);
      m_Length += taken;
      bytes += taken;
      size -= taken;
      // Padding takes the plain way, so that every digest depends on both ways, and a test of one tests both.
      if (filled + taken == BlockSize)
      {
        (m_IsPadding ? Compress : CompressFast)(m_State, m_Block.data());
      }
    }
  }

  /** Adds the bytes of a value that has no padding. */
  template <typename T>
  void
  AddValue(const T & value)
  {
    Add(&value, sizeof value);
  }

  /** Pads the message, and returns its digest in hexadecimal. Nothing may be added after this. */
  std::string
  Finish()
  {
    const std::uint64_t bits = 8 * m_Length;
    m_IsPadding = true;
    AddValue(std::uint8_t{ 0x80 });
    while (m_Length % BlockSize != BlockSize - sizeof bits)
    {
      AddValue(std::uint8_t{ 0 });
    }
    for (int shift = 56; shift >= 0; shift -= 8)
    {
      AddValue(static_cast<std::uint8_t>(bits >> shift));
    }
    std::string digest;
    for (const std::uint32_t word : m_State)
    {
      digest += Text(std::hex, std::setfill('0'), std::setw(8), word);
    }
    return digest;
  }

private:
  /** It starts from the fractional parts of the square roots of the first eight primes. */
  State m_State{ 0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19 };

  std::array<unsigned char, BlockSize> m_Block{};
  std::uint64_t                        m_Length = 0;
  bool                                 m_IsPadding = false;
};
} // namespace

std::string
HashText(const std::string & text)
{
  Sha256 hash;
  hash.Add(text.data(), text.size());
  return hash.Finish();
}

std::string
HashMesh(const Mesh & mesh)
{
  constexpr std::size_t verticesAtOnce = 1024;
  Sha256                hash;
  std::vector<float>    coordinates;
  for (std::size_t first = 0; first < mesh.vertices.size(); first += verticesAtOnce)
  {
    coordinates.resize(3 * std::min(verticesAtOnce, mesh.vertices.size() - first));
    for (std::size_t i = 0; i < coordinates.size(); i += 3)
    {
      const Vector & vertex = mesh.vertices[first + i / 3];
      std::transform(vertex.begin(), vertex.end(), &coordinates[i], [](double x) { return static_cast<float>(x); });
    }
    hash.Add(coordinates.data(), coordinates.size() * sizeof(float));
  }
  hash.Add(mesh.triangles.data(), mesh.triangles.size() * sizeof(Triangle));
  return hash.Finish();
}

std::string
HashImage(const NamedLabels & image)
{
  Sha256 hash;
  for (const Labels & layer : image.layers)
  {
    const Grid & grid = layer.GetGrid();
    hash.AddValue(grid.box);
    hash.AddValue(grid.spacing);
    hash.AddValue(grid.origin);
    hash.AddValue(grid.axes);
    for (std::int64_t ray = 0; ray < grid.box.size[1] * grid.box.size[2]; ++ray)
    {
      for (const LabelRun & run : layer.GetRuns(ray % grid.box.size[1], ray / grid.box.size[1]))
      {
        hash.AddValue(std::array<std::int64_t, 4>{ ray, run.begin, run.end, run.label });
      }
    }
  }
  return hash.Finish();
}
} // namespace detail

std::string
HashFile(const std::string & path)
{
  constexpr std::size_t bytesAtOnce = 1 << 16;
  std::ifstream         stream(std::filesystem::u8path(path), std::ios::binary);
  std::vector<char>     bytes(bytesAtOnce);
  detail::Sha256        hash;
  while (stream)
  {
    stream.read(bytes.data(), bytesAtOnce);
    hash.Add(bytes.data(), static_cast<std::size_t>(stream.gcount()));
  }
  if (!stream.is_open() || stream.bad())
  {
    throw Error(path + ": cannot be read for its checksum; check the path");
  }
  return hash.Finish();
}

} // namespace dexel
