"""How the planner places, drags, draws and checks tools, and what it leaves in the scene."""

import gc
import hashlib
import re
import types

import numpy as np
import pytest
import slicer
import vtk
from numpy.testing import assert_allclose

from DexelGuidePlanner import DexelGuidePlanner
from DexelGuidePlannerLib import display, kinds, tools, wording
from mrml import box_model, open_scene, to_vtk, turn, vertices_of
from planner_user import ENTRY, assert_same, block, plan_on_block, segmented
from support import ROOT


def nerve(x, y, z):
    """A tube inside the block, 5 mm under its top. As a segment it overlaps the block."""
    return (np.hypot(x - 18, z - 34) < 1.2) & (abs(y - 26) < 5)


def ends(line):
    return slicer.util.arrayFromMarkupsControlPoints(line, world=True)


def ball(scene, radius=10):
    source = vtk.vtkSphereSource(radius=radius, theta_resolution=120, phi_resolution=120)
    source.Update()
    model = scene.AddNewNodeByClass("vtkMRMLModelNode")
    model.SetAndObservePolyData(source.GetOutput())
    model.CreateDefaultDisplayNodes()
    return model


def test_one_click_makes_a_drill_whose_entry_slides_and_whose_tip_is_free(user, scene):
    user.set("View.follow", False)
    user.set("Anatomy", ball(scene, 12))
    drill = user.add("sleeves", (8, 0, 8.9))
    assert_allclose(ends(drill), np.outer([12, 2], [8, 0, 8.9]) / np.hypot(8, 8.9), atol=0.15)

    entry = ends(drill)[0]
    user.drag(drill, 1, (3, 0, 2), (entry[0], 0, 1))
    assert_allclose(ends(drill), [entry, (entry[0], 0, 1)], atol=1e-6)
    assert user["sleeves.depth"].value() == pytest.approx(entry[2] - 1, abs=0.01)
    assert drill.GetDisplayNode().GetSnapModeAsString(drill.GetDisplayNode().GetSnapMode()) == "unconstrained"

    # In a slice view the mouse leaves the surface, on either side of it.
    for x, z in (4, 8), (2, 15):
        user.drag(drill, 0, (6, 0, 9), (x, 0, z))
        top = np.sqrt(144 - x**2)
        assert_allclose(ends(drill), [(x, 0, top), (x, 0, top - entry[2] + 1)], atol=0.02)


def test_a_click_beside_the_anatomy_or_none_at_all_leaves_nothing(user, scene):
    user.set("Anatomy", ball(scene))
    user.add("sleeves", (0, 0, 30))
    assert "missed the anatomy" in user["Status"].text()
    user.add("slots")
    user.add("curve", (0, 0, 10), (0, 6, 8))
    assert (user.parameters.parts(), slicer.util.getNodesByClass("vtkMRMLMarkupsNode")) == ([], [])


def test_a_saw_cut_starts_across_the_bone_and_its_plane_is_its_size(user, scene, tmp_path):
    plan_on_block(user, segmented(block))
    plane = user.add("slots", (15, 26, 39.75))
    (slot,) = user.plan(tmp_path)["slots"]
    assert_allclose([slot["direction"], np.abs(slot["normal"])], [(0, 0, -1), (1, 0, 0)], atol=0.02)
    assert_allclose([slot["length"], slot["depth"], *plane.GetSize()], [12, 9.5, 12, 9.5], atol=0.1)
    assert plane.GetDisplayNode().GetHandlesInteractive()

    # One end is dragged out by 4 mm, and the deep edge up.
    plane.InvokeEvent(plane.PointStartInteractionEvent)
    plane.SetPlaneBounds(-6, 10, 0, 5)
    plane.InvokeEvent(plane.PointEndInteractionEvent)
    (moved,) = user.plan(tmp_path)["slots"]
    assert_allclose([moved["length"], moved["depth"], abs(moved["entry"][1] - slot["entry"][1])], [16, 5, 2], atol=0.02)
    assert_allclose(plane.GetPlaneBounds(), (-8, 8, 0, 5))


def test_an_outline_lies_on_the_surface_also_after_the_scene_is_loaded(user, scene, tmp_path):
    user.set("View.follow", False)
    user.set("Anatomy", ball(scene))
    user.add("curve", (8, 0, 6), (0, 6, 8), (-8, 0, 6), (0, -9.6, 2.8))
    saved = user.plan(tmp_path)
    assert_allclose(np.linalg.norm(saved["footprint"][0]["curve"]["points"], axis=1), 10, atol=0.02)
    (tmp_path / "scene").mkdir()
    assert scene.WriteToMRB(str(tmp_path / "scene/case.mrb"))
    scene.Clear()
    open_scene(scene, tmp_path / "scene/case.mrb", tmp_path / "scene")
    assert_same(user.plan(tmp_path), saved)


@pytest.mark.parametrize("order", [(block, nerve), (nerve, block)], ids=["nerve last", "nerve first"])
def test_a_drill_turns_red_in_a_segment_that_overlaps_the_bone_even_before_there_is_a_pad(user, order):
    user.set("Anatomy", segmented(*order))
    user.add("sleeves", ENTRY, depth=2)
    (part,) = user.parameters.parts()
    drawn = [f"Path {part.name}", f"Envelope {part.name}"]
    assert (user.findings(), user["Status"].text()) == ([], "Add a pad, on which the guide will rest")
    assert [user.drawn(name).GetDisplayNode().GetColor() for name in drawn] == [kinds.GREEN] * 2

    user.set("sleeves.depth", 7)
    assert user.findings() == ["near-protected"]
    assert 'which is not ticked under "May cut"' in user.rows("Findings")[0]
    assert [user.drawn(name).GetDisplayNode().GetColor() for name in drawn] == [display.FINDING_COLOUR] * 2
    assert_allclose(user.drawn(drawn[0]).GetPolyData().GetBounds(), (16.9, 19.1, 24.9, 27.1, 32.75, 39.75), atol=0.03)
    assert user.drawn("Draft") is None

    user.tick("Tools.Cuts", 0, 1)
    assert user.findings() == []
    user.tick("Tools.Cuts")
    assert user["Status"].text() == 'Select "Drill", and tick what it may cut'
    assert user.drawn(drawn[0]).GetDisplayNode().GetColor() == display.UNCHECKED_COLOUR


def test_the_drawn_envelope_is_as_near_to_a_nerve_as_the_report_says(user):
    plan_on_block(user, segmented(block, lambda x, y, z: (x > 22) & (x < 24) & (abs(y - 26) < 4) & (abs(z - 34) < 3)))
    user.set("sleeves.drill", 2.6)
    user.click("Make")
    (near,) = user.logic.report["tools"][0]["distances"]
    envelope = vertices_of(user.drawn(f"Envelope {user.parameters.parts('sleeves')[0].name}"))
    assert near["envelope"] < near["path"] - 0.5
    assert 22.25 - envelope[:, 0].max() == pytest.approx(near["envelope"], abs=0.1)


def test_a_finding_is_accepted_for_one_tool_and_one_segment_with_a_reason(user, tmp_path):
    node = segmented(block, nerve)
    *_, drill = plan_on_block(user, node)
    user.guard("protect", "Segment 1")
    user.click("Make")
    user.click_row("Findings", 0)
    user.click("Accept", "")
    assert user.findings() == ["near-protected"]
    user.click("Accept", "the nerve is resected")
    assert user["Status"].text() == "No findings but those accepted."
    user.click("ExportReport", tmp_path / "report.html")
    assert "the nerve is resected" in (tmp_path / "report.html").read_text()

    drill.SetName("Pilot")
    label = user.logic.anatomy.labels.of[node.GetSegmentation().GetNthSegmentID(1)]
    expected = {"code": "near-protected", "tool": "Pilot", "label": label, "reason": "the nerve is resected"}
    assert user.plan(tmp_path)["accept"] == [expected]
    user.click("Withdraw")
    user.click("Make")
    assert user.findings() == ["near-protected"]


@pytest.mark.parametrize("route", ["as given", "as a saved scene", "as an opened plan"])
def test_an_accepted_near_miss_does_not_cover_a_deeper_drill(user, scene, tmp_path, route):
    plan_on_block(user, segmented(block, nerve))
    user.guard("protect", "Segment 1")
    user.click_row("Tools", 0)
    user.set("sleeves.depth", 3)
    user.click("Make")
    user.click("Accept", "near enough")
    if route == "as a saved scene":
        (tmp_path / "scene").mkdir()
        assert scene.WriteToMRB(str(tmp_path / "scene/case.mrb"))
        scene.Clear()
        open_scene(scene, tmp_path / "scene/case.mrb", tmp_path / "scene")
    elif route == "as an opened plan":
        user.plan(tmp_path)
        user.click("OpenPlan", tmp_path / "plan.json")
    user.click("Make")
    assert user["Status"].text() == "No findings but those accepted."
    path = user.drawn(f"Path {user.parameters.parts('sleeves')[0].name}").GetDisplayNode()
    assert path.GetColor() == display.ACCEPTED_COLOUR

    user.click_row("Tools", 0)
    user.set("sleeves.depth", 7)
    user.click("Make")
    assert (user.findings(), path.GetColor()) == (["near-protected"], display.FINDING_COLOUR)
    assert user.rows("Accepted") == ["Lapsed after a change: Drill, Segment 1, near-protected: near enough"]
    assert "accept" not in user.plan(tmp_path)


def test_leave_to_cut_a_protected_segment_is_a_note_and_so_is_a_guide_without_tools(user, tmp_path):
    plan_on_block(user, segmented(block, nerve))
    user.guard("protect", "Segment 1")
    user.click_row("Tools", 0)
    assert user.rows("Tools.Cuts") == ["Segment 0", "Segment 1  (protected)"]
    user.tick("Tools.Cuts", 0, 1)
    user.click("Make")
    assert user["Status"].text() == "No findings, but check these notes:"
    assert user.rows("Findings")[0].startswith('Note: "Drill" may cut "Segment 1", although that is protected')
    user.app.agrees = False
    user.click("Export", tmp_path / "guide.stl")
    assert not (tmp_path / "guide.stl").exists()

    user.click("Tools.Remove")
    user.click("Make")
    assert user.rows("Findings") == ["Note: The guide has no drill and no saw cut"]


def test_what_stands_in_the_way_to_an_entry_is_named_and_drawn(user):
    user.set("Anatomy", segmented(block, lambda x, y, z: block(x, y, 35) & (abs(z - 43) < 1)))
    user.tick("Segments", 0)
    user.add("sleeves", ENTRY, depth=4)
    (finding,) = user.rows("Findings")
    assert re.search('"Drill" runs into "Segment 1", .* before its entry; turn or move it, or "Accept" this', finding)
    approach = user.drawn(f"Approach {user.parameters.parts()[0].name}")
    assert_allclose(approach.GetPolyData().GetBounds()[4:], (39.75, 43.75), atol=0.1)
    assert user["Status"].text() == "There is no pad yet, and the tools have findings:"

    user.set("sleeves.depth", 14)
    assert user.rows("Findings")[1:] == [finding]


def test_a_loaded_scene_shows_its_findings_beside_its_guide(user, scene, tmp_path):
    plan_on_block(user, segmented(block, nerve))
    user.set("View.follow", True)
    user.click("Make")
    (tmp_path / "scene").mkdir()
    assert scene.WriteToMRB(str(tmp_path / "scene/case.mrb"))
    scene.Clear()
    open_scene(scene, tmp_path / "scene/case.mrb", tmp_path / "scene")
    user.wait()
    assert user.findings() == ["near-protected"]
    assert (user.parameters.guide.GetDisplayVisibility(), user.drawn("Draft")) == (True, None)


def test_the_report_has_the_case_and_the_checksum_of_the_exported_file(user, tmp_path):
    plan_on_block(user)
    user.click("Make")
    user.set("Body.case", "Case 17")
    user.click("ExportGuide", tmp_path / "guide.stl")
    user.click("ExportReport", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "Case 17" in page
    assert hashlib.sha256((tmp_path / "guide.stl").read_bytes()).hexdigest() in page


def test_a_surface_scan_is_checked_against_the_bone_under_it(user, tmp_path):
    bone = segmented(block, nerve)
    plan_on_block(user)
    user.set("Bone", bone)
    user.click_row("Tools", 0)
    user.tick("Tools.Cuts", 0)
    for _ in "as drawn", "as saved and opened":
        user.click("Make")
        assert user.findings() == ["near-protected"]
        assert '"Segment 1"' in user.rows("Findings")[0]
        assert user.plan(tmp_path)["bone"] == "plan-bone.seg.nrrd"
        user.click("OpenPlan", tmp_path / "plan.json")


def test_the_surface_is_refined_from_the_ct(user, scene):
    node = segmented(block)
    (scan,) = slicer.util.getNodesByClass("vtkMRMLScalarVolumeNode")
    # The values fall through 500 at a height of 39.9 mm, and the segment's own surface is at 39.75.
    to_vtk((500 - 400 * (np.indices((72, 72, 90))[2] / 2 - 39.9)).astype(np.int16), scan.GetImageData())
    user.set("Anatomy", node)
    assert user["Scan"].currentText() == scan.GetName()
    user.set("Scan.level", 500)
    for refine, top in (False, 39.75), (True, 39.9):
        user.set("Scan.refine", refine)
        vertices = vertices_of(user.drawn("Anatomy"))
        assert vertices[np.hypot(*(vertices[:, :2] - ENTRY[:2]).T) < 2, 2].max() == pytest.approx(top, abs=0.01)
    user.set("Scan.level", 30000)
    assert user.rows("Findings")[0].startswith("Note: ")


def test_sheared_segments_are_taken_as_they_are_shown(user):
    node = segmented(block)
    user.set("Anatomy", node)
    transform = slicer.mrmlScene.AddNewNodeByClass("vtkMRMLLinearTransformNode")
    shear = np.eye(4)
    shear[0, 2] = 0.5
    slicer.util.updateTransformMatrixFromArray(transform, shear)
    node.SetAndObserveTransformNodeID(transform.GetID())
    user.wait()
    x, _y, z = vertices_of(user.drawn("Anatomy")).T
    assert_allclose([(x - z / 2).min(), (x - z / 2).max()], (10.25, 25.75), atol=0.5)


@pytest.fixture
def slices(scene):
    views = {name: slicer.vtkMRMLSliceNode() for name in ("Red", "Yellow", "Green")}
    for name, view in views.items():
        view.SetLayoutName(name)
        scene.AddNode(view)
    return views


def test_slice_views_are_upright_and_keep_still_while_a_tool_is_dragged_in_them(user, slices):
    user.set("Anatomy", segmented(block))
    drill = user.add("sleeves", (18, 31.75, 35), depth=5)
    placed = {name: slicer.util.arrayFromVTKMatrix(view.GetSliceToRAS()) for name, view in slices.items()}
    assert_allclose([placed[name][:3, 1] for name in slices], [(0, 0, 1), (0, 0, 1), (0, 1, 0)], atol=1e-3)

    slices["Yellow"].SetFieldOfView(20, 20, 1)
    user.drag(drill, 1, ends(drill)[1] + 2 * placed["Yellow"][:3, 1])
    assert_allclose(slicer.util.arrayFromVTKMatrix(slices["Yellow"].GetSliceToRAS()), placed["Yellow"], atol=1e-6)
    assert slices["Yellow"].GetFieldOfView()[:2] == (20, 20)
    to_green = np.linalg.inv(slicer.util.arrayFromVTKMatrix(slices["Green"].GetSliceToRAS()))
    assert_allclose(ends(drill) @ to_green[2, :3] + to_green[2, 3], 0, atol=1e-6)


def test_a_saw_cut_that_is_made_longer_goes_no_deeper(user, scene):
    user.set("View.follow", False)
    user.set("Anatomy", ball(scene))
    plane = user.add("slots", (0, 0, 10), depth=8, length=6)
    before = tools.read_pose(plane)
    plane.InvokeEvent(plane.PointStartInteractionEvent)
    plane.SetPlaneBounds(-3, 15, 0, 8)
    plane.InvokeEvent(plane.PointEndInteractionEvent)
    after = tools.read_pose(plane)
    assert_allclose([after.depth, (after.tip - before.tip) @ before.direction], [6, 0], atol=0.05)


def test_selecting_a_tool_puts_its_axis_into_two_slice_views_and_through_the_third(user, slices):
    nodes = plan_on_block(user)
    turn(*nodes)
    user.click_row("Tools", 0)
    for name, view in slices.items():
        to_slice = np.linalg.inv(slicer.util.arrayFromVTKMatrix(view.GetSliceToRAS()))
        points = np.abs(ends(nodes[-1]) @ to_slice[:3, :3].T + to_slice[:3, 3])
        assert_allclose(points, [(0, 0, 3.5) if name == "Red" else (0, 3.5, 0)] * 2, atol=1e-4)


def test_the_anatomy_is_hidden_only_while_the_planner_stands_in_for_it(user, scene, tmp_path):
    model = ball(scene)
    user.set("Anatomy", model)
    scene.RemoveNode(user.drawn("Anatomy"))
    user.wait()
    assert (user.drawn("Anatomy").GetDisplayVisibility(), model.GetDisplayVisibility()) == (True, False)
    (tmp_path / "scene").mkdir()
    assert scene.WriteToMRB(str(tmp_path / "scene/case.mrb"))
    user.module.exit()
    assert (user.drawn("Anatomy").GetDisplayVisibility(), model.GetDisplayVisibility()) == (False, True)

    # The scene was saved with its anatomy hidden, and is loaded with no planner open.
    user.module.cleanup()
    scene.Clear()
    DexelGuidePlanner(types.SimpleNamespace())
    user.app.on_startup[-1]()
    open_scene(scene, tmp_path / "scene/case.mrb", tmp_path / "scene")
    assert [model.GetDisplayVisibility() for model in slicer.util.getNodesByClass(kinds.MODEL)] == [True]


def test_remove_deletes_a_markup_but_not_a_model(user, scene):
    *_, drill = plan_on_block(user)
    user.click("Tools.Remove")
    vessel = box_model(scene, (0, 0, 0), (1, 1, 1))
    user.guard("protect", vessel)
    user.click("Structures.Remove")
    assert [bool(scene.IsNodePresent(node)) for node in (drill, vessel)] == [False, True]
    assert [part.kind for part in user.parameters.parts()] == ["box"]


def test_a_closed_scene_is_let_go(user, scene):
    nodes = plan_on_block(user, segmented(block, nerve))
    user.guard("protect", "Segment 1")
    user.click("Make")
    deleted = []
    for node in nodes:
        node.AddObserver(vtk.vtkCommand.DeleteEvent, lambda *_: deleted.append(True))
    del nodes, node
    scene.Clear()
    user.wait()
    gc.collect()
    assert len(deleted) == 4


def test_no_message_keeps_a_key_of_the_plan():
    schema = (ROOT / "docs/plan.schema.json").read_text()
    sources = [path for folder in ("Check", "Build") for path in (ROOT / "Modules/Guides/src" / folder).glob("*.cxx")]
    raw_texts = [text for path in sources for text in re.findall(r'R"\((.*?)\)"', path.read_text())]
    keys = {key for text in raw_texts for key in re.findall(r'"(\w+)"', text) if f'"{key}": ' in schema}
    assert len(keys) > 10
    for text in raw_texts:
        assert not keys & set(re.findall(r'"(\w+)"', wording.translate(text, {}))), text


def test_messages_name_the_users_parts_and_places():
    titles = {"sleeves[1]": "36", "footprint[0]": "Box pad", "marks[0]": "depth"}
    for message, words in (
        ('"sleeves[1].drill" does not pass the bore', '"Drill diameter" of "36" does not pass the bore'),
        ('"footprint" misses at LPS (1.5, -2, 3)', '"Box pad" misses at RAS (-1.5, 2.0, 3.0)'),
        ('"marks[0].height" is too fine', '"Letter height" of "depth" is too fine'),
    ):
        assert wording.translate(message, titles) == words
