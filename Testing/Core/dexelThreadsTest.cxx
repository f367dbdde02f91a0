// The CPU quota is read from mock folders of control groups, in both of their versions.
#include "Support/dexelThreads.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace
{

/** Returns the quota of a process whose list of groups is `membership`, where the groups have these files. */
std::optional<unsigned int>
QuotaOf(const std::string & membership, std::map<std::string, std::string> files)
{
  const std::string name = testing::UnitTest::GetInstance()->current_test_info()->name();
  const auto        folder = std::filesystem::current_path() / ("groups-" + name);
  files["membership"] = membership;
  for (const auto & [path, text] : files)
  {
    std::filesystem::create_directories((folder / path).parent_path());
    std::ofstream(folder / path) << text << '\n';
  }
  const auto quota = dexel::detail::ReadCpuQuota((folder / "membership").string(), folder.string());
  std::filesystem::remove_all(folder);
  return quota;
}

TEST(Threads, TheLeastQuotaAboveAProcessBindsIt)
{
  EXPECT_EQ(QuotaOf("0::/", { { "cpu.max", "250000 100000" } }), 3U);
  EXPECT_EQ(QuotaOf("0::/", { { "cpu.max", "1000 100000" } }), 1U);
  EXPECT_EQ(QuotaOf("0::/a/b", { { "a/cpu.max", "200000 100000" }, { "a/b/cpu.max", "800000 100000" } }), 2U);
  EXPECT_EQ(QuotaOf("5:memory:/m\n4:cpu,cpuacct:/docker/x",
                    { { "cpu/cpu.cfs_quota_us", "400000" }, { "cpu/cpu.cfs_period_us", "100000" } }),
            4U);
}

TEST(Threads, WithoutAQuotaThereIsNoLimit)
{
  EXPECT_FALSE(QuotaOf("0::/a", { { "a/cpu.max", "max 100000" }, { "b/cpu.max", "100000 100000" } }));
  EXPECT_FALSE(QuotaOf("4:cpu:/", { { "cpu/cpu.cfs_quota_us", "-1" }, { "cpu/cpu.cfs_period_us", "100000" } }));
  EXPECT_FALSE(QuotaOf("4:cpuset:/\nrubbish", { { "cpu.max", "100000 100000" } }));
}

} // namespace
