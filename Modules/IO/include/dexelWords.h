#ifndef dexelWords_h
#define dexelWords_h

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Numbers and lists in headers and options, whatever the locale.
namespace dexel::io
{

inline std::string_view
Trim(std::string_view text)
{
  const auto first = text.find_first_not_of(" \t\r\n");
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

/** The trimmed parts, empty ones too. */
inline std::vector<std::string>
Split(std::string_view text, char separator)
{
  std::vector<std::string> parts;
  for (;;)
  {
    const auto end = text.find(separator);
    parts.emplace_back(Trim(text.substr(0, end)));
    if (end == std::string_view::npos)
    {
      return parts;
    }
    text.remove_prefix(end + 1);
  }
}

/** Removes the first line from the text. */
inline std::string_view
TakeLine(std::string_view & text)
{
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

/** The next line that holds more than space. */
inline std::string_view
TakeFullLine(std::string_view & text)
{
  std::string_view line;
  while (line.empty() && !text.empty())
  {
    line = Trim(TakeLine(text));
  }
  return line;
}

/** Empty at the end of the text. */
inline std::string_view
TakeWord(std::string_view & text)
{
  const auto             isSpace = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  const auto             first = std::find_if_not(text.begin(), text.end(), isSpace);
  const auto             last = std::find_if(first, text.end(), isSpace);
  const std::string_view word = text.substr(first - text.begin(), last - first);
  text.remove_prefix(last - text.begin());
  return word;
}

/** `words` has spaces between them. */
inline bool
IsOneOf(std::string_view word, std::string_view words)
{
  while (!words.empty())
  {
    if (TakeWord(words) == word)
    {
      return true;
    }
  }
  return false;
}

/** Nothing unless the whole text is one number that T holds. */
template <typename T>
std::optional<T>
ToNumber(std::string_view text)
{
  text = Trim(text);
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
  {
    text.remove_prefix(1);
  }
#ifndef __cpp_lib_to_chars
  // libc++ has no from_chars for floats. The program never leaves the C locale.
  if constexpr (std::is_floating_point_v<T>)
  {
    const std::string word(text);
    char *            end = nullptr;
    errno = 0;
    const double number = std::is_same_v<T, float> ? std::strtof(word.c_str(), &end) : std::strtod(word.c_str(), &end);
    const bool   isWhole = !word.empty() && end == word.c_str() + word.size();
    return isWhole && errno == 0 && word.find_first_of("xX") == std::string::npos ? std::optional<T>(number)
                                                                                  : std::nullopt;
  }
  else
#endif
  {
    T          number{};
    const auto result = std::from_chars(text.data(), text.data() + text.size(), number);
    return result.ec == std::errc() && result.ptr == text.data() + text.size() ? std::optional(number) : std::nullopt;
  }
}

/** The numbers between spaces; none if any word is no number. */
template <typename T>
std::vector<T>
ToNumbers(std::string_view text)
{
  std::vector<T> numbers;
  for (const std::string & word : Split(text, ' '))
  {
    if (const auto number = ToNumber<T>(word))
    {
      numbers.push_back(*number);
    }
    else if (!word.empty())
    {
      return {};
    }
  }
  return numbers;
}

/** The shortest text that reads back as the same number. */
template <typename T>
std::string
Exact(T number)
{
  std::string text(32, '\0');
  text.resize(std::to_chars(text.data(), text.data() + text.size(), number + T{ 0 }).ptr - text.data());
  return text;
}

/** The texts of the first `count` items, or of all. */
template <typename TItems>
std::string
Join(const TItems & items, std::string_view separator, std::size_t count = std::string::npos)
{
  std::string text;
  std::size_t done = 0;
  for (auto item = std::begin(items); item != std::end(items) && done < count; ++item)
  {
    text += done++ == 0 ? "" : separator;
    if constexpr (std::is_arithmetic_v<std::decay_t<decltype(*item)>>)
    {
      text += Exact(*item);
    }
    else
    {
      text += *item;
    }
  }
  return text;
}

} // namespace dexel::io

#endif
