// The files of a folder, in the order in which their names count up.
#include "Images/dexelFolders.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelFiles.h"
#include "dexelWords.h"

#include <filesystem>
#include <map>

namespace dexel::io
{
namespace
{
constexpr const char * Digits = "0123456789";

/** Returns the index after the digits that start at `start`. That is `start` itself if there are none. */
std::size_t
FindEndOfNumber(const std::string & name, std::size_t start)
{
  return std::min(name.find_first_not_of(Digits, start), name.size());
}

/** Returns the name with each of its numbers padded with zeros to one width, so that it sorts in natural order. */
std::string
MakeNaturalKey(const std::string & name)
{
  constexpr std::size_t width = 24;
  std::string           key;
  for (std::size_t at = 0; at < name.size();)
  {
    const std::size_t digits = FindEndOfNumber(name, at) - at;
    if (digits == 0)
    {
      key += name[at++];
      continue;
    }
    key.append(width - std::min(digits, width), '0');
    key.append(name, at, digits);
    at += digits;
  }
  return key;
}

/** Returns by how much a number grows from name `a` to name `b`. Returns nullopt unless they differ in just that. */
std::optional<std::int64_t>
FindStep(const std::string & a, const std::string & b)
{
  const auto firstDifference = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first;
  const auto start = std::string(a.begin(), firstDifference).find_last_not_of(Digits) + 1;
  const auto endInA = FindEndOfNumber(a, start);
  const auto endInB = FindEndOfNumber(b, start);
  const auto from = ToNumber<std::int64_t>(a.substr(start, endInA - start));
  const auto to = ToNumber<std::int64_t>(b.substr(start, endInB - start));
  if (!from || !to || ToLower(a.substr(endInA)) != ToLower(b.substr(endInB)))
  {
    return std::nullopt;
  }
  return *to - *from;
}
} // namespace

std::vector<std::string>
ListFiles(const std::string & folder, bool recursive)
{
  std::multimap<std::string, std::string> byKey;
  std::error_code                         error;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error))
  {
    const bool hidden = entry->path().filename().string()[0] == '.';
    if (hidden || !recursive)
    {
      entry.disable_recursion_pending();
    }
    if (std::error_code brokenLink; !hidden && entry->is_regular_file(brokenLink))
    {
      byKey.emplace(MakeNaturalKey(entry->path().string()), entry->path().string());
    }
  }
  if (error)
  {
    throw FileError(
      folder,
      detail::Compose("unreadable-file", "cannot read the folder (", error.message(), "); check its permissions"));
  }
  std::vector<std::string> paths;
  for (const auto & [key, path] : byKey)
  {
    paths.push_back(path);
  }
  return paths;
}

void
NoteUnevenNames(const std::vector<std::string> & paths, const Context & context)
{
  const auto nameOf = [&](std::size_t i) { return std::filesystem::path(paths[i]).filename().string(); };
  for (std::size_t i = 1; i < paths.size(); ++i)
  {
    const auto step = FindStep(paths[i - 1], paths[i]);
    if (!step || *step < 1 || step != FindStep(paths[0], paths[1]))
    {
      detail::Note(context,
                   "uneven-slices",
                   detail::Text("the names of the ", paths.size(), " slices do not count up evenly, as "),
                   nameOf(i) + " follows " + nameOf(i - 1),
                   "; check that none is missing, extra or out of order");
      return;
    }
  }
}

} // namespace dexel::io
