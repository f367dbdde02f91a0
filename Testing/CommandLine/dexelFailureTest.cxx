// Bad usage, bad files and a hostile machine: each gets one line, and nothing is lost.
#include "dexelVolume.h"

#include <csignal>
#include <thread>

namespace dexel::test
{
namespace
{
std::function<void()>
Limit(decltype(RLIMIT_AS) resource, rlim_t bytes)
{
  return [=] {
    const rlimit limit{ bytes, bytes };
    setrlimit(resource, &limit);
  };
}

constexpr rlim_t Megabyte = 1 << 20;

/** Caps the program's memory. AddressSanitizer cannot start under a limit on addresses, so it caps each allocation. */
void
CapMemory()
{
  if (const char * options = std::getenv("ASAN_OPTIONS"))
  {
    setenv("ASAN_OPTIONS", (std::string(options) + ":max_allocation_size_mb=500").c_str(), 1);
  }
  else
  {
    Limit(RLIMIT_AS, 500 * Megabyte)();
  }
}

std::string
NrrdHeader(const std::string & sizes, const std::string & encoding)
{
  return "NRRD0004\ntype: uint8\ndimension: 3\nsizes: " + sizes + "\nspacings: 1 1 1\nencoding: " + encoding + "\n\n";
}

/** A gigabyte of voxels with one set in the middle, which takes no room on the disk. */
void
WriteSparseGigabyte(const std::string & path)
{
  const std::string header = NrrdHeader("1024 1024 1024", "raw");
  WriteBytes(path, header);
  std::filesystem::resize_file(path, header.size() + (1 << 30));
  std::fstream(path, std::ios::in | std::ios::out | std::ios::binary)
    .seekp(static_cast<std::streamoff>(header.size()) + ((512 << 20) + (512 << 10) + 512))
    .put(1);
}
} // namespace

using Usage = ProgramTest;

TEST_F(Usage, HelpListsTheCommandsAndEachOnesOptions)
{
  const std::string help = Succeeds({ "--help" }).out;
  for (const std::string command : { "dilate",
                                     "erode",
                                     "open",
                                     "close",
                                     "shell",
                                     "union",
                                     "intersect",
                                     "subtract",
                                     "convert",
                                     "thicken",
                                     "blockout",
                                     "guide",
                                     "info" })
  {
    EXPECT_TRUE(Contains(help, command));
    EXPECT_TRUE(Contains(Succeeds({ command, "--help" }).out, "--threshold"));
  }
  EXPECT_TRUE(Contains(Succeeds({ "erode", "-h" }).out, "--margins"));
  EXPECT_FALSE(Contains(Succeeds({ "open", "-h" }).out, "--margins"));
  EXPECT_TRUE(Contains(Succeeds({ "--version" }).out, "dexel "));
}

TEST_F(Usage, ABadRadiusIsNamed)
{
  for (const char * radius : { "-1", "nan", "inf", "", "five", "2,5", "1,2,3,4", "1,-2,3", "1e999" })
  {
    Fails(2, { "dilate", "in.nrrd", "out.nrrd", "--radius", radius }, { "--radius" });
  }
  Fails(2, { "dilate", "in.nrrd", "out.nrrd" }, { "--radius" });
  Fails(2, { "dilate", "in.nrrd", "out.nrrd", "--radius" }, { "--radius" });
}

TEST_F(Usage, ABadOrIdleOptionIsNamed)
{
  const std::vector<Arguments> options{ { "--margins", "L=1" },     { "--label", "0" },       { "--label", "1,,2" },
                                        { "--label", "ribs" },      { "--threshold", "5:1" }, { "--threshold", "nan" },
                                        { "--threshold", "1:2:3" }, { "--border", "mirror" }, { "--method", "fast" },
                                        { "--threads", "-1" },      { "--preview", "p.jpg" }, { "--spacing", "1" },
                                        { "--decimate", "0.1" },    { "--like", "a.nrrd" },   { "--voxel-size", "0" },
                                        { "--radios", "1" },        { "--radius", "2" },      { "--mask", "" } };
  for (const Arguments & option : options)
  {
    Fails(2, { "dilate", "in.nrrd", "out.nrrd", "--radius", "1", option[0], option[1] }, { option[0] });
  }
  for (const char * margins : { "L=1,L=2", "X=1", "L", "L=-1", "L=1,", "5" })
  {
    Fails(2, { "erode", "in.nrrd", "out.nrrd", "--margins", margins }, { "--margins" });
  }
  Fails(2, { "shell", "in.nrrd", "out.nrrd", "--from", "2", "--to", "2" }, { "--from" });
  Fails(2, { "shell", "in.nrrd", "out.nrrd", "--from", "2" }, { "--to" });
  Fails(2, { "shell", "in.stl", "out.stl", "--from", "-1", "--to", "0", "--drain", "0,0,0" }, { "--drain" });
  Fails(2, { "blockout", "in.stl", "out.stl", "--direction", "0,0,0" }, { "--direction" });
  Fails(2, { "guide", "in.stl", "out.stl", "--plan", "p.json", "--report", "p.json" }, { "--report" });
  Fails(2, { "union", "a.nrrd", "out.nrrd" }, { "OUT" });
  Fails(2, { "grow", "in.nrrd" }, { "grow", "dilate" });
  Fails(2, {}, { "no command" });
}

class Failure : public ProgramTest
{
protected:
  void
  SetUp() override
  {
    ProgramTest::SetUp();
    Save(MakeSample(), "in.nrrd");
    WriteBytes("out.nrrd", "earlier");
  }

  /** Under a cap on memory, which no claim in a header may break. */
  void
  Refuses(const std::string & input, const Arguments & words)
  {
    Arguments all = words;
    all.push_back(input);
    Fails(1, { "dilate", input, "out.nrrd", "--radius", "1", "--threads", "2" }, all, CapMemory);
    EXPECT_EQ(ReadBytes("out.nrrd"), "earlier");
  }
};

TEST_F(Failure, AnUnreadableInputIsNamed)
{
  Refuses("missing.nrrd", { "cannot read" });
  WriteBytes("empty.nii", "");
  Refuses("empty.nii", { "empty" });
  std::filesystem::create_directory("folder");
  Refuses("folder", { "no DICOM" });
  for (const char * name : { "text.nrrd", "text.nii", "text.nii.gz", "text.mha", "text.tif", "text.xyz" })
  {
    WriteBytes(name, std::string(5000, 'x') + '\n');
    Refuses(name, {});
  }
  WriteBytes("long.nrrd", "NRRD0004\ntype: " + std::string(5000, 'x') + "\n\n");
  Refuses("long.nrrd", { "limit" });

  // The note on its missing spacing is held back.
  WriteBytes("bare.nrrd", "NRRD0004\ntype: uint8\ndimension: 2\nsizes: 9 9\nencoding: raw\n\nshort");
  Refuses("bare.nrrd", { "truncated" });
}

TEST_F(Failure, AnUnwritableTargetIsNamed)
{
  std::filesystem::create_directory("folder.nrrd");
  Fails(1, { "convert", "in.nrrd", "nowhere/out.nrrd" }, { "nowhere/out.nrrd", "folder" });
  Fails(1, { "convert", "in.nrrd", "folder.nrrd" }, { "folder.nrrd" });
  Fails(1, { "convert", "in.nrrd", "out.xyz" }, { "out.xyz", ".nii.gz" });
  Fails(1, { "convert", "in.nrrd", "out.nrrd", "--preview", "nowhere/p.png" }, { "nowhere/p.png" });
  EXPECT_EQ(ReadBytes("out.nrrd"), "earlier");
}

TEST_F(Failure, ATruncatedFileIsNeverReadAsZeros)
{
  for (const std::string name : { "cut.nrrd", "cut.nii", "cut.nii.gz", "cut.mha", "cut.tif" })
  {
    for (const bool compressed : { false, true })
    {
      Save(MakeSample(), name, compressed);
      const std::string whole = ReadBytes(name);
      // A TIFF ends with tags that the voxels do not need.
      const std::size_t last = whole.size() - (name == "cut.tif" ? 200 : 1);
      for (const std::size_t size :
           { std::size_t{ 3 }, std::size_t{ 100 }, whole.size() / 2, whole.size() * 9 / 10, last })
      {
        SCOPED_TRACE(size);
        WriteBytes(name, whole.substr(0, size));
        Refuses(name, {});
      }
    }
  }
  Save(MakeSample(), "cut.mhd", false);
  std::filesystem::resize_file("cut.raw", 1000);
  Refuses("cut.mhd", { "truncated" });
  WriteBytes("short.nrrd", NrrdHeader("10 10 10", "gzip") + Gzip(std::string(999, 1)));
  Refuses("short.nrrd", { "truncated" });
  WriteBytes("short.nrrd", NrrdHeader("2 2 2", "ascii") + "1 0 1 0 1 0 1");
  Refuses("short.nrrd", { "truncated" });
}

TEST_F(Failure, AWrongChecksumIsNoticed)
{
  std::string bytes = ReadBytes("in.nrrd");
  bytes[bytes.size() - 6] ^= 1;
  WriteBytes("bad.nrrd", bytes);
  Refuses("bad.nrrd", { "damaged" });
}

TEST_F(Failure, AHeaderThatClaimsTooMuchIsRefused)
{
  for (const char * encoding : { "raw", "gzip", "ascii" })
  {
    WriteBytes("vast.nrrd", NrrdHeader("100000 100000 100000", encoding) + Gzip("0"));
    Refuses("vast.nrrd", { "limits" });
    WriteBytes("large.nrrd", NrrdHeader("50000 50000 10", encoding) + Gzip("0"));
    Refuses("large.nrrd", { "truncated" });
  }
  WriteBytes(
    "vast.mha",
    "NDims = 3\nBinaryData = True\nDimSize = 2000000 2 2\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n0");
  Refuses("vast.mha", { "limits" });
  WriteBytes("vast.mha", "NDims = 3000\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n0");
  Refuses("vast.mha", { "header" });

  Save(MakeSample({ 231, 17, 1 }), "vast.tif");
  std::string tiff = ReadBytes("vast.tif");
  // The entry for the width, which becomes a 32-bit million.
  Poke(tiff, tiff.rfind(std::string("\0\1\3\0\1\0\0\0\xE7", 9)) + 2, std::array<std::uint16_t, 5>{ 4, 1, 0, 0, 15 });
  WriteBytes("vast.tif", tiff);
  Refuses("vast.tif", { "truncated" });

  Save(MakeSample(), "vast.nii");
  std::string nifti = ReadBytes("vast.nii");
  Poke(nifti, 42, std::array<short, 3>{ 9000, 9000, 9000 });
  WriteBytes("vast.nii.gz", Gzip(nifti));
  Refuses("vast.nii.gz", { "truncated" });
  Poke(nifti, 42, short{ -5 });
  WriteBytes("vast.nii", nifti);
  Refuses("vast.nii", { "impossible" });

  Fails(1, { "dilate", "in.nrrd", "out.nrrd", "--radius", "1e7", "--pad" }, { "limits" });
}

TEST_F(Failure, AFullDiskLeavesTheEarlierFile)
{
  Save(MakeSample({ 200, 200, 60 }), "in.nrrd");
  for (const std::string name :
       { "out.nrrd", "out.seg.nrrd", "out.nii", "out.nii.gz", "out.mha", "out.mhd", "out.tif" })
  {
    WriteBytes(name, "earlier");
    Fails(1, { "convert", "in.nrrd", name }, { "out.", "free some space" }, Limit(RLIMIT_FSIZE, 1500));
    EXPECT_EQ(ReadBytes(name), "earlier");
  }
}

TEST_F(Failure, AnInterruptOrACrashInMidWriteIsNamedAndLeavesTheEarlierFile)
{
  WriteSparseGigabyte("large.nrrd");
  WriteBytes("out.nii", "earlier");
  const auto before = ListFolder();
  const auto writing = [&] {
    const auto now = ListFolder();
    return std::any_of(now.begin(), now.end(), [&](const auto & path) {
      std::error_code gone;
      return before.count(path) == 0 && std::filesystem::file_size(path, gone) > 1000;
    });
  };
  for (const int signal : { SIGINT, SIGTERM, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2, SIGSEGV, SIGABRT })
  {
    const pid_t child = Start({ "convert", "large.nrrd", "out.nii" }, [&] { std::signal(signal, SIG_DFL); });
    for (int wait = 0; wait < 30000 && !writing(); ++wait)
    {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    kill(child, signal);
    const Outcome outcome = Wait(child);
    EXPECT_EQ(outcome.status, 128 + signal);
    EXPECT_TRUE(Contains(outcome.err, signal == SIGSEGV || signal == SIGABRT ? "crashed" : "interrupted"))
      << outcome.err;
    EXPECT_EQ(ReadBytes("out.nii"), "earlier");
    EXPECT_EQ(ListFolder(), before);
  }
}

TEST_F(Failure, ExhaustedMemoryIsNamed)
{
  Fails(1,
        { "dilate", "in.nrrd", "out.nrrd", "--radius", "2000", "--pad", "--threads", "2" },
        { "in.nrrd", "out of memory" },
        Limit(RLIMIT_AS, 500 * Megabyte));
  EXPECT_EQ(ReadBytes("out.nrrd"), "earlier");
}

TEST_F(Failure, AVolumeLargerThanMemoryGoesThrough)
{
  WriteSparseGigabyte("large.nrrd");
  const Outcome outcome = Succeeds({ "dilate", "large.nrrd", "out.nrrd", "--radius", "5", "--threads", "2" },
                                   Limit(RLIMIT_AS, 700 * Megabyte));
  EXPECT_TRUE(Contains(outcome.out, " 515 ")) << outcome.out;
}

TEST_F(Failure, TheInputMayBeTheOutput)
{
  for (const char * name : { "same.nrrd", "same.nhdr", "same.nii.gz", "same.mhd" })
  {
    Save(MakeSample(), name);
    Succeeds({ "dilate", name, name, "--radius", "1.5" });
    EXPECT_TRUE(AreSame(Load(name), Dilated(MakeSample(), 1.5))) << name;
  }
}

TEST_F(Failure, AnOutputKeepsItsLinkAndPermissions)
{
  using std::filesystem::perms;
  std::filesystem::permissions("out.nrrd", perms::owner_read | perms::owner_write);
  std::filesystem::create_symlink("out.nrrd", "link.nrrd");
  Succeeds({ "convert", "in.nrrd", "link.nrrd" });
  EXPECT_TRUE(std::filesystem::is_symlink("link.nrrd"));
  EXPECT_EQ(std::filesystem::status("out.nrrd").permissions(), perms::owner_read | perms::owner_write);
  EXPECT_TRUE(AreSame(Load("out.nrrd"), MakeSample()));
}

} // namespace dexel::test
