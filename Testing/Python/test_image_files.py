"""Image files as other tools write them, and images of several channels."""

import bz2
import gzip
import struct
from pathlib import Path

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
from PIL import Image

from program import FILES, assert_same, centres, info, notes, read, refusal, voxels
from support import blobs, grown

CLEAN = sitk.ReadImage(FILES / "clean.nii.gz")
LABELS = voxels(CLEAN)


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "name", ["nifti2.nii", "pair.hdr", "pair.img", "freesurfer.mgz", "bzip2.nrrd", "rescaled_labels.nii.gz"]
)
def test_other_formats_hold_the_same_labels_in_the_same_place(name):
    image, said = read(FILES / name)
    assert_same(image, CLEAN)
    assert said == ""


@pytest.mark.parametrize(
    ("kind", "name"),
    [(nibabel.Nifti2Image, "a.nii.gz"), (nibabel.Nifti2Pair, "a.hdr"), (nibabel.Nifti1Pair, "a.img.gz")],
)
def test_the_nifti_family_is_read_in_either_byte_order_and_written_as_nifti1(kind, name):
    clean = nibabel.load(FILES / "clean.nii.gz")
    for order in "<>":
        kind(LABELS.T, clean.affine, kind.header_class(endianness=order), dtype=np.int16).to_filename(name)
        notes("convert", name, "out.nii")
        assert_same(sitk.ReadImage("out.nii"), CLEAN)


def test_analyze_says_that_it_has_no_orientation():
    nibabel.AnalyzeImage(LABELS.T, np.diag([0.5, 0.7, 1.3, 1])).to_filename("a.hdr")
    image, said = read("a.hdr")
    assert np.array_equal(voxels(image), LABELS)
    assert image.GetSpacing() == pytest.approx((0.5, 0.7, 1.3))
    assert "left" in said


def test_a_nifti_without_a_transform_lies_as_in_itk():
    nibabel.Nifti1Image(LABELS.T, None).to_filename("a.nii")
    whole = bytearray(Path("a.nii").read_bytes())
    struct.pack_into("<3f", whole, 80, -0.5, 0.7, -1.3)
    Path("a.nii").write_bytes(whole)
    assert_same(read("a.nii")[0], sitk.ReadImage("a.nii"))


@pytest.mark.parametrize("encoding", ["raw", "ascii"])
def test_a_segmentation_may_have_thousands_of_segments(encoding):
    labels = np.arange(1, 16001, dtype="<u2")
    header = f"NRRD0004\ntype: ushort\ndimension: 3\nsizes: 40 20 20\nendian: little\nencoding: {encoding}\n"
    header += "".join(
        f"Segment{i}_ID:=s{i}\nSegment{i}_Name:=a\\\\b:={i}\nSegment{i}_Layer:=0\nSegment{i}_LabelValue:={i + 1}\n"
        for i in range(len(labels))
    )
    data = labels.tobytes() if encoding == "raw" else " ".join(map(str, labels)).encode()
    Path("a.seg.nrrd").write_bytes(header.encode() + b"\n" + data)
    notes("convert", "a.seg.nrrd", "out.seg.nrrd")
    found = [(one["label"], one["name"], one["voxels"]) for one in info("out.seg.nrrd")["labels"]]
    assert found == [(i + 1, f"a\\b:={i}", 1) for i in range(len(labels))]


def test_bzip2_may_come_in_several_streams():
    header, plain = b"NRRD0004\ntype: uint8\ndimension: 3\nsizes: 15 12 9\nencoding: bz2\n\n", LABELS.tobytes()
    Path("a.nrrd").write_bytes(header + bz2.compress(plain[:700]) + bz2.compress(plain[700:]))
    assert np.array_equal(voxels(read("a.nrrd")[0]), LABELS)


@pytest.mark.parametrize("data", ["LIST\n" + "".join(f"s {z:02}.raw\n" for z in range(3, 20, 2)), "s %02d.raw 3 19 2"])
def test_metaimage_may_have_a_file_for_each_slice(data):
    header = "NDims = 3\nDimSize = 15 12 9\nElementType = MET_SHORT\nElementByteOrderMSB = True\nHeaderSize = 2\n"
    Path("a.mhd").write_text(f"{header}ElementDataFile = {data}\n")
    for z, values in enumerate(LABELS):
        Path(f"s {3 + 2 * z:02}.raw").write_bytes(b"xx" + values.astype(">i2").tobytes())
    assert np.array_equal(voxels(read("a.mhd")[0]), LABELS)
    Path("s 19.raw").write_bytes(bytes(99))
    assert "truncated" in refusal("info", "a.mhd")
    Path("s 19.raw").unlink()
    assert "s 19.raw" in refusal("info", "a.mhd")


def test_metaimage_may_be_text():
    header = "NDims = 3\nDimSize = 15 12 9\nBinaryData = False\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n"
    numbers = " \n".join(map(str, LABELS.ravel()))
    Path("a.mha").write_text(header + numbers)
    assert np.array_equal(voxels(read("a.mha")[0]), LABELS)
    for last in ("", "256"):
        Path("a.mha").write_text(header + numbers[:-1] + last)
        assert "truncated or damaged" in refusal("info", "a.mha")


def write_mha(*lines):
    header = ["NDims = 3", *lines, "DimSize = 15 12 9", "ElementType = MET_UCHAR", "ElementDataFile = LOCAL\n"]
    Path("a.mha").write_bytes("\n".join(header).encode() + LABELS.tobytes())


@pytest.mark.parametrize(
    "line", ["# by hand", "Name = " + "x" * 480, "Comment = " + "1,5 " * 900, "= 3", "Note:", "#" + "a=" * 300]
)
def test_no_line_of_a_metaimage_hides_the_spacing_after_it(line):
    write_mha(line, "ElementSpacing : 0.5 0.75 2")
    image = read("a.mha")[0]
    assert np.array_equal(voxels(image), LABELS)
    assert image.GetSpacing() == (0.5, 0.75, 2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ElementSpacing = 1 1 2,5", "comma"),
        ("Offset = 1 1", "Offset"),
        ("NDims: 9999", "NDims"),
        ("\vNDims = -1", "NDims"),
    ],
)
def test_a_metaimage_with_a_doubtful_number_is_refused(line, cause):
    write_mha(line)
    assert cause in refusal("info", "a.mha")


def test_a_metaimage_without_a_spacing_says_what_is_assumed():
    write_mha("ElementSpacings = 2 2 2")
    assert "1 mm is assumed" in read("a.mha")[1]
    write_mha("ElementSize = 2 2 2")
    image, said = read("a.mha")
    assert (image.GetSpacing(), said) == ((2, 2, 2), "")


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["ElementSpacing = 1 1 1um"], '"um" is ignored'),
        (["ElementSpacing = 2 2 2", "ElementSpacing = 1 1 1"], "twice"),
        (["\ufeffElementSpacing = 1 1 1 mm # typed"], None),
    ],
)
def test_what_a_metaimage_says_in_vain_is_noted(lines, words):
    write_mha(*lines)
    image, said = read("a.mha")
    assert image.GetSpacing() == (1, 1, 1)
    assert words in said if words else said == ""


def test_a_typed_metaimage_may_have_a_matrix_in_rows_and_say_yes():
    lines = [
        "DimSize = 15 12 9",
        "NDims = 3",
        "TransformMatrix = 0 1 0 # x",
        "-1 0 0",
        "0 0 1",
        "ElementByteOrderMSB = yes",
    ]
    Path("a.mhd").write_text("\n".join([*lines, "ElementType = MET_SHORT # labels", "ElementDataFile = a.raw"]))
    Path("a.raw").write_bytes(LABELS.astype(">i2").tobytes())
    image = read("a.mhd")[0]
    assert np.array_equal(voxels(image), LABELS)
    assert image.GetDirection() == (0, -1, 0, 1, 0, 0, 0, 0, 1)


@pytest.mark.parametrize(("name", "was", "now"), [("a.mhd", "MET_SHORT", "MET_UCHAR"), ("a.nhdr", "short", "uchar")])
def test_more_data_than_a_header_claims_is_noted(name, was, now):
    sitk.WriteImage(sitk.Cast(CLEAN, sitk.sitkInt16), name)
    assert read(name)[1] == ""
    Path(name).write_text(Path(name).read_text().replace(was, now))
    assert f"claims {LABELS.size} bytes of voxels, and there are {2 * LABELS.size}" in read(name)[1]


def write_mrc(order, axes=(1, 2, 3), cell=(4e7, 6e7, 8e7), extension=b""):
    """Two samples along each side of the cell, so that x, y and z have a spacing of 2, 3 and 4 mm."""
    header = struct.pack(f"{order}10i6f3i", 15, 12, 9, 1, 0, 0, 0, 2, 2, 2, *cell, 90, 90, 90, *axes)
    header = header.ljust(92, b"\0") + struct.pack(f"{order}i", len(extension))
    header = header.ljust(208, b"\0") + b"MAP " + (b"DA" if order == "<" else b"\x11\x11")
    Path("a.mrc").write_bytes(header.ljust(1024, b"\0") + extension + LABELS.astype(f"{order}i2").tobytes())


@pytest.mark.parametrize("order", "<>")
def test_mrc_may_store_its_axes_in_any_order(order):
    write_mrc(order, axes=(3, 1, 2), extension=bytes(80))
    image, said = read("a.mrc")
    assert np.array_equal(voxels(image), LABELS)
    assert image.TransformIndexToPhysicalPoint((1, 10, 100)) == pytest.approx((20, 300, 4))
    assert said == ""
    Path("a.mrc").write_bytes(Path("a.mrc").read_bytes()[:-40])
    assert "truncated" in refusal("info", "a.mrc")


@pytest.mark.parametrize(
    ("at", "value", "words"),
    [(60, 120.0, "skewed"), (88, 401, "several volumes"), (12, 12, "16-bit floats"), (16, 3, "start indices")],
)
def test_what_is_not_read_of_an_mrc_is_named(at, value, words):
    write_mrc("<")
    changed = bytearray(Path("a.mrc").read_bytes())
    struct.pack_into("<f" if isinstance(value, float) else "<i", changed, at, value)
    Path("a.mrc").write_bytes(changed)
    assert words in (notes if at == 16 else refusal)("info", "a.mrc")


def test_mrc_without_a_cell_says_what_is_assumed():
    write_mrc("<", cell=(0, 0, 0))
    assert "--voxel-size" in read("a.mrc")[1]


@pytest.mark.parametrize("name", ["a.vtk", "a.gipl"])
def test_images_that_itk_writes(name):
    image = sitk.GetImageFromArray(LABELS.astype(np.int16))
    image.SetSpacing((0.5, 0.7, 1.3))
    image.SetOrigin((1, -2, 3))
    sitk.WriteImage(image, name)
    assert_same(read(name)[0], image)


@pytest.mark.parametrize(("kind", "extent", "first"), [("Point", "1 15 0 11 0 8", 0), ("Cell", "1 16 0 12 0 9", 0.5)])
def test_vti_has_values_at_points_or_in_cells(kind, extent, first):
    Path("a.vti").write_text(
        f'<VTKFile type="ImageData"><ImageData WholeExtent="{extent}" Origin="1 2 3" Spacing="2 4 6">'
        f'<Piece Extent="{extent}"><{kind}Data><DataArray type="UInt8" Name="a" format="ascii">'
        f"{' '.join(map(str, LABELS.ravel()))}</DataArray></{kind}Data></Piece></ImageData></VTKFile>"
    )
    image = read("a.vti")[0]
    assert np.array_equal(voxels(image), LABELS)
    assert image.GetOrigin() == (3 + 2 * first, 2 + 4 * first, 3 + 6 * first)


def test_the_pieces_of_a_vti_must_fill_it():
    def write(*extents):
        values = '<PointData><DataArray type="UInt8" Name="a" format="ascii">1 2 1 2</DataArray></PointData>'
        pieces = "".join(f'<Piece Extent="0 1 {rows} 0 0">{values}</Piece>' for rows in extents)
        image = f'<ImageData WholeExtent="0 1 0 2 0 0">{pieces}</ImageData>'
        Path("a.vti").write_text(f'<VTKFile type="ImageData">{image}</VTKFile>')

    write("0 1", "1 2")
    assert voxels(read("a.vti")[0]).tolist() == [[1, 2]] * 3
    write("0 1", "0 1")
    assert "do not fill" in refusal("info", "a.vti")


def test_one_of_several_vtk_arrays_is_chosen_by_its_name():
    arrays = "".join(
        f'<DataArray type="UInt8" Name="{name}" format="ascii">{values}</DataArray>'
        for name, values in (("ct", "9 8 7 6"), ("labels", "0 1 1 0"))
    )
    Path("a.vti").write_text(
        '<VTKFile type="ImageData"><ImageData WholeExtent="0 1 0 1 0 0"><Piece Extent="0 1 0 1 0 0">'
        f"<PointData>{arrays}</PointData></Piece></ImageData></VTKFile>"
    )
    assert "2 = labels" in refusal("info", "a.vti")
    assert voxels(read("a.vti", "--series", "labels")[0]).ravel().tolist() == [0, 1, 1, 0]


def picture(values, mode):
    if mode == "P":
        image = Image.frombytes("P", values.shape[::-1], values.tobytes())
        image.putpalette([(37 * i) % 256 for i in range(24)])
        return image
    return Image.fromarray(values.astype(np.uint16)) if mode == "I;16" else Image.fromarray(values).convert(mode)


@pytest.mark.parametrize(
    "name", ["L.png", "P.png", "I;16.png", "LA.png", "RGB.png", "RGBA.png", "L.bmp", "P.bmp", "RGB.bmp", "RGBA.bmp"]
)
def test_pictures_are_read_alone_and_as_a_folder(name):
    Path("slices").mkdir()
    for z, values in enumerate(LABELS):
        picture(values, name[:-4]).save(f"slices/{z + 5}{name[-4:]}")
    image, said = read("slices", "--voxel-size", "1,2,3")
    assert np.array_equal(voxels(image), LABELS)
    assert (image.GetSpacing(), said) == ((1, 2, 3), "")
    image, said = read(f"slices/9{name[-4:]}")
    assert np.array_equal(voxels(image), LABELS[4])
    assert "--voxel-size" in said


def write_bmp(name, pixels, packing, size=(5, 2)):
    """With four colours."""
    header = struct.pack("<2s4I2i2H6I", b"BM", 0, 0, 70, 40, *size, 1, 8, packing, len(pixels), 0, 0, 4, 0)
    Path(name).write_bytes(header + bytes(range(16)) + bytes(pixels))


def test_pixels_that_the_runs_of_a_bmp_skip_are_background():
    Path("slices").mkdir()
    write_bmp("slices/1.bmp", [2, 1, 3, 2, 0, 0, 0, 3, 1, 2, 3, 0, 2, 1, 0, 1], packing=1)
    write_bmp("slices/2.bmp", [1, 3, 0, 2, 2, 1, 1, 2, 0, 1], packing=1)
    expected = [[[1, 2, 3, 1, 1], [1, 1, 2, 2, 2]], [[0, 0, 0, 2, 0], [3, 0, 0, 0, 0]]]
    assert voxels(read("slices")[0]).tolist() == expected


@pytest.mark.parametrize(
    ("pixels", "packing"),
    [([1] * 12, 0), ([6, 1, 0, 1], 1), ([0, 0, 0, 0, 1, 1, 0, 1], 1), ([5, 1, 0, 0], 1), ([5, 1, 0, 0, 0, 5, 1, 1], 1)],
)
def test_a_bmp_whose_pixels_miss_its_size_is_refused(pixels, packing):
    write_bmp("a.bmp", pixels, packing)
    assert "truncated or damaged" in refusal("info", "a.bmp")


def test_a_bmp_of_a_few_runs_may_not_claim_gigabytes():
    write_bmp("a.bmp", [0, 1], packing=1, size=(60000, 60000))
    assert "truncated or damaged" in refusal("info", "a.bmp")


def test_a_jpeg_with_a_hole_or_without_its_table_is_refused():
    Image.fromarray(np.random.default_rng(0).integers(0, 99, (60, 60), np.uint8)).save("a.jpg")
    whole = Path("a.jpg").read_bytes()
    assert np.array_equal(voxels(read("a.jpg")[0]), np.asarray(Image.open("a.jpg")))
    for damaged in (whole[:600] + whole[900:], whole.replace(b"\xff\xdb", b"\xff\xfe", 1)):
        Path("a.jpg").write_bytes(damaged)
        assert "JPEG data cannot be read" in refusal("info", "a.jpg")


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("s8.tif s10.tif s12.tif", None),
        ("a1_099.png a1_100.png a1_101.PNG", None),
        ("s1.tif s2.tif s4.tif", "s4.tif follows s2.tif"),
        ("s1.png s1_mask.png s2.png s2_mask.png", "s1_mask.png follows s1.png"),
        ("s1.png s2.bmp s3.png s4.png", "s4.png follows s3.png"),
        ("z-1.png z0.png z1.png", "do not count up"),
        ("z0.25.png z0.5.png z0.75.png", "do not count up"),
    ],
)
def test_slices_whose_names_do_not_count_up_evenly_are_noted(names, words):
    Path("slices").mkdir()
    for name in names.split():
        picture(LABELS[4], "L").save(f"slices/{name}")
    said = read("slices", "--voxel-size", "1,1,1")[1]
    assert words in said if words else said == ""


@pytest.mark.parametrize("kind", ["png", "bmp"])
def test_slices_with_palettes_of_their_own_are_refused(kind):
    Path("slices").mkdir()
    for z, mask in enumerate([LABELS[4] > 0, LABELS[4] > 99]):
        image = picture(mask.astype(np.uint8) * 255, "RGB").convert("P", palette=Image.Palette.ADAPTIVE)
        image.save(f"slices/{z}.{kind}")
    assert "palette differs" in refusal("convert", "slices", "out.nrrd")
    assert "white is the background" in notes("info", f"slices/0.{kind}")


def test_pictures_whose_values_are_not_the_mask_are_refused_or_noted():
    mask = picture((LABELS[4] > 0).astype(np.uint8) * 255, "L")
    for colour in ("white", "black"):
        image = Image.new("RGB", mask.size, colour)
        image.putalpha(mask)
        image.save("a.png")
        assert "transparency" in refusal("info", "a.png")
    Image.merge("LA", (mask, mask)).save("a.png")
    assert np.array_equal(voxels(read("a.png")[0]), mask)

    mask.save("a.png", save_all=True, append_images=[mask.rotate(180)])
    assert "animation" in refusal("info", "a.png")
    mask.convert("1").save("a.bmp")
    assert "8, 24 or 32 bits" in refusal("info", "a.bmp")
    mask.convert("CMYK").save("a.jpg")
    assert "colour" in refusal("info", "a.jpg")
    mask.save("a.jpg")
    assert "lossy" in read("a.jpg")[1]
    image, said = read("a.jpg", "--threshold", 128)
    assert np.array_equal(voxels(image), LABELS[4] > 0)
    assert "lossy" not in said


def test_colours_and_unlike_slices_are_refused():
    Path("slices").mkdir()
    picture(LABELS[4], "P").convert("RGB").save("a.png")
    assert "colour" in refusal("info", "a.png")
    picture(LABELS[4], "L").save("slices/1.png")
    picture(LABELS[4, 1:], "L").save("slices/2.png")
    assert "2.png" in refusal("info", "slices")


def test_imagej_gives_each_axis_its_unit():
    assert info(FILES / "imagej_z1.tif")["spacing"] == pytest.approx([0.0005, 0.0005, 0.001])
    assert info(FILES / "imagej_yunit.tif")["spacing"] == pytest.approx([0.0005, 0.0007, 0.002], rel=1e-3)


@pytest.mark.parametrize("name", ["image_depth.tif", "imagej_one_directory.tif"])
def test_one_directory_may_hold_a_stack(name):
    assert np.array_equal(voxels(read(FILES / name)[0]), LABELS)


@pytest.mark.parametrize(
    "options",
    [
        {"volumetric": True, "tile": (4, 16, 16), "compression": "zlib"},
        {"volumetric": True},
        {"truncate": True, "byteorder": ">"},
    ],
)
def test_tifffile_has_other_ways_to_store_a_volume(options):
    labels = blobs((9, 20, 37), 1, dtype=np.uint16)
    tifffile.imwrite("a.tif", labels, **options)
    assert np.array_equal(voxels(read("a.tif")[0]), labels)


def test_a_series_of_an_ome_file_is_chosen():
    path = FILES / "two_series.ome.tif"
    assert "2 = Image1" in refusal("info", path)
    for series, choice in enumerate(("1", "Image1")):
        image = read(path, "--series", choice)[0]
        assert np.array_equal(voxels(image), tifffile.imread(path, series=series))
        assert image.GetSpacing() == pytest.approx((0.0005, 0.0007, 0.0013))


@pytest.mark.parametrize(
    ("axes", "flavour"),
    [
        ("TYX", "imagej"),
        ("CYX", "imagej"),
        ("TZCYX", "imagej"),
        ("CZYX", "ome"),
        ("ZTCYX", "ome"),
        ("TZYX", None),
        ("QZYX", None),
    ],
)
def test_tiff_channels_and_frames_grow_alone_and_keep_their_axes(axes, flavour):
    sizes = {"T": 2, "C": 5, "Q": 2, "Z": 6, "Y": 12, "X": 15}
    mask = (np.random.default_rng(3).random([sizes[axis] for axis in axes]) < 0.01).astype(np.uint8)
    options = {flavour: True} if flavour else {}
    tifffile.imwrite("a.tif", mask, photometric="minisblack", metadata={} if "Q" in axes else {"axes": axes}, **options)
    notes("dilate", "a.tif", "out.tif", "--radius", 1.5, "--voxel-size", 1)
    with tifffile.TiffFile("out.tif") as result:
        assert result.series[0].axes == axes.replace("Q", "C")
        expected = mask.any() and grown(mask, 1.5, [1 if axis in "ZYX" else 99 for axis in axes])
        assert np.array_equal(result.asarray(), expected)
    assert info("out.tif")["spacing"] == [1, 1, 1]


@pytest.mark.parametrize("through", ["a.nii.gz", "a.nrrd", "a.mha", "a.tif"])
def test_a_fourth_axis_is_kept_in_every_format(through):
    one_hot = nibabel.load(FILES / "one_hot.nii")
    notes("convert", FILES / "one_hot.nii", through)
    notes("dilate", through, "out.nii", "--radius", 1.4, "--label", 1, "--binary")
    result = nibabel.load("out.nii")
    assert np.array_equal(result.dataobj, grown(np.asarray(one_hot.dataobj), 1.4, (0.5, 0.7, 1.3, 99)))
    assert np.allclose(result.affine, one_hot.affine, atol=1e-4)
    assert [(one["layer"], one["voxels"]) for one in info(through)["labels"]] == [(0, 160), (1, 60), (2, 24)]


@pytest.mark.parametrize("name", ["a.nrrd", "a.mha"])
def test_interleaved_channels_are_thresholded_padded_and_united_each_alone(name):
    grey = np.random.default_rng(4).random((4, 5, 6, 2))
    sitk.WriteImage(sitk.GetImageFromArray(grey, isVector=True), name)
    assert "grey_range" in info(name)
    notes("dilate", name, "out" + name, "--radius", 1, "--threshold", 0.7, "--pad")
    assert np.array_equal(voxels("out" + name), grown(np.pad(grey >= 0.7, [(1, 1)] * 3 + [(0, 0)]), 1, (1, 1, 1, 99)))
    sitk.WriteImage(sitk.GetImageFromArray(np.ones((4, 5, 6), np.uint8)), "b.nrrd")
    notes("union", name, "b.nrrd", "out" + name, "--threshold", 0.7)
    assert voxels("out" + name).all()
    assert "one is needed" in refusal("convert", name, "out.stl", "--threshold", 0.7)


def test_a_sheared_sform_wins_over_a_square_qform():
    image, said = read(FILES / "sheared_sform.nii")
    assert "sheared by 12.99 degrees" in said
    assert image.GetSpacing() == pytest.approx((0.5, 0.7, 1.3))
    for label in (1, 2, 7):
        places = np.argwhere(label == LABELS)[:, ::-1] @ np.array([[0.5, 0, 0], [0, 0.7, 0], [0, 0.3, 1.3]])
        assert np.abs(centres(image)[voxels(image) == label] - places).max() <= 0.35


@pytest.mark.parametrize("seed", range(4))
def test_any_shear_keeps_a_plane_of_grey_values_in_its_place(seed):
    """Linear interpolation is exact for a linear function, in each channel."""
    random = np.random.default_rng(seed)
    affine = np.eye(4)
    affine[:3] = np.diag([0.5, -0.8, 1.1, 0])[:3] + random.uniform(-0.2, 0.2, (3, 4))
    slope = random.normal(size=3)
    index = np.indices((16, 14, 12)).transpose(1, 2, 3, 0)
    ramp = (nibabel.affines.apply_affine(affine, index) - affine[:3] @ [8, 7, 6, 1]) @ slope
    nibabel.Nifti1Image(np.stack([ramp, -ramp], 3), affine).to_filename("a.nii")
    assert "linearly" in notes("convert", "a.nii", "out.nii", "--threshold", 0.01)
    result = nibabel.load("out.nii")
    places = nibabel.affines.apply_affine(result.affine, np.indices(result.shape[:3]).transpose(1, 2, 3, 0))
    stored = nibabel.affines.apply_affine(np.linalg.inv(affine), places)
    within = ((stored > [0.99, 0.99, -0.01]) & (stored < [14.01, 12.01, 11.01])).all(3)
    beyond = ((stored < -1) | (stored > [16, 14, 12])).any(3)
    exact = (places - affine[:3] @ [8, 7, 6, 1]) @ slope
    assert np.array_equal(np.asarray(result.dataobj)[within], np.stack([exact, -exact], 3)[within] >= 0.01)
    assert within.sum() > 1500
    assert not np.asarray(result.dataobj)[beyond].any()


@pytest.mark.parametrize(
    "name",
    [
        "nifti2.nii",
        "a.mgh",
        "freesurfer.mgz",
        "bzip2.nrrd",
        "imagej_one_directory.tif",
        "image_depth.tif",
        "a.png",
        "a.bmp",
        "a.jpg",
        "a.gipl",
        "a.mrc",
        "a.vtk",
    ],
)
def test_a_truncated_file_is_refused_as_that_and_earlier_output_stays(name):
    if name == "a.mgh":
        Path(name).write_bytes(gzip.decompress((FILES / "freesurfer.mgz").read_bytes()))
    elif name.startswith("a."):
        noise = np.random.default_rng(0).integers(0, 99, (9, 60, 60), np.uint8)
        sitk.WriteImage(sitk.GetImageFromArray(noise[0] if name[2:] in ("png", "bmp", "jpg") else noise), name)
    whole = (Path(name) if name.startswith("a.") else FILES / name).read_bytes()
    Path(name).write_bytes(whole)
    notes("convert", name, "out.nrrd")
    earlier = Path("out.nrrd").read_bytes()
    for size in (len(whole) * 3 // 4, len(whole) - 30):
        Path(name).write_bytes(whole[:size])
        assert "truncated" in refusal("convert", name, "out.nrrd")
        assert Path("out.nrrd").read_bytes() == earlier


def test_a_mark_of_minus_one_is_refused_with_the_remedy_that_keeps_it():
    sitk.WriteImage(sitk.GetImageFromArray(np.array([[[-1, 0, 1, 0]]], np.int8)), "marked.nrrd")
    assert "--label N" in refusal("dilate", "marked.nrrd", "out.nrrd", "--radius", 1)
    notes("dilate", "marked.nrrd", "out.nrrd", "--radius", 1, "--label", 1)
    assert voxels("out.nrrd").ravel().tolist() == [-1, 1, 1, 1]
