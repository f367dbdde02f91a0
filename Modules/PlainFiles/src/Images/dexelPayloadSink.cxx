// Writes a payload: the blocks arrive already packed, and this puts the opening and closing of their stream around
// them.
#include "Images/dexelPayloadSink.h"

#include <filesystem>

namespace dexel::io
{
namespace
{
class PayloadSink : public VoxelSink
{
public:
  PayloadSink(OutputFile & file, Packing packing, std::function<void(std::int64_t)> finished)
    : m_File(file)
    , m_Packing(packing)
    , m_Envelope(packing)
    , m_Finished(std::move(finished))
  {
    Write(m_Envelope.GetOpening());
  }

  [[nodiscard]] Packing
  GetPacking() const override
  {
    return m_Packing;
  }

  void
  Append(const Block & block) override
  {
    m_Envelope.Add(block);
    Write(block.bytes);
  }

  void
  Finish() override
  {
    Write(m_Envelope.GetClosing());
    if (m_Finished)
    {
      m_Finished(m_Written);
    }
  }

private:
  void
  Write(std::string_view bytes)
  {
    m_File.Write(bytes);
    m_Written += static_cast<std::int64_t>(bytes.size());
  }

  OutputFile &                      m_File;
  Packing                           m_Packing;
  Envelope                          m_Envelope;
  std::function<void(std::int64_t)> m_Finished;
  std::int64_t                      m_Written = 0;
};
} // namespace

std::unique_ptr<VoxelSink>
CreatePayload(OutputFile & file, Packing packing, std::function<void(std::int64_t)> finished)
{
  return std::make_unique<PayloadSink>(file, packing, std::move(finished));
}

std::pair<OutputFile *, std::string>
AddDataFile(OutputFile & header, const std::string & extension)
{
  const auto path = std::filesystem::path(header.GetPath()).replace_extension(extension);
  return { &header.AddCompanion(path.string()), path.filename().string() };
}

} // namespace dexel::io
