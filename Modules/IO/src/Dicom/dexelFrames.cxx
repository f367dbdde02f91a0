// DICOM's pixels. DCMTK decodes RLE, JPEG and JPEG-LS, and OpenJPEG does JPEG 2000.
#include "Dicom/dexelFrames.h"

#include "Images/dexelFormats.h"
#include "Support/dexelText.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcpixel.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <dcmtk/dcmdata/dcrledrg.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>
#include <openjpeg.h>

#include <cstring>

namespace dexel::io
{
namespace
{
using detail::Text;

constexpr std::string_view Jp2Start("\0\0\0\x0CjP", 6);

[[noreturn]] void
RefuseCompressed(const std::string & cause)
{
  throw Error("its pixels cannot be decoded (" + cause + "); export it again, uncompressed");
}

/** A frame may take several fragments. */
std::vector<std::string>
ListCodestreams(DcmElement & element, E_TransferSyntax syntax)
{
  auto *                   pixels = dynamic_cast<DcmPixelData *>(&element);
  DcmPixelSequence *       fragments = nullptr;
  std::vector<std::string> frames;
  if (pixels == nullptr || pixels->getEncapsulatedRepresentation(syntax, nullptr, fragments).bad())
  {
    RefuseCompressed("they are not in fragments");
  }
  // The first item is a table of offsets.
  for (unsigned long i = 1; i < fragments->card(); ++i)
  {
    DcmPixelItem * item = nullptr;
    Uint8 *        data = nullptr;
    if (fragments->getItem(item, i).good() && item->getUint8Array(data).good() && data != nullptr)
    {
      const std::string_view bytes(reinterpret_cast<const char *>(data), item->getLength());
      const bool starts = frames.empty() || bytes.substr(0, 4) == "\xFF\x4F\xFF\x51" || bytes.substr(0, 6) == Jp2Start;
      (starts ? frames.emplace_back() : frames.back()) += bytes;
    }
  }
  return frames;
}

std::vector<std::uint32_t>
DecodeJpeg2000(std::string_view bytes, const Index & size)
{
  const std::unique_ptr<opj_codec_t, void (*)(opj_codec_t *)> codec(
    opj_create_decompress(bytes.substr(0, 6) == Jp2Start ? OPJ_CODEC_JP2 : OPJ_CODEC_J2K), opj_destroy_codec);
  const std::unique_ptr<opj_stream_t, void (*)(opj_stream_t *)> stream(opj_stream_create(bytes.size(), OPJ_TRUE),
                                                                       opj_stream_destroy);
  opj_stream_set_user_data(stream.get(), &bytes, nullptr);
  opj_stream_set_user_data_length(stream.get(), bytes.size());
  opj_stream_set_read_function(stream.get(), [](void * to, OPJ_SIZE_T wanted, void * from) {
    auto &           rest = *static_cast<std::string_view *>(from);
    const OPJ_SIZE_T count = rest.copy(static_cast<char *>(to), wanted);
    rest.remove_prefix(count);
    return count > 0 ? count : static_cast<OPJ_SIZE_T>(-1);
  });
  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  opj_image_t * image = nullptr;
  const bool    opened =
    opj_setup_decoder(codec.get(), &parameters) != 0 && opj_read_header(stream.get(), codec.get(), &image) != 0;
  const std::unique_ptr<opj_image_t, void (*)(opj_image_t *)> owner(image, opj_image_destroy);
  const auto fits = [&] { return image->numcomps == 1 && image->comps->w == size[0] && image->comps->h == size[1]; };
  if (!opened || !fits() || opj_decode(codec.get(), stream.get(), image) == 0 || !fits() ||
      image->comps->data == nullptr)
  {
    RefuseCompressed("OpenJPEG finds no whole frame of its size");
  }
  return { image->comps->data, image->comps->data + size[0] * size[1] };
}

template <typename T>
std::vector<double>
ToValues(const T * words, std::size_t count, const StoredBits & bits)
{
  const std::int64_t  mask = (std::int64_t{ 1 } << bits.used) - 1;
  const std::int64_t  sign = bits.isSigned ? std::int64_t{ 1 } << (bits.used - 1) : 0;
  std::vector<double> values(count);
  std::transform(words, words + count, values.begin(), [&](T word) {
    return static_cast<double>(((word >> bits.below & mask) ^ sign) - sign);
  });
  return values;
}

template <typename T>
std::vector<double>
ToValues(std::string bytes, const StoredBits & bits)
{
  SwapBytes(bytes.data(), bytes.size(), NativeIsBigEndian ? sizeof(T) : 1);
  std::vector<T> words(bytes.size() / sizeof(T));
  std::memcpy(words.data(), bytes.data(), bytes.size());
  return ToValues(words.data(), words.size(), bits);
}

/** Decodes the pixels in place, unless they are plain or JPEG 2000. */
Item
Decompress(const DicomFile & file)
{
  file.RequireWhole();
  [[maybe_unused]] static const bool registered = (DcmRLEDecoderRegistration::registerCodecs(),
                                                   DJDecoderRegistration::registerCodecs(),
                                                   DJLSDecoderRegistration::registerCodecs(),
                                                   true);
  const Item                         root = file.GetRoot();
  auto &                             dataset = static_cast<DcmDataset &>(root.Get());
  const auto                         syntax = dataset.getOriginalXfer();
  if (root.GetWhole(DCM_SamplesPerPixel, 1) != 1)
  {
    throw Error("its pixels are colours; choose a CT or MR series");
  }
  if (root.GetFirst(DCM_ModalityLUTSequence) && !root.Has(DCM_RescaleIntercept))
  {
    throw Error(
      "its values go through a lookup table, which is not read; export it with a rescale slope and intercept");
  }
  if (DcmXfer(syntax).isEncapsulated() && syntax != EXS_JPEG2000 && syntax != EXS_JPEG2000LosslessOnly)
  {
    if (const OFCondition result = dataset.chooseRepresentation(EXS_LittleEndianExplicit, nullptr); result.bad())
    {
      RefuseCompressed(Text(DcmXfer(syntax).getXferName(), ": ", result.text()));
    }
  }
  return root;
}
} // namespace

StoredBits::StoredBits(Item root)
  : allocated(static_cast<int>(root.GetWhole(DCM_BitsAllocated, 16)))
  , used(std::clamp(static_cast<int>(root.GetWhole(DCM_BitsStored, allocated)), 1, std::clamp(allocated, 1, 32)))
  , isSigned(root.GetWhole(DCM_PixelRepresentation) == 1)
{
  if (const std::int64_t past = root.GetWhole(DCM_HighBit) + 1; past > used && past <= std::min(allocated, 32))
  {
    below = static_cast<int>(past) - used;
  }
}

Frames::Frames(const DicomFile & file)
  : m_Bits(Decompress(file))
  , m_Size{ file.GetRoot().GetWhole(DCM_Columns), file.GetRoot().GetWhole(DCM_Rows), 1 }
  , m_Pixels(CountVoxels({ {}, m_Size }))
  , m_BitsApart(m_Pixels)
{
  RequireVoxels(m_Size);
  auto & dataset = static_cast<DcmDataset &>(file.GetRoot().Get());
  if (dataset.findAndGetElement(DCM_PixelData, m_Element).bad())
  {
    RefuseTruncated("it ends before its pixels");
  }
  if (const int bits = m_Bits.allocated; bits != 1 && bits != 8 && bits != 16 && bits != 32)
  {
    throw Error(Text("its pixels take ", bits, " bits, and 1, 8, 16 and 32 are read; export it with 16"));
  }
  if (const auto syntax = dataset.getOriginalXfer(); syntax == EXS_JPEG2000 || syntax == EXS_JPEG2000LosslessOnly)
  {
    m_Jpeg2000 = ListCodestreams(*m_Element, syntax);
    m_Bits.below = 0;
  }
  // Against the standard, some writers start each frame on a byte. The length shows it, once that adds up to a word.
  const auto frames = static_cast<std::uint32_t>(file.GetRoot().GetWhole(DCM_NumberOfFrames, 1));
  const auto length = [&](std::size_t bits) { return (frames * bits + 15) / 16 * 2; };
  if (const std::size_t padded = (m_Pixels + 7) / 8 * 8;
      length(padded) == m_Element->getLengthField() && length(padded) > length(m_Pixels))
  {
    m_BitsApart = padded;
  }
}

std::string
Frames::ReadPlain(std::size_t first, std::size_t size) const
{
  const Uint32 length = m_Element->getLengthField();
  if (length == DCM_UndefinedLength || first + size > length)
  {
    RefuseTruncated("it ends before its last pixel");
  }
  std::string bytes(size, '\0');
  if (m_Element->getPartialValue(bytes.data(), first, size, nullptr, EBO_LittleEndian).bad())
  {
    RefuseTruncated("it changed while it was read");
  }
  return bytes;
}

std::vector<double>
Frames::GetValues(std::size_t frame) const
{
  if (frame < m_Jpeg2000.size())
  {
    return ToValues(DecodeJpeg2000(m_Jpeg2000[frame], m_Size).data(), m_Pixels, m_Bits);
  }
  const std::size_t width = m_Bits.allocated / 8;
  if (width == 0)
  {
    throw Error("its pixels are single bits, which are read only in a DICOM SEG; export it with 8");
  }
  std::string bytes = ReadPlain(frame * m_Pixels * width, m_Pixels * width);
  return width == 1   ? ToValues<std::uint8_t>(std::move(bytes), m_Bits)
         : width == 2 ? ToValues<std::uint16_t>(std::move(bytes), m_Bits)
                      : ToValues<std::uint32_t>(std::move(bytes), m_Bits);
}

detail::Bits
Frames::GetMask(std::size_t frame, double lowest, double highest) const
{
  const bool packed = m_Bits.allocated == 1 && m_Jpeg2000.empty();
  const auto values = packed ? std::vector<double>() : GetValues(frame);
  // A frame of bits starts where the last ended, which may be inside a byte.
  const auto   first = frame * m_BitsApart;
  const auto   bytes = packed ? ReadPlain(first / 8, (first % 8 + m_Pixels + 7) / 8) : "";
  detail::Bits mask(m_Size);
  const auto   set = [&](std::size_t pixel) {
    const auto column = static_cast<int>(pixel % m_Size[0]);
    detail::SetRun(mask.Row(static_cast<std::int64_t>(pixel / m_Size[0]), 0), column, column + 1);
  };
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    if (values[i] >= lowest && values[i] <= highest)
    {
      set(i);
    }
  }
  for (std::size_t i = 0; i < bytes.size(); ++i)
  {
    for (std::size_t bit = 0; bytes[i] != 0 && bit < 8; ++bit)
    {
      // Before the frame's start, this wraps around.
      if (const std::size_t pixel = 8 * i + bit - first % 8; (bytes[i] >> bit & 1) != 0 && pixel < m_Pixels)
      {
        set(pixel);
      }
    }
  }
  return mask;
}

} // namespace dexel::io
