// Words, numbers and lists in the text of headers and options, read and written the same in every locale. A function
// whose name starts with Take removes from its argument what it returns.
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

namespace dexel::io
{

/** Returns the text without the spaces, tabs and line ends at its two ends. */
inline std::string_view
Trim(std::string_view text)
{
  const auto first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos)
  {
    return "";
  }
  return text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

/** Returns whether the text starts with `prefix`. */
inline bool
StartsWith(std::string_view text, std::string_view prefix)
{
  return text.substr(0, prefix.size()) == prefix;
}

/** Returns the text with its ASCII letters in lower case, whatever the locale. */
inline std::string
ToLower(std::string_view text)
{
  std::string lower(text);
  for (char & c : lower)
  {
    if (c >= 'A' && c <= 'Z')
    {
      c = static_cast<char>(c - 'A' + 'a');
    }
  }
  return lower;
}

/** Returns the text without the byte-order mark that some editors put before UTF-8. */
inline std::string_view
WithoutByteOrderMark(std::string_view text)
{
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  if (text.substr(0, mark.size()) == mark)
  {
    text.remove_prefix(mark.size());
  }
  return text;
}

/** Returns words from a file in quotation marks, fit for a message: cut short if they are long, and on one line. */
inline std::string
Quote(std::string_view words)
{
  constexpr std::size_t longest = 80;
  std::string           quoted(words.substr(0, longest));
  const auto            isControl = [](unsigned char c) { return c < ' '; };
  std::replace_if(quoted.begin(), quoted.end(), isControl, '?');
  return '"' + quoted + (words.size() > longest ? "...\"" : "\"");
}

/** Returns the parts between separators, trimmed. Empty parts are kept, so there is always one at least. */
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

/** Takes the first line, and returns it without its line feed. */
inline std::string_view
TakeLine(std::string_view & text)
{
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

/** Takes the next line that is not blank, and returns it trimmed. Returns an empty line at the end of the text. */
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

/** Takes the next word. Returns an empty word at the end of the text. */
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

/** Returns whether `word` is among `words`, which has spaces between them. */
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

/** Parses a number. Returns nullopt unless the whole text is one number that T can hold. */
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
  // libc++ has no from_chars for floats. In a locale with a decimal comma, this refuses a point.
  if constexpr (std::is_floating_point_v<T>)
  {
    const std::string word(text);
    char *            end = nullptr;
    errno = 0;
    const double number = std::is_same_v<T, float> ? std::strtof(word.c_str(), &end) : std::strtod(word.c_str(), &end);
    const bool   isWhole = !word.empty() && end == word.c_str() + word.size();
    const bool   isHexadecimal = word.find_first_of("xX") != std::string::npos;
    if (!isWhole || isHexadecimal || errno != 0)
    {
      return std::nullopt;
    }
    return static_cast<T>(number);
  }
  else
#endif
  {
    T          number{};
    const auto result = std::from_chars(text.data(), text.data() + text.size(), number);
    if (result.ec != std::errc() || result.ptr != text.data() + text.size())
    {
      return std::nullopt;
    }
    return number;
  }
}

/** Parses numbers that have spaces between them. Returns an empty list if any word is not a number. */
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

/** Returns the shortest text that reads back as the same number. */
template <typename T>
std::string
Exact(T number)
{
  constexpr std::size_t longestNumber = 32;
  std::string           text(longestNumber, '\0');
  // Adding zero turns a negative zero into a plain one.
  text.resize(std::to_chars(text.data(), text.data() + text.size(), number + T{ 0 }).ptr - text.data());
  return text;
}

/** Joins the first `count` items, or all of them, into one text. The items may be texts or numbers. */
template <typename TItems>
std::string
Join(const TItems & items, std::string_view separator, std::size_t count = std::string::npos)
{
  std::string text;
  std::size_t done = 0;
  for (auto item = std::begin(items); item != std::end(items) && done < count; ++item)
  {
    if (done > 0)
    {
      text += separator;
    }
    ++done;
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
