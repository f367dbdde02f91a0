// Messages put together from parts, the same in every locale.
#ifndef dexelText_h
#define dexelText_h

#include <array>
#include <locale>
#include <sstream>
#include <string>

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

/** Joins the parts of a message. */
template <typename... TParts>
std::string
Text(const TParts &... parts)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  (Print(stream, parts), ...);
  return stream.str();
}

} // namespace dexel::detail

#endif
