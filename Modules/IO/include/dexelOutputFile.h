#ifndef dexelOutputFile_h
#define dexelOutputFile_h

#include "dexelFiles.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace dexel::io
{

/** A file that is written beside its target and renamed by Commit(), so that a failure leaves what was there.
 * Make it before the work, to learn early that the target cannot be written. Every failure is a FileError. */
class OutputFile
{
public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile &) = delete;
  OutputFile &
  operator=(const OutputFile &) = delete;

  /** The target, as the user named it. */
  [[nodiscard]] const std::string &
  GetPath() const;

  /** For a library that writes the file itself. */
  [[nodiscard]] const std::string &
  GetTemporaryPath() const;

  /** Appends. */
  void
  Write(std::string_view bytes);

  /** Replaces bytes that were written earlier. */
  void
  Overwrite(std::int64_t offset, std::string_view bytes);

  /** A second file, such as the voxels of a detached header, that is committed with this one. */
  OutputFile &
  AddCompanion(const std::string & path);

  /** Throws the FileError for a failed write, given its errno. */
  [[noreturn]] void
  Fail(int error) const;

  void
  Commit();

private:
  void
  Close();
  void
  Rename();

  std::string                              m_Path;
  std::string                              m_Target;
  std::string                              m_Temporary;
  int                                      m_Descriptor = -1;
  std::int64_t                             m_Size = 0;
  std::vector<std::unique_ptr<OutputFile>> m_Companions;
};

/** Removes every temporary file. Safe in a signal handler. */
void
DiscardUnfinishedOutputs() noexcept;

} // namespace dexel::io

#endif
