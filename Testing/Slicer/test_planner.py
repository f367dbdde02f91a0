"""The Dexel Guide Planner, from clicks on real Qt widgets to a guide, over a real scene."""

import json
import threading

import numpy as np
import pytest
import slicer
import vtk
from numpy.testing import assert_allclose

import dexelmorph as dm
import DexelSupport
from DexelGuidePlannerLib import kinds
from mrml import box_model, load, open_scene, turn, vertices_of
from planner_user import BONE, ENTRY, User, assert_same, block, expect_guide_on_block, plan_on_block, segmented, undo
from support import ROOT, cuboid_distance

# Scenes that the extension of that release saved, each with the plan that it then wrote for the scene.
FROZEN_SCENES = ROOT / "Testing/Releases/931ca1a/scenes"


@pytest.mark.parametrize("scale", [None, (1, 1, 1), (-1, 1, 1)], ids=["plain", "turned", "mirrored"])
def test_from_clicks_to_files_that_the_program_agrees_with(user, scene, tmp_path, dexel, scale):
    nodes = plan_on_block(user)
    motion = turn(*nodes, scale=scale) if scale else vtk.vtkTransform()
    user.click("Make")
    assert user["Status"].text() == "No findings."
    assert "Drill: guided over" in user["Figures"].text()
    user.click("ExportGuide", tmp_path / "guide")
    for model in user.parameters.guide, load(scene, "Model", tmp_path / "guide.stl"):
        expect_guide_on_block(undo(motion, vertices_of(model)))
    user.click("ExportReport", tmp_path / "report.html")
    assert "Through Drill" in (tmp_path / "report.html").read_text()

    user.plan(tmp_path)
    assert (tmp_path / "plan-anatomy.stl").exists() == bool(scale)
    if scale:
        dexel(
            "guide", tmp_path / "plan-anatomy.stl", tmp_path / "again.stl", "--plan", tmp_path / "plan.json", "--strict"
        )
        expect_guide_on_block(undo(motion, vertices_of(load(scene, "Model", tmp_path / "again.stl"))))


def test_segments_bear_the_guide_or_are_kept_out(user, scene, tmp_path, dexel):
    node = segmented(block, lambda x, y, z: np.hypot(x - 18, z - 27) < 1.2, lambda x, y, z: (x < 4) & (z > 40))
    nodes = plan_on_block(user, node, ticked=(0, 1))
    user.set("sleeves.depth", 12)
    user.set("sleeves.through", True)
    user.guard("keep_out", "Segment 1")
    motion = turn(*nodes)
    user.click("Make")
    assert user.findings() == ["near-keep-out"]
    assert user.rows("Findings")[0].startswith('Finding: "Drill" runs into "Segment 1"')
    # The bone's top lies half a voxel over its last voxels, and the guide over no other segment.
    vertices = undo(motion, vertices_of(user.parameters.guide))
    assert vertices[np.hypot(*(vertices[:, :2] - ENTRY[:2]).T) < 2, 2].min() == pytest.approx(39.75 + 0.5, abs=0.05)
    assert vertices[:, 0].min() > 6

    user.plan(tmp_path)
    files = [tmp_path / name for name in ("plan-anatomy.seg.nrrd", "again.stl", "plan.json", "again.json")]
    dexel("guide", *files[:2], "--plan", files[2], "--report", files[3], "--segment", "Segment 0")
    again = json.loads(files[3].read_text())
    assert [finding["code"] for finding in again["findings"]] == ["near-keep-out"]
    assert again["volume"] == pytest.approx(user.logic.report["volume"], rel=1e-3)


def test_draft_follows_the_markups_and_only_a_current_guide_is_exported(user, tmp_path):
    *_, sleeve = plan_on_block(user)
    user.set("View.follow", True)
    expect_guide_on_block(vertices_of(user.drawn("Draft")))
    user.click("Make")
    for point, height in enumerate((40, 33)):
        sleeve.SetNthControlPointPosition(point, 21, 26, height)
    with pytest.raises(ValueError, match="Make the guide first"):
        user.logic.exportGuide(tmp_path / "stale.stl")
    user.wait()
    expect_guide_on_block(vertices_of(user.drawn("Draft")), (21, 26, 40))
    assert user.parameters.guide.GetName() == "Guide (out of date)"
    assert not user["ExportGuide"].isEnabled()

    sleeve.RemoveNthControlPoint(1)
    user.wait()
    assert (user["Status"].text(), user.drawn("Draft")) == ("Finish placing Drill", None)


def test_no_other_node_takes_the_place_of_one_that_is_deleted(user, scene, tmp_path):
    bone, insertion, *_ = plan_on_block(user)
    box_model(scene, (0, 0, 0), (1, 1, 1))
    scene.RemoveNode(insertion)
    assert user.plan(tmp_path)["insertion"] == "auto"
    scene.RemoveNode(bone)
    user.wait()
    assert (user["Status"].text(), user["Anatomy"].currentIndex()) == ("Choose the anatomy", 0)


@pytest.mark.parametrize("interruption", ["cancel", "edit", "close"])
def test_work_is_off_the_main_thread_and_can_be_stopped(user, scene, monkeypatch, interruption):
    *_, sleeve = plan_on_block(user)
    started, go_on, finished, make = threading.Event(), threading.Event(), [], dm.GuidePlanner.make

    def held(*arguments, **options):
        started.set()
        assert go_on.wait(60)
        finished.append(make(*arguments, **options))

    monkeypatch.setattr(dm.GuidePlanner, "make", held)
    user.click("Make", wait=False)
    user.wait(started.is_set)
    if interruption == "cancel":
        user.click("Cancel", wait=False)
    elif interruption == "edit":
        sleeve.SetNthControlPointPosition(0, 19, 26, 40)
    else:
        scene.Clear()
    user.wait(lambda: user.logic.worker.job.cancelled)
    go_on.set()
    user.wait()
    assert (finished, user.parameters.guide, user.app.messages) == ([], None, [])


def test_a_drill_that_comes_out_of_the_bone_is_a_finding_until_that_is_meant(user):
    plan_on_block(user)
    user.set("sleeves.depth", 18)
    user.click("Make")
    assert (user["Status"].text(), user.findings()) == ("Do not use this guide as it is:", ["past-far-side"])
    assert "from 10 to 18 mm past its entry, at RAS (1" in user.rows("Findings")[0]
    assert 'check its "Depth", or set "Goes right through"' in user.rows("Findings")[0]
    assert "26.0 mm from stop to tip" in user["Figures"].text()
    user.set("sleeves.through", True)
    user.click("Make")
    assert user["Status"].text() == "No findings."


def test_a_segment_in_the_way_is_a_finding_until_it_is_kept_out(user):
    def beside(x, y, z):
        return (x > 27) & (x < 33) & (abs(y - 26) < 2) & (abs(z - 38) < 2)

    nodes = plan_on_block(user, segmented(block, lambda x, y, z: x < 2, beside), ticked=[0])
    motion = turn(*nodes)
    user.click("Make")
    (finding,) = user.logic.report["findings"]
    assert 'runs into "Segment 2" by' in user.rows("Findings")[0]
    assert_allclose(undo(motion, np.multiply(finding["at"], (-1, -1, 1))), (28, 26, 38), atol=2)

    user.guard("keep_out", "Segment 2", 0.5)
    user.click("Make")
    assert user["Status"].text() == "No findings."


def test_click_on_a_finding_goes_there_and_exporting_asks(user, scene, tmp_path):
    view, camera = scene.AddNewNodeByClass("vtkMRMLSliceNode"), scene.AddNewNodeByClass("vtkMRMLCameraNode")
    plan_on_block(user)
    pin = user.add("sleeves", (12, 26, 40), name="<b>Pin</b>")
    pin.SetNthControlPointPosition(0, 12, 26, 42.5)
    user.click_row("Tools", 0)
    user.click("Make")
    row = user.findings().index("entry-off-surface")
    user.click_row("Findings", row)
    place = np.multiply(user.logic.report["findings"][row]["at"], (-1, -1, 1))
    assert_allclose(place[:2], (12, 26), atol=1e-3)
    assert_allclose([camera.GetFocalPoint(), view.GetSliceToRAS().GetData()[3:12:4]], [place, place], atol=1e-3)
    assert user["Tools"].currentItem().text() == "<b>Pin</b>  (Drill)"
    user.app.agrees = False
    user.click("ExportGuide", tmp_path / "guide.stl")
    assert "may be unsafe" in user.app.messages[0]
    assert not list(tmp_path.iterdir())


def plan_of_every_kind(user, scene):
    nodes = [*plan_on_block(user)]
    for key, value in {"seat.bore": 4.5, "implant.diameter": 4, "drill": 2.9, "handpiece": 9}.items():
        user.set(f"sleeves.{key}", value)
    for key, value in {"min_wall": 0, "scan_error": 0.1, "case": "Case 1"}.items():
        user.set(f"Body.{key}", value)
    sight = scene.AddNewNodeByClass("vtkMRMLMarkupsLineNode", "Sight")
    slicer.util.updateMarkupsControlPointsFromArray(sight, np.array([(10.0, 26, 38), (15, 26, 38)]))
    models = [box_model(scene, (0, 0, z), (2, 3, z + 4)) for z in range(4)]
    nodes += [
        user.add("curve", (12, 22, 40), (20, 22, 40), (20, 30, 40), (12, 30, 40)),
        user.add("sphere", (11, 21, 40), radius=3),
        user.add("sleeves", (12, 23, 40), snap=True),
        user.add("slots", (23, 26, 40), length=6, blade=5, through=True),
        user.add("bridges", (11, 21, 43), (18, 22, 45), (25, 31, 43)),
        user.add("windows", (14, 29, 40)),
        user.add("marks", (22, 29, 40), text="L"),
        user.use("Window", sight),
        user.use("Added model", models[0]),
        user.use("Cut model", models[1]),
    ]
    user.guard("protect", models[2], 1)
    user.guard("keep_out", models[3])
    user.logic.accept({"code": "loose", "tool": "Drill"}, "it is pinned")
    return nodes + models[2:]


def test_plan_of_version_2_is_opened_with_its_labels(user, scene, tmp_path):
    user.set("View.follow", False)
    user.set("Anatomy", segmented(block, lambda x, y, z: x < 2, lambda x, y, z: x > 34))
    user.click("OpenPlan", ROOT / "docs/examples/implant.json")
    assert user.rows("Structures") == ["Segment 1  (Protected, 1.5 mm)", "Segment 2  (Protected, 2 mm)"]
    user.plan(tmp_path)
    given, saved = (dm.read_plan(path) for path in (ROOT / "docs/examples/implant.json", tmp_path / "plan.json"))
    for plan in given, saved:
        axes = np.array(plan["footprint"]["box"]["axes"], float)
        plan["footprint"]["box"]["axes"] = (axes / np.linalg.norm(axes, axis=1, keepdims=True)).tolist()
        plan["protect"] = [(one["label"], one["distance"]) for one in plan["protect"]]
    assert_same(saved, given)


def test_plan_of_every_kind_is_saved_and_opened_unchanged(user, scene, tmp_path):
    nodes = plan_of_every_kind(user, scene)
    motion = turn(*nodes)
    assert "accept" not in user.plan(tmp_path), "an acceptance lapses when the parts move"
    user.logic.accept({"code": "loose", "tool": "Drill"}, "it is pinned")
    saved = user.plan(tmp_path)
    schema = json.loads((ROOT / "docs/plan.schema.json").read_text())
    assert set(schema["properties"]) - set(saved) == {"space", "$schema", "bone"}
    assert (saved["min_wall"], saved["sleeves"][0]["seat"]) == (0, {"bore": 4.5, "height": 4})
    assert saved["accept"] == [{"code": "loose", "tool": "Drill", "reason": "it is pinned"}]
    outline = undo(motion, np.multiply(saved["footprint"][1]["curve"]["points"], (-1, -1, 1)))
    assert outline[:, 0].min() < 11.5, "the spline bulges past its control points"

    user.click("OpenPlan", tmp_path / "plan.json")
    assert [node.IsA("vtkMRMLModelNode") for node in nodes if scene.IsNodePresent(node)] == [True] * 5
    (tmp_path / "again").mkdir()
    assert_same(user.plan(tmp_path / "again"), saved)
    for name in "plan-part1.stl", "plan-part3.stl":
        assert_allclose(
            *(
                load(scene, "Model", folder / name).GetPolyData().GetBounds()
                for folder in (tmp_path, tmp_path / "again")
            ),
            atol=1e-4,
        )


def test_plan_that_cannot_be_opened_changes_nothing(user, tmp_path):
    plan_on_block(user)
    saved = user.plan(tmp_path)
    for change, message in (
        ({"add": ["gone.stl"]}, "gone.stl"),
        ({"keep_out": [{"label": 5}]}, "label 5"),
        ({"fitt": 1}, "fitt"),
    ):
        (tmp_path / "bad.json").write_text(json.dumps(saved | change))
        user.click("OpenPlan", tmp_path / "bad.json")
        assert message in user.app.messages[-1]
        assert user.plan(tmp_path) == saved


def test_scene_that_is_saved_and_loaded_gives_the_same_guide(user, scene, tmp_path):
    nodes = plan_on_block(user)
    nodes[-1].SetName('Schraube «1» "2"; 50%')
    motion = turn(*nodes)
    saved = user.plan(tmp_path)
    (tmp_path / "scene").mkdir()
    assert scene.WriteToMRB(str(tmp_path / "scene/case.mrb"))
    scene.Clear()
    user.wait()
    assert (user.rows("Tools"), user["Status"].text()) == ([], "Choose the anatomy")

    box_model(scene, (0, 0, 0), (1, 1, 1))  # It takes the ID that the bone had.
    open_scene(scene, tmp_path / "scene/case.mrb", tmp_path / "scene")
    assert_same(user.plan(tmp_path), saved)
    user.click_row("Tools", 0)
    assert (user["sleeves.bore"].value(), user["Body.clearance"].value()) == (3, 0.5)
    user.click("Make")
    expect_guide_on_block(undo(motion, vertices_of(user.parameters.guide)))


@pytest.mark.parametrize("name", ["every_kind_of_part", "guide_on_segments"])
def test_scene_of_a_release_gives_the_plan_that_it_gave_then(user, scene, tmp_path, name):
    open_scene(scene, FROZEN_SCENES / f"{name}.mrb", tmp_path)
    assert_same(user.plan(tmp_path), json.loads((FROZEN_SCENES / f"{name}.json").read_text()))
    for name in "Structures", "Tools", "Pads":
        for row in range(len(user.rows(name))):
            user.click_row(name, row)
    assert user.app.messages == []


def test_scene_of_a_release_shows_its_guide_and_makes_it_again(user, scene, tmp_path):
    open_scene(scene, FROZEN_SCENES / "guide_on_segments.mrb", tmp_path)
    user.wait()
    stored = user.parameters.guide
    assert (stored.GetName(), stored.GetDisplayVisibility()) == ("Guide", True)
    bounds = stored.GetPolyData().GetBounds()
    user.click("Make")
    assert user["Status"].text() == "No findings."
    assert_allclose(user.parameters.guide.GetPolyData().GetBounds(), bounds, atol=0.1)

    user.click("Upgrade")
    plan = user.plan(tmp_path)
    assert (plan["version"], plan["sleeves"][0]["cuts"], plan["keep_out"]) == (2, [1], [{"label": 2, "distance": 2}])


def test_insertion_is_proposed(user):
    _, insertion, *_ = plan_on_block(user)
    insertion.SetNthControlPointPosition(0, 8, 26, 60)
    user.click("Propose")
    start, end = slicer.util.arrayFromMarkupsControlPoints(insertion, world=True)
    assert (end - start)[2] / np.linalg.norm(end - start) < -np.cos(np.radians(10))


def test_undercuts_of_a_ball_lie_past_its_equator(user, scene):
    source = vtk.vtkSphereSource(radius=10, theta_resolution=60, phi_resolution=60)
    source.Update()
    ball = scene.AddNewNodeByClass("vtkMRMLModelNode")
    ball.SetAndObservePolyData(source.GetOutput())
    ball.CreateDefaultDisplayNodes()
    user.set("Anatomy", ball)
    line = user.parameters.insertion.node = scene.AddNewNodeByClass("vtkMRMLMarkupsLineNode")
    slicer.util.updateMarkupsControlPointsFromArray(line, np.array([(20.0, 0, 0), (15, 0, 0)]))
    user.set("View.undercuts", True)
    for toward in -1, 1:
        line.SetNthControlPointPosition(1, 20 + toward, 0, 0)
        user.wait()
        points = vertices_of(user.drawn("Anatomy"))
        expected = np.where(toward * points[:, 0] > 0, 10 - np.hypot(*points[:, 1:].T), 0)
        assert_allclose(slicer.util.arrayFromModelPointData(user.drawn("Anatomy"), "Undercut"), expected, atol=0.1)
    user.set("View.undercuts", False)
    assert not user.drawn("Anatomy").GetDisplayNode().GetScalarVisibility()


def test_sample_case_gives_a_guide_with_no_findings(user):
    user.click("Sample")
    assert user.drawn("Draft").GetPolyData().GetNumberOfPolys() > 1000
    user.click("Make")
    assert (user["Status"].text(), user.rows("Findings")) == ("No findings.", [])
    assert [one["name"] for one in user.logic.report["tools"][0]["distances"]] == ["Teeth", "Nerve"]
    assert user["Anatomy"].findText("Guide") < 0


def test_defaults_are_those_of_the_plan(tmp_path):
    tool = {"entry": [0, 0, 0], "direction": [0, 0, 1], "depth": 10}
    plan = {
        "version": 2,
        "protect": [{"label": 2}],
        "marks": [{"text": "L", "at": [0, 0, 0]}],
        "insertion": [0, 0, 1],
        "footprint": {"sphere": {"center": [0, 0, 0], "radius": 1}},
        "sleeves": [tool],
        "slots": [tool | {"normal": [1, 0, 0]}],
        "bridges": [{"points": [[0, 0, 0], [1, 0, 0]]}],
        "keep_out": [{"label": 1}],
    }
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    plan = dm.read_plan(tmp_path / "plan.json")
    pairs = [(kinds.BODY, plan), *((kinds.KINDS[key].settings, plan[key][0]) for key in kinds.KINDS if key in plan)]
    for settings, filled in pairs:
        ours = {key: value for key, value in kinds.defaults(settings).items() if value and "." not in key}
        assert ours == {key: filled[key] for key in ours}


def test_offsets_of_models_are_in_world_coordinates(user, scene):
    bone, cutter, result = box_model(scene, *BONE), box_model(scene, (20, 0, 0), (90, 90, 90)), box_model(scene, *BONE)
    motion = turn(bone, cutter, result, scale=(2, 2, 2))
    user.logic.offsetModel(dm.dilate, result, bone, 2, spacing=0.5)
    assert_allclose(cuboid_distance(undo(motion, vertices_of(result)), *BONE), 1, atol=0.02)
    assert not result.GetParentTransformNode()
    user.logic.offsetModel(dm.subtract, result, bone, cutter, spacing=0.5)
    assert undo(motion, vertices_of(result))[:, 0].max() == pytest.approx(20, abs=0.05)


def test_old_slicer_is_told_so(app, monkeypatch):
    monkeypatch.setattr(DexelSupport, "OLDEST_PYTHON", (99, 0))
    assert "5.10 or later" in User(app)["Obstacle"].text()
