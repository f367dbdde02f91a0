"""SEGs as other programs really write them, what a SEG of ours inherits, and names in every character set."""

import subprocess

import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from pydicom import uid

from program import info, notes, read, refusal, segments, voxels
from scans import AXIAL, contour, instance, item, save, write_ct, write_structures

ROWS, COLUMNS, GAP = 38, 23, 2.5
SERIES = instance(uid.CTImageStorage).SeriesInstanceUID


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_scan(slices=3, **attributes):
    return write_ct(np.zeros((slices, ROWS, COLUMNS)), GAP * np.arange(slices), **attributes)


def write_seg(kind, names, frames, pixels, gap=GAP, **attributes):
    """`names` are by number, `frames` gives the segment and the slice of each frame, and `pixels` is bytes."""
    seg = instance(uid.SegmentationStorage, Modality="SEG", SegmentationType=kind, **attributes)
    bits = 1 if kind == "BINARY" else 8
    seg.update({"Rows": ROWS, "Columns": COLUMNS, "NumberOfFrames": len(frames), "SamplesPerPixel": 1})
    seg.update({"BitsAllocated": bits, "BitsStored": bits, "HighBit": bits - 1, "PixelRepresentation": 0})
    seg.PhotometricInterpretation, seg.PixelData = "MONOCHROME2", pixels + bytes(len(pixels) % 2)
    seg.SegmentSequence = [item(SegmentNumber=number, SegmentLabel=name) for number, name in names.items()]
    measures = item(PixelSpacing=[0.75, 0.5], SliceThickness=GAP, **({"SpacingBetweenSlices": gap} if gap else {}))
    orientation = item(ImageOrientationPatient=list(AXIAL))
    seg.SharedFunctionalGroupsSequence = [
        item(PixelMeasuresSequence=[measures], PlaneOrientationSequence=[orientation])
    ]
    seg.PerFrameFunctionalGroupsSequence = [
        item(
            PlanePositionSequence=[item(ImagePositionPatient=[-3, 4, GAP * z])],
            SegmentIdentificationSequence=[item(ReferencedSegmentNumber=number)],
        )
        for number, z in frames
    ]
    save(seg, "seg.dcm")


def pack(mask):
    return np.packbits(mask, bitorder="little").tobytes()


def block(rows, columns):
    mask = np.zeros((3, ROWS, COLUMNS), bool)
    mask[:, slice(*rows), slice(*columns)] = True
    return mask


def frames_of(names):
    return [(number, z) for number in names for z in range(3)]


def assert_read_as(expected, *options):
    """Returns the notes."""
    said = notes("convert", "seg.dcm", "read.seg.nrrd", *options)
    found = segments("read.seg.nrrd")
    assert sorted(found) == sorted(expected)
    for name, mask in expected.items():
        assert np.array_equal(found[name], mask), name
    return said


A, B = block((3, 8), (14, 20)), block((11, 16), (2, 9))


@pytest.mark.parametrize(("background", "a", "b"), [(255, 1, 2), (1, 2, 3), (7, 0, 1), (0, 1, 255)])
def test_the_padding_value_of_a_label_map_is_its_background(background, a, b):
    values = np.select([A, B], [a, b], background).astype(np.uint8)
    write_seg("LABELMAP", {a: "A", b: "B", background: "Background"}, frames_of([1]), values.tobytes())
    seg = pydicom.dcmread("seg.dcm")
    seg.add_new("PixelPaddingValue", "US", background)
    seg.save_as("seg.dcm")
    assert_read_as({"A": A, "B": B})


def write_fractions(a, b):
    pixels = np.stack([a, b]).astype(np.uint8).tobytes()
    write_seg("FRACTIONAL", {1: "A", 2: "B"}, frames_of([1, 2]), pixels, MaximumFractionalValue=255)


def test_fractions_of_only_zero_and_one_are_a_mask():
    write_fractions(A, B)
    assert "only 0 and 1" in assert_read_as({"A": A, "B": B})


def test_a_segment_that_never_reaches_one_half_is_noted():
    write_fractions(200 * A, 51 * B)
    said = assert_read_as({"A": A, "B": A & B})
    assert '"B" is empty, as its highest fraction is 0.2; see --threshold' in said


def test_a_threshold_sets_the_fraction_and_the_segments_stay_segments():
    write_fractions(200 * A + 50 * B, 51 * B)
    assert assert_read_as({"A": A, "B": B}, "--threshold", 0.2) == ""
    assert_read_as({"A": B, "B": B}, "--threshold", "0.1:0.5")
    assert np.array_equal(voxels(read("seg.dcm", "--threshold", 0.2, "--segment", "B", "--binary")[0]), B)
    notes("convert", "seg.dcm", "out.nii", "--threshold", 0.2)
    assert np.array_equal(voxels("out.nii"), A + 2 * B)
    notes("convert", "seg.dcm", "out.stl", "--threshold", 0.2, "--segment", "B")
    assert info("out.stl")["volume"] == pytest.approx(B.sum() * 0.5 * 0.75 * GAP, rel=0.15)
    assert "up to 1" in refusal("info", "seg.dcm", "--threshold", 128)
    write_seg("BINARY", {1: "A"}, frames_of([1]), pack(A))
    assert "not grey values" in refusal("info", "seg.dcm", "--threshold", 0.5)


@pytest.mark.parametrize("count", [4, 12])
def test_each_segment_may_start_on_a_new_byte(count):
    """With four segments the pixels are as long as they should be, and only the masks show the fault."""
    names = {number: f"S{number}" for number in range(1, count + 1)}
    masks = {name: block((3 * number - 3, 3 * number), (14, 20)) for number, name in names.items()}
    write_seg("BINARY", names, frames_of(names), b"".join(pack(mask) for mask in masks.values()))
    assert "starts on a new byte" in assert_read_as(masks)


@pytest.mark.parametrize("seed", range(3))
def test_a_sound_seg_is_not_taken_for_one_whose_segments_start_on_bytes(seed):
    names = {number: f"S{number}" for number in range(1, 5)}
    masks = np.random.default_rng(seed).random((4, 3, ROWS, COLUMNS)) < 0.1
    masks[1] = block((5, 30), (0, COLUMNS))
    write_seg("BINARY", names, frames_of(names), pack(masks))
    assert assert_read_as(dict(zip(names.values(), masks, strict=True))) == ""


@pytest.mark.parametrize("slices", [(0, 8), (0, 2, 4), (0, 3, 8)])
def test_frames_far_apart_are_as_thick_as_they_say_if_no_gap_is_stated(slices):
    write_seg("BINARY", {1: "A"}, [(1, z) for z in slices], pack(A[: len(slices)]), gap=None)
    image, said = read("seg.dcm")
    assert image.GetSpacing()[2] == pytest.approx(GAP)
    assert np.flatnonzero(voxels(image).any((1, 2))).tolist() == list(slices)
    assert "states no gap" in said


def test_another_series_than_the_one_drawn_on_is_noted_and_never_stands_in_for_a_broken_one():
    write_scan(SeriesInstanceUID="1.2.9")
    write_seg("BINARY", {1: "A"}, frames_of([1]), pack(A), ReferencedSeriesSequence=[item(SeriesInstanceUID=SERIES)])
    assert "drawn on the series" in assert_read_as({"A": A}, "--like", "ct")
    write_scan(prefix="own")
    assert assert_read_as({"A": A}, "--like", "ct") == ""
    write_ct(np.zeros((4, ROWS, COLUMNS)), [0, 2.5, 5, 12.5], prefix="own")
    assert "missing" in refusal("info", "seg.dcm", "--like", "ct")


def write_from_masks(*masks):
    """Writes out.dcm on the scan, with a segment for each mask, and checks that it is valid."""
    image = sitk.GetImageFromArray(sum(number * mask for number, mask in enumerate(masks, 1)).astype(np.uint8))
    image.CopyInformation(sitk.ReadImage([f"ct/IM{z}.dcm" for z in range(len(masks[0]))]))
    for number in range(len(masks)):
        for key, value in {"ID": f"S{number}", "Layer": 0, "LabelValue": number + 1}.items():
            image.SetMetaData(f"Segment{number}_{key}", str(value))
    sitk.WriteImage(image, "in.seg.nrrd")
    notes("convert", "in.seg.nrrd", "out.dcm", "--like", "ct", "--dicom", "seg")
    assert "Error" not in subprocess.run(["dciodvfy", "out.dcm"], capture_output=True, text=True).stderr
    return pydicom.dcmread("out.dcm")


def test_a_seg_is_lossy_if_any_of_its_images_is():
    slices = write_scan()
    assert write_from_masks(A).LossyImageCompression == "00"
    lossy = {
        "LossyImageCompression": "01",
        "LossyImageCompressionRatio": 9,
        "LossyImageCompressionMethod": "ISO_15444_1",
    }
    slices[1].update(lossy)
    save(slices[1], "ct/IM1.dcm")
    write_from_masks(A)
    notes("convert", "out.dcm", "again.dcm")
    for path in ("out.dcm", "again.dcm"):
        assert {key: pydicom.dcmread(path).get(key) for key in lossy} == lossy


def test_the_dimension_indices_of_a_seg_count_in_steps_of_one():
    write_scan(9)
    masks = np.zeros((3, 9, ROWS, COLUMNS), bool)
    masks[0, 5, 1, 1] = masks[2, 3, 2, 2] = masks[2, 5, 2, 2] = True
    found = [
        (
            *frame.FrameContentSequence[0].DimensionIndexValues,
            frame.PlanePositionSequence[0].ImagePositionPatient[2] / GAP,
        )
        for frame in write_from_masks(*masks).PerFrameFunctionalGroupsSequence
    ]
    assert found == [(1, 1, 0), (1, 3, 5), (1, 4, 8), (2, 1, 0), (3, 2, 3), (3, 3, 5)]


def test_a_changed_segment_loses_its_description():
    write_scan()
    seg = write_from_masks(A, B)
    for segment in seg.SegmentSequence:
        segment.SegmentDescription = "As drawn"
    seg.save_as("seg.dcm")
    notes("dilate", "seg.dcm", "out.dcm", "--label", 2, "--radius", 1)
    assert [one.get("SegmentDescription") for one in pydicom.dcmread("out.dcm").SegmentSequence] == ["As drawn", None]


@pytest.mark.parametrize(
    ("character_set", "name"),
    [
        ("\\ISO 2022 IR 87", "肝臓 1"),
        ("ISO 2022 IR 13\\ISO 2022 IR 87", "ｶﾝｿﾞｳ 肝臓"),
        ("\\ISO 2022 IR 87\\ISO 2022 IR 159", "鷗の肝"),
        ("\\ISO 2022 IR 149", "간 1"),
        ("\\ISO 2022 IR 58", "肝脏"),
        ("GB18030", "肝脏"),
        ("GBK", "肝脏"),
        ("ISO_IR 13", "ｶﾝｿﾞｳ"),
        ("ISO 2022 IR 100\\ISO 2022 IR 126", "Größe ήπαρ"),
        ("ISO_IR 101", "wątroba"),
        ("ISO_IR 109", "ħajt"),
        ("ISO_IR 110", "aknās"),
        ("ISO_IR 127", "كبد"),
        ("ISO_IR 138", "כבד"),
        ("ISO_IR 144", "печень"),
        ("ISO_IR 148", "karaciğer"),
        ("ISO_IR 166", "ตับ"),
    ],
)
def test_names_are_read_and_written_back_in_every_character_set(character_set, name):
    """pydicom encodes them. A new name that is not ASCII makes the output UTF-8."""
    patient = name.replace(" ", "^")
    write_scan(SpecificCharacterSet=character_set, PatientName=patient)
    square = [(0, 10, 0), (3, 10, 0), (3, 13, 0), (0, 13, 0)]
    write_structures({name: [contour(square)]}, SpecificCharacterSet=character_set)
    assert [one["name"] for one in info("RS.dcm", "--like", "ct")["labels"]] == [name]
    notes("convert", "RS.dcm", "out.dcm", "--like", "ct", "--segment", name, "--name", "Kopie ü")
    written = pydicom.dcmread("out.dcm")
    assert [one.ROIName for one in written.StructureSetROISequence] == [name, "Kopie ü"]
    assert written.PatientName == patient
