// Reads plans and markups from JSON, writes them back, and holds each error to naming its field.
#include "dexelGuidePlan.h"

#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <fstream>

namespace
{
using namespace dexel;

const std::string Folder = DEXEL_PLANS_DIR;
const std::string Ball = R"("footprint": {"sphere": {"center": [1, 2, 3], "radius": 9}})";

std::string
PlanWith(const std::string & entries)
{
  return R"({"insertion": [0, 0, -1], )" + entries + '}';
}

void
ExpectRefusal(const std::string & json, const std::vector<std::string> & words, const std::string & folder = Folder)
{
  try
  {
    ParseGuidePlan(json, folder);
    ADD_FAILURE() << "accepted " << json.substr(0, 300);
  }
  catch (const Error & error)
  {
    const std::string message = error.what();
    EXPECT_EQ(message.find('\n'), std::string::npos) << message;
    for (const std::string & word : words)
    {
      EXPECT_NE(message.find(word), std::string::npos) << "no " << word << " in: " << message;
    }
  }
}

void
ExpectNear(const Vector & actual, const Vector & expected)
{
  EXPECT_NEAR(std::hypot(actual[0] - expected[0], actual[1] - expected[1], actual[2] - expected[2]), 0, 1e-9)
    << testing::PrintToString(actual);
}

/** A folder with one markups file, é.mrk.json. */
class Markups : public testing::Test
{
protected:
  void
  Save(const std::string & markups) const
  {
    std::filesystem::create_directory(m_Folder);
    std::ofstream(m_Folder + "/é.mrk.json") << R"({"markups": [)" << markups << "]}";
  }

  void
  TearDown() override
  {
    std::filesystem::remove_all(m_Folder);
  }

  const std::string m_Folder = testing::TempDir() + "dexel-markups-" + std::to_string(getpid());
  const std::string m_Sleeve = PlanWith(Ball + R"(, "sleeves": [{"markups": "é.mrk.json"}])");
  const std::string m_Slot = PlanWith(Ball + R"(, "slots": [{"markups": "é.mrk.json"}])");
  const std::string m_Footprint = PlanWith(R"("footprint": {"markups": "é.mrk.json"})");
};

// Users keep their plans, so this file is never edited: each later release must read it as this test does.
TEST(GuidePlan, Version1KeepsItsMeaning)
{
  const GuidePlan plan = ReadGuidePlan(Folder + "/version1.json");
  EXPECT_EQ(std::tuple(plan.clearance, plan.thickness, plan.spacing), std::tuple(0.25, 2.5, 0.2));
  ExpectNear(plan.insertion, { -1, -2, -3 });

  const auto & box = std::get<BoxFootprint>(plan.footprint);
  ExpectNear(box.center, { -4, -5, 6 });
  ExpectNear(box.size, { 40, 30, 20 });
  ExpectNear(box.axes[0], { 0, -1, 0 });

  ASSERT_EQ(plan.sleeves.size(), 3U);
  const auto sleeve = [&](int i) {
    const auto & [entry, direction, bore, wall, height] = plan.sleeves[i];
    return std::tuple(entry, direction, bore, wall, height);
  };
  EXPECT_EQ(sleeve(0), std::tuple(Vector{ -7, -8, 9 }, Vector{ -1, 0, -4 }, 3.5, 1.5, 8.0));
  EXPECT_EQ(sleeve(1), std::tuple(Vector{ 0, 0, 0 }, Vector{ 0, 0, -1 }, 2.2, 2.0, 6.0));
  EXPECT_EQ(sleeve(2), std::tuple(Vector{ 1, 2, 3 }, Vector{ 0, 2, -10 }, 2.0, 2.0, 6.0));

  ASSERT_EQ(plan.slots.size(), 3U);
  const auto slot = [&](int i) {
    const auto & [entry, direction, normal, width, length, wall, height] = plan.slots[i];
    return std::tuple(entry, direction, normal, std::array{ width, length, wall, height });
  };
  const std::array usual{ 1.0, 20.0, 3.0, 15.0 };
  EXPECT_EQ(
    slot(0),
    std::tuple(Vector{ -10, -1, 2 }, Vector{ 0, -1, -5 }, Vector{ -1, 0, 0 }, std::array{ 0.8, 12.0, 2.5, 9.0 }));
  EXPECT_EQ(slot(1), std::tuple(Vector{ 0, 0, 0 }, Vector{ 0, 0, -1 }, Vector{ 0, -1, 0 }, usual));
  EXPECT_EQ(slot(2), std::tuple(Vector{ -5, -6, 7 }, plan.insertion, Vector{ -0.6, -0.8, 0 }, usual));
}

TEST(GuidePlan, NeedsOnlyAnInsertionAndAFootprint)
{
  const GuidePlan plan = ParseGuidePlan(PlanWith(Ball));
  EXPECT_EQ(std::tuple(plan.clearance, plan.thickness, plan.spacing), std::tuple(0.3, 3.0, 0.1));
  ExpectNear(std::get<SphereFootprint>(plan.footprint).center, { 1, 2, 3 });

  const GuidePlan curved =
    ParseGuidePlan(PlanWith(R"("space": "RAS", "footprint": {"curve": {"points": [[1,2,3], [4,5,6], [7,8,0]]}})"));
  ExpectNear(std::get<CurveFootprint>(curved.footprint).points.at(2), { -7, -8, 0 });
}

TEST(GuidePlan, EachFaultNamesItsField)
{
  const auto with = [](const std::string & entries) { return PlanWith(Ball + ", " + entries); };
  const auto sleeve = [&](const std::string & entries) { return with(R"("sleeves": [{)" + entries + "}]"); };
  const auto slot = [&](const std::string & entries) {
    return with(R"("slots": [{"entry": [0,0,0], "direction": [0,0,1], )" + entries + "}]");
  };
  const std::string aimed = R"("entry": [0,0,0], "direction": [0,0,1], )";

  ExpectRefusal(with(R"("clearence": 1)"), { "\"clearence\"", "did you mean \"clearance\"" });
  ExpectRefusal(with(R"("Thickness": 1)"), { "did you mean \"thickness\"" });
  ExpectRefusal(with(R"("a\nb": 1)"), { "a\\nb", "one of version, space" });
  ExpectRefusal(with(R"("clearance": 1, "clearance": 2)"), { "clearance", "twice" });
  ExpectRefusal(with(R"("clearance": -0.1)"), { "clearance", "-0.1" });
  ExpectRefusal(with(R"("clearance": "0.3 mm")"), { "clearance", "number" });
  ExpectRefusal(with(R"("clearance": 0,3)"), { "clearance", "line 1" });
  ExpectRefusal(with(R"("thickness": 1e999)"), { "thickness", "overflow" });
  ExpectRefusal(with(R"("spacing": 0)"), { "spacing" });
  ExpectRefusal(with(R"("space": "XYZ")"), { "space", "RAS" });
  ExpectRefusal(with(R"("version": 3, "novelty": 1)"), { "version", "newer" });
  ExpectRefusal(with(R"("sleeves": {})"), { "sleeves", "list" });
  ExpectRefusal('{' + Ball + '}', { "insertion", "missing" });
  ExpectRefusal(R"({"insertion": [0, 0, 0], )" + Ball + '}', { "insertion", "nowhere" });
  ExpectRefusal(R"({"insertion": [0, 1], )" + Ball + '}', { "insertion", "3 numbers" });
  ExpectRefusal(PlanWith(R"("footprint": {})"), { "footprint", "just one" });
  ExpectRefusal(PlanWith(R"("footprint": {"box": {"centre": [0,0,0]}})"), { "footprint.box.centre", "\"center\"" });
  ExpectRefusal(PlanWith(R"("footprint": {"box": {"center": [0,0,0], "size": [1,-1,1]}})"), { "footprint.box.size" });
  ExpectRefusal(
    PlanWith(R"("footprint": {"box": {"center": [0,0,0], "size": [1,1,1], "axes": [[1,0,0],[1,1,0],[0,0,1]]}})"),
    { "footprint.box.axes" });
  ExpectRefusal(PlanWith(R"("footprint": {"sphere": {"center": [1e9,0,0], "radius": 1}})"),
                { "footprint.sphere.center" });
  ExpectRefusal(PlanWith(R"("footprint": {"curve": {"points": [[0,0,0]]}})"), { "footprint.curve.points" });
  ExpectRefusal(sleeve(R"("entry": [0,0,0], "direction": [0,0,0])"), { "sleeves[0].direction" });
  ExpectRefusal(sleeve(aimed + R"("bore": -2)"), { "sleeves[0].bore" });
  ExpectRefusal(sleeve(aimed + R"("hieght": 2)"), { "sleeves[0].hieght", "\"height\"" });
  ExpectRefusal(sleeve(aimed + R"("markups": "line.mrk.json")"), { "sleeves[0].entry", "markups" });
  ExpectRefusal(sleeve(R"("markups": "absent.mrk.json")"), { "sleeves[0].markups", "absent.mrk.json" });
  ExpectRefusal(sleeve(R"("markups": "plane.mrk.json")"), { "sleeves[0].markups", "Line" });
  ExpectRefusal(slot(R"("normal": [0,0,0])"), { "slots[0].normal" });
  ExpectRefusal(slot(R"("normal": [0,0,-2])"), { "slots[0].direction", "normal" });
  ExpectRefusal(slot(R"("normal": [1,0,0], "length": 0)"), { "slots[0].length" });
  ExpectRefusal("[]", { "object" });
  ExpectRefusal("", { "not valid JSON" });
  ExpectRefusal(PlanWith(Ball) + std::string("  \0 rest", 8), { "binary" });
}

const std::string Everything = R"({
  "space": "RAS", "insertion": "auto", "min_wall": 1.2, "fit": 0.1, "tolerance": 0.02,
  "footprint": [{"sphere": {"center": [1, 2, 3], "radius": 9}}, {"curve": {"points": [[1,2,3], [4,5,6], [7,8,0]]}},
                {"markups": "roi.mrk.json"}],
  "sleeves": [{"name": "<36>", "markups": "line.mrk.json", "depth": 11, "snap": true, "seat": {"bore": 5, "height": 4}}],
  "slots": [{"entry": [1, 0, 0], "normal": [1, 0, 0], "depth": 7}],
  "bridges": [{"points": [[1, 2, 3], [4, 5, 6]]}],
  "windows": [{"center": [1, 2, 3], "diameter": 4}, {"center": [0, 0, 0], "diameter": 3, "direction": [1, 0, 0]}],
  "add": ["line.mrk.json"], "cut": ["roi.mrk.json"],
  "keep_out": [{"label": 5}, {"mesh": "plane.mrk.json", "distance": 1.5}]})";

TEST(GuidePlan, EveryKeyIsReadAndWrittenBack)
{
  const GuidePlan read = ParseGuidePlan(Everything, Folder);
  for (const GuidePlan & plan : { read, ParseGuidePlan(ToJson(read)) })
  {
    EXPECT_EQ(std::tuple(plan.autoInsertion, MinWallOf(plan), plan.fit, plan.tolerance),
              std::tuple(true, 1.2, 0.1, 0.02));
    ExpectNear(std::get<CurveFootprint>(plan.morePads.at(0)).points.at(1), { -4, -5, 6 });
    ExpectNear(std::get<BoxFootprint>(plan.morePads.at(1)).axes[0], { 0.6, 0.8, 0 });
    const Sleeve & sleeve = plan.sleeves.at(0);
    EXPECT_EQ(std::tuple(sleeve.name, sleeve.depth, sleeve.snap), std::tuple("<36>", 11.0, true));
    EXPECT_EQ(std::pair(sleeve.seat.value().bore, sleeve.seat.value().height), std::pair(5.0, 4.0));
    EXPECT_EQ(std::tuple(plan.slots.at(0).direction, plan.slots[0].depth), std::tuple(Vector{}, 7.0));
    EXPECT_EQ(std::tuple(plan.bridges.at(0).points.at(1), plan.bridges[0].diameter),
              std::tuple(Vector{ -4, -5, 6 }, 6.0));
    EXPECT_FALSE(plan.windows.at(0).direction);
    ExpectNear(plan.windows.at(1).direction.value(), { -1, 0, 0 });
    EXPECT_EQ(plan.add.at(0).file + plan.cut.at(0).file, "line.mrk.jsonroi.mrk.json");
    EXPECT_EQ(std::tuple(plan.keepOut.at(0).label, plan.keepOut[0].distance), std::tuple(5, 2.0));
    EXPECT_EQ(std::tuple(plan.keepOut.at(1).surface.file, plan.keepOut[1].distance), std::tuple("plane.mrk.json", 1.5));
  }
}

const std::string AllOfVersion2 = R"({
  "version": 2, "space": "RAS", "case": "Case 7", "insertion": [0, 0, -1], "bone": "line.mrk.json",
  "scan_error": 0.2, "max_play": 1.5, "footprint": {"sphere": {"center": [1, 2, 3], "radius": 9}},
  "sleeves": [{"name": "a", "markups": "line.mrk.json", "depth": 11, "cuts": [1, 4], "through": true, "drill": 2,
               "implant": {"diameter": 4, "length": 10}, "handpiece": 12}],
  "slots": [{"name": "b", "markups": "plane.mrk.json", "depth": 7, "cuts": [2], "blade": 8}],
  "protect": [{"label": 5, "name": "nerve"}, {"mesh": "roi.mrk.json", "distance": 3}],
  "accept": [{"code": "loose", "tool": "a", "label": 6, "reason": "pilot"}],
  "marks": [{"text": "L", "at": [7, 8, 9], "height": 5}]})";

TEST(GuidePlan, EveryKeyOfVersion2IsReadAndWrittenBack)
{
  const GuidePlan read = ParseGuidePlan(AllOfVersion2, Folder);
  for (const GuidePlan & plan : { read, ParseGuidePlan(ToJson(read)) })
  {
    EXPECT_EQ(std::tuple(plan.version, plan.caseName, plan.bone.value().file, plan.scanError, plan.maxPlay),
              std::tuple(2, "Case 7", "line.mrk.json", 0.2, 1.5));
    const Sleeve & sleeve = plan.sleeves.at(0);
    EXPECT_EQ(std::tuple(sleeve.cuts, sleeve.through, sleeve.drill, sleeve.handpiece),
              std::tuple(std::vector<Label>{ 1, 4 }, true, 2.0, 12.0));
    EXPECT_EQ(std::pair(sleeve.implant.value().diameter, sleeve.implant.value().length), std::pair(4.0, 10.0));
    EXPECT_EQ(std::tuple(plan.slots.at(0).cuts.at(0), plan.slots[0].through, plan.slots[0].blade),
              std::tuple(2, false, 8.0));
    EXPECT_EQ(std::tuple(plan.protect.at(0).label, plan.protect[0].name, plan.protect[0].distance),
              std::tuple(5, "nerve", 2.0));
    EXPECT_EQ(std::tuple(plan.protect.at(1).surface.file, plan.protect[1].distance), std::tuple("roi.mrk.json", 3.0));
    const Acceptance & accepted = plan.accept.at(0);
    EXPECT_EQ(std::tuple(accepted.code, accepted.tool, accepted.label, accepted.reason),
              std::tuple("loose", "a", 6, "pilot"));
    EXPECT_EQ(std::tuple(plan.marks.at(0).text, plan.marks[0].at, plan.marks[0].height),
              std::tuple("L", Vector{ -7, -8, 9 }, 5.0));
  }
}

TEST(GuidePlan, EachFaultOfVersion2NamesItsField)
{
  const std::vector<std::array<std::string, 3>> faults{ { R"("version": 2)", R"("version": 1)", "protect" },
                                                        { R"("depth": 11,)", "", "sleeves[0].depth" },
                                                        { R"("depth": 7,)", "", "slots[0].depth" },
                                                        { "[1, 4]", "[]", "sleeves[0].cuts" },
                                                        { "[1, 4]", "[1, 0]", "sleeves[0].cuts[1]" },
                                                        { R"("drill": 2)", R"("drill": 3)", "sleeves[0].drill" },
                                                        { R"(, "length": 10)", "", "sleeves[0].implant.length" },
                                                        { "12}", "0}", "sleeves[0].handpiece" },
                                                        { R"("blade": 8)", R"("blade": 21)", "slots[0].blade" },
                                                        { R"("name": "b")", R"("name": "a")", "slots[0].name" },
                                                        { R"("label": 5,)", "", "protect[0]" },
                                                        { "pilot", " ", "accept[0].reason" },
                                                        { R"("L")", R"("")", "marks[0].text" },
                                                        { "0.2,", "-1,", "scan_error" },
                                                        { "1.5,", "0,", "max_play" } };
  for (const auto & [right, wrong, field] : faults)
  {
    ExpectRefusal(std::string(AllOfVersion2).replace(AllOfVersion2.find(right), right.size(), wrong),
                  { '"' + field + '"' });
  }
}

TEST(GuidePlan, MeshesAreReadFromThePlansFolder)
{
  GuidePlan   plan = ParseGuidePlan(Everything, Folder);
  std::string paths;
  const auto  read = [&](const std::string & path) {
    paths += path.substr(Folder.size());
    return Mesh{ { { 0, 0, 0 } }, { { 0, 0, 0 } }, {} };
  };
  ReadMeshes(plan, read);
  EXPECT_EQ(paths, "/line.mrk.json/roi.mrk.json/plane.mrk.json");
  plan.cut.push_back({ {}, "absent.stl" });
  EXPECT_THROW(ReadMeshes(plan, read), Error);
}

TEST(GuidePlan, DefaultsFollowTheClearanceAndTheWalls)
{
  EXPECT_EQ(ParseGuidePlan(PlanWith(Ball + R"(, "clearance": 0.05)")).spacing, 0.04);
  EXPECT_EQ(ParseGuidePlan(PlanWith(Ball + R"(, "clearance": 2)")).spacing, 0.1);
  EXPECT_EQ(MinWallOf(ParseGuidePlan(PlanWith(Ball))), 1);
  EXPECT_EQ(
    MinWallOf(ParseGuidePlan(PlanWith(Ball + R"(, "sleeves": [{"markups": "line.mrk.json", "wall": 0.6}])"), Folder)),
    0.6);
}

TEST(GuidePlan, EachFaultOfThePartNamesItsField)
{
  const std::vector<std::array<std::string, 3>> faults{
    { R"("auto")", R"("best")", "insertion" },
    { "1.2,", "-1,", "min_wall" },
    { "1.2,", "3.5,", "thickness" },
    { "0.1,", "-0.1,", "fit" },
    { "0.02,", R"("fine",)", "tolerance" },
    { R"("radius": 9)", R"("radius": 0)", "footprint[0].sphere.radius" },
    { ", [7,8,0]", "", "footprint[1].curve.points" },
    { "<36>", R"(a\nb)", "sleeves[0].name" },
    { "11,", "-11,", "sleeves[0].depth" },
    { "true", "1", "sleeves[0].snap" },
    { R"("bore": 5)", R"("bore": 2)", "sleeves[0].seat.bore" },
    { R"("height": 4)", R"("height": 6)", "sleeves[0].seat.height" },
    { R"("depth": 7)", R"("seat": {})", "slots[0].seat" },
    { "[[1, 2, 3], [4, 5, 6]]", "[[1, 2, 3]]", "bridges[0].points" },
    { R"("diameter": 4)", R"("diametre": 4)", "windows[0].diametre" },
    { R"("direction": [1, 0, 0])", R"("direction": [0, 0, 0])", "windows[1].direction" },
    { R"(["line.mrk.json"])", R"("part.stl")", "add" },
    { R"(["roi.mrk.json"])", R"([""])", "cut[0]" },
    { R"("label": 5)", R"("label": 5.5)", "keep_out[0].label" },
    { R"("label": 5)", R"("label": 5, "mesh": "a.stl")", "keep_out[0]" },
    { "1.5}", "-1.5}", "keep_out[1].distance" }
  };
  for (const auto & [right, wrong, field] : faults)
  {
    ExpectRefusal(std::string(Everything).replace(Everything.find(right), right.size(), wrong), { '"' + field + '"' });
  }
  ExpectRefusal(PlanWith(R"("footprint": [])"), { "footprint", "empty" });
}

TEST(GuidePlan, NestingAndSizeAreLimited)
{
  ExpectRefusal(std::string(1000000, '['), { "nested more than 32" });
  const std::string plan = PlanWith(Ball);
  EXPECT_EQ(ParseGuidePlan(plan + std::string((4 << 20) - plan.size(), ' ')).insertion[2], -1);
  ExpectRefusal(plan + std::string(4 << 20, ' '), { "4 MiB" });

  std::string many = "{}";
  for (int i = 0; i < 100; ++i)
  {
    many += ", {}";
  }
  ExpectRefusal(PlanWith(Ball + R"(, "slots": [)" + many + ']'), { "slots", "at most 100" });
}

TEST_F(Markups, EveryEncodingReadsAsTheCleanPlanDoes)
{
  Save(R"({"type": "Line", "controlPoints": [{"position": [1,2,3]}, {"position": [1,2,0]}]})");
  const std::u32string text = U"{\r\n\"insertion\": [0, 0, -1],\r\n\"footprint\": {\"sphere\": {\"center\": [1, 2, 3], "
                              U"\"radius\": 9}},\r\n\"sleeves\": [{\"markups\": \"é.mrk.json\"}]}\r\n";
  std::vector<std::string> files{ "\xEF\xBB\xBF" + m_Sleeve };
  for (const std::u32string & units : { text, U"\uFEFF" + text })
  {
    for (const std::vector<int> & shifts : { std::vector{ 0, 8 }, { 8, 0 }, { 0, 8, 16, 24 }, { 24, 16, 8, 0 } })
    {
      files.emplace_back();
      for (std::size_t i = 0; i < units.size() * shifts.size(); ++i)
      {
        files.back() += static_cast<char>(units[i / shifts.size()] >> shifts[i % shifts.size()]);
      }
    }
  }
  for (const std::string & file : files)
  {
    ExpectNear(ParseGuidePlan(file, m_Folder).sleeves.at(0).direction, { 0, 0, -3 });
  }
  ExpectRefusal(files[1].substr(0, 41), { "middle of a character" });
}

TEST_F(Markups, AnRoiKeepsItsUnitAndItsTurn)
{
  const auto box =
    std::get<BoxFootprint>(ParseGuidePlan(PlanWith(R"("footprint": {"markups": "roi.mrk.json"})"), Folder).footprint);
  ExpectNear(box.center, { 1, 2, 3 });
  ExpectNear(box.size, { 40, 30, 20 });
  ExpectNear(box.axes[0], { 0.6, 0.8, 0 });
}

TEST_F(Markups, AClosedCurveIsThePeriodicSplineThroughItsPlacedPoints)
{
  const auto curve = std::get<CurveFootprint>(
    ParseGuidePlan(PlanWith(R"("footprint": {"markups": "curve.mrk.json"})"), Folder).footprint);
  ASSERT_EQ(curve.points.size(), 40U);
  ExpectNear(curve.points[10], { 0, 8, 1 });
  // Through the corners of a square, the slopes are 3/2 of the radius, so the middle of a span is 1/2 + 3/16 of it.
  ExpectNear(curve.points[5], { 5.5, 5.5, 1 });
}

TEST_F(Markups, AnOldPlaneIsItsThreePoints)
{
  Save(R"({"type": "Plane", "controlPoints": [{"position": [1,1,1]}, {"position": [1,2,1]}, {"position": [1,1,2]}]})");
  const Slot slot = ParseGuidePlan(m_Slot, m_Folder).slots.at(0);
  ExpectNear(slot.entry, { 1, 1, 1 });
  ExpectNear(slot.normal, { 1, 0, 0 });
}

TEST_F(Markups, ThatAreUnfinishedOrAmbiguousAreRefused)
{
  Save(
    R"({"type": "Line", "controlPoints": [{"position": [1,1,1]}, {"position": [0,0,0], "positionStatus": "preview"}]})");
  ExpectRefusal(m_Sleeve, { "sleeves[0].markups", "é.mrk.json", "controlPoints" }, m_Folder);
  Save(R"({"type": "ClosedCurve", "controlPoints": [{"position": [1,1,1], "positionStatus": "Defined"}]})");
  ExpectRefusal(m_Footprint, { "controlPoints[0].positionStatus", "Defined" }, m_Folder);
  Save(R"({"type": "Line"}, {"type": "Line"})");
  ExpectRefusal(m_Sleeve, { "holds 2" }, m_Folder);
  Save(R"({"type": "Line", "coordinateUnits": "cm"})");
  ExpectRefusal(m_Sleeve, { "coordinateUnits", "cm" }, m_Folder);
  Save(R"({"type": "Plane", "center": [0,0,0], "normal": [1,0,0], "controlPoints": []})");
  ExpectRefusal(m_Slot, { "not placed" }, m_Folder);
  Save(R"({"type": "ROI", "insideOut": true})");
  ExpectRefusal(m_Footprint, { "insideOut" }, m_Folder);
  Save(R"({"type": "Curve"})");
  ExpectRefusal(m_Footprint, { "ClosedCurve or ROI" }, m_Folder);
}
} // namespace
