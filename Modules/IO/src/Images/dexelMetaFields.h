#ifndef dexelMetaFields_h
#define dexelMetaFields_h

#include "dexelContext.h"

#include <cstdint>
#include <string>

namespace dexel::io
{

/** MetaIO keeps names and values in arrays of this many characters, and does not check that they fit. */
constexpr std::size_t LongestMetaText = 250;

struct MetaFields
{
  /** One `Key = value` on each line, checked and tidied. */
  std::string text;

  /** Of the header in its file. */
  std::int64_t length = 0;
};

/** Throws Error, with the field at fault. */
MetaFields
ReadMetaFields(const std::string & path, const Context & context);

[[noreturn]] void
RefuseMetaHeader();

} // namespace dexel::io

#endif
