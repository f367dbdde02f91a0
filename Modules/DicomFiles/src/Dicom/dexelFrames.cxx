// Decodes DICOM's pixels to words, and takes the values out of those. DCMTK decodes RLE, JPEG and JPEG-LS, and OpenJPEG
// does JPEG 2000.
#include "Dicom/dexelFrames.h"

#include "Images/dexelAxes.h"
#include "Images/dexelStoredValues.h"
#include "Support/dexelText.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <dcmtk/dcmdata/dcrledrg.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>
#include <openjpeg.h>

#include <cstring>
#include <mutex>
#include <numeric>

namespace dexel::io
{
namespace
{
using detail::Text;

/** Throws the Error for pixels that cannot be decoded: because there is no codec for them, or else as damaged. */
[[noreturn]] void
RefuseCompressed(const std::string & cause, bool isUnsupported = false)
{
  const std::string text = "its pixels cannot be decoded (" + cause + "); export it again, uncompressed";
  if (isUnsupported)
  {
    RefuseUnsupported(text);
  }
  RefuseMalformed(text);
}

/** Returns the bytes of each JPEG 2000 frame. A frame may take several fragments. */
std::vector<std::string>
JoinFragments(const DicomFile & file)
{
  std::vector<std::string> frames;
  for (DcmPixelItem * fragment : file.ListFragments())
  {
    Uint8 * data = nullptr;
    if (fragment->getUint8Array(data).bad() || data == nullptr)
    {
      continue;
    }
    const std::string_view bytes(reinterpret_cast<const char *>(data), fragment->getLength());
    if (frames.empty() || StartsJpeg2000(bytes))
    {
      frames.emplace_back();
    }
    frames.back() += bytes;
  }
  if (frames.empty())
  {
    RefuseCompressed("they are not in fragments");
  }
  return frames;
}

struct DecodedFrame
{
  /** A negative value is in two's complement. */
  std::vector<std::uint32_t> words;
  BitField                   bits;
};

/** Decodes one frame, which must have the given size and a single component. */
DecodedFrame
DecodeJpeg2000(std::string_view bytes, const Index & size)
{
  const std::unique_ptr<opj_codec_t, void (*)(opj_codec_t *)> codec(
    opj_create_decompress(StartsJp2File(bytes) ? OPJ_CODEC_JP2 : OPJ_CODEC_J2K), opj_destroy_codec);
  const std::unique_ptr<opj_stream_t, void (*)(opj_stream_t *)> stream(opj_stream_create(bytes.size(), OPJ_TRUE),
                                                                       opj_stream_destroy);
  opj_stream_set_user_data(stream.get(), &bytes, nullptr);
  opj_stream_set_user_data_length(stream.get(), bytes.size());
  opj_stream_set_read_function(stream.get(), [](void * to, OPJ_SIZE_T wanted, void * from) {
    constexpr auto   endOfStream = static_cast<OPJ_SIZE_T>(-1);
    auto &           rest = *static_cast<std::string_view *>(from);
    const OPJ_SIZE_T count = rest.copy(static_cast<char *>(to), wanted);
    rest.remove_prefix(count);
    return count > 0 ? count : endOfStream;
  });
  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  opj_image_t * image = nullptr;
  const bool    opened =
    opj_setup_decoder(codec.get(), &parameters) != 0 && opj_read_header(stream.get(), codec.get(), &image) != 0;
  const std::unique_ptr<opj_image_t, void (*)(opj_image_t *)> owner(image, opj_image_destroy);

  // The size is checked again after decoding, since a palette in a JP2 file adds components.
  const auto fits = [&] { return image->numcomps == 1 && image->comps->w == size[0] && image->comps->h == size[1]; };
  if (!opened || !fits() || opj_decode(codec.get(), stream.get(), image) == 0 || !fits() ||
      image->comps->data == nullptr)
  {
    RefuseCompressed("OpenJPEG finds no whole frame of its size");
  }
  const opj_image_comp_t & component = *image->comps;
  return { { component.data, component.data + size[0] * size[1] },
           { static_cast<int>(component.prec), 0, component.sgnd != 0 } };
}

/** Takes the value out of each word of a frame. */
template <typename TWord>
std::vector<double>
ToValues(const std::vector<TWord> & words, const StoredBits & bits)
{
  const BitField field = ChooseField(bits, std::accumulate(words.begin(), words.end(), TWord{}, std::bit_or<TWord>()));
  const std::int64_t  mask = (std::int64_t{ 1 } << field.width) - 1;
  const std::int64_t  signBit = field.isSigned ? std::int64_t{ 1 } << (field.width - 1) : 0;
  std::vector<double> values(words.size());
  std::transform(words.begin(), words.end(), values.begin(), [&](TWord word) {
    // Flipping the sign bit and then subtracting it extends the sign.
    return static_cast<double>((((word >> field.below) & mask) ^ signBit) - signBit);
  });
  return values;
}

/** Returns little-endian bytes as words. */
template <typename TWord>
std::vector<TWord>
ToWords(std::string bytes)
{
  if (NativeIsBigEndian)
  {
    SwapBytes(bytes.data(), bytes.size(), sizeof(TWord));
  }
  std::vector<TWord> words(bytes.size() / sizeof(TWord));
  std::memcpy(words.data(), bytes.data(), bytes.size());
  return words;
}

/** Replaces the pixels of a file by plain ones, with DCMTK's codecs. Returns the bits of their words. */
int
Decompress(DcmDataset & dataset, const StoredBits & bits)
{
  static std::once_flag registration;
  std::call_once(registration, [] {
    DcmRLEDecoderRegistration::registerCodecs();
    DJDecoderRegistration::registerCodecs();
    DJLSDecoderRegistration::registerCodecs();
  });

  // DCMTK refuses a frame that the header does not describe, so it is shown the frame's own precision.
  const Item root(&dataset);
  if (const int precision = bits.stream.width; precision > 0)
  {
    root.Put(DCM_BitsAllocated, precision > 8 ? 16 : 8);
    root.Put(DCM_BitsStored, precision);
    root.Put(DCM_HighBit, precision - 1);
  }
  const OFCondition result = dataset.chooseRepresentation(EXS_LittleEndianExplicit, nullptr);
  if (result.bad())
  {
    RefuseCompressed(Text(DcmXfer(dataset.getOriginalXfer()).getXferName(), ": ", result.text()),
                     result == EC_CannotChangeRepresentation);
  }
  return static_cast<int>(root.GetWhole(DCM_BitsAllocated, bits.allocated));
}
} // namespace

Frames::Frames(const DicomFile & file)
{
  file.RequireWhole();
  const Item root = file.GetRoot();
  if (root.GetWhole(DCM_SamplesPerPixel, 1) != 1)
  {
    RefuseUnsupported("its pixels are colours; choose a CT or MR series");
  }
  if (root.GetFirst(DCM_ModalityLUTSequence) && !root.Has(DCM_RescaleIntercept))
  {
    RefuseUnsupported(
      "its values go through a lookup table, which is not read; export it with a rescale slope and intercept");
  }
  m_Size = { root.GetWhole(DCM_Columns), root.GetWhole(DCM_Rows), 1 };
  RequireVoxels(m_Size);
  auto & dataset = static_cast<DcmDataset &>(root.Get());
  if (dataset.findAndGetElement(DCM_PixelData, m_PixelData).bad())
  {
    RefuseTruncated("it ends before its pixels");
  }

  m_Bits = ReadStoredBits(file);
  const E_TransferSyntax syntax = dataset.getOriginalXfer();
  if (syntax == EXS_JPEG2000 || syntax == EXS_JPEG2000LosslessOnly)
  {
    m_Jpeg2000 = JoinFragments(file);
  }
  else if (file.IsEncapsulated())
  {
    m_Bits.allocated = Decompress(dataset, m_Bits);
  }
  if (const int bits = m_Bits.allocated; bits != 1 && bits != 8 && bits != 16 && bits != 32)
  {
    RefuseUnsupported(Text("its pixels take ", bits, " bits, and 1, 8, 16 and 32 are read; export it with 16"));
  }
}

bool
Frames::HasPackedBits() const
{
  return m_Bits.allocated == 1 && m_Jpeg2000.empty();
}

std::size_t
Frames::CountBytes() const
{
  const Uint32 length = m_PixelData->getLengthField();
  return length == DCM_UndefinedLength ? 0 : length;
}

std::string
Frames::ReadBytes(std::size_t first, std::size_t size) const
{
  if (first + size > CountBytes())
  {
    RefuseTruncated("it ends before its last pixel");
  }
  std::string bytes(size, '\0');
  if (m_PixelData->getPartialValue(bytes.data(), first, size, nullptr, EBO_LittleEndian).bad())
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
    const DecodedFrame decoded = DecodeJpeg2000(m_Jpeg2000[frame], m_Size);
    // The range of the values has been promised by now, from the starts of the frames.
    StoredBits own = m_Bits;
    own.stream = decoded.bits;
    if (FindRange(own)[0] < FindRange(m_Bits)[0] || FindRange(own)[1] > FindRange(m_Bits)[1])
    {
      RefuseCompressed("its frames differ in their precision or sign");
    }
    return ToValues(decoded.words, own);
  }
  if (m_Bits.allocated == 1)
  {
    RefuseUnsupported("its pixels are single bits, which are read only in a DICOM SEG; export it with 8");
  }
  const std::size_t frameBytes = m_Size[0] * m_Size[1] * m_Bits.allocated / 8;
  std::string       bytes = ReadBytes(frame * frameBytes, frameBytes);
  switch (m_Bits.allocated)
  {
    case 8:
      return ToValues(ToWords<std::uint8_t>(std::move(bytes)), m_Bits);
    case 16:
      return ToValues(ToWords<std::uint16_t>(std::move(bytes)), m_Bits);
    default:
      return ToValues(ToWords<std::uint32_t>(std::move(bytes)), m_Bits);
  }
}

} // namespace dexel::io
