// What every call shares: how it runs, how it tells the user of something, and how it fails.
#ifndef dexelContext_h
#define dexelContext_h

#include "dexelExport.h"
#include "dexelMessage.h"

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>

namespace dexel
{

/** Thrown for bad input. what() is one line that gives the cause and the remedy. */
class DEXEL_EXPORT Error : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;

  /** Makes an error that has a code of its own, or that mentions options. */
  explicit Error(const Message & message);

  /** Returns the error with its code and the options that it concerns. */
  [[nodiscard]] Message
  ToMessage() const;

protected:
  /** Returns the code of an error of this class that was made from text alone. */
  [[nodiscard]] virtual const char *
  GetGeneralCode() const;

private:
  /** Shared, since copying an exception must not throw. Null if the error was made from text alone. */
  std::shared_ptr<const Message> m_Message;
};

/** How a call runs. Nothing here changes a result, and the callbacks run on the calling thread only. */
struct Context
{
  /** The most threads to use; 0 means all. */
  unsigned int threads = 0;

  /** Receives the fraction done, which never falls. Throw from it to cancel: the exception reaches the caller. */
  std::function<void(double)> progress;

  /** Receives one line for each thing that the user should know, such as an open mesh. */
  std::function<void(const std::string &)> note;

  /** Receives the same notes with their codes. If it is set, `note` is not called. */
  std::function<void(const Message &)> message{};
};

} // namespace dexel

#endif
