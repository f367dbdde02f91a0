"""DICOM series as clinics export them."""

import shutil
from pathlib import Path

import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from pydicom import uid
from pydicom.fileset import FileSet

from program import assert_same, centres, info, notes, read, refusal, voxels
from scans import ct_slice, enhanced, item, save, write_ct

HU = np.random.default_rng(1).integers(-1000, 1500, (6, 33, 35))


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_bone(path, *options, values=HU):
    image, said = read(path, "--threshold", 300, *options)
    assert np.array_equal(voxels(image), values >= 300)
    return said


@pytest.mark.parametrize(("gap", "digits"), [(0.075, 2), (0.625, 1)])
def test_rounded_positions_are_even(gap, digits):
    values = np.tile(HU, (3, 1, 1))
    write_ct(values, np.round(0.04 + gap * np.arange(18), digits))
    assert assert_bone("ct", values=values) == ""
    assert info("ct")["spacing"][2] == pytest.approx(gap, rel=0.01)


def test_a_copied_slice_is_passed_over():
    write_ct(HU, range(6))
    shutil.copy("ct/IM2.dcm", "ct/IM2 (1).dcm")
    assert "copy" in assert_bone("ct")


@pytest.mark.parametrize(("shift", "numbers"), [(0, (1, 2)), (0.3, (1, 2)), (40, (1, 2)), (0, (1, 1))])
def test_two_acquisitions_are_offered(shift, numbers):
    write_ct(HU, range(6), prefix="A", AcquisitionNumber=numbers[0])
    write_ct(HU[::-1], shift + np.arange(6), prefix="B", AcquisitionNumber=numbers[1])
    assert "--series" in refusal("info", "ct")
    assert_bone("ct", "--series", 1)
    assert_bone("ct", "--series", 2, values=HU[::-1])
    assert_bone("ct/B3.dcm", values=HU[::-1])


def test_acquisitions_that_follow_each_other_are_one_volume():
    write_ct(HU[:3], range(3), prefix="A", AcquisitionNumber=1)
    write_ct(HU[3:], range(3, 6), prefix="B", AcquisitionNumber=2)
    assert assert_bone("ct") == ""


def test_what_is_no_slice_is_passed_over_with_a_note():
    write_ct(HU, range(6))
    dose = ct_slice(HU[0], (0, 0, 0), Modality="RTDOSE", SOPClassUID=uid.RTDoseStorage, SeriesInstanceUID="1.2.9")
    save(dose, "ct/dose.dcm")
    assert "dose.dcm" in assert_bone("ct")
    whole = Path("ct/IM0.dcm").read_bytes()
    for content in (b"", b"junk" * 99, whole[:132] + b"junk" * 99, whole[:200], whole[:-9]):
        Path("ct/broken.dcm").write_bytes(content)
        assert "broken.dcm" in assert_bone("ct")


def test_sequences_without_end_are_refused():
    opening = bytes(128) + b"DICM\2\0\x10\0UI\x12\0" + uid.ImplicitVRLittleEndian.encode() + b"\0"
    Path("deep.dcm").write_bytes(opening + bytes.fromhex("08001511 ffffffff feff00e0 ffffffff") * 60000)
    assert "deep within" in refusal("info", "deep.dcm")


def test_a_slice_or_a_dicomdir_stands_for_its_series():
    write_ct(HU, range(6))
    for number, padding in enumerate((bytes(1), bytes(5000), b"\xff" * 7)):
        with Path(f"ct/IM{number}.dcm").open("ab") as file:
            file.write(padding)
    index = FileSet()
    for number in range(6):
        index.add(ct_slice(HU[number], (0, 0, number), SeriesNumber=1, InstanceNumber=number))
    index.write("disc")
    assert assert_bone("disc/DICOMDIR") == assert_bone("disc") == ""
    write_ct(HU[:2], range(2), prefix="other", SeriesInstanceUID="1.2.9")
    assert "all 6" in assert_bone("ct/IM4.dcm")


def test_monochrome1_is_thresholded_in_hu():
    write_ct(HU, range(6), PhotometricInterpretation="MONOCHROME1")
    assert_bone("ct")


@pytest.mark.parametrize("syntax", [None, uid.RLELossless, uid.JPEGLSLossless])
def test_frames_are_sorted_rescaled_and_decoded(syntax):
    slices = write_ct(HU, 2.5 * np.arange(6))
    together = enhanced([slices[i] for i in (3, 0, 5, 1, 4, 2)])
    if syntax:
        together.compress(syntax)
    save(together, "many.dcm")
    assert_bone("many.dcm")
    assert_same(sitk.ReadImage("read.nrrd"), read("ct", "--threshold", 300)[0])
    Path("many.dcm").write_bytes(Path("many.dcm").read_bytes()[:-99])
    assert "truncated" in refusal("info", "many.dcm")


@pytest.mark.parametrize("compressor", ["JPEG", "JPEG2000"])
def test_signed_pixels_are_decoded_as_gdcm_packs_them(compressor):
    writer = sitk.ImageFileWriter()
    writer.SetFileName("a.dcm")
    writer.SetUseCompression(True)
    writer.SetCompressor(compressor)
    image = sitk.GetImageFromArray(HU[:1].astype(np.int16))
    image.SetMetaData("0008|0060", "CT")
    writer.Execute(image)
    assert pydicom.dcmread("a.dcm").file_meta.TransferSyntaxUID.is_compressed
    assert_bone("a.dcm", values=HU[:1])
    assert info("a.dcm")["grey_range"] == [HU[0].min(), HU[0].max()]


def test_a_cone_beam_file_may_place_only_its_first_frame():
    volume = ct_slice(HU, (0, 0, 7), SliceThickness=0.3)
    save(volume, "cbct")
    assert_bone("cbct")
    assert info("cbct")["spacing"][2] == pytest.approx(0.3)
    assert "check which end is up" in notes("info", "cbct")


@pytest.mark.parametrize("keyword", ["GridFrameOffsetVector", "SliceLocationVector"])
def test_frames_may_be_placed_by_a_list(keyword):
    save(ct_slice(HU, (0, 0, 7), **{keyword: [-2 * z for z in range(len(HU))]}), "cbct")
    assert_bone("cbct", values=HU[::-1])
    assert info("cbct")["origin"][2] == 7 - 2 * (len(HU) - 1)


def test_one_part_of_a_concatenation_stands_for_the_whole():
    slices = [ct_slice(one, (0, 0, z)) for z, one in enumerate(HU)]
    for name, some in (("a", slices[:2]), ("b", slices[2:])):
        part = enhanced(some)
        part.ConcatenationUID = "1.2.8"
        save(part, f"ct/{name}.dcm")
    assert "one part" in assert_bone("ct/b.dcm")


def test_values_are_never_rescaled_wrongly_in_silence():
    one = ct_slice(HU, (0, 0, 0))
    one.PixelData, one.HighBit = (one.pixel_array << 4).tobytes(), 15
    one.RescaleIntercept = "-1024.00"
    save(one, "ct.dcm")
    assert_bone("ct.dcm")
    whole = Path("ct.dcm").read_bytes()
    Path("ct.dcm").write_bytes(whole.replace(b"-1024.00", b"-1024,00"))
    assert_bone("ct.dcm")
    Path("ct.dcm").write_bytes(whole.replace(b"-1024.00", b"-1024 HU"))
    assert "intercept is no number" in refusal("info", "ct.dcm")
    del one.RescaleIntercept, one.RescaleSlope
    one.ModalityLUTSequence = [item(ModalityLUTType="HU")]
    save(one, "ct.dcm")
    assert "lookup table" in refusal("info", "ct.dcm")


def test_a_mosaic_is_not_taken_for_a_slice():
    save(ct_slice(HU[0], (0, 0, 0), ImageType=["ORIGINAL", "PRIMARY", "M", "MOSAIC"]), "mosaic.dcm")
    assert "mosaic, with many slices" in refusal("info", "mosaic.dcm")


@pytest.mark.parametrize(
    ("degrees", "gaps", "words"),
    [
        (18.5, [1] * 25, "tilt of 18.5"),
        (0, [0.8] * 14 + [1.5] * 9, "from 0.8 to 1.5"),
        (-25, [1.6] * 8 + [0.8] * 16, "25 degrees and uneven"),
    ],
)
def test_a_tilted_or_uneven_series_gives_its_ball_in_its_place(degrees, gaps, words):
    down = np.array([0, np.cos(np.radians(degrees)), -np.sin(np.radians(degrees))])
    places = [np.array([-12, -17, height]) for height in np.cumsum([0, *gaps])]
    middle, radius = np.array([0, -17, 12]) + 17 * down, 8
    rows, columns = np.indices((46, 50))[..., None]
    depth = [radius - np.linalg.norm(p + columns * [0.5, 0, 0] + rows * 0.75 * down - middle, axis=2) for p in places]
    write_ct(np.clip(depth, -5, 5) * 200, places, orientation=(1, 0, 0, *down))
    image, said = read("ct", "--threshold", 0)
    assert words in said
    assert " x ".join(map(str, image.GetSize())) in said
    error = np.linalg.norm(centres(image) - middle, axis=3) - radius
    assert np.abs(error[voxels(image) != (error <= 0)]).max(initial=0) < 0.1
    assert voxels(image).sum() * np.prod(image.GetSpacing()) == pytest.approx(4 / 3 * np.pi * radius**3, rel=0.02)

    # Labels take the nearest voxel, so no value arises between them.
    write_ct((np.array(depth) >= 0) * 7, places, orientation=(1, 0, 0, *down))
    image, said = read("ct")
    assert set(np.unique(voxels(image))) == {0, 7}
    assert np.abs(error[(voxels(image) == 7) != (error <= 0)]).max() < max(gaps) * 0.6


@pytest.mark.parametrize("heights", [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 5, 6], [0, 1, 3, 5, 6, 7], [0, 1, 2, 30, 31, 32]])
def test_missing_slices_are_refused(heights):
    write_ct(HU, heights)
    assert "missing" in refusal("info", "ct")


def test_real_scans_agree_with_other_readers(data):
    folder = data / "dicom_head_phantom"
    expected = sitk.ReadImage(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(folder))
    assert_same(read(folder, "--threshold", -500)[0], expected >= -500)
    slices = read(data / "dicom/enhanced/legacy_slices", "--threshold", 0)[0]
    assert_same(read(data / "dicom/enhanced/legacy_multiframe.dcm", "--threshold", 0)[0], slices)
    frames = pydicom.dcmread(data / "dicom/enhanced/eCT_Supplemental.dcm").pixel_array
    found = voxels(read(data / "dicom/enhanced/eCT_Supplemental.dcm", "--threshold", 30)[0])
    assert sorted(found.sum((1, 2))) == sorted((frames >= 1054).sum((1, 2)))
    assert "tilt of 18.5" in notes("info", data / "dicom/tilt_phantom")
