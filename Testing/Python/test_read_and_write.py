"""dexelmorph.read and dexelmorph.write, against SimpleITK, nibabel, pydicom and the program."""

import gzip
import os
import pickle
import shutil
import warnings
from pathlib import Path

import nibabel
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from scipy.spatial.transform import Rotation

import dexelmorph as dm
import parity
import program
from structures import assert_valid
from support import ROOT, blobs, cuboid, grown, is_watertight, volume_of

LABELS = blobs((15, 12, 9), 3)
TURN = Rotation.from_rotvec((0.3, -0.5, 0.8)).as_matrix()


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def placed(array=LABELS, direction=TURN):
    return dm.Image(array, (0.5, 0.75, 2), (10, -20, 30), direction)


def code_of(function, *arguments, **keywords):
    with pytest.raises(dm.DexelError) as raised:
        function(*arguments, **keywords)
    assert "\n" not in str(raised.value)
    return raised.value.code


@pytest.mark.parametrize("path", sorted(program.FILES.glob("[!.]*")), ids=lambda path: path.name)
def test_every_sample_file_is_read_as_the_program_reads_it(path):
    if path.suffix in parity.OTHER_FORMATS:
        assert code_of(dm.read, path) == "format-not-built"
    else:
        parity.check_file(path)


@pytest.mark.parametrize(
    "words",
    [
        "spine_oblique.nii.gz",
        "chest_overlapping.seg.nrrd",
        "bladder_legacy4d.seg.nrrd",
        "vertebra_L3.stl",
        "dicom/tilt_phantom --threshold 300",
        "dicom/enhanced/eCT_Supplemental.dcm --threshold 0",
        "dicom/rtstruct_sarcoma/RS.dcm --like {}/dicom/rtstruct_sarcoma/ct",
        "dicom/seg_liver/partial_overlaps.dcm",
    ],
)
def test_real_scans_are_read_as_the_program_reads_them(data, words):
    name, *options = words.split()
    assert parity.check_file(data / name, *(word.format(data) for word in options)) is None


@pytest.mark.parametrize("name", ["a.nrrd", "a.nhdr", "a.nii", "a.nii.gz", "a.mha", "a.mhd"])
@pytest.mark.parametrize("dtype", ["u1", "i1", ">i2", "u4", "i8", "f4", "f8", "bool"])
def test_values_and_places_agree_with_simpleitk_both_ways(name, dtype):
    array = (np.random.default_rng(1).random(LABELS.shape) * 100 * (LABELS > 0)).astype(dtype)
    dm.write(placed(array), name)
    theirs = sitk.ReadImage(name)
    assert np.array_equal(program.voxels(theirs).T, array)
    assert np.allclose(np.reshape(theirs.GetDirection(), (3, 3)), TURN, atol=1e-6)
    assert np.allclose([theirs.GetSpacing(), theirs.GetOrigin()], [(0.5, 0.75, 2), (10, -20, 30)])

    sitk.WriteImage(theirs, name)
    ours = dm.read(name)
    assert np.array_equal(ours.array, array)
    assert np.allclose(ours.direction, TURN, atol=1e-6)
    assert np.allclose([ours.spacing, ours.origin], [(0.5, 0.75, 2), (10, -20, 30)])


@pytest.mark.parametrize("seed", range(12))
def test_a_qform_agrees_with_nibabel_both_ways(seed):
    # Half turns lose a part of the quaternion in rounding, and every other matrix is mirrored.
    rotation = Rotation.random(rng=seed) if seed >= 6 else Rotation.from_rotvec(np.pi * np.eye(3)[seed // 2])
    direction = rotation.as_matrix() * (1, 1, (-1) ** seed)
    dm.write(placed(direction=direction), "a.nii")
    header = nibabel.load("a.nii").header
    assert np.allclose(header.get_qform(), header.get_sform(), atol=1e-4)

    theirs = nibabel.Nifti1Image(LABELS, None, nibabel.Nifti1Header(endianness="<>"[seed % 2]))
    theirs.set_qform(header.get_sform(), code=1)
    theirs.set_data_dtype(np.int16)
    nibabel.save(theirs, "b.nii")
    ours = dm.read("b.nii")
    assert np.allclose(ours.direction, direction, atol=1e-4)
    assert np.allclose(ours.origin, (10, -20, 30))
    assert np.array_equal(ours.array, LABELS)


@pytest.mark.parametrize(
    ("field", "count"),
    [
        ("s%02d.raw 9 1 -1", 9),
        ("s%02d.raw 9 7 -1 3", 3),
        ("LIST\n" + "\n".join(f"s0{n}.raw" for n in range(9, 0, -1)), 9),
    ],
)
@pytest.mark.parametrize("encoding", ["raw", "gzip"])
def test_a_nrrd_may_lie_at_the_end_of_several_files(field, count, encoding):
    header = f"NRRD0004\ntype: uchar\ndimension: 3\nsizes: 15 12 9\nspacings: 1 1 1\nencoding: {encoding}\n"
    Path("a.nhdr").write_text(f"{header}line skip: 1\nbyte skip: -1\ndata file: {field}\n")
    for number, part in enumerate(np.split(LABELS.T, count)):
        stored = b"x" * number + part.tobytes()
        Path(f"s{9 - number:02}.raw").write_bytes(b"line\n" + (stored if encoding == "raw" else gzip.compress(stored)))
    assert np.array_equal(dm.read("a.nhdr").array, LABELS)
    Path("a.nhdr").write_text(Path("a.nhdr").read_text().replace("15 12 9", "15 12 10"))
    assert code_of(dm.read, "a.nhdr") == "damaged-file"


@pytest.mark.parametrize(
    "line",
    ["spacing: 2 2 2", "spacings: 1 2", "spacings: 1,5 2 2", "sizes: 1 1 1", "space origin: (1,2,3)", "space: up"],
)
def test_a_doubtful_nrrd_field_is_refused(line):
    Path("a.nrrd").write_text(f"NRRD0004\ntype: uchar\ndimension: 3\nsizes: 1 1 1\nencoding: text\n{line}\n\n1")
    assert parity.check_file("a.nrrd") == "damaged-file"


@pytest.mark.parametrize("name", ["a.nrrd", "a.nii.gz", "a.mha"])
def test_channels_and_flat_images_come_back(name):
    channels = np.stack([LABELS, LABELS[::-1]])
    dm.write(dm.Image(channels, (1, 2, 3), channel_axis=0), name)
    back = dm.read(name)
    assert (back.channel_axis, back.spacing) == (3, (1, 2, 3))
    assert np.array_equal(back.array, np.moveaxis(channels, 0, 3))
    dm.write(dm.Image(LABELS[:, :, 4], (1, 2)), name)
    assert np.array_equal(dm.read(name).array, LABELS[:, :, 4])


def test_a_result_is_written_as_the_program_writes_it():
    source = nibabel.Nifti1Image(LABELS, np.diag([0.5, 0.75, 2, 1]))
    source.header["descrip"] = "kept"
    nibabel.save(source, "in.nii")
    program.notes("dilate", "in.nii", "theirs.nii", "--radius", "1,2,4", "--pad")
    dm.write(dm.dilate(pickle.loads(pickle.dumps(dm.read("in.nii"))), (1, 2, 4), pad=True), "ours.nii")
    assert Path("ours.nii").read_bytes() == Path("theirs.nii").read_bytes()
    assert nibabel.load("ours.nii").header["descrip"] == b"kept"


def test_a_bare_array_needs_a_place():
    with pytest.raises(TypeError, match="like="):
        dm.write(LABELS, "a.nrrd")
    dm.write(placed(), "a.nrrd")
    dm.write(LABELS > 0, "b.nrrd", like="a.nrrd")
    assert np.allclose(program.centres(sitk.ReadImage("b.nrrd")), program.centres(sitk.ReadImage("a.nrrd")))
    assert code_of(dm.write, LABELS.T, "b.nrrd", like="a.nrrd") == "usage"


@pytest.mark.parametrize("name", ["a.stl", "a.ply", "a.obj", "a.off"])
def test_meshes_come_back_and_fill_a_grid(name):
    dm.write(cuboid((0.5, 0.5, 0.5), (4.5, 3.5, 2.5)), name)
    mesh = dm.read(name)
    assert volume_of(*mesh) == pytest.approx(24)
    dm.write(dm.Image(np.zeros((8, 7, 6), np.int16)), "grid.nrrd")
    dm.write(mesh, "filled.nrrd", like="grid.nrrd")
    assert np.argwhere(dm.read("filled.nrrd").array).tolist() == (np.argwhere(np.ones((4, 3, 2))) + 1).tolist()


@pytest.mark.parametrize("seed", range(5))
def test_a_concave_polygon_is_split_within_its_outline(seed):
    random = np.random.default_rng(seed)
    angles, radii = np.linspace(0, 2 * np.pi, 40, endpoint=False), random.uniform(1, 9, 40)
    x, y = radii * np.cos(angles), radii * np.sin(angles)
    points = np.column_stack([np.tile(x, 2), np.tile(y, 2), np.repeat([0, 1], 40)]) @ TURN.T
    faces = [
        range(40, 0, -1),
        range(41, 81),
        *([i + 1, (i + 1) % 40 + 1, (i + 1) % 40 + 41, i + 41] for i in range(40)),
    ]
    lines = [f"{key} {' '.join(map(str, row))}\n" for key, rows in (("v", points), ("f", faces)) for row in rows]
    Path("a.obj").write_text("".join(lines))
    mesh = dm.read("a.obj")
    cap, wall = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2, np.hypot(x - np.roll(x, 1), y - np.roll(y, 1)).sum()
    assert is_watertight(mesh.faces)
    assert dm.info(mesh)["area"] == pytest.approx(2 * cap + wall, rel=1e-5)


def test_a_failure_leaves_what_was_there():
    Path("a.nii").write_text("earlier")
    assert code_of(dm.write, {"a": placed(), "b": placed()}, "a.nii") == "overlapping-segments"
    assert code_of(dm.write, placed(), "a.tif") == code_of(dm.write, placed(), "a.vtp") == "format-not-built"
    assert code_of(dm.write, placed(), "a.xyz") == "unsupported-file"
    assert code_of(dm.write, placed(), "gone/a.nii") == "unwritable-file"
    assert code_of(dm.write, placed(), "a.dcm") == "invalid-input"
    assert code_of(dm.read, "gone.nii") == "unreadable-file"
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.nii", "earlier")]


def test_a_path_may_be_any_name():
    for name in ("Müller 骨.nrrd", os.fsdecode(b"\xff.nrrd")):
        dm.write(placed(), Path(name))
        assert np.array_equal(dm.read(name).array, LABELS)


def test_a_segmentation_is_a_mapping_whose_segments_overlap_and_grow_its_grid():
    dm.write({"one": placed(LABELS == 1), "twö": placed(LABELS == 2), "gone": placed()}, "a.seg.nrrd")
    segments = dm.read("a.seg.nrrd")
    untouched = segments.copy()
    segments["wide"] = dm.dilate(segments["one"], 2, pad=True)
    segments["one"] = segments["one"] | segments["twö"]
    del segments["gone"]
    segments.describe("wide", color=(255, 0, 0))
    with pytest.raises(KeyError, match="twö"):
        segments["gone"]
    assert code_of(segments.__setitem__, "ONE", placed()) == "name-taken"
    assert code_of(segments.__setitem__, "other", dm.Image(LABELS, 0.3)) == "grid-mismatch"
    assert (list(segments), list(untouched)) == (["one", "twö", "wide"], ["one", "twö", "gone"])

    dm.write(segments, "b.seg.nrrd")
    written, masks = sitk.ReadImage("b.seg.nrrd"), program.segments("b.seg.nrrd")
    start = written.TransformPhysicalPointToIndex((10, -20, 30))
    around = [
        (first, size - first - own) for first, size, own in zip(start, written.GetSize(), LABELS.shape, strict=True)
    ]
    padded = np.pad(LABELS, around)
    assert np.array_equal(masks["one"].T, (padded == 1) | (padded == 2))
    assert np.array_equal(masks["twö"].T, padded == 2)
    assert masks["wide"].sum() == grown(np.pad(LABELS == 1, 5), 2, (0.5, 0.75, 2)).sum()
    assert written.GetMetaData("Segment2_Color") == "1 0 0"
    assert np.allclose(segments["twö"].to_image().origin, written.GetOrigin())


def test_segmentations_are_compared_by_name():
    a = dm.Segmentation({"one": placed(LABELS == 1), "two": placed(LABELS == 2)})
    b = dm.Segmentation({"two": placed(LABELS == 2), "one": placed(LABELS > 0)})
    dice = 2 * (LABELS == 1).sum() / ((LABELS == 1).sum() + (LABELS > 0).sum())
    figures = dm.compare(a, b)
    assert {name: one["dice"] for name, one in figures.items()} == pytest.approx({"one": dice, "two": 1})
    assert dm.compare(a["one"], b["one"]) == {1: figures["one"]}
    with pytest.raises(TypeError, match="by its name"):
        dm.dilate(a, 1)


@pytest.mark.usefixtures("sarcoma")
@pytest.mark.filterwarnings("ignore::dexelmorph.DexelWarning")
def test_every_function_takes_a_structure():
    structure = dm.read("RS.dcm", like="CT")["GTV_Mass_CT"]
    image = structure.to_image()
    for function in (dm.distance, dm.thickness):
        assert np.array_equal(function(structure).array, function(image).array)
    for function in (dm.fill_holes, lambda value: dm.islands(value, largest=1), lambda value: dm.union(value, image)):
        assert np.array_equal(function(structure).to_image().array, function(image).array)
    assert dm.info(structure) == dm.info(image)
    assert np.array_equal(dm.subtract(image, dm.erode(structure, 3)).array, dm.shell(structure, -3, 0).to_image().array)
    for value in (structure, dm.opening(structure, 1), dm.closing(structure, 1)):
        assert volume_of(*dm.to_mesh(value)) == pytest.approx(structure.volume, rel=0.03)
    assert volume_of(*dm.apply_to_surface(structure, "dilate", 5)) == pytest.approx(
        dm.dilate(structure, 5).volume, rel=0.05
    )


def test_a_name_that_a_file_has_twice_gets_two_keys():
    dm.write({"a": placed(LABELS == 1), "b": placed(LABELS == 2)}, "a.seg.nrrd")
    Path("a.seg.nrrd").write_bytes(Path("a.seg.nrrd").read_bytes().replace(b"Name:=b", b"Name:=a"))
    segments = dm.read("a.seg.nrrd")
    segments["a (2)"] = LABELS == 3
    dm.write(segments, "a.seg.nrrd")
    back = dm.read("a.seg.nrrd")
    assert list(back) == ["a", "a (2)"]
    assert [np.array_equal(back[key].to_image().array, n == LABELS) for key, n in (("a", 1), ("a (2)", 3))] == [1, 1]


@pytest.fixture
def sarcoma(data):
    """Copies the scan and its structure set here."""
    shutil.copytree(data / "dicom/rtstruct_sarcoma/ct", "CT")
    shutil.copyfile(data / "dicom/rtstruct_sarcoma/RS.dcm", "RS.dcm")
    with warnings.catch_warnings():
        # This scan's slices were published with new UIDs.
        warnings.filterwarnings("ignore", "some contours that are kept referred")
        yield


def contours_of(path):
    dataset = pydicom.dcmread(path)
    names = {roi.ROINumber: roi.ROIName for roi in dataset.StructureSetROISequence}
    return {
        names[drawing.ReferencedROINumber]: [list(contour.ContourData) for contour in drawing.ContourSequence]
        for drawing in dataset.ROIContourSequence
    }


@pytest.mark.usefixtures("sarcoma")
def test_structures_keep_their_contours_as_in_the_program():
    structures = dm.read("RS.dcm", like="CT")
    structures["CTV"] = dm.dilate(structures["GTV_Mass_CT"], 10)
    structures["Ring"] = dm.shell(structures["GTV_Mass_CT"], 3.3, 10)
    structures["Rim"] = structures["CTV"] - structures["GTV_Mass_CT"]
    dm.write(structures, "ours.dcm")
    assert_valid("ours.dcm")
    on_gtv = "theirs.dcm", "theirs.dcm", "--like", "CT", "--segment", "GTV_Mass_CT"
    shutil.copyfile("RS.dcm", "theirs.dcm")
    program.notes("dilate", *on_gtv, "--radius", 10, "--name", "CTV")
    program.notes("shell", *on_gtv, "--from", 3.3, "--to", 10, "--name", "Ring")
    ours, theirs = contours_of("ours.dcm"), contours_of("theirs.dcm")
    assert ours.pop("Rim")
    assert ours == theirs
    assert np.allclose(np.concatenate(ours["GTV_Mass_CT"]), np.concatenate(contours_of("RS.dcm")["GTV_Mass_CT"]))


@pytest.mark.usefixtures("sarcoma")
def test_a_margin_finer_than_a_voxel_is_kept_and_a_short_one_is_noted():
    structures = dm.read("RS.dcm", like=dm.read("CT"))
    structures["GTV_Mass_CT"] = dm.dilate(structures["GTV_Mass_CT"], margins={"L": 0.2})
    dm.write(structures, "out.dcm")
    before, after = (np.concatenate(contours_of(name)["GTV_Mass_CT"])[::3].max() for name in ("RS.dcm", "out.dcm"))
    assert after - before == pytest.approx(0.2, abs=0.04)
    with pytest.warns(dm.DexelWarning, match="the margin is short"):
        dm.dilate(structures["GTV_Mass_CT"], 4)
    with pytest.raises(TypeError, match="contours"):
        pickle.dumps(structures["GTV_Mass_CT"])


@pytest.mark.usefixtures("sarcoma")
def test_a_structure_set_that_has_changed_is_not_copied_from():
    structures = dm.read("RS.dcm", like="CT")
    dm.write(structures, "RS.dcm")
    assert code_of(dm.write, structures, "out.dcm") == "unreadable-file"


@pytest.mark.usefixtures("sarcoma")
@pytest.mark.parametrize("kind", ["rtstruct", "seg"])
def test_a_mask_of_a_scan_becomes_dicom(kind):
    scan = dm.read("CT")
    bone = dm.Dexels(scan, threshold=300)
    dm.write({"Bone": bone}, "out.dcm", dicom=kind)
    assert_valid("out.dcm")
    assert np.array_equal(dm.read("out.dcm", like="CT")["Bone"].to_image().array, scan.array >= 300)


@pytest.mark.usefixtures("sarcoma")
def test_the_script_of_the_manual_gives_a_valid_structure_set():
    script = compile((ROOT / "docs/examples/target_volumes.py").read_text(), "target_volumes.py", "exec")
    assert (ROOT / "docs/examples/target_volumes.py").read_text() in (ROOT / "docs/python-files.md").read_text()
    exec(script, {})
    assert_valid("plan.dcm")
    plan = dm.read("plan.dcm", like="CT")
    assert list(plan) == ["GTV_Mass_CT", "Body", "Bone", "CTV", "PTV", "Bone_PRV", "Ring"]
    gtv, body, ctv, ptv, ring = (plan[name].to_image() for name in ("GTV_Mass_CT", "Body", "CTV", "PTV", "Ring"))
    assert ctv.array[grown(gtv.array & body.array, 8, gtv.spacing) & (body.array > 0)].all()
    assert not (ptv.array & grown(body.array == 0, 2, body.spacing)).any()
    assert ring.array.any()
    assert not (ring.array & ptv.array).any()
    roles = [item.RTROIInterpretedType for item in pydicom.dcmread("plan.dcm").RTROIObservationsSequence]
    assert roles[1:] == ["EXTERNAL", "ORGAN", "CTV", "PTV", "AVOIDANCE", "AVOIDANCE"]


def test_a_scan_is_not_written_as_segments_that_cannot_be_read_back():
    scan = dm.Image(np.arange(-4, 4, dtype=np.int16).reshape(2, 2, 2), 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert code_of(dm.write, scan, "a.seg.nrrd") == "negative-values"
    assert not Path("a.seg.nrrd").exists()


@pytest.mark.parametrize("path", ["a.nii", "a.stl"])
def test_overlapping_segments_are_refused_with_a_remedy_that_python_has(path):
    with pytest.raises(dm.DexelError, match=r'overlaps another.*segments\["NAME"\]'):
        dm.write({"one": placed(), "two": placed()}, path)


def test_a_doubtful_type_or_colour_is_told():
    segments = dm.Segmentation({"one": placed()})
    with pytest.warns(dm.DexelWarning, match="PVT"):
        segments.describe("one", type="PVT")
    with pytest.raises(dm.DexelError, match="whole numbers"):
        segments.describe("one", color=(1, 0.5, 0))
