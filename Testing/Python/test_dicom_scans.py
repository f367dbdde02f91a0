"""DICOM series as clinics export them."""

import io
import shutil
from pathlib import Path

import jpeg_ls
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from PIL import Image
from pydicom import uid
from pydicom.encaps import encapsulate, generate_frames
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


@pytest.mark.parametrize(("gap", "jitter", "words"), [(3.27, 0.04, ""), (1, 0.04, ""), (2, 0.08, "up to 0.08 mm")])
def test_slices_that_jitter_are_taken_as_they_are(gap, jitter, words):
    values = np.tile(HU, (3, 1, 1))
    heights = gap * np.arange(18.0)
    heights[[7, 8, 9]] += [jitter, -jitter, -0.013]
    write_ct(values, heights)
    said = assert_bone("ct", values=values)
    assert words in said if words else said == ""
    assert info("ct")["spacing"][2] == pytest.approx(gap)


def test_slices_that_are_off_by_more_than_jitter_are_resampled():
    write_ct(HU, [0, 3, 6.2, 9, 12, 15])
    assert "resampled" in notes("info", "ct")


CORONAL = (1, 0, 0, 0, 0, -1)
SCOUT = {"ImageType": ["ORIGINAL", "PRIMARY", "LOCALIZER"]}


@pytest.mark.parametrize(
    "attributes",
    [
        {"orientation": CORONAL, **SCOUT},
        {"orientation": CORONAL, "SeriesInstanceUID": "1.2.9", **SCOUT},
        {"orientation": CORONAL},
        SCOUT,
    ],
)
def test_a_scout_is_passed_over_and_can_still_be_chosen(attributes):
    write_ct(HU, range(6))
    save(ct_slice(HU[3], (0, 0, 40), **attributes), "ct/A.dcm")
    assert "scout ct/A.dcm" in assert_bone("ct")
    assert assert_bone("ct", "--series", 1, values=HU[3:4]) == ""
    assert assert_bone("ct/A.dcm", values=HU[3:4]) == ""


def test_a_scout_does_not_settle_the_choice_between_two_scans():
    write_ct(HU, range(6))
    write_ct(HU, range(6), prefix="other", SeriesInstanceUID="1.2.9")
    save(ct_slice(HU[3], (0, 0, 40), CORONAL, **SCOUT), "ct/A.dcm")
    assert "3 DICOM series" in refusal("info", "ct")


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


def encode(values, syntax, precision, signed):
    """One compressed frame. Unless the stream is signed, the values go in as their lowest bits."""
    words = (values % (1 << precision)).astype(np.uint8 if precision <= 8 else np.uint16)
    if syntax == uid.JPEGLSLossless:
        return bytes(jpeg_ls.encode_buffer(words.tobytes(), *values.shape, 1, precision))
    if syntax == uid.JPEGLosslessSV1:
        image = sitk.GetImageFromArray(words[None])
        sitk.WriteImage(image, "frame.dcm", useCompression=True, compressor="JPEG")
        return next(generate_frames(pydicom.dcmread("frame.dcm").PixelData, number_of_frames=1))
    # An unsigned stream is shifted by half its range before it is coded, and a signed one is not.
    stream = io.BytesIO()
    Image.fromarray(words ^ (1 << (precision - 1)) if signed else words).save(stream, "JPEG2000", no_jp2=True)
    frame = bytearray(stream.getvalue())
    frame[42] |= 0x80 * signed
    return bytes(frame)


J2K, JLS, JPEG = uid.JPEG2000Lossless, uid.JPEGLSLossless, uid.JPEGLosslessSV1


@pytest.mark.parametrize(
    ("syntax", "stream", "header", "lowest", "highest", "doubtful"),
    [
        (J2K, (16, True), (12, True), -3000, 3000, False),
        (J2K, (16, True), (12, True), 0, 3000, False),
        (J2K, (16, True), (16, False), -3000, 3000, True),
        (J2K, (16, False), (12, True), -3000, 3000, False),
        (J2K, (16, False), (12, False), 0, 60000, False),
        (J2K, (8, False), (8, False), 0, 200, False),
        (JLS, (8, False), (8, False), 0, 200, False),
        (JLS, (8, False), (16, False), 0, 200, False),
        (JLS, (16, False), (12, True), -3000, 3000, False),
        (JLS, (16, False), (8, False), 0, 3000, False),
        (JLS, (13, False), (16, True), -3000, 3000, True),
        (JPEG, (16, False), (12, True), -3000, 3000, False),
        (JPEG, (8, False), (8, False), 0, 200, False),
    ],
)
def test_a_stream_may_differ_from_its_header_in_precision_and_sign(syntax, stream, header, lowest, highest, doubtful):
    values = np.random.default_rng(2).integers(lowest, highest, (33, 36))
    values[:20] = lowest
    one = ct_slice(0 * values, (0, 0, 0), RescaleIntercept=0)
    one.BitsStored, one.HighBit, one.PixelRepresentation = header[0], header[0] - 1, int(header[1])
    one.file_meta.TransferSyntaxUID, one.PixelData = syntax, encapsulate([encode(values, syntax, *stream)])
    one["PixelData"].VR, one["PixelData"].is_undefined_length = "OB", True
    save(one, "a.dcm")
    for low, high in ((lowest, lowest + 99), (100, highest)):
        image, said = read("a.dcm", f"--threshold={low}:{high}")
        assert np.array_equal(voxels(image)[0], (values >= low) & (values <= high))
    assert ("sign" in said) == doubtful


@pytest.mark.parametrize("overlay", [False, True])
def test_whole_words_that_were_compressed_are_still_read_by_their_header(overlay):
    one = ct_slice(0 * HU[0], (0, 0, 0), RescaleIntercept=0, PixelRepresentation=1)
    words = HU[0] % 4096 + overlay * (HU[1] > 0) * (1 << 14)
    if overlay:
        one.add_new(0x60000102, "US", 14)
    one.file_meta.TransferSyntaxUID, one.PixelData = JLS, encapsulate([encode(words, JLS, 16, False)])
    one["PixelData"].VR, one["PixelData"].is_undefined_length = "OB", True
    save(one, "a.dcm")
    assert assert_bone("a.dcm", values=HU[:1]) == ""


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
    assert "--accept-gaps" in refusal("info", "ct")
    image, said = read("ct", "--threshold", 300, "--accept-gaps")
    assert "uneven gaps" in said
    assert np.array_equal(voxels(image)[heights], HU >= 300)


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
