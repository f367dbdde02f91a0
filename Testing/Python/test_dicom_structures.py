"""Structure sets and SEGs, in and out. plastimatch, highdicom and dciodvfy stand on the other side."""

import shutil
from pathlib import Path

import highdicom
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from pydicom.sr.codedict import codes
from skimage.measure import points_in_poly

from program import FILES, assert_same, centres, info, notes, read, refusal, segments, start, voxels
from scans import AXIAL, FRAME, contour, enhanced, item, save, write_ct, write_structures
from structures import assert_valid, by_plastimatch, ring
from support import grown

SHAPE, SPACING = (7, 29, 35), (2, 0.75, 0.5)
OBLIQUE = (0.8, 0.6, 0, -0.48, 0.64, 0.6)
KINDS = ["rtstruct", "seg"]
BY_VOXELS = ("--measure", "voxels")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_scan(orientation=AXIAL, **attributes):
    """Returns its slices, and the grid as SimpleITK reads it."""
    normal = np.cross(orientation[:3], orientation[3:])
    places = [(-3, 4, 0) + 2 * z * normal for z in range(SHAPE[0])]
    slices = write_ct(np.zeros(SHAPE), places, orientation=orientation, **attributes)
    return slices, sitk.ReadImage([f"ct/IM{z}.dcm" for z in range(SHAPE[0])])


def write_mask(values, grid, path="mask.nrrd"):
    image = sitk.GetImageFromArray(values.astype(np.uint8))
    image.CopyInformation(grid)
    sitk.WriteImage(image, path)
    return image


def ragged(seed):
    """Noise from sparse to dense, so single voxels and holes; then an island in a hole, and a full slice."""
    mask = np.random.default_rng(seed).random(SHAPE) < np.reshape([0.02, 0.5, 0.7, 0.95, 0, 0, 1], (-1, 1, 1))
    rows, columns = np.indices(SHAPE[1:])
    mask[5] = np.maximum(abs(rows - 14), abs(columns - 17)) % 4 < 2
    return mask


def write_plan():
    """A tumour inside a body, and a marker that is no solid."""
    structures = {
        "Body": [contour(ring(5.5, 14, z, 8)) for z in range(0, 14, 2)],
        "GTV": [contour(ring(5, 13, z, 2)) for z in (4, 6)],
        "Marker": [contour([(5, 13, 4)], "POINT")],
    }
    return write_structures(structures)


def masks_of(path, *options):
    notes("convert", path, "read.seg.nrrd", *options)
    return segments("read.seg.nrrd")


def by_highdicom(path, slices):
    seg = highdicom.seg.segread(path)
    masks = seg.get_pixels_by_source_instance(
        [one.SOPInstanceUID for one in slices], assert_missing_frames_are_empty=True
    )
    return {one.SegmentLabel: masks[..., i] > 0 for i, one in enumerate(seg.SegmentSequence)}


def assert_masks(found, expected):
    assert sorted(found) == sorted(expected)
    for name, mask in expected.items():
        assert np.array_equal(found[name], mask), name


def test_a_voxel_is_inside_an_odd_number_of_contours():
    grid = write_scan()[1]
    outer, hole, island = (ring(5.5, 14, 4, radius) for radius in (8, 5, 2))
    keyhole = np.concatenate([outer, outer[:1], hole[:1], hole[::-1]])
    write_structures({"Nested": [contour(one) for one in (outer, hole, island)], "Keyhole": [contour(keyhole)]})
    places = centres(grid)[2, ..., :2].reshape(-1, 2)
    a, b, c = (points_in_poly(places, one[:, :2]).reshape(SHAPE[1:]) for one in (outer, hole, island))
    on_slice = np.arange(SHAPE[0])[:, None, None] == 2
    assert_masks(masks_of("RS.dcm", "--like", "ct"), {"Nested": on_slice & (a ^ b ^ c), "Keyhole": on_slice & (a ^ b)})
    colour = sitk.ReadImage("read.seg.nrrd").GetMetaData("Segment0_Color")
    assert np.array(colour.split(), float) * 255 == pytest.approx([255, 51, 3], abs=0.01)


def test_contours_that_give_no_voxels_are_reported():
    write_scan()
    tilted = ring(5, 13, 4, 3)
    tilted[:, 2] += tilted[:, 0] - 5
    odd = {
        "open": contour(ring(5, 13, 4, 3), "OPEN_PLANAR"),
        "only points": contour([(5, 13, 4)], "POINT"),
        "off the slices, and moved": contour(ring(5, 13, 4.7, 3)),
        "off the slices, beyond": contour(ring(5, 13, 40, 3)),
        "not parallel": contour(tilted),
        "cut off": contour(ring(-3, 13, 4, 3)),
    }
    structures = write_structures({"Unlisted": [contour(ring(5, 13, 4, 3))]} | {key: [one] for key, one in odd.items()})
    del structures.StructureSetROISequence[0]
    structures.save_as("RS.dcm")
    said = notes("convert", "RS.dcm", "out.seg.nrrd", "--like", "ct")
    assert all(f'"{words}": 1 of its contours is {words}' in said for words in odd), said
    assert "number 3 belong to no listed structure" in said


@pytest.mark.parametrize("orientation", [AXIAL, (-1, 0, 0, 0, 1, 0), (0, 1, 0, 0, 0, -1), OBLIQUE])
@pytest.mark.parametrize("kind", KINDS)
def test_what_is_written_comes_back_voxel_for_voxel(kind, orientation):
    slices, grid = write_scan(orientation)
    mask = write_mask(ragged(1), grid)
    assert notes("convert", "mask.nrrd", "out.dcm", "--like", "ct", "--dicom", kind, "--name", "Ragged") == ""
    assert_valid("out.dcm")
    image, said = read("out.dcm", *(["--like", "ct"] if kind == "rtstruct" else []))
    assert_same(image, mask)
    assert said == ""
    peer = by_plastimatch("out.dcm", grid) if kind == "rtstruct" else by_highdicom("out.dcm", slices)
    assert_masks(peer, {"Ragged": ragged(1)})


@pytest.mark.parametrize("kind", KINDS)
def test_structures_lie_on_a_tilted_scan_of_many_frames(kind):
    bone = ragged(2)
    slices = write_ct(bone * 1000, 2 * np.arange(7), orientation=(1, 0, 0, 0, 0.96, -0.28))
    save(enhanced(slices), "many.dcm")
    expected = read("many.dcm", "--threshold", 500)[0]
    notes("convert", "many.dcm", "out.dcm", "--threshold", 500, "--dicom", kind)
    assert_valid("out.dcm")
    assert_same(read("out.dcm", "--like", "many.dcm")[0], expected)


def test_contours_on_an_uneven_scan_lie_on_its_slices():
    heights = [0, 1, 2, 3, 5, 7, 9]
    write_ct(ragged(2) * 1000, heights)
    assert "only on its 7 slices" in notes("convert", "ct", "out.dcm", "--threshold", 500, "--dicom", "rtstruct")
    contours = pydicom.dcmread("out.dcm").ROIContourSequence[0].ContourSequence
    assert {one.ContourData[2] for one in contours} == set(heights) - {5}
    assert np.array_equal(voxels(read("out.dcm", "--like", "ct")[0])[heights], ragged(2))


def test_a_margin_is_added_and_the_other_structures_are_untouched():
    slices = write_scan()[0]
    before = write_plan()
    notes(
        "dilate", "RS.dcm", "out.dcm", "--like", "ct", "--segment", "GTV", "--radius", 2.2, "--name", "PTV", *BY_VOXELS
    )
    after = pydicom.dcmread("out.dcm")
    assert_valid("out.dcm")
    assert list(after.ROIContourSequence)[:3] == list(before.ROIContourSequence)
    assert list(after.StructureSetROISequence)[:3] == list(before.StructureSetROISequence)
    masks = masks_of("RS.dcm", "--like", "ct")
    assert_masks(masks_of("out.dcm", "--like", "ct"), {**masks, "PTV": grown(masks["GTV"], 2.2, SPACING)})

    assert (after.ApprovalStatus, after.RTROIObservationsSequence[-1].RTROIInterpretedType) == ("UNAPPROVED", "PTV")
    assert not {after.SOPInstanceUID, after.SeriesInstanceUID} & {before.SOPInstanceUID, before.SeriesInstanceUID}
    frame = after.ReferencedFrameOfReferenceSequence[0]
    images = frame.RTReferencedStudySequence[0].RTReferencedSeriesSequence[0].ContourImageSequence
    assert frame.FrameOfReferenceUID == FRAME
    assert [one.ReferencedSOPInstanceUID for one in images] == [one.SOPInstanceUID for one in slices]
    assert all(after[key] == slices[0][key] for key in ("PatientName", "PatientID", "StudyInstanceUID"))
    assert b"SECRET" not in Path("read.seg.nrrd").read_bytes()


def test_each_margin_goes_toward_its_side_of_the_patient():
    grid = write_scan((-1, 0, 0, 0, -1, 0))[1]
    write_structures({"GTV": [contour(ring(-10, -5, 6, 0.3))]})
    margins = "L=1,R=2,A=3,P=1.5,S=4,I=2"
    notes(
        "dilate",
        "RS.dcm",
        "out.dcm",
        "--like",
        "ct",
        "--segment",
        "GTV",
        "--margins",
        margins,
        "--name",
        "PTV",
        *BY_VOXELS,
    )
    places = centres(grid)[by_plastimatch("out.dcm", grid)["PTV"]] - (-10, -5, 6)
    assert [*places.min(0), *places.max(0)] == pytest.approx([-2, -3, -2, 1, 1.5, 4])


@pytest.mark.parametrize("path", ["a.seg.nrrd", "a.dcm"])
def test_a_name_adds_a_segment_in_every_command(path):
    grid = write_scan()[1]
    write_plan()
    notes("convert", "RS.dcm", path, "--like", "ct", *(["--dicom", "seg"] if path == "a.dcm" else []))
    masks = masks_of("RS.dcm", "--like", "ct")
    body, tumour, other = masks["Body"], masks["GTV"], ragged(3)
    write_mask(other, grid)
    for command, options, expected in [
        (["dilate", path], ["--segment", "GTV", "--radius", 2, "--binary"], grown(tumour, 2, SPACING)),
        (["convert", path], ["--segment", "GTV", "--segment", "Body"], body),
        (["subtract", path, "mask.nrrd"], ["--segment", "Body"], body & ~other),
        (["union", path, "mask.nrrd"], ["--segment", "GTV", "--segment", "Marker"], tumour | other),
    ]:
        notes(*command, "out" + path, *options, "--name", "Größe")
        assert_masks(masks_of("out" + path), {**masks, "Größe": expected})
    assert "already" in refusal("convert", path, "out" + path, "--name", "gtv")


@pytest.mark.parametrize("path", ["a.seg.nrrd", "a.dcm"])
def test_a_boolean_takes_one_segment_of_b(path):
    write_scan()
    write_plan()
    notes("convert", "RS.dcm", path, "--like", "ct", *(["--dicom", "seg"] if path == "a.dcm" else []))
    masks = masks_of(path)
    body, tumour = masks["Body"], masks["GTV"]
    for command, a, b, expected in [
        ("subtract", "Body", "GTV", body & ~tumour),
        ("intersect", "Body", "GTV", tumour),
        ("union", "Marker", "GTV", tumour),
    ]:
        done = start(command, path, path, "out" + path, "--segment", a, "--segment-b", b, "--name", "New")
        assert done.stderr == ""
        assert f'{expected.sum()} of them in "New"' in done.stdout
        assert_masks(masks_of("out" + path), {**masks, "New": expected})
    notes("subtract", path, path, "wall.stl", "--segment", "Body", "--segment-b", "GTV", "--spacing", 0.25)
    assert info("wall.stl")["volume"] == pytest.approx((body & ~tumour).sum() * np.prod(SPACING), rel=0.03)
    assert "--segment-b" in refusal("union", path, FILES / "padded.stl", "out.nrrd", "--segment-b", "GTV")


def test_a_union_matches_segments_by_name_and_plain_labels_by_value():
    grid = write_scan()[1]
    a, b = np.random.default_rng(6).integers(0, 4, (2, *SHAPE))
    for values, path, names in [(a, "a", ["Liver", "Spleen", "Vein"]), (b, "b", ["Tumour", "Liver", "Vein"])]:
        image = write_mask(values, grid, path + ".nrrd")
        for number, name in enumerate(names):
            for key, value in {"ID": f"Segment_{number}", "Name": name, "Layer": 0, "LabelValue": number + 1}.items():
                image.SetMetaData(f"Segment{number}_{key}", str(value))
        sitk.WriteImage(image, path + ".seg.nrrd")
    free = np.where(a == 0, b, 0)
    assert '"Tumour" now has the value 4' in notes("union", "a.seg.nrrd", "b.seg.nrrd", "out.seg.nrrd")
    expected = {"Liver": (a == 1) | (free == 2), "Spleen": a == 2, "Vein": (a == 3) | (free == 3), "Tumour": free == 1}
    assert_masks(segments("out.seg.nrrd"), expected)
    notes("union", "a.seg.nrrd", "b.seg.nrrd", "out.seg.nrrd", "--segment-b", "Tumour")
    assert_masks(segments("out.seg.nrrd"), {**segments("a.seg.nrrd"), "Tumour": free == 1})
    assert '"Liver", "Spleen", "Vein"' in notes("union", "a.seg.nrrd", "b.nrrd", "out.seg.nrrd")
    assert np.array_equal(voxels("out.seg.nrrd"), a + free)


def test_a_union_of_structure_sets_keeps_each_structure_whole():
    write_scan()
    before = write_plan()
    write_structures({"Node": [contour(ring(6, 13, 4, 3))], "GTV": [contour(ring(5, 13, 8, 2))]}, "more.dcm")
    a, b = masks_of("RS.dcm", "--like", "ct"), masks_of("more.dcm", "--like", "ct")
    for path in ("out.seg.nrrd", "out.dcm"):
        notes("union", "RS.dcm", "more.dcm", path, "--like", "ct")
        masks = masks_of(path, "--like", "ct") if path == "out.dcm" else segments(path)
        assert_masks(masks, {**a, "GTV": a["GTV"] | b["GTV"], "Node": b["Node"]})
    assert pydicom.dcmread("out.dcm").ROIContourSequence[0] == before.ROIContourSequence[0]


def test_a_name_adds_a_structure_by_way_of_a_mesh_too():
    write_scan()
    write_plan()
    masks = masks_of("RS.dcm", "--like", "ct")
    notes("dilate", "RS.dcm", "cutter.stl", "--like", "ct", "--segment", "GTV", "--radius", 1)
    command = ("subtract", "RS.dcm", "cutter.stl", "out.dcm", "--like", "ct", "--segment", "Body", "--spacing", 0.25)
    command += BY_VOXELS
    assert "the result alone" in notes(*command)
    [alone] = masks_of("out.dcm", "--like", "ct").values()
    assert alone.sum() > masks["Body"].sum() / 2
    assert not (alone & masks["GTV"]).any()
    notes(*command, "--name", "Rest")
    assert_masks(masks_of("out.dcm", "--like", "ct"), {**masks, "Rest": alone})


def test_contours_never_cancel_or_leave_slices_empty_in_silence():
    grid = write_scan()[1]
    write_structures({"Once": [contour(ring(5, 13, 4, 3))], "Twice": [contour(ring(5, 13, 4, 3))] * 2})
    assert "drawn twice" in notes("convert", "RS.dcm", "out.seg.nrrd", "--like", "ct")
    once = segments("out.seg.nrrd")["Once"]
    assert once.any()
    assert np.array_equal(segments("out.seg.nrrd")["Twice"], once)

    write_structures({"Sparse": [contour(ring(5, 13, z, 3)) for z in (0, 2.8, 5.6, 8.4, 11.2)]})
    assert "those between are empty" in notes("convert", "RS.dcm", "out.seg.nrrd", "--like", "ct")

    write_structures({"Dense": [contour(ring(5, 13, z, 3)) for z in (0, 0.5)]})
    grid.SetSpacing((0.5, 0.75, 6))
    sitk.WriteImage(grid, "thick.nrrd")
    assert np.array_equal(masks_of("RS.dcm", "--like", "thick.nrrd")["Dense"][0], once[2])


@pytest.mark.parametrize("kind", KINDS)
def test_a_tilted_scan_is_said_to_be_resampled_once(kind):
    write_ct(500 * ragged(1), [(0, 0.6 * z, 2 * z) for z in range(SHAPE[0])])
    assert notes("convert", "ct", "out.dcm", "--threshold", 300, "--dicom", kind).count("gantry tilt") == 1


def test_segments_of_one_value_never_share_a_layer():
    write_scan()
    structures = write_structures({name: [contour(ring(x, 13, 4, 2))] for name, x in (("A", 1), ("B", 9))})
    structures.StructureSetROISequence[0].ROINumber = structures.ROIContourSequence[0].ReferencedROINumber = 1
    structures.save_as("RS.dcm")
    notes("dilate", "RS.dcm", "out.seg.nrrd", "--like", "ct", "--segment", "B", "--binary", "--radius", 0)
    assert_masks(segments("out.seg.nrrd"), masks_of("RS.dcm", "--like", "ct"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_mesh_becomes_a_structure_and_a_structure_a_mesh(kind):
    write_ct(np.zeros((9, 30, 30)), [(3.25, 14.3, 26.5 + z) for z in range(9)])
    write_ct(np.zeros((2, 3, 3)), range(2), prefix="scout", SeriesInstanceUID="1.2.9")
    like = ("--like", "ct", "--series", pydicom.dcmread("ct/IM0.dcm").SeriesInstanceUID)
    notes("convert", FILES / "padded.stl", "out.dcm", *like, "--dicom", kind, "--name", "Box")
    assert [(one["name"], one["volume"]) for one in info("out.dcm", "--like", "ct")["labels"]] == [("Box", 192)]
    notes("convert", "out.dcm", "out.stl", "--like", "ct")
    assert info("out.stl")["volume"] == pytest.approx(192, rel=0.05)


@pytest.mark.parametrize("kind", ["BINARY", "FRACTIONAL", "LABELMAP"])
def test_a_seg_of_highdicom_is_read_on_its_own_grid_or_on_the_scan(kind):
    slices, grid = write_scan(OBLIQUE, ReferringPhysicianName="")
    masks = {"A": ragged(4), "B": ragged(5) & ~(ragged(4) & (kind == "LABELMAP"))}
    masks = {name: mask & (np.arange(7) > 0)[:, None, None] for name, mask in masks.items()}
    described = [
        highdicom.seg.SegmentDescription(number, name, codes.SCT.Organ, codes.SCT.Liver, "MANUAL")
        for number, name in enumerate(masks, 1)
    ]
    pixels = np.stack(list(masks.values()), 3)
    pixels = pixels * 0.4 + 0.3 if kind == "FRACTIONAL" else pixels
    pixels[0] = 0
    highdicom.seg.Segmentation(slices, pixels, kind, described, "1.2.5", 1, "1.2.6", 1, *"abcd").save_as("seg.dcm")
    assert_masks(masks_of("seg.dcm", "--like", "ct"), masks)
    assert_masks(masks_of("seg.dcm"), {name: mask[1:] for name, mask in masks.items()})
    image = sitk.ReadImage("read.seg.nrrd")
    assert np.allclose(centres(image), centres(grid)[1:], atol=1e-3)
    assert "Liver" in image.GetMetaData("Segment0_Tags")
    notes("convert", "seg.dcm", "out.dcm")
    assert_valid("out.dcm")
    assert_masks(by_highdicom("out.dcm", slices), masks)
    notes("dilate", "seg.dcm", "out.dcm", "--radius", 2, "--pad")
    assert_valid("out.dcm")


def test_a_seg_may_start_its_frames_on_bytes_or_leave_its_gap_unsaid():
    write_ct(np.zeros((9, 3, 3)), range(9))
    mask = np.random.default_rng(7).random((9, 3, 3)) < 0.6
    mask[1::2] = False
    write_mask(mask, sitk.ReadImage([f"ct/IM{z}.dcm" for z in range(9)]))
    notes("convert", "mask.nrrd", "seg.dcm", "--like", "ct", "--dicom", "seg", "--name", "A")
    seg = pydicom.dcmread("seg.dcm")
    seg.PixelData = b"".join(np.packbits(frame, bitorder="little").tobytes() for frame in seg.pixel_array)
    del seg.SharedFunctionalGroupsSequence[0].PixelMeasuresSequence[0].SpacingBetweenSlices
    seg.save_as("seg.dcm")
    assert "states no gap" in notes("info", "seg.dcm")
    image, said = read("seg.dcm", "--like", "ct")
    assert said == ""
    assert np.array_equal(voxels(image), mask)


@pytest.mark.parametrize("kind", KINDS)
def test_a_truncated_file_or_another_frame_of_reference_is_refused_and_earlier_output_stays(kind):
    write_scan()
    write_plan()
    notes("convert", "RS.dcm", "whole.dcm", "--like", "ct", "--dicom", kind)
    shutil.copy("whole.dcm", "out.dcm")
    whole = Path("whole.dcm").read_bytes()
    for size in (150, 400, len(whole) // 2, len(whole) * 3 // 4, len(whole) - 3):
        Path("cut.dcm").write_bytes(whole[:size])
        assert "truncated" in refusal("convert", "cut.dcm", "out.dcm", "--like", "ct")
    write_scan(FrameOfReferenceUID="1.2.7")
    assert "another frame of reference" in refusal("convert", "whole.dcm", "out.dcm", "--like", "ct")
    assert Path("out.dcm").read_bytes() == whole


def test_a_seg_is_not_written_with_a_spacing_that_rounds_to_zero():
    write_mask(ragged(1), write_scan()[1])
    notes("convert", "mask.nrrd", "seg.dcm", "--like", "ct", "--dicom", "seg")
    seg = pydicom.dcmread("seg.dcm")
    seg.SharedFunctionalGroupsSequence[0].PixelMeasuresSequence[0].PixelSpacing = ["1e-12", "1e-12"]
    seg.save_as("seg.dcm")
    assert "too fine" in refusal("convert", "seg.dcm", "out.dcm")


def test_a_name_in_a_character_set_of_its_own_is_kept():
    write_scan(SpecificCharacterSet="ISO_IR 192")
    plan = write_plan()
    plan.SpecificCharacterSet = "ISO_IR 100"
    plan.StructureSetROISequence[0].ROIName = "Körper"
    plan.StructureSetROISequence[2].SpecificCharacterSet = "ISO_IR 192"
    plan.StructureSetROISequence[2].ROIName = "Rückenmark"
    save(plan, "RS.dcm")
    notes("dilate", "RS.dcm", "out.dcm", "--like", "ct", "--segment", "GTV", "--radius", 1, "--name", "PTV")
    names = [roi.ROIName for roi in pydicom.dcmread("out.dcm").StructureSetROISequence]
    assert names == ["Körper", "GTV", "Rückenmark", "PTV"]


def test_a_sequence_of_another_type_is_neither_taken_for_empty_nor_passed_on():
    write_scan()
    for keyword, cause in (("ContourSequence", "is no sequence"), ("RelatedSeriesSequence", "wrong type")):
        plan = write_plan()
        plan.ROIContourSequence[1].add_new(keyword, "LO", "no items here")
        save(plan, "RS.dcm")
        assert cause in refusal("convert", "RS.dcm", "out.dcm", "--like", "ct")
        assert not Path("out.dcm").exists()


def box(z, left=0.1, right=5.1, front=7.1, back=13.1):
    """By default, it holds 10 x 8 voxels of the scan."""
    return contour([(left, front, z), (right, front, z), (right, back, z), (left, back, z)])


def counts(*options, path="RS.dcm"):
    return {one["name"]: (one["label"], one["voxels"]) for one in info(path, "--like", "ct", *options)["labels"]}


def refer(drawn, one):
    drawn.ContourImageSequence = [
        item(ReferencedSOPClassUID=one.SOPClassUID, ReferencedSOPInstanceUID=one.SOPInstanceUID)
    ]
    return drawn


def assert_references_are_listed(path, slices):
    plan = pydicom.dcmread(path)
    [frame] = plan.ReferencedFrameOfReferenceSequence
    assert {roi.ReferencedFrameOfReferenceUID for roi in plan.StructureSetROISequence} == {frame.FrameOfReferenceUID}
    heights = {one.SOPInstanceUID: one.ImagePositionPatient[2] for one in slices}
    listed = frame.RTReferencedStudySequence[0].RTReferencedSeriesSequence[0].ContourImageSequence
    assert [one.ReferencedSOPInstanceUID for one in listed] == list(heights)
    for drawing in plan.ROIContourSequence:
        for one in drawing.ContourSequence:
            assert heights[one.ContourImageSequence[0].ReferencedSOPInstanceUID] == one.ContourData[2]


def test_a_number_that_cannot_be_a_value_leaves_the_others_their_own():
    write_scan()
    plan = write_structures({"Body": [box(2), box(4)], "GTV": [box(2)], "Cord": [box(6)], "Far": [box(8)]})
    for number, roi, drawing in zip(
        (0, 1, 3, 70000), plan.StructureSetROISequence, plan.ROIContourSequence, strict=True
    ):
        roi.ROINumber = drawing.ReferencedROINumber = number
    save(plan, "RS.dcm")
    assert counts() == {"GTV": (1, 80), "Body": (2, 160), "Cord": (3, 80), "Far": (4, 80)}
    plan.StructureSetROISequence[0].ROINumber = 3
    save(plan, "RS.dcm")
    assert '"Body" and "Cord" both have the number 3' in refusal("info", "RS.dcm", "--like", "ct")


def test_contours_that_refer_to_the_slices_lie_on_them_whatever_frame_they_name():
    slices = write_scan()[0]
    write_structures({"GTV": [refer(box(2), slices[1]), refer(box(4), slices[2])]}, frame="1.2.7")
    assert counts() == {"GTV": (3, 160)}
    assert "refer to its own slices" in notes(
        "dilate", "RS.dcm", "out.dcm", "--like", "ct", "--radius", 1, "--name", "P"
    )
    assert_references_are_listed("out.dcm", slices)


@pytest.mark.parametrize("series", [{}, {"SeriesInstanceUID": "1.2.8"}])
def test_kept_contours_refer_to_the_slices_that_the_file_lists(series):
    earlier = write_scan()[0]
    write_structures({"GTV": [refer(box(2), earlier[1]), refer(box(4), earlier[2])]})
    notes("convert", "RS.dcm", "RS.dcm", "--like", "ct")
    slices = write_scan(**series)[0]
    assert "now refer to its slices" in notes("convert", "RS.dcm", "out.dcm", "--like", "ct", "--name", "Copy")
    assert_references_are_listed("out.dcm", slices)


@pytest.mark.parametrize("kind", KINDS)
def test_structures_are_not_filed_under_another_patient(kind):
    write_scan(PatientID="P2")
    write_plan()
    assert "another Patient ID" in refusal("convert", "RS.dcm", "out.dcm", "--like", "ct", "--dicom", kind)
    assert not Path("out.dcm").exists()


def test_contours_through_the_centres_of_voxels_can_include_them():
    write_scan()
    # A box, a diamond, a line one voxel wide, and one voxel.
    diamond = [(0, 7, 4), (1, 8.5, 4), (0, 10, 4), (-1, 8.5, 4)]
    traced = [box(2, 0, 5, 7, 13), contour(diamond), contour([(0, 7, 6), (2, 7, 6)]), contour([(0, 7, 8)])]
    write_structures({"Traced": traced, "Drawn": [box(2)]})
    said = notes("convert", "RS.dcm", "out.seg.nrrd", "--like", "ct")
    assert '"Traced" run through the centres' in said
    assert "--edge-voxels" in said
    assert counts("--edge-voxels") == {"Traced": (3, 11 * 9 + 13 + 5 + 1), "Drawn": (4, 80)}
    assert notes("convert", "RS.dcm", "out.seg.nrrd", "--like", "ct", "--edge-voxels") == ""


@pytest.mark.parametrize("digits", [1, 2])
def test_contours_midway_between_slices_leave_no_stripes(digits):
    write_ct(np.zeros((12, 29, 35)), 0.625 * np.arange(12))
    write_structures({"GTV": [box(round(0.625 * (z + 0.5), digits)) for z in range(1, 10)]})
    filled = np.flatnonzero(masks_of("RS.dcm", "--like", "ct")["GTV"].any((1, 2)))
    assert list(filled) == list(range(filled[0], filled[0] + 9))


def test_a_scan_with_wide_gaps_can_be_accepted():
    heights = [0, 3, 6, 9, 15, 18, 21, 27, 30, 33]
    write_ct(np.zeros((10, 29, 35)), heights)
    write_structures({"GTV": [box(z) for z in heights[1:-1]]})
    assert "--accept-gaps" in refusal("info", "RS.dcm", "--like", "ct")
    assert counts("--accept-gaps") == {"GTV": (3, 800)}
    notes("dilate", "RS.dcm", "out.dcm", "--like", "ct", "--accept-gaps", "--radius", 3)
    assert {one.ContourData[2] for one in pydicom.dcmread("out.dcm").ROIContourSequence[0].ContourSequence} == set(
        heights
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_numbers_that_are_too_long_for_dicom_are_shortened():
    write_scan()
    plan = write_plan()
    drawn = plan.ROIContourSequence[1].ContourSequence[0]
    drawn.ContourData = [f"{number + 1e-5 / 3:.17f}" for number in drawn.ContourData]
    plan.StructureSetROISequence[1].ROIVolume = "0.33333333333333331"
    save(plan, "RS.dcm")
    notes("convert", "RS.dcm", "out.dcm", "--like", "ct")
    assert_valid("out.dcm")
    written = pydicom.dcmread("out.dcm").ROIContourSequence[1].ContourSequence[0]
    assert list(written.ContourData) == pytest.approx(list(drawn.ContourData), abs=1e-7)


def test_what_no_longer_holds_of_a_changed_or_dropped_structure_is_left_out():
    write_scan()
    plan = write_plan()
    plan.RTROIObservationsSequence = []
    for roi, drawing in zip(plan.StructureSetROISequence, plan.ROIContourSequence, strict=True):
        roi.update({"ROIDescription": "as drawn", "ROIGenerationDescription": "by a model", "ROIVolume": 1})
        drawing.SourcePixelPlanesCharacteristicsSequence = [item(PixelSpacing=[1, 1])]
        said = item(ObservationNumber=roi.ROINumber, ReferencedROINumber=roi.ROINumber, RTROIInterpretedType="ORGAN")
        said.update(
            {"ROIInterpreter": "PHANTOM", "RTRelatedROISequence": [item(ReferencedROINumber=n) for n in (4, 5)]}
        )
        plan.RTROIObservationsSequence.append(said)
    save(plan, "RS.dcm")
    notes("dilate", "RS.dcm", "out.dcm", "--like", "ct", "--segment", "GTV", "--radius", 2, "--drop", "Marker")
    after = pydicom.dcmread("out.dcm")
    assert ["ROIDescription" in roi or "ROIVolume" in roi for roi in after.StructureSetROISequence] == [True, False]
    assert ["SourcePixelPlanesCharacteristicsSequence" in one for one in after.ROIContourSequence] == [True, False]
    kept, changed = after.RTROIObservationsSequence
    assert (kept.ROIInterpreter, changed.ROIInterpreter, changed.RTROIInterpretedType) == ("PHANTOM", "", "ORGAN")
    assert [one.ReferencedROINumber for one in kept.RTRelatedROISequence] == [4]


def test_a_refusal_names_the_option_at_fault():
    write_mask(ragged(1), write_scan()[1])
    write_plan()
    assert "--like" in refusal("convert", "RS.dcm", "out.nrrd")
    assert "--like" in refusal("convert", "mask.nrrd", "out.dcm", "--dicom", "seg")
    assert "--like" in refusal("convert", "mask.nrrd", "out.dcm", "--dicom", "seg", "--like", "mask.nrrd")
    assert "--dicom" in refusal("convert", "mask.nrrd", "out.dcm", "--like", "ct")
    assert "--dicom" in refusal("convert", "mask.nrrd", "out.nrrd", "--dicom", "seg")
    assert "--name" in refusal("convert", "mask.nrrd", "out.nii", "--name", "A")
    assert "--name" in refusal("convert", "mask.nrrd", "out.nrrd", "--name", "A\nB")
    assert "--segment" in refusal("convert", "RS.dcm", "out.nii", "--like", "ct")
    assert not list(Path().glob("out*"))


def test_slices_that_are_not_at_hand_are_listed_only_for_the_contours_on_them():
    slices = write_scan()[0]
    write_structures({"GTV": [refer(box(10), slices[5])]})
    notes("convert", "RS.dcm", "whole.dcm", "--like", "ct")
    for number in (5, 6):
        Path(f"ct/IM{number}.dcm").unlink()
    notes("convert", "whole.dcm", "out.dcm", "--like", "ct")
    assert_references_are_listed("out.dcm", slices[:6])


def test_real_files_give_their_reference_masks(data):
    def assert_reference(path, reference, *options):
        image, expected = read(path, "--binary", *options)[0], sitk.ReadImage(reference) > 0
        assert_same(image, sitk.Resample(expected, image, interpolator=sitk.sitkNearestNeighbor))
        assert voxels(image).sum() == voxels(expected).sum()

    sarcoma, liver = data / "dicom/rtstruct_sarcoma", data / "dicom/seg_liver"
    assert_reference(sarcoma / "RS.dcm", sarcoma / "reference.nii.gz", "--like", sarcoma / "ct")
    assert_reference(liver / "liver.dcm", liver / "liver_seg.nrrd")
    assert_reference(liver / "liver.dcm", liver / "liver_seg.nrrd", "--like", liver / "ct")
    references = [voxels(liver / f"partial_overlaps-{number}.nrrd") for number in (1, 2, 3)]
    expected = [image == label for image in references for label in np.unique(image)[1:]]
    found = masks_of(liver / "partial_overlaps.dcm", "--like", liver / "ct").values()
    assert sorted(mask.tobytes() for mask in found) == sorted(mask.tobytes() for mask in expected)


@pytest.mark.parametrize(
    ("path", "scan", "segment"),
    [
        ("rtstruct_sarcoma/RS.dcm", "rtstruct_sarcoma/ct", []),
        ("rtstruct_breast/rtss.dcm", "rtstruct_breast/ct.0.dcm", ["--segment", "BODY"]),
        ("seg_liver/partial_overlaps.dcm", "seg_liver/ct", ["--label", 1]),
    ],
)
@pytest.mark.parametrize("kind", KINDS)
def test_real_files_are_written_valid(data, path, scan, segment, kind):
    like = ("--like", data / "dicom" / scan)
    for measure in ((), BY_VOXELS):
        options = (*segment, "--radius", 5, "--name", "PTV", "--dicom", kind, *measure)
        notes("dilate", data / "dicom" / path, "out.dcm", *like, *options)
        assert_valid("out.dcm")
    notes("dilate", data / "dicom" / path, "out.seg.nrrd", *like, *segment, "--radius", 5, "--name", "PTV")
    assert_masks(masks_of("out.dcm", *like), segments("out.seg.nrrd"))
