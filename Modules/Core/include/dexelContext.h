#ifndef dexelContext_h
#define dexelContext_h

#include "dexelExport.h"

#include <functional>
#include <stdexcept>
#include <string>

namespace dexel
{

/** Bad input. The message is one line that gives the cause and the remedy. */
class DEXEL_EXPORT Error : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/** How a call runs. Nothing here changes a result, and both callbacks run on the calling thread only. */
struct Context
{
  /** The most threads to use; 0 means all. */
  unsigned int threads = 0;

  /** Receives the fraction done, which never falls. Throw from it to cancel: the exception reaches the caller. */
  std::function<void(double)> progress;

  /** Receives one line for each thing that the user should know, such as an open mesh. */
  std::function<void(const std::string &)> note;
};

} // namespace dexel

#endif
