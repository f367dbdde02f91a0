// Seeded random plans on real anatomy. Each bone gets the seeds from DEXEL_GUIDE_SEED, or 0, to below
// DEXEL_GUIDE_PLANS, or 2.
#include "dexelGuideChecks.h"
#include "dexelMeshShapes.h"

#include <regex>

namespace
{
using namespace dexel;
using namespace dexel::test;

/** Draws plans that the checks alone find sound. */
class Planner
{
public:
  Planner(const Mesh & bone, const MeshDistance & toBone, int seed)
    : m_Bone(bone)
    , m_ToBone(toBone)
    , m_Random(seed)
  {}

  GuidePlan
  Draw()
  {
    while (true)
    {
      const Triangle & t = m_Bone.triangles[m_Random() % m_Bone.triangles.size()];
      const auto &     v = m_Bone.vertices;
      const Vector     entry = (1.0 / 3) * (v[t[0]] + v[t[1]] + v[t[2]]);
      const Vector     inward = Normalized(Cross(v[t[2]] - v[t[0]], v[t[1]] - v[t[0]]));
      GuidePlan        plan{ Between(0.2, 0.5), Between(2, 3.5), 0, Tilted(inward, 0.3), DrawPad(entry), {}, {} };
      const Vector     way = Tilted(plan.insertion, 0.15);
      plan.fit = Between(0, 0.2);
      if (m_Random() % 3 == 0)
      {
        plan.slots = {
          { entry, way, Cross(way, Tilted({}, 1)), Between(0.8, 1.5), Between(4, 7), Between(1.5, 2), Between(8, 10) }
        };
      }
      else
      {
        plan.sleeves = { { entry, way, Between(2, 3), Between(1.5, 2), Between(7, 10) } };
        plan.sleeves[0].seat = m_Random() % 2 == 0 ? std::optional(SleeveSeat{ 4, 3 }) : std::nullopt;
      }
      plan.spacing = DefaultSpacing(plan);
      if (IsSound(plan))
      {
        return plan;
      }
    }
  }

  /** Draws a plan of version 2, on a pad of a usual size, whose tool stays in the bone. */
  GuidePlan
  DrawVersion2()
  {
    while (true)
    {
      GuidePlan         plan = Draw();
      const PlannedTool tool = ToolsOf(plan)[0];
      const double      depth = Between(5, 10);
      plan.version = 2;
      plan.footprint = SphereFootprint{ tool.entry, Between(13, 16) };
      plan.clearance = GuidePlan{}.clearance;
      plan.spacing = DefaultSpacing(plan);
      (plan.sleeves.empty() ? plan.slots[0].depth : plan.sleeves[0].depth) = depth;

      // Two points that are nearer to each other than to the surface lie on the same side of it.
      bool staysInside = true;
      for (double past = 2; past < depth + 1 && staysInside; past += 0.5)
      {
        for (int i = 0; i < 100 && staysInside; i += 4)
        {
          staysInside = m_ToBone(tool.Around(i, 0) + past * tool.direction) > 0.5;
        }
      }
      if (staysInside)
      {
        return plan;
      }
    }
  }

private:
  double
  Between(double least, double most)
  {
    return least + (most - least) * static_cast<double>(m_Random() % 10000) / 10000;
  }

  Vector
  Tilted(const Vector & way, double by)
  {
    return Normalized(way + Vector{ Between(-by, by), Between(-by, by), Between(-by, by) });
  }

  GuidePad
  DrawPad(const Vector & centre)
  {
    const Vector axis = Tilted({}, 1);
    const auto   across = Across(axis);
    return m_Random() % 2 == 0 ? GuidePad(SphereFootprint{ centre, Between(7, 9) })
                               : BoxFootprint{ centre,
                                               { Between(12, 16), Between(12, 16), Between(12, 16) },
                                               { axis, across[0], across[1] } };
  }

  /** Whether the tool has a free way in, and its walls lie clear of the blocked-out bone from 2.5 mm over the entry. */
  [[nodiscard]] bool
  IsSound(const GuidePlan & plan) const
  {
    const PlannedTool tool = ToolsOf(plan)[0];
    const auto        isFree = [&](const Vector & point, const Vector & way, double room) {
      return m_ToBone.Swept(point, 500 * way, room) >= room;
    };
    // Sweeping the bone by any of these comes near only at its edges, so the room exceeds half a triangle.
    bool sound = isFree(tool.entry - 1.2 * tool.direction, plan.insertion, 0.8);
    for (int i = 0; i < 100 && sound; i += 4)
    {
      const Vector wall = tool.Around(i, tool.ledge + tool.wall);
      sound = isFree(tool.Around(i, 0) - 2 * tool.direction, tool.direction, 0.8) &&
              isFree(wall - 3 * tool.direction, plan.insertion, 1) &&
              isFree(wall - tool.height * tool.direction, plan.insertion, 1);
    }
    return sound;
  }

  const Mesh &         m_Bone;
  const MeshDistance & m_ToBone;
  std::mt19937         m_Random;
};

void
ExpectUsable(const Mesh & bone, const MeshDistance & toBone, const MeshDistance * toCracks, const GuidePlan & plan)
{
  const auto [mesh, report] = MakeGuide(bone, plan);
  EXPECT_EQ(FindFault(mesh), "");
  ExpectToolsOpenAndTrue(mesh, plan);
  const Fit fit = ExpectClear(mesh, bone, toBone, plan, 3000);
  EXPECT_LT(report.smallestClearance, fit.smallestClearance + 0.003);
  EXPECT_GT(report.smallestClearance, plan.clearance - GuideTolerance);
  for (const double error : MeasureFromSeat(mesh, toBone, plan, 200, toCracks))
  {
    EXPECT_LT(error, GuideTolerance);
  }
  EXPECT_LT(FindThinPoints(mesh, 1 - plan.spacing, 20000).second, ThinSpecks);
  EXPECT_GT(report.thinnestWall.value_or(1), 0.5) << "a burr is no wall";

  // A small pad on a smooth bone does slide, and one over two bones may be in two pieces.
  EXPECT_EQ(report.pieces, CountPieces(mesh));
  EXPECT_EQ(report.findings.size(), (report.pieces > 1) + (report.freeMotions > 0))
    << testing::PrintToString(report.warnings);
}

/** Spoils a sound plan in one of five ways. */
void
ExpectDangerFound(Mesh bone, GuidePlan plan, int kind)
{
  const PlannedTool tool = ToolsOf(plan)[0];
  Vector &          entry = plan.sleeves.empty() ? plan.slots[0].entry : plan.sleeves[0].entry;
  Vector &          direction = plan.sleeves.empty() ? plan.slots[0].direction : plan.sleeves[0].direction;
  const std::array  codes{ "tool-reversed", "entry-off-surface", "tool-hits-anatomy", "near-keep-out", "tools-cross" };
  switch (kind)
  {
    case 0:
      direction = -1 * direction;
      break;
    case 1:
      entry = entry - 4 * tool.direction;
      break;
    case 2:
      bone = Joined(std::move(bone), MakeSphere(tool.Around(7, 0.2) - 6 * tool.direction, 1, 8));
      break;
    case 3:
      plan.keepOut = { { { MakeSphere(tool.Around(7, 2.5) + 15 * tool.direction, 1, 8) } } };
      break;
    default:
      plan.sleeves.push_back({ entry + 5 * tool.across[0], 12 * tool.direction - 5 * tool.across[0] });
  }
  EXPECT_PRED2(Says, CodesOf(GuideDrafter(std::move(bone)).Draft(plan, 0.4).report), codes.at(kind));
}

using GuideOnRandomPlans = testing::TestWithParam<std::string>;

TEST_P(GuideOnRandomPlans, IsUsableAndFindsWhatIsPlanted)
{
  const bool isArch = GetParam() == "open_arch";
  Mesh       bone = ReadDataStl((isArch ? "mandible_closed" : GetParam()) + ".stl");
  if (bone.triangles.empty())
  {
    GTEST_SKIP() << "set DEXEL_DATA_DIR to run the tests on real scans";
  }
  const auto isOffArch = [&](const Triangle & t) {
    return isArch && (bone.vertices[t[0]][2] < 44 || bone.vertices[t[0]][1] > 78);
  };
  bone.triangles.erase(std::remove_if(bone.triangles.begin(), bone.triangles.end(), isOffArch), bone.triangles.end());

  const MeshDistance toBone(bone);
  const Mesh         cracks = isArch || GetParam() == "vertebra_L3" ? FindOpenEdges(bone) : Mesh{};
  const auto         toCracks = cracks.triangles.empty() ? nullptr : std::make_unique<MeshDistance>(cracks);
  const char *       count = std::getenv("DEXEL_GUIDE_PLANS");
  const char *       first = std::getenv("DEXEL_GUIDE_SEED");
  for (int seed = first != nullptr ? std::stoi(first) : 0; seed < (count != nullptr ? std::stoi(count) : 2); ++seed)
  {
    const GuidePlan plan = Planner(bone, toBone, seed).Draw();
    SCOPED_TRACE(testing::Message() << "seed " << seed << ": "
                                    << std::regex_replace(ToJson(plan), std::regex("\\s"), ""));
    ExpectUsable(bone, toBone, toCracks.get(), plan);
    ExpectDangerFound(bone, plan, (seed + static_cast<int>(GetParam().size())) % 5);
  }
}

TEST(GuideOnRandomPlansOfVersion2, MostlyHasNoFinding)
{
  const char * count = std::getenv("DEXEL_GUIDE_PLANS");
  const int    seeds = count != nullptr ? std::stoi(count) : 3;
  int          clean = 0;
  std::string  found;
  for (const std::string name : { "mandible_closed", "pelvis" })
  {
    const Mesh bone = ReadDataStl(name + ".stl");
    if (bone.triangles.empty())
    {
      GTEST_SKIP() << "set DEXEL_DATA_DIR to run the tests on real scans";
    }
    const MeshDistance toBone(bone);
    for (int seed = 0; seed < seeds; ++seed)
    {
      const std::string codes = CodesOf(MakeGuide(bone, Planner(bone, toBone, seed).DrawVersion2()).report);
      clean += codes.empty() ? 1 : 0;
      found += codes.empty() ? "" : name + ' ' + std::to_string(seed) + ": " + codes + '\n';
    }
  }
  std::cout << clean << " of " << 2 * seeds << " plans have no finding\n" << found;
  EXPECT_GT(clean, seeds);
}

INSTANTIATE_TEST_SUITE_P(,
                         GuideOnRandomPlans,
                         testing::Values("mandible_closed", "pelvis", "vertebra_L3", "open_arch"),
                         [](const auto & test) { return test.param; });
} // namespace
