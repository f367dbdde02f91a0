// Writes NIfTI-1 in one file, gzipped if its name ends in .gz. An image that was read from NIfTI keeps its header and
// its extensions, so that tools which compare the two files see the same space.
#include "Images/dexelNiftiTransforms.h"
#include "Images/dexelPayloadSink.h"
#include "Support/dexelText.h"

#include <cassert>
#include <cstring>

namespace dexel::io
{
namespace
{
/** Returns a new header with the image's axes and place. */
Nifti1Fields
MakeHeader(const ImageHeader & header)
{
  Nifti1Fields raw = {};
  raw.sizeof_hdr = sizeof raw;
  raw.regular = 'r';
  std::memcpy(raw.magic, NiftiSingleFileMark, sizeof raw.magic);
  std::fill(std::begin(raw.dim), std::end(raw.dim), 1);

  // dim[0] is the number of axes. Channels and time points start at the fourth, even in a 2-D image.
  short & axes = raw.dim[0];
  axes = static_cast<short>(header.grid.dimension);
  for (const auto & [kind, size] : StackOf(header))
  {
    if (kind != 'Z')
    {
      axes = static_cast<short>(std::max(axes + 1, 4));
      raw.dim[axes] = static_cast<short>(size);
      raw.pixdim[axes] = 1;
    }
  }
  SetTransforms(raw, header.grid);
  return raw;
}

/** Returns the input's header with its origin moved to the start of the box, or else a new header. */
Nifti1Fields
ChooseHeader(const ImageHeader & header)
{
  if (header.nifti.empty())
  {
    return MakeHeader(header);
  }
  Nifti1Fields raw;
  assert(header.nifti.size() >= sizeof raw);
  std::memcpy(&raw, header.nifti.data(), sizeof raw);
  // A header without a transform has no origin to move.
  if (!HasTransform(raw) && header.grid.box.start != Index{ 0, 0, 0 })
  {
    return MakeHeader(header);
  }
  MoveTransforms(raw, header.grid);
  return raw;
}
} // namespace

std::unique_ptr<VoxelSink>
CreateNifti(const ImageHeader & header, OutputFile & file)
{
  const Index & size = header.grid.box.size;
  if (*std::max_element(size.begin(), size.end()) > INT16_MAX)
  {
    RefuseUnsupported(
      detail::Text("NIfTI holds ", INT16_MAX, " voxels along an axis, and the size is ", size, "; write .nrrd"));
  }
  std::string bytes = header.nifti;
  if (bytes.empty())
  {
    bytes.assign(sizeof(Nifti1Fields) + NiftiExtenderBytes, '\0');
  }

  Nifti1Fields raw = ChooseHeader(header);
  std::copy(size.begin(), size.end(), raw.dim + 1);
  const short type = FindTypeCode(NiftiTypes, header.type);
  if (raw.datatype != type)
  {
    // The range to display was that of other values, such as the grey values before a threshold.
    raw.cal_min = 0;
    raw.cal_max = 0;
  }
  raw.datatype = type;
  raw.bitpix = static_cast<short>(8 * SizeOf(header.type));
  raw.scl_slope = 1;
  raw.scl_inter = 0;
  raw.vox_offset = static_cast<float>(bytes.size());
  std::memcpy(bytes.data(), &raw, sizeof raw);

  // The header is part of the compressed stream.
  auto sink = CreatePayload(file, HasExtension(file.GetPath(), ".gz") ? Packing::Gzip : Packing::Raw);
  sink->Append(Pack(bytes, sink->GetPacking()));
  return sink;
}

} // namespace dexel::io
