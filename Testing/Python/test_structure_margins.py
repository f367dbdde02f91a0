"""From a structure set to a structure set or a mesh, on the contours' own geometry.

The written contours are read with pydicom, and measured here. plastimatch and dciodvfy stand on the other side.
"""

import json
import re
from pathlib import Path

import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from scipy.spatial import cKDTree
from skimage.measure import points_in_poly

from program import info, notes, refusal, start
from scans import contour, write_ct, write_structures
from structures import assert_valid, by_plastimatch, ring

# The scan has 80 x 80 pixels of 1 mm about the origin, on slices 3 mm apart.
HEIGHTS = np.arange(-30, 31, 3)
LIKE = ("--like", "ct")


@pytest.fixture(autouse=True)
def _in_folder_with_a_plan(tmp_path, monkeypatch):
    """A ball of 10 mm, in a body that runs through the whole scan, beside a cord. The marker is no solid."""
    monkeypatch.chdir(tmp_path)
    write_ct(np.zeros((len(HEIGHTS), 80, 80)), [(-39.5, -39.5, z) for z in HEIGHTS], spacing=(1, 1))
    structures = {
        "Body": [contour(ring(0, 0, z, 30, 120)) for z in HEIGHTS],
        "GTV": [contour(ring(15, 0, z, np.sqrt(100 - z * z), 90)) for z in HEIGHTS if abs(z) < 10],
        "Cord": [contour(ring(0, 0, z, 4, 60)) for z in HEIGHTS if abs(z) < 20],
        "Marker": [contour([(5, 13, 3)], "POINT")],
    }
    write_structures(structures)


def find(path, name):
    """Returns a structure's items in the three sequences."""
    plan = pydicom.dcmread(path, force=True)
    [roi] = [one for one in plan.StructureSetROISequence if one.ROIName == name]
    others = plan.ROIContourSequence, plan.get("RTROIObservationsSequence", [])
    return roi, *(next((one for one in items if one.ReferencedROINumber == roi.ROINumber), None) for items in others)


def planes(path, name):
    """Returns a structure's contours, as lists of (x, y) by their height."""
    found = {}
    for one in find(path, name)[1].get("ContourSequence", []):
        points = np.array(one.ContourData, float).reshape(-1, 3)
        found.setdefault(round(points[0, 2], 2), []).append(points[:, :2])
    return found


def along(contours, step=0.05):
    """Returns points on the contours that are at most `step` apart."""
    edges = [(a, b) for one in contours for a, b in zip(one, np.roll(one, -1, 0), strict=True)]
    return np.concatenate([np.linspace(a, b, 2 + int(np.hypot(*(b - a)) / step)) for a, b in edges])


def inside(points, contours):
    return np.sum([points_in_poly(points, one) for one in contours], axis=0) % 2 == 1


def volume(path, name, gap=3):
    """By the shoelace formula, which counts a keyhole's hole as it should."""
    contours = [one for plane in planes(path, name).values() for one in plane]
    return gap * sum(
        abs(np.dot(x, np.roll(y, 1)) - np.dot(y, np.roll(x, 1))) / 2 for x, y in map(np.transpose, contours)
    )


def surface_points(path, name):
    found = [(along(contours, 1), z) for z, contours in planes(path, name).items()]
    return np.concatenate([np.column_stack([points, np.full(len(points), z)]) for points, z in found])


def run(command, source, *options, second=()):
    """Runs a command into out.dcm, which must be valid."""
    done = start(command, source, *second, "out.dcm", *LIKE, *options)
    assert done.returncode == 0, done.stderr
    assert_valid("out.dcm")
    return done


@pytest.mark.parametrize("margin", [1, 3, 7.5])
def test_a_margin_on_a_ball_is_true_smooth_and_compact(margin):
    run("dilate", "RS.dcm", "--segment", "GTV", "--radius", margin, "--name", "PTV")
    delivered = np.linalg.norm(surface_points("out.dcm", "PTV") - (15, 0, 0), axis=1) - 10
    assert delivered.mean() == pytest.approx(margin, abs=0.2)
    [middle] = planes("out.dcm", "PTV")[0]
    assert np.hypot(*(along([middle]) - (15, 0)).T) == pytest.approx(10 + margin, abs=0.05)
    assert len(middle) < 140


def test_the_margin_and_the_volume_are_reported_and_a_short_side_gets_a_note():
    done = run("dilate", "RS.dcm", "--segment", "GTV", "--radius", 4, "--name", "PTV")
    assert "3 of 4 mm toward S" in done.stderr
    assert "--round outward" in done.stderr
    assert [float(re.search(rf"\b{side}[ =]([\d.]+)", done.stdout)[1]) for side in "LRAPSI"] == pytest.approx(
        [4, 4, 4, 4, 3, 3], abs=0.05
    )
    said = float(re.search(r'"PTV"[^\n]*?([\d.]+) ml', done.stdout)[1])
    assert 1000 * said == pytest.approx(volume("out.dcm", "PTV"), rel=0.002)

    done = run("dilate", "RS.dcm", "--segment", "GTV", "--radius", 4, "--name", "PTV", "--round", "outward")
    assert "short" not in done.stderr
    points = surface_points("out.dcm", "PTV") - (15, 0, 0)
    assert np.all(np.minimum(points.max(0), -points.min(0)) >= (14, 14, 9 + 4))


def reached(done):
    line = re.search(r"margin reached: (.*) mm", done.stdout)[1]
    return {side: float(length) for side, length in map(str.split, line.split(", "))}


def test_a_margin_that_a_mask_stops_is_reported_as_it_is():
    done = run("dilate", "RS.dcm", "--segment", "GTV", "--radius", 9, "--mask-segment", "Body", "--name", "CTV")
    assert reached(done) == pytest.approx({"L": 5, "R": 9, "P": 9, "A": 9, "S": 9, "I": 9}, abs=0.05)
    assert re.search(r"reaches [\d.]+ of 9 mm toward L; .*a mask", done.stderr)


def test_a_ring_reports_its_outer_margin():
    done = run("shell", "RS.dcm", "--segment", "Cord", "--from", 0, "--to", 1, "--name", "Ring")
    assert set(planes("out.dcm", "Ring")) == set(planes("RS.dcm", "Cord"))
    assert reached(done) == pytest.approx({"L": 1, "R": 1, "P": 1, "A": 1, "S": 0, "I": 0}, abs=0.05)
    assert "0 of 1 mm toward S" in done.stderr


def test_a_shell_whose_outer_face_reaches_no_voxel_gets_a_note():
    faces = ("--from", -3, "--to", 0.9)
    assert "0 of 0.9 mm toward L" in notes("shell", "RS.dcm", "out.seg.nrrd", *LIKE, "--segment", "GTV", *faces)


def test_an_erosion_reports_the_depth_lost_and_not_how_far_a_point_recedes():
    write_structures({"Spike": [contour([(-20, -6, z), (20, 0, z), (-20, 6, z)]) for z in HEIGHTS]})
    assert reached(run("erode", "RS.dcm", "--radius", 2)) == pytest.approx(dict.fromkeys("LRPA", 2), abs=0.05)


@pytest.mark.parametrize("output", ["out.seg.nrrd", "out.nii.gz"])
def test_a_short_margin_is_told_whatever_the_structures_are_written_as(output):
    assert "3 of 5 mm toward S" in notes("dilate", "RS.dcm", output, *LIKE, "--segment", "GTV", "--radius", 5)


def test_a_small_change_is_written_though_no_voxel_changes():
    write_structures({"Box": [contour([(-5.2, -5.2, 0), (5.2, -5.2, 0), (5.2, 5.2, 0), (-5.2, 5.2, 0)])]})
    run("dilate", "RS.dcm", "--radius", 0.2)
    assert planes("out.dcm", "Box")[0][0].max() == pytest.approx(5.4, abs=0.03)


def test_the_daily_steps_need_no_scratch_structures():
    run("dilate", "RS.dcm", "--segment", "GTV", "--radius", 9, "--mask-segment", "Body", "--name", "CTV")
    clinical = surface_points("out.dcm", "CTV")
    assert np.hypot(*clinical[:, :2].T).max() == pytest.approx(30, abs=0.02)
    assert clinical[:, 0].min() == pytest.approx(-4, abs=0.05)

    run("dilate", "out.dcm", "--segment", "CTV", "--radius", 3, "--name", "Plan", "--type", "PTV", "--color", "#ff8000")
    run("erode", "out.dcm", "--segment", "Body", "--radius", 3, "--name", "Inner")
    assert set(planes("out.dcm", "Inner")) == set(HEIGHTS)
    number = find("out.dcm", "Plan")[0].ROINumber
    options = ("--segment", "Plan", "--segment-b", "Inner", "--name", "Plan", "--drop", "Inner")
    assert "--replace" in refusal("intersect", "out.dcm", "out.dcm", "new.dcm", *LIKE, *options)
    run("intersect", "out.dcm", *options, "--replace", second=["out.dcm"])
    assert np.hypot(*surface_points("out.dcm", "Plan")[:, :2].T).max() == pytest.approx(27, abs=0.04)
    roi, drawing, observation = find("out.dcm", "Plan")
    assert (roi.ROINumber, drawing.ROIDisplayColor, observation.RTROIInterpretedType) == (number, [255, 128, 0], "PTV")

    run("shell", "out.dcm", "--segment", "Cord", "--from", 1, "--to", "L=8,R=5,A=5,P=5,S=3,I=3", "--name", "Ring")
    [wall] = planes("out.dcm", "Ring")[0]
    assert [*wall.min(0), *wall.max(0)] == pytest.approx([-9, -9, 12, 9], abs=0.05)
    assert list(inside(np.array([(0, 4.9), (0, 5.1)]), [wall])) == [False, True]

    before, after = pydicom.dcmread("RS.dcm"), pydicom.dcmread("out.dcm")
    assert [one.ROIName for one in after.StructureSetROISequence][4:] == ["CTV", "Plan", "Ring"]
    assert len(after.ROIContourSequence) == len(after.RTROIObservationsSequence) == 7
    assert list(after.ROIContourSequence)[:4] == list(before.ROIContourSequence)

    ours = {one["name"]: one["volume"] for one in info("out.dcm", *LIKE)["labels"]}
    peer = by_plastimatch("out.dcm", sitk.ReadImage([f"ct/IM{z}.dcm" for z in range(len(HEIGHTS))]))
    for name in ("CTV", "Plan", "Ring"):
        assert 3 * peer[name].sum() == pytest.approx(ours[name], rel=0.001)
        assert ours[name] == pytest.approx(volume("out.dcm", name), rel=0.02)


def test_a_type_and_a_colour_leave_the_contours_alone():
    run("convert", "RS.dcm", "--segment", "Cord", "--type", "ORGAN", "--color", "0,255,7")
    _, drawing, observation = find("out.dcm", "Cord")
    assert (drawing.ROIDisplayColor, observation.RTROIInterpretedType) == ([0, 255, 7], "ORGAN")
    assert drawing.ContourSequence == find("RS.dcm", "Cord")[1].ContourSequence
    assert find("out.dcm", "GTV")[1] == find("RS.dcm", "GTV")[1]


def test_a_copied_structure_keeps_its_type_and_a_new_type_goes_to_it_alone():
    write_structures({"Node": [contour(ring(-15, 0, 3, 2.2, 40))]}, "node.dcm")
    notes("convert", "node.dcm", "node.dcm", *LIKE, "--type", "CTV")
    run("union", "RS.dcm", second=["node.dcm"])
    types = {name: find("out.dcm", name)[2].RTROIInterpretedType for name in ("Body", "GTV", "Node")}
    assert types["Node"] == "CTV"
    run("union", "RS.dcm", "--type", "AVOIDANCE", second=["node.dcm"])
    assert {name: find("out.dcm", name)[2].RTROIInterpretedType for name in types} == types | {"Node": "AVOIDANCE"}


def test_a_misspelt_type_and_one_for_all_structures_get_notes():
    assert "PVT is none" in notes("convert", "RS.dcm", "out.dcm", *LIKE, "--segment", "GTV", "--type", "PVT")
    assert "4 segments get the type PTV" in notes("convert", "RS.dcm", "out.dcm", *LIKE, "--type", "PTV")


def test_dropping_a_structure_does_not_change_the_preview():
    crop = ("--segment", "GTV", "--segment-b", "Cord", "--name", "GTV", "--replace")
    write_structures({name: [contour(ring(x, 0, 0, 9, 40))] for name, x in (("Cord", 0), ("GTV", 6))})
    run("subtract", "RS.dcm", *crop, "--preview", "kept.png", second=["RS.dcm"])
    run("subtract", "RS.dcm", *crop, "--preview", "dropped.png", "--drop", "Cord", second=["RS.dcm"])
    assert Path("dropped.png").read_bytes() == Path("kept.png").read_bytes()


@pytest.mark.parametrize("path", ["cord.stl", "cord.nrrd"])
def test_the_second_input_may_be_a_mesh_or_an_image(path):
    notes("convert", "RS.dcm", path, *LIKE, "--segment", "Cord")
    run("subtract", "RS.dcm", "--segment", "Body", second=[path])
    [bored] = planes("out.dcm", "Body")[0]
    radii = np.hypot(*bored.T)
    assert radii[radii > 20] == pytest.approx(30, abs=0.02)
    assert radii[radii < 20] == pytest.approx(4, abs=0.03 if path == "cord.stl" else 0.5)
    assert find("out.dcm", "GTV")[1] == find("RS.dcm", "GTV")[1]


def test_what_a_boolean_does_not_touch_stays_as_it_was():
    done = run("subtract", "RS.dcm", "--segment-b", "Cord", second=["RS.dcm"])
    assert 'nothing is left of "Cord"' in done.stderr
    assert not planes("out.dcm", "Cord")
    assert volume("out.dcm", "Body") == pytest.approx(volume("RS.dcm", "Body") - volume("RS.dcm", "Cord"), rel=1e-4)
    for name in ("GTV", "Marker"):
        assert find("out.dcm", name)[1] == find("RS.dcm", name)[1]


def test_a_union_of_structure_sets_keeps_the_contours_of_both():
    more = {"Node": [contour(ring(-15, 0, 3, 2.2, 40))], "GTV": [contour(ring(5, 0, 0, 3, 40))]}
    write_structures(more, "more.dcm")
    run("union", "RS.dcm", second=["more.dcm"])
    assert np.allclose(planes("out.dcm", "Node")[3], planes("more.dcm", "Node")[3], atol=1e-3)
    [joined] = planes("out.dcm", "GTV")[0]
    assert (joined[:, 0].min(), joined[:, 0].max()) == pytest.approx((2, 25), abs=0.02)


def test_filling_and_removing_islands_keep_the_other_contours():
    rings = [(0, 0, 20), (5, 0, 6), (5, 0, 2), (30, 0, 3)]
    write_structures({"Lung": [contour(ring(x, y, z, radius, 50)) for z in (0, 3, 6) for x, y, radius in rings]})
    for command, options, radii in [("fill", ("--per-slice", "z"), [20, 3]), ("islands", ("--largest", 1), [20, 6])]:
        run(command, "RS.dcm", *options)
        area = sum(radius**2 for radius in radii) if command == "fill" else radii[0] ** 2 - radii[1] ** 2
        assert volume("out.dcm", "Lung") == pytest.approx(9 * 25 * np.sin(2 * np.pi / 50) * area, rel=1e-4)


def test_by_voxels_the_contours_follow_the_voxels():
    for command, options, second in [
        ("dilate", ("--radius", 3), []),
        ("subtract", ("--segment-b", "Cord"), ["RS.dcm"]),
    ]:
        run(command, "RS.dcm", "--segment", "GTV", "--name", "New", "--measure", "voxels", *options, second=second)
        assert all(np.all(one % 1 == 0) for plane in planes("out.dcm", "New").values() for one in plane)


def test_growth_past_the_scan_is_told_truly():
    said = run("dilate", "RS.dcm", "--segment", "Body", "--radius", 12, "--name", "Air", "--pad").stderr
    assert "cut off where the scan ends" in said
    assert "its contours are whole" in said
    assert "--pad" not in said
    assert np.hypot(*planes("out.dcm", "Air")[0][0].T) == pytest.approx(42, abs=0.05)


def test_by_voxels_too_padding_is_not_advised_and_what_is_cut_off_is_not_counted():
    for pad in ([], ["--pad"]):
        options = ("--segment", "Body", "--radius", 12, "--name", "Air", "--measure", "voxels", "--json", *pad)
        said = json.loads(run("dilate", "RS.dcm", *options).stdout)
        assert [note["options"] for note in said["notes"] if note["code"] == "cut-off"] == [[]]
        assert said["segments"][0]["voxels"] == info("out.dcm", *LIKE)["labels"][-1]["voxels"]


def test_taking_every_structure_at_once_gets_a_note():
    notes("convert", "RS.dcm", "gtv.stl", *LIKE, "--segment", "GTV")
    assert "--segment chooses" in run("union", "RS.dcm", "--name", "New", second=["gtv.stl"]).stderr
    assert (
        "--mask-segment chooses"
        in run("dilate", "RS.dcm", "--segment", "GTV", "--radius", 3, "--mask", "RS.dcm").stderr
    )
    assert (
        "taken together" not in run("union", "RS.dcm", "--segment", "Cord", "--name", "New", second=["gtv.stl"]).stderr
    )
    assert volume("out.dcm", "New") == pytest.approx(volume("RS.dcm", "Cord") + volume("RS.dcm", "GTV"), rel=0.005)


def test_a_mesh_is_made_from_the_same_surface():
    notes("convert", "RS.dcm", "gtv.obj", *LIKE, "--segment", "GTV")
    notes("dilate", "RS.dcm", "ptv.obj", *LIKE, "--segment", "GTV", "--radius", 4, "--spacing", 0.5)
    for path, radius in [("gtv.obj", 10), ("ptv.obj", 14)]:
        lines = Path(path).read_text().splitlines()
        points = np.array([line.split()[1:4] for line in lines if line.startswith("v ")], float)
        radii = np.linalg.norm(points - (15, 0, 0), axis=1)
        assert radii.mean() == pytest.approx(radius, abs=0.1)
        assert radii[abs(points[:, 2]) < 0.01 + (radius > 10) / 4].max() == pytest.approx(radius, abs=0.05)
        assert (info(path)["watertight"], info(path)["pieces"]) == (True, 1)

    # The body runs on beyond the scan, so it does not shrink from its ends.
    notes("erode", "RS.dcm", "inner.stl", *LIKE, "--segment", "Body", "--radius", 5)
    assert info("inner.stl")["volume"] == pytest.approx(np.pi * 25**2 * 63, rel=0.01)
    notes("erode", "RS.dcm", "two.vtp", *LIKE, "--segment", "GTV", "--segment", "Cord", "--radius", 5, "--spacing", 1)
    assert info("two.vtp")["pieces"] == 1


def assert_gap(inner, outer, margin):
    """On every plane, the inner structure lies inside the outer one, and at least the margin from its contours."""
    assert inner
    for height, contours in inner.items():
        points = np.concatenate(contours)
        assert inside(points[::5], outer[height]).all(), height
        # Either polygon may come nearest with a corner. The sampling overstates a gap of 1 mm by under 0.002 mm.
        for corners, other in [(points, outer[height]), (np.concatenate(outer[height]), contours)]:
            assert cKDTree(along(other, 0.1)).query(corners)[0].min() >= margin - 0.05, height


@pytest.mark.parametrize("margin", [1, 3, 5])
def test_the_sarcoma_has_its_margin_in_every_slice(data, margin):
    sarcoma = data / "dicom/rtstruct_sarcoma"
    notes("dilate", sarcoma / "RS.dcm", "out.dcm", "--like", sarcoma / "ct", "--radius", margin, "--name", "PTV")
    assert_gap(planes("out.dcm", "GTV_Mass_CT"), planes("out.dcm", "PTV"), margin)


def test_growing_the_sarcoma_twice_agrees_with_growing_it_once(data):
    sarcoma = data / "dicom/rtstruct_sarcoma"
    like = ("--like", sarcoma / "ct")
    notes("dilate", sarcoma / "RS.dcm", "out.dcm", *like, "--radius", 5, "--name", "Five")
    notes("dilate", "out.dcm", "out.dcm", *like, "--segment", "Five", "--radius", 5, "--name", "Twice")
    notes("dilate", "out.dcm", "out.dcm", *like, "--segment", "GTV_Mass_CT", "--radius", 10, "--name", "Once")
    assert volume("out.dcm", "Twice") == pytest.approx(volume("out.dcm", "Once"), rel=0.05)
