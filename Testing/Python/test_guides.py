"""Plans with meshes and labels, strictness, and the planner."""

import json
import pickle
import warnings

import numpy as np
import pytest
import SimpleITK as sitk

import dexelmorph as dm
from support import cuboid

CORNER = dm.Mesh(*cuboid((-12, -12, -12), (0, 0, 0)))
NERVE = dm.Mesh(*cuboid((-8, -8, -8), (-6, -6, -6)))
DRILL = {"entry": [0, 0, 0], "direction": [-1, -1, -1], "depth": 5}
PLAN = {
    "spacing": 0.2,
    "clearance": 0.8,
    "insertion": [-1, -1, -1],
    "footprint": {"sphere": {"center": [0, 0, 0], "radius": 8}},
    "sleeves": [DRILL],
}
TO_NERVE = 6 * np.sqrt(3) - 5


def binary_stl(corners, header):
    facets = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
    facets["corners"] = corners
    return header.ljust(80) + len(corners).to_bytes(4, "little") + facets.tobytes()


def ascii_stl(corners):
    loops = ("".join(f"vertex {x:e} {y} {z}\r\n" for x, y, z in facet) for facet in corners)
    facets = "".join(f"facet normal 0 0 0\r\nouter loop\r\n{loop}endloop\r\nendfacet\r\n" for loop in loops)
    return f"solid nerve\r\n{facets}endsolid\r\n".encode()


def test_a_keep_out_is_the_same_as_a_mesh_and_as_any_stl(tmp_path):
    given = {**PLAN, "keep_out": [{"mesh": NERVE}]}
    report = dm.guide(CORNER, given, strict=True).report
    assert report["tools"][0]["keep_out_distance"] == pytest.approx(TO_NERVE, abs=1e-3)
    assert given["keep_out"][0]["mesh"] is NERVE

    path = tmp_path / "plan.json"
    path.write_text(json.dumps({**PLAN, "keep_out": [{"mesh": "nerve.stl"}]}))
    corners = NERVE.vertices[NERVE.faces]
    planner = dm.GuidePlanner(CORNER)
    for data in binary_stl(corners, b"solid"), binary_stl(corners * (-1, -1, 1), b"SPACE=RAS"), ascii_stl(corners):
        (tmp_path / "nerve.stl").write_bytes(data)
        for plan in path, dm.read_plan(path):
            assert planner.draft(plan).report["tools"][0]["keep_out_distance"] == pytest.approx(TO_NERVE, abs=1e-3)
    text = ascii_stl(corners)
    for half in binary_stl(corners, b"")[:-9], text[: text.index(b"facet normal", len(text) // 2)]:
        (tmp_path / "nerve.stl").write_bytes(half)
        with pytest.raises(ValueError, match=r"nerve\.stl"):
            planner.draft(path)


def test_a_finding_warns_or_is_an_error():
    plan = {**PLAN, "keep_out": [{"mesh": NERVE, "distance": 6}]}
    with pytest.warns(dm.DexelWarning, match="comes within 5.39"):
        guide = dm.guide(CORNER, plan)
    assert [(each["code"], each["tool"]) for each in guide.report["findings"]] == [("near-keep-out", "sleeves[0]")]
    assert pickle.loads(pickle.dumps(guide)).report == guide.report
    with pytest.raises(ValueError, match="near-keep-out"):
        dm.guide(CORNER, plan, strict=True)


def test_a_label_is_kept_out_though_it_is_not_chosen():
    labels = np.zeros((26, 26, 26), np.uint8)
    labels[1:-1, 1:-1, 1:-1], labels[9:13, 9:13, 9:13] = 2, 5
    image = dm.Image(labels, spacing=(0.5, 0.5, 0.5), origin=(-12.25, -12.25, -12.25))
    plan = {**PLAN, "keep_out": [{"label": 5}]}
    planner = dm.GuidePlanner(image, labels=2)
    for guide in dm.guide(image, plan, labels=2), planner.draft(plan), planner.make(plan):
        assert guide.report["tools"][0]["keep_out_distance"] == pytest.approx(TO_NERVE + 0.3, abs=0.3)
    with pytest.raises(ValueError, match=r"keep_out\[0\]\.label"):
        planner.draft({**PLAN, "keep_out": [{"label": 9}]})


def test_a_label_in_the_way_gets_a_note_from_python_and_the_program(tmp_path, dexel):
    labels = np.zeros((40, 26, 26), np.uint8)
    labels[1:25, 1:-1, 1:-1], labels[27:31, 20:24, 20:24] = 2, 5
    image, plan = sitk.GetImageFromArray(labels), {**PLAN, "sleeves": []}
    image.SetSpacing((0.5, 0.5, 0.5))
    image.SetOrigin((-12.25, -12.25, -12.25))
    with pytest.warns(dm.DexelWarning, match="runs into label 5 by 8 mm3"):
        notes = dm.guide(image, plan, labels=2).report["notes"]
    assert notes[0]["at"] == pytest.approx([-1.5, -1.5, 2], abs=0.8)
    assert dm.guide(image, plan).report["notes"] == []

    sitk.WriteImage(image, tmp_path / "in.nrrd")
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    files = "--plan", tmp_path / "plan.json", "--report", tmp_path / "report.json"
    dexel("guide", tmp_path / "in.nrrd", tmp_path / "out.stl", "--label", 2, *files)
    assert json.loads((tmp_path / "report.json").read_text())["notes"] == notes


def test_the_planner_is_silent_and_survives_a_cancelled_draft():
    def cancel(_):
        raise InterruptedError

    planner = dm.GuidePlanner(CORNER)
    with pytest.raises(InterruptedError):
        planner.draft(PLAN, progress=cancel)
    with warnings.catch_warnings(action="error"):
        report = planner.draft({**PLAN, "sleeves": [{**DRILL, "direction": [1, 1, 1]}]}).report
    assert [each["code"] for each in report["findings"]] == ["tool-reversed"]
    assert planner.propose_insertion({**PLAN, "sleeves": []}) == pytest.approx([-(3**-0.5)] * 3, abs=0.02)
