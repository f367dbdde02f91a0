// An output that either appears whole or not at all.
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
  /** Creates the temporary file in the folder of `path`. */
  explicit OutputFile(std::string path);

  /** Removes the temporary file, unless it has been committed. */
  ~OutputFile();

  OutputFile(const OutputFile &) = delete;
  OutputFile &
  operator=(const OutputFile &) = delete;

  /** Returns the path of the target, as the user named it. */
  [[nodiscard]] const std::string &
  GetPath() const;

  /** Returns the path of the temporary file, for a library that writes the file itself. */
  [[nodiscard]] const std::string &
  GetTemporaryPath() const;

  /** Appends bytes to the file. */
  void
  Write(std::string_view bytes);

  /** Replaces bytes that were written earlier, from `offset` on. */
  void
  Overwrite(std::int64_t offset, std::string_view bytes);

  /** Returns a second file that is committed with this one, such as the voxels of a detached header. */
  OutputFile &
  AddCompanion(const std::string & path);

  /** Throws the FileError for a failed write, given its errno. */
  [[noreturn]] void
  Fail(int error) const;

  /** Flushes the file and its companions to the disk, and gives them the names of their targets. */
  void
  Commit();

private:
  void
  Close();
  void
  Rename();

  /** The path as the user named it, and the same with symbolic links followed. */
  std::string m_Path;
  std::string m_Target;

  std::string                              m_Temporary;
  int                                      m_Descriptor = -1;
  std::int64_t                             m_Size = 0;
  std::vector<std::unique_ptr<OutputFile>> m_Companions;
};

/** Removes the temporary file of every output that is not yet committed. It is safe to call in a signal handler. */
void
DiscardUnfinishedOutputs() noexcept;

} // namespace dexel::io

#endif
