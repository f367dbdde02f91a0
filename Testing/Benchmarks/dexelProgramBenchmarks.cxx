// The program as a whole process: its start-up, and a volume that it has to stream.
#include "dexelMeasure.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <memory>
#include <sstream>
#include <vector>

namespace
{
std::map<std::string, double> peaks;

/** Returns the peak resident bytes. They are polled, since the count that wait4 gives starts from the parent's. */
double
Run(std::vector<std::string> arguments)
{
  std::vector<char *> pointers(arguments.size() + 1);
  std::transform(arguments.begin(), arguments.end(), pointers.begin(), [](std::string & one) { return one.data(); });
  pid_t  child = 0;
  int    status = posix_spawn(&child, pointers[0], nullptr, nullptr, pointers.data(), environ);
  double kilobytes = 0;
  while (status == 0 && waitpid(child, &status, WNOHANG) == 0)
  {
    std::ifstream lines("/proc/" + std::to_string(child) + "/status");
    for (std::string word; lines >> word && (word != "VmHWM:" || lines >> kilobytes);)
    {}
    usleep(kilobytes > 1e5 ? 10000 : 500);
  }
  if (status != 0)
  {
    throw std::runtime_error(arguments[0] + " failed");
  }
  return 1024 * kilobytes;
}

/** A folder that is removed with its last owner. */
std::shared_ptr<const std::string>
MakeFolder()
{
  auto name = std::make_unique<std::string>(std::filesystem::temp_directory_path() / "dexel-bench-XXXXXX");
  if (mkdtemp(name->data()) == nullptr)
  {
    throw std::runtime_error("cannot make " + *name);
  }
  return { name.release(), [](const std::string * path) {
            std::filesystem::remove_all(*path);
            delete path;
          } };
}

constexpr int Period = 64;

/** A foam that fills the volume and repeats every 64 voxels, with its cells labelled 1 to `labels` in turn. */
void
WriteFoam(const std::string & path, int width, int slices, int labels)
{
  gzFile            period = gzopen(path.c_str(), "wb1");
  std::vector<char> row(width);
  const auto wave = [](int a, int b) { return std::sin(2 * M_PI * a / Period) * std::cos(2 * M_PI * b / Period); };
  for (int ray = 0; ray < width * Period; ++ray)
  {
    const int y = ray % width;
    const int z = ray / width;
    for (int x = 0; x < width; ++x)
    {
      const bool inside = x < Period ? wave(x, y) + wave(y, z) + wave(z, x) > 0.9 : row[x - Period] != 0;
      row[x] = static_cast<char>(inside ? 1 + (x / Period + y / Period) % labels : 0);
    }
    gzwrite(period, row.data(), row.size());
  }
  gzclose(period);

  std::ostringstream member;
  member << std::ifstream(path, std::ios::binary).rdbuf();
  std::ofstream file(path, std::ios::binary);
  file << "NRRD0004\ntype: uint8\ndimension: 3\nsizes: " << width << ' ' << width << ' ' << slices
       << "\nspacings: 1 1 1\nencoding: gzip\n\n";
  for (int done = 0; done < slices; done += Period)
  {
    file << member.str();
  }
}

void
AddCase(const std::string & name, const std::string & program, int runs, int width, int slices, int labels)
{
  measure::Add("Program/" + name, runs, [=] {
    const auto folder = MakeFolder();
    WriteFoam(*folder + "/in.nrrd", width, slices, labels);
    return [=] {
      peaks[name] = Run({ program,
                          "dilate",
                          *folder + "/in.nrrd",
                          *folder + "/out.nrrd",
                          "--radius",
                          "5",
                          "--threads",
                          "2",
                          "--quiet" });
    };
  });
}

const bool Registered = [] {
  AddCase("64x64x64", DEXEL_PROGRAM, 21, 64, 64, 1);
  AddCase("64x64x64-through-dexel-full", DEXEL_PROGRAM "-full", 21, 64, 64, 1);
  AddCase("2048x2048x1024-mask", DEXEL_PROGRAM, 1, 2048, 1024, 1);
  AddCase("2048x2048x1024-labels", DEXEL_PROGRAM, 1, 2048, 1024, 20);
  measure::AddSummary([] {
    for (const auto & [name, bytes] : peaks)
    {
      measure::Target("Program/" + name + ", peak GB", bytes / 1e9, "<=", 1);
    }
  });
  return true;
}();
} // namespace
