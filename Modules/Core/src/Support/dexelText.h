// Messages put together from parts, the same in every locale.
#ifndef dexelText_h
#define dexelText_h

#include "dexelMessage.h"

#include <array>
#include <locale>
#include <sstream>
#include <string>
#include <type_traits>

namespace dexel::detail
{

template <typename T>
void
Print(std::ostream & stream, const T & part)
{
  stream << part;
}

template <typename T>
void
Print(std::ostream & stream, const std::array<T, 3> & part)
{
  stream << '(' << part[0] << ", " << part[1] << ", " << part[2] << ')';
}

/** Joins words and numbers into plain text. Use Compose for a message that has a code or mentions an option. */
template <typename... TParts>
std::string
Text(const TParts &... parts)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  (Print(stream, parts), ...);
  return stream.str();
}

/** Adds one part to a message: an OptionName, another Message, or anything that Text takes. */
template <typename TPart>
void
AppendPart(Message & message, const TPart & part)
{
  if constexpr (std::is_same_v<TPart, OptionName>)
  {
    message.AppendOption(part);
  }
  else if constexpr (std::is_same_v<TPart, Message>)
  {
    message.AppendMessage(part);
  }
  else
  {
    message.AppendWords(Text(part));
  }
}

/** Makes a message from its code and its parts, as in Compose("cut-off", "growth was cut off; ", OptionName{ "pad" },
 * " keeps it"). */
template <typename... TParts>
Message
Compose(const std::string & code, const TParts &... parts)
{
  Message message(code);
  (AppendPart(message, parts), ...);
  return message;
}

/** Returns the same error, with its code, after a few words such as the name of a file. */
inline Message
Prefixed(const std::string & prefix, const Message & message)
{
  return Compose(message.GetCode(), prefix, message);
}

} // namespace dexel::detail

#endif
