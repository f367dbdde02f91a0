"""The Dexel Guide Planner, from clicks on real Qt widgets to a guide, over a real scene."""

import json
import threading
import time

import numpy as np
import pytest
import qt
import slicer
import vtk
from numpy.testing import assert_allclose
from PySide6 import QtCore, QtTest, QtWidgets

import dexelmorph as dm
import DexelSupport
from DexelGuidePlanner import DexelGuidePlannerWidget
from DexelGuidePlannerLib import kinds
from mrml import Editor, box_model, load, turn, vertices_of
from support import ROOT, cuboid_distance

# In RAS. The pad takes in the whole top, and so grips all four sides.
BONE = (10, 20, 30), (26, 32, 40)
ENTRY = 18, 26, 40

# Scenes that the extension of that release saved, each with the plan that it then wrote for the scene.
FROZEN_SCENES = ROOT / "Testing/Releases/931ca1a/scenes"


class User:
    """Finds widgets by their names, and waits after each action until the planner is idle."""

    def __init__(self, app):
        self.app, self.window = app, qt.QWidget()
        qt.QVBoxLayout(self.window)
        self.module = DexelGuidePlannerWidget(self.window)
        self.module.setup()
        self.module.enter()
        self.window.show()
        self.logic = self.module.logic

    def __getitem__(self, name):
        widget = self.window.real.findChild(QtWidgets.QWidget, name)
        assert widget.isVisible(), name
        return widget

    def wait(self, done=None):
        deadline = time.monotonic() + 120
        while not (done() if done else not self.module.panel.timer.active):
            assert time.monotonic() < deadline
            QtTest.QTest.qWait(1)

    def click(self, name, file=None, wait=True):
        self.wait(None if wait else lambda: True)
        qt.QFileDialog.answers = [file]
        assert self[name].isEnabled(), name
        QtTest.QTest.mouseClick(self[name], QtCore.Qt.LeftButton)
        self.wait(None if wait else lambda: True)

    def click_row(self, name, row):
        view = self[name]
        QtTest.QTest.mouseClick(view.viewport(), QtCore.Qt.LeftButton, pos=view.visualItemRect(view.item(row)).center())
        self.wait()

    def set(self, name, value):
        self.wait()
        widget = self[name]
        if isinstance(value, bool):
            widget.setChecked(value)
        elif isinstance(value, (int, float)):
            widget.selectAll()
            QtTest.QTest.keyClicks(widget, f"{value}\r")
        else:
            widget.pick(value)
        self.wait()

    def add(self, kind, *points, node=None, **settings):
        """Draws a new markup through the points, as clicks in a view would, unless a node is given."""
        self["Kind"].setCurrentIndex(self["Kind"].findData(kind))
        self.set(f"Source.{kind}", node)
        self.click("Add")
        node = node or self.place(*points)
        for key, value in settings.items():
            self.set(f"{kind}.{key}", value)
        return node

    def place(self, *points):
        scene = slicer.mrmlScene
        assert scene.GetNodeByID("vtkMRMLInteractionNodeSingleton").GetInteractionModeAsString() == "Place"
        node = scene.GetNodeByID(scene.GetNodeByID("vtkMRMLSelectionNodeSingleton").GetActivePlaceNodeID())
        for point in points:
            node.AddControlPointWorld(point)
        self.wait()
        return node

    def output(self, name):
        return self.logic.getParameterNode().output(name)

    def findings(self):
        return [finding["code"] for finding in self.logic.report["findings"]]

    def plan(self, folder):
        self.click("SavePlan", folder / "plan.json")
        return json.loads((folder / "plan.json").read_text())


@pytest.fixture
def user(app):
    user = User(app)
    yield user
    user.module.cleanup()
    user.window.close()


def plan_on_block(user, bone=None):
    """Returns the nodes: the bone, the insertion, the pad and the sleeve."""
    bone = bone or box_model(slicer.mrmlScene, *BONE)
    user.set("View.follow", False)
    user.set("Body.spacing", 0.2)
    user.set("Body.clearance", 0.5)
    user.set("Anatomy", bone)
    user.click("DrawInsertion")
    insertion = user.place((18, 26, 60), (18, 26, 50))
    pad = user.add("box", (14, 22, 38))
    pad.SetCenter(ENTRY)
    pad.SetSize(30, 26, 10)
    return bone, insertion, pad, user.add("sleeves", ENTRY, (18, 26, 33), bore=3, height=8)


def expect_guide_on_block(vertices, entry=ENTRY):
    assert cuboid_distance(vertices, *BONE).min() == pytest.approx(0.5, abs=0.03)
    assert np.hypot(*(vertices[:, :2] - entry[:2]).T).min() == pytest.approx(1.5, abs=0.03)
    assert vertices[:, 2].max() == pytest.approx(48, abs=0.03)


def undo(motion, points):
    matrix = np.linalg.inv(np.reshape(motion.GetMatrix().GetData(), (4, 4)))
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def assert_same(a, b):
    if isinstance(a, dict):
        assert a.keys() == b.keys()
        for key in a:
            assert_same(a[key], b[key])
    elif isinstance(a, list):
        for one, other in zip(a, b, strict=True):
            assert_same(one, other)
    else:
        assert a == pytest.approx(b, abs=1e-4)


@pytest.mark.parametrize("scale", [None, (1, 1, 1), (-1, 1, 1)], ids=["plain", "turned", "mirrored"])
def test_from_clicks_to_files_that_the_program_agrees_with(user, scene, tmp_path, dexel, scale):
    nodes = plan_on_block(user)
    motion = turn(*nodes, scale=scale) if scale else vtk.vtkTransform()
    user.click("Make")
    assert user["Status"].text() == "No findings."
    assert "Sleeve: guided over" in user["Figures"].text()
    user.click("ExportGuide", tmp_path / "guide")
    for model in user.output("Guide"), load(scene, "Model", tmp_path / "guide.stl"):
        expect_guide_on_block(undo(motion, vertices_of(model)))
    user.click("ExportReport", tmp_path / "report.html")
    assert "Through Sleeve" in (tmp_path / "report.html").read_text()

    user.plan(tmp_path)
    assert (tmp_path / "plan-anatomy.stl").exists() == bool(scale)
    if scale:
        dexel(
            "guide", tmp_path / "plan-anatomy.stl", tmp_path / "again.stl", "--plan", tmp_path / "plan.json", "--strict"
        )
        expect_guide_on_block(undo(motion, vertices_of(load(scene, "Model", tmp_path / "again.stl"))))


def test_segments_bear_the_guide_or_are_kept_out(user, scene, tmp_path):
    x, y, z = np.indices((60, 72, 90)) / 2
    bone = (abs(x - 18) < 8) & (abs(y - 26) < 6) & (abs(z - 35) < 5)
    nerve, other = np.hypot(x - 18, z - 27) < 1.2, (x < 4) & (z > 40)
    node = Editor.of_masks(scene, [bone, nerve, other], (0.5, 0.5, 0.5)).segmentation
    nodes = plan_on_block(user, node)
    user["Segments"].item(2).setCheckState(QtCore.Qt.Unchecked)
    user.set("sleeves.depth", 12)
    user.add("keep_out", node=node)
    for row, state in (1, QtCore.Qt.Checked), (2, QtCore.Qt.Unchecked):
        user["PartSegments"].item(row).setCheckState(state)
    user.plan(tmp_path)
    assert_allclose(vertices_of(load(scene, "Model", tmp_path / "plan-anatomy.stl"))[:, 2].min(), 30.25, atol=0.25)
    motion = turn(*nodes)
    user.click("Make")
    assert user.findings() == ["near-keep-out"]
    assert 'runs into "Segment 1"' in user["Findings"].item(0).text()
    # The bone's top lies half a voxel over its last voxels, and the guide over no other segment.
    vertices = undo(motion, vertices_of(user.output("Guide")))
    assert vertices[np.hypot(*(vertices[:, :2] - ENTRY[:2]).T) < 2, 2].min() == pytest.approx(39.75 + 0.5, abs=0.05)
    assert vertices[:, 0].min() > 6


def test_draft_follows_the_markups_and_only_a_current_guide_is_exported(user, tmp_path):
    *_, sleeve = plan_on_block(user)
    user.set("View.follow", True)
    expect_guide_on_block(vertices_of(user.output("Draft")))
    user.click("Make")
    for point, height in enumerate((40, 33)):
        sleeve.SetNthControlPointPosition(point, 21, 26, height)
    with pytest.raises(ValueError, match="Make the guide first"):
        user.logic.exportGuide(tmp_path / "stale.stl")
    user.wait()
    expect_guide_on_block(vertices_of(user.output("Draft")), (21, 26, 40))
    assert user.output("Guide").GetName() == "Guide (out of date)"
    assert not user["ExportGuide"].isEnabled()

    sleeve.RemoveNthControlPoint(1)
    user.wait()
    assert (user["Status"].text(), user.output("Draft")) == ("Finish placing Sleeve", None)


def test_no_other_node_takes_the_place_of_one_that_is_deleted(user, scene, tmp_path):
    bone, insertion, *_ = plan_on_block(user)
    box_model(scene, (0, 0, 0), (1, 1, 1))
    scene.RemoveNode(insertion)
    assert user.plan(tmp_path)["insertion"] == "auto"
    scene.RemoveNode(bone)
    user.wait()
    assert (user["Status"].text(), user["Anatomy"].currentNode()) == ("Choose the anatomy", None)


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
    assert (finished, user.output("Guide"), user.app.messages) == ([], None, [])


def test_a_drill_that_comes_out_of_the_bone_gets_a_note_to_click_on(user, tmp_path):
    plan_on_block(user)
    user.set("sleeves.depth", 18)
    user.click("Make")
    assert user["Status"].text() == "No findings, but check these notes:"
    assert "from 10 to 18 mm past its entry" in user["Notes"].item(0).text()
    assert "26.0 mm from stop to tip" in user["Figures"].text()
    camera = slicer.mrmlScene.AddNewNodeByClass("vtkMRMLCameraNode")
    user.click_row("Notes", 0)
    assert_allclose(camera.GetFocalPoint(), (18, 26, 26), atol=1.5)
    user.app.agrees = False
    user.click("ExportGuide", tmp_path / "guide.stl")
    assert not list(tmp_path.iterdir())


def test_a_segment_in_the_way_gets_a_note_until_it_is_kept_out(user, scene):
    x, y, z = np.indices((72, 72, 90)) / 2
    bone = (abs(x - 18) < 8) & (abs(y - 26) < 6) & (abs(z - 35) < 5)
    beside = (x > 27) & (x < 33) & (abs(y - 26) < 2) & (abs(z - 38) < 2)
    node = Editor.of_masks(scene, [bone, x < 2, beside], (0.5, 0.5, 0.5)).segmentation
    nodes = plan_on_block(user, node)
    for row in 1, 2:
        user["Segments"].item(row).setCheckState(QtCore.Qt.Unchecked)
    motion = turn(*nodes)
    user.click("Make")
    (note,) = user.logic.report["notes"]
    assert 'runs into "Segment 2"' in user["Notes"].item(0).text()
    assert_allclose(undo(motion, np.multiply(note["at"], (-1, -1, 1))), (28, 26, 38), atol=2)

    user.add("keep_out", node=node, distance=0.5)
    user.click("Make")
    assert (user["Status"].text(), user.logic.report["notes"]) == ("No findings.", [])


def test_click_on_a_finding_goes_there_and_exporting_asks(user, scene, tmp_path):
    view, camera = scene.AddNewNodeByClass("vtkMRMLSliceNode"), scene.AddNewNodeByClass("vtkMRMLCameraNode")
    plan_on_block(user)
    user.add("sleeves", (12, 26, 42.5), (12, 26, 33)).SetName("<b>Pin</b>")
    user.click_row("Parts", 0)
    user.click("Make")
    row = user.findings().index("entry-off-surface")
    user.click_row("Findings", row)
    place = np.multiply(user.logic.report["findings"][row]["at"], (-1, -1, 1))
    assert_allclose(place[:2], (12, 26), atol=1e-3)
    assert_allclose([camera.GetFocalPoint(), view.GetSliceToRAS().GetData()[3:12:4]], [place, place], atol=1e-3)
    assert user["Parts"].currentItem().text() == "<b>Pin</b>  (Sleeve)"
    user.app.agrees = False
    user.click("ExportGuide", tmp_path / "guide.stl")
    assert "may be unsafe" in user.app.messages[0]
    assert not list(tmp_path.iterdir())


def plan_of_every_kind(user, scene):
    nodes = [*plan_on_block(user)]
    user.set("sleeves.seat.bore", 4.5)
    user.set("Body.min_wall", 0)
    nodes += [
        user.add("curve", (12, 22, 40), (20, 22, 40), (20, 30, 40), (12, 30, 40)),
        user.add("sphere", (11, 21, 40), (25, 31, 40), radius=3),
        *(user.add("sleeves", (x, 23, 40), (x, 24, 33), snap=True) for x in range(12, 24, 3)),
        user.add("slots", (23, 26, 40), length=6),
        user.add("slots", (13, 26, 40), own_direction=True),
        user.add("bridges", (11, 21, 43), (18, 22, 45), (25, 31, 43)),
        user.add("windows", (14, 29, 40)),
        user.add("windows", (10, 26, 38), (15, 26, 38), diameter=2),
        *(
            user.add(kind, node=box_model(scene, (0, 0, z), (2, 3, z + 4)))
            for z, kind in enumerate(("add", "cut", "keep_out"))
        ),
    ]
    for node in nodes:
        if node.IsA("vtkMRMLMarkupsPlaneNode"):
            node.SetAxes((0, 1, 0), (0, 0, 1), (1, 0, 0))
    return nodes


def test_plan_of_version_2_is_not_opened_without_its_checks(user):
    with pytest.raises(ValueError, match="version 1"):
        user.logic.openPlan(ROOT / "docs/examples/implant.json")


def test_plan_of_every_kind_is_saved_and_opened_unchanged(user, scene, tmp_path):
    nodes = plan_of_every_kind(user, scene)
    motion = turn(*nodes)
    saved = user.plan(tmp_path)
    schema = json.loads((ROOT / "docs/plan.schema.json").read_text())
    of_version_2 = {key for key, rule in schema["else"]["properties"].items() if rule is False}
    assert set(schema["properties"]) - of_version_2 - set(saved) <= {"space", "$schema"}
    assert (len(saved["sleeves"]), saved["min_wall"], saved["sleeves"][0]["seat"]) == (5, 0, {"bore": 4.5, "height": 4})
    outline = undo(motion, np.multiply(saved["footprint"][1]["curve"]["points"], (-1, -1, 1)))
    assert outline[:, 0].min() < 11.5, "the spline bulges past its control points"
    directions = [np.add(slot["entry"], slot["direction"]) * (-1, -1, 1) for slot in saved["slots"]]
    assert_allclose(undo(motion, np.array(directions)), [(23, 26, 39), (13, 26, 41)], atol=1e-4)

    user.click("OpenPlan", tmp_path / "plan.json")
    assert not set(nodes[1:]) & set(user.logic.getParameterNode().inputs())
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


def open_scene(scene, path, scratch):
    """Adds the nodes of a scene bundle, which Slicer unpacks in the folder `scratch`."""
    files, cache = slicer.vtkDataIOManager(), slicer.vtkCacheManager()
    cache.SetRemoteCacheDirectory(str(scratch))
    files.SetCacheManager(cache)
    scene.SetDataIOManager(files)
    assert scene.ReadFromMRB(str(path), False)


def test_scene_that_is_saved_and_loaded_gives_the_same_guide(user, scene, tmp_path):
    nodes = plan_on_block(user)
    nodes[-1].SetName('Schraube «1» "2"; 50%')
    motion = turn(*nodes)
    saved = user.plan(tmp_path)
    (tmp_path / "scene").mkdir()
    assert scene.WriteToMRB(str(tmp_path / "scene/case.mrb"))
    scene.Clear()
    user.wait()
    assert (user["Parts"].count(), user["Status"].text()) == (0, "Choose the anatomy")

    box_model(scene, (0, 0, 0), (1, 1, 1))  # It takes the ID that the bone had.
    open_scene(scene, tmp_path / "scene/case.mrb", tmp_path / "scene")
    assert_same(user.plan(tmp_path), saved)
    user.click_row("Parts", 1)
    assert (user["sleeves.bore"].value(), user["Body.clearance"].value()) == (3, 0.5)
    user.click("Make")
    expect_guide_on_block(undo(motion, vertices_of(user.output("Guide"))))


@pytest.mark.parametrize("name", ["every_kind_of_part", "guide_on_segments"])
def test_scene_of_a_release_gives_the_plan_that_it_gave_then(user, scene, tmp_path, name):
    open_scene(scene, FROZEN_SCENES / f"{name}.mrb", tmp_path)
    assert_same(user.plan(tmp_path), json.loads((FROZEN_SCENES / f"{name}.json").read_text()))
    for row in range(user["Parts"].count()):
        user.click_row("Parts", row)
    assert user.app.messages == []


def test_scene_of_a_release_shows_its_guide_and_makes_it_again(user, scene, tmp_path):
    open_scene(scene, FROZEN_SCENES / "guide_on_segments.mrb", tmp_path)
    user.wait()
    stored = user.output("Guide")
    assert (stored.GetName(), stored.GetDisplayVisibility()) == ("Guide", True)
    bounds = stored.GetPolyData().GetBounds()
    user.click("Make")
    assert user["Status"].text() == "No findings."
    assert_allclose(user.output("Guide").GetPolyData().GetBounds(), bounds, atol=0.1)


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
    user.click("DrawInsertion")
    line = user.place((20, 0, 0), (15, 0, 0))
    user.set("View.undercuts", True)
    for toward in -1, 1:
        line.SetNthControlPointPosition(1, 20 + toward, 0, 0)
        user.wait()
        points = vertices_of(user.output("Undercuts"))
        expected = np.where(toward * points[:, 0] > 0, 10 - np.hypot(*points[:, 1:].T), 0)
        assert_allclose(slicer.util.arrayFromModelPointData(user.output("Undercuts"), "Undercut"), expected, atol=0.1)
    assert not ball.GetDisplayNode().GetVisibility3D()
    user.set("View.undercuts", False)
    assert ball.GetDisplayNode().GetVisibility3D()
    assert user.output("Undercuts") is None


def test_sample_case_gives_a_guide_with_no_findings(user, tmp_path):
    user.click("Sample")
    assert user.output("Draft").GetPolyData().GetNumberOfPolys() > 1000
    user.click_row("Parts", 1)
    user.click("Make")
    assert user["Status"].text() == "No findings."
    user.window.resize(470, 980)
    user.app.processEvents()
    assert user.window.real.grab().save(str(tmp_path / "planner.png"))


def test_defaults_are_those_of_the_plan(tmp_path):
    tool = {"entry": [0, 0, 0], "direction": [0, 0, 1]}
    plan = {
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
