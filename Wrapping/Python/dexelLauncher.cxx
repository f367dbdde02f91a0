// The `dexel` that a wheel puts on the path. It starts the program within the package, which finds the wheel's copies
// of its libraries only from there. A launcher in Python would take many times as long as a small command does. For the
// same reason this uses only the C library.
#include "dexelOwnPath.h"

#include <glob.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

int
main(int, char ** argv)
{
  // The places of packages, as seen from the folder of scripts: in an environment or for a user, and after --target.
  // The version in the program's name tells it from that of another Python under the same prefix.
  constexpr std::array places{ "../lib*/python*/*-packages", "../lib*/python*/*/*-packages", ".." };

  dexel::cli::PathBuffer folder = dexel::cli::FindOwnPath();
  if (char * slash = std::strrchr(folder.data(), '/'))
  {
    *slash = '\0';
  }
  // The folder's name is no pattern, whatever characters it has.
  std::array<char, std::size_t{ 3 } * PATH_MAX> pattern{};
  std::size_t                                   length = 0;
  for (const char * c = folder.data(); *c != '\0'; ++c)
  {
    if (std::strchr("\\*?[", *c) != nullptr)
    {
      pattern[length++] = '\\';
    }
    pattern[length++] = *c;
  }
  for (const char * place : places)
  {
    std::snprintf(&pattern[length], pattern.size() - length, "/%s/dexelmorph/bin/dexel-%s", place, DEXEL_VERSION);
    glob_t found{};
    if (glob(pattern.data(), 0, nullptr, &found) == 0)
    {
      execv(found.gl_pathv[0], argv);
    }
    globfree(&found);
  }
  std::fprintf(stderr,
               "dexel: cannot start the program of dexelmorph " DEXEL_VERSION " from %s; install the package again\n",
               folder.data());
  return 1;
}
