"""Plans of version 2 through the program and Python: labels in files, the bone under a scan, and checksums."""

import hashlib
import json
import subprocess

import numpy as np
import pytest
import SimpleITK as sitk

import dexelmorph as dm
from support import BUILD, ROOT, cuboid

MISTAKES = ROOT / "Testing/Guides/Mistakes"
DRILL = {"name": "drill", "entry": [0, 0, 0], "direction": [0, 0, -1], "height": 8, "depth": 12, "cuts": [1]}
PLAN = {
    "version": 2,
    "spacing": 0.2,
    "clearance": 0.7,
    "thickness": 2,
    "insertion": [0, 0, -1],
    "footprint": {"box": {"center": [0, 0, 0], "size": [30, 30, 14]}},
    "sleeves": [DRILL],
}
Z, Y, X = np.meshgrid(np.arange(-17.75, 3, 0.5), np.arange(-9.75, 10, 0.5), np.arange(-7.75, 8, 0.5), indexing="ij")
BONE = (abs(X) < 6) & (abs(Y) < 8) & (Z < 0) & (Z > -16)
NERVE = (abs(Y) < 6) & (np.hypot(X, Z + 10) < 1.2)


def as_image(array, **options):
    image = sitk.GetImageFromArray(array, **options)
    image.SetSpacing((0.5, 0.5, 0.5))
    image.SetOrigin((X.min(), Y.min(), Z.min()))
    return image


LABELS = as_image((BONE * 1 + NERVE * 1).astype(np.uint8))


@pytest.fixture
def run_guide(tmp_path):
    """Gives a function that runs the program on a plan, and returns its report and what it printed as messages."""

    def run(anatomy, plan, *options):
        (tmp_path / "plan.json").write_text(json.dumps(plan))
        files = "--plan", tmp_path / "plan.json", "--report", tmp_path / "report.json"
        command = BUILD / "bin/dexel", "guide", anatomy, tmp_path / "guide.stl", *files, *options
        done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads((tmp_path / "report.json").read_text()), done.stderr

    return run


def codes(findings):
    return [each["code"] for each in findings]


def digest(data):
    return hashlib.sha256(data).hexdigest()


def test_a_label_that_is_not_chosen_is_protected_and_the_files_are_signed(tmp_path, run_guide):
    sitk.WriteImage(LABELS, tmp_path / "in.nrrd")
    report, printed = run_guide(tmp_path / "in.nrrd", PLAN, "--label", 1)
    assert [(each["code"], each["tool"], each["label"]) for each in report["findings"]] == [
        ("near-protected", "drill", 2)
    ]
    assert printed == f"dexel: finding: near-protected: {report['warnings'][0]}\n"
    files = {"anatomy": "in.nrrd", "plan": "plan.json", "guide": "guide.stl"}
    assert report["sha256"] == {key: digest((tmp_path / name).read_bytes()) for key, name in files.items()}

    with pytest.warns(dm.DexelWarning) as caught:
        guide = dm.guide(LABELS, PLAN, labels=1)
    assert [each.message.code for each in caught] == ["near-protected"]
    assert guide.report | {"sha256": None} == report | {"sha256": None}
    data = guide.mesh.vertices.astype(np.float32).tobytes() + guide.mesh.faces.astype(np.uint32).tobytes()
    assert guide.report["sha256"]["guide"] == digest(data)
    assert codes(dm.GuidePlanner(LABELS, labels=1).draft(PLAN).report["findings"]) == ["near-protected"]


def test_an_accepted_finding_passes_strict_and_is_on_the_sheet(tmp_path):
    plan = PLAN | {"case": "Case <7>", "accept": [{"code": "near-protected", "tool": "drill", "reason": "resected"}]}
    with pytest.warns(dm.DexelWarning, match="resected"):
        guide = dm.guide(LABELS, plan, names={2: "nerve"}, strict=True)
    assert [each["name"] for each in guide.report["tools"][0]["passes"]] == ["label 1", "nerve"]
    guide.save_report(tmp_path / "sheet.html")
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    top = page[: page.index("Measured on the finished surface")]
    for words in (
        "Case &#60;7&#62;",
        "1 accepted",
        "reason given: resected",
        "has no label",
        "drill, 2.20 mm",
        "20.00 mm",
    ):
        assert words in top
    assert all(checksum in page for checksum in guide.report["sha256"].values())


def test_a_segment_that_overlaps_the_bone_in_another_layer_is_protected(tmp_path, run_guide):
    layers = as_image(np.stack([BONE, NERVE], axis=-1).astype(np.uint8), isVector=True)
    for index, name in enumerate(("Jaw", "Nerve")):
        for key, value in {"ID": name, "Name": name, "Layer": index, "LabelValue": 1}.items():
            layers.SetMetaData(f"Segment{index}_{key}", str(value))
    sitk.WriteImage(layers, tmp_path / "in.seg.nrrd")
    report, printed = run_guide(tmp_path / "in.seg.nrrd", PLAN, "--segment", "Jaw")
    assert 'runs into "Nerve" (label 2)' in report["warnings"][0]
    assert '"Nerve", so in the plan it is label 2' in printed


def test_the_bone_under_a_scan_is_a_file_or_an_image(tmp_path, run_guide, dexel):
    sitk.WriteImage(LABELS, tmp_path / "bone.nrrd")
    dexel("convert", tmp_path / "bone.nrrd", tmp_path / "scan.stl", "--binary")
    report, _ = run_guide(tmp_path / "scan.stl", PLAN | {"bone": "bone.nrrd"})
    assert codes(report["findings"]) == ["near-protected"]
    assert report["sha256"]["bone"] == digest((tmp_path / "bone.nrrd").read_bytes())

    planner = dm.GuidePlanner(cuboid((-6, -8, -16), (6, 8, 0)))
    for plan in tmp_path / "plan.json", dm.read_plan(tmp_path / "plan.json"), PLAN | {"bone": LABELS}:
        assert codes(planner.draft(plan).report["findings"]) == ["near-protected"]
    nerve = {"mesh": dm.Mesh(*cuboid((2, -8, -11), (3, 8, -9))), "name": "nerve"}
    assert planner.draft(PLAN | {"protect": [nerve]}).report["tools"][0]["distances"][0]["path"] == pytest.approx(
        0.9, abs=1e-3
    )


def test_a_guide_on_a_thresholded_scan_rests_on_its_grey_edge(tmp_path, run_guide):
    """The edge lies 0.2 mm over the faces of the voxels, where a surface of the thresholded voxels would be."""
    inside = np.minimum.reduce([6 - abs(X), 8 - abs(Y), 0.2 - Z, Z + 16])
    scan = as_image((1000 * np.clip(inside, -1, 1)).astype(np.int16))
    sitk.WriteImage(scan, tmp_path / "ct.nrrd")
    plan = PLAN | {"sleeves": [DRILL | {"snap": True}]}
    mask = sitk.BinaryThreshold(scan, 0, 2000)
    for report in (
        run_guide(tmp_path / "ct.nrrd", plan, "--threshold", 0)[0],
        dm.guide(scan, plan, threshold=0).report,
        dm.GuidePlanner(mask, refine=scan, level=0).draft(plan).report,
    ):
        assert report["tools"][0]["entry"][2] == pytest.approx(0.2, abs=0.01)


def test_a_rough_rod_does_not_hold_a_guide(run_guide):
    plan = json.loads((MISTAKES / "rough_rod.json").read_text())
    report, printed = run_guide(MISTAKES / "rough_rod.nrrd", plan, "--strict")
    assert "unstable" in codes(report["notes"])
    assert "finding:" not in printed
    plan |= {"version": 2, "slots": [plan["slots"][0] | {"depth": 10}]}
    assert "unstable" in codes(run_guide(MISTAKES / "rough_rod.nrrd", plan)[0]["findings"])


def test_envelopes_are_closed_meshes_that_hold_the_play_only_once_it_is_measured():
    planner = dm.GuidePlanner(cuboid((-6, -8, -16), (6, 8, 0)))
    saw = {"entry": [0, 5, 0], "direction": [0, 0, -1], "normal": [0, 1, 0], "length": 6, "depth": 4, "height": 8}
    plan = PLAN | {"slots": [saw]}
    drill, cut = planner.draft(plan).envelopes()
    for mesh, volume in (drill, np.pi * 1.1**2 * 12), (cut, 6 * 4):
        assert np.linalg.det(mesh.vertices[mesh.faces]).sum() / 6 == pytest.approx(volume, rel=0.01)
    guide = planner.make(plan)
    widest = np.hypot(*guide.envelopes()[0].vertices[:, :2].T).max()
    assert widest == pytest.approx(1.1 + guide.report["tools"][0]["play"], rel=0.15)
