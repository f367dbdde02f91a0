"""Distance, thickness, pieces and uneven dilations through Python and the program, against SciPy and brute force."""

import json

import dask.array
import itk
import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from PIL import Image
from scipy import ndimage

import dexelmorph as dm
from program import info, notes, refusal, segments, start, voxels

SPACING = (2.5, 0.7, 0.9)


@pytest.fixture
def labels(tmp_path, monkeypatch):
    """Returns blobs of two labels, which are also in the file in.nrrd of a new current folder."""
    monkeypatch.chdir(tmp_path)
    field = ndimage.gaussian_filter(np.random.default_rng(3).normal(size=(7, 15, 18)), (1, 2, 2))
    array = ((field > 0) * (1 + (np.arange(18) > 8))).astype(np.uint8)
    image = sitk.GetImageFromArray(array)
    image.SetSpacing(SPACING[::-1])
    image.SetOrigin((4, -9, 30))
    sitk.WriteImage(image, "in.nrrd")
    return array


def signed_distance(mask, spacing=SPACING):
    return ndimage.distance_transform_edt(~mask, spacing) - ndimage.distance_transform_edt(mask, spacing)


def thickness_of(mask):
    radii = ndimage.distance_transform_edt(mask, SPACING)[mask]
    points = np.argwhere(mask) * SPACING
    holds = np.linalg.norm(points[:, None] - points, axis=2) < radii * (1 - 1e-6)
    result = np.zeros(mask.shape)
    result[mask] = 2 * (holds * radii).max(axis=1)
    return result


def assert_close(got, expected):
    assert got.dtype == np.float32
    np.testing.assert_allclose(got, expected, rtol=1e-6)


@pytest.mark.parametrize("layout", [np.ascontiguousarray, np.asfortranarray, lambda a: a.astype(bool)])
def test_distance_equals_scipy(labels, layout):
    assert_close(dm.distance(layout(labels), SPACING), ndimage.distance_transform_edt(labels == 0, SPACING))
    assert_close(dm.distance(layout(labels), SPACING, signed=True), signed_distance(labels > 0))
    assert_close(dm.distance(layout(labels[3]), SPACING[1:], True), signed_distance(labels[3] > 0, SPACING[1:]))


def test_each_kind_of_image_comes_back_as_floats(labels):
    expected = signed_distance(labels > 0)
    result = dm.distance(sitk.ReadImage("in.nrrd"), signed=True)
    assert_close(voxels(result), expected)
    assert result.GetOrigin() == (4, -9, 30)
    volume = nibabel.Nifti1Image(labels, np.diag([*SPACING, 1]))
    assert_close(np.asarray(dm.distance(volume, signed=True).dataobj), expected)
    assert_close(dm.distance(dm.Dexels(labels, SPACING), signed=True), expected)
    image = itk.image_from_array(labels)
    image.SetSpacing(SPACING[::-1])
    assert_close(itk.array_from_image(dm.distance(image, signed=True)), expected)


@pytest.mark.parametrize("output", ["out.nrrd", "out.nii.gz", "out.mha", "out.tif"])
def test_the_program_writes_each_format(labels, output):
    notes("distance", "in.nrrd", output, "--signed", "--label", 2, "--preview", "map.png")
    assert_close(voxels(output), signed_distance(labels == 2))
    assert len(Image.open("map.png").getcolors(1 << 24)) > 100


def test_thickness_is_the_same_in_python_and_the_program(labels):
    cases = [
        ({}, [], thickness_of(labels == 1) + thickness_of(labels == 2)),
        ({"labels": 2}, ["--label", 2], thickness_of(labels == 2)),
        ({"binary": True}, ["--binary"], thickness_of(labels > 0)),
        ({"threshold": 1}, ["--threshold", 1], thickness_of(labels > 0)),
        ({"background": True}, ["--background"], thickness_of(labels == 0)),
    ]
    for keywords, flags, expected in cases:
        assert_close(dm.thickness(labels, SPACING, **keywords), expected)
        notes("thickness", "in.nrrd", "out.nrrd", *flags)
        assert_close(voxels("out.nrrd"), expected)


def test_the_program_reports_each_labels_thickness(labels):
    report = json.loads(start("thickness", "in.nrrd", "out.nrrd", "--json").stdout)["report"]["labels"]
    assert list(report) == ["1", "2"]
    own = thickness_of(labels == 2)[labels == 2]
    assert report["2"] == pytest.approx({"mean": own.mean(), "deviation": own.std(), "maximum": own.max()}, rel=1e-5)
    assert "label 2: mean " in start("thickness", "in.nrrd", "out.nrrd").stdout


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: dm.distance(np.zeros((3, 4), bool)), np.inf),
        (lambda: dm.distance(np.ones((3, 4), bool), signed=True), -np.inf),
        (lambda: dm.thickness(np.ones((3, 4), bool)), np.inf),
    ],
)
def test_an_image_of_one_value_is_infinite_with_a_warning(call, expected):
    with pytest.warns(dm.DexelWarning) as caught:
        assert (call() == expected).all()
    assert [warning.message.code for warning in caught] == ["infinite-map"]


def test_what_cannot_hold_a_map_is_refused(labels):
    for output in "out.stl", "out.seg.nrrd", "out.dcm":
        assert "image of floats" in refusal("distance", "in.nrrd", output)
    notes("convert", "in.nrrd", "in.stl")
    assert "label image" in refusal("thickness", "in.stl", "out.nrrd")
    with pytest.raises(dm.DexelError, match="needs voxels"):
        dm.distance(dm.to_mesh(labels))
    with pytest.raises(TypeError, match="no option 'pad'"):
        dm.distance(labels, pad=True)


def test_distance_takes_segments_that_overlap(labels):
    notes("convert", "in.nrrd", "in.seg.nrrd")
    notes("dilate", "in.seg.nrrd", "two.seg.nrrd", "--label", 1, "--radius", 2, "--name", "Grown")
    masks = segments("two.seg.nrrd")
    assert sum(masks.values()).max() > 1
    notes("distance", "two.seg.nrrd", "out.nrrd", "--signed")
    assert_close(voxels("out.nrrd"), signed_distance(sum(masks.values()) > 0))
    notes("distance", "two.seg.nrrd", "out.nrrd", "--signed", "--segment", "Grown")
    assert_close(voxels("out.nrrd"), signed_distance(masks["Grown"]))


def test_distance_agrees_with_itk_on_the_background(labels):
    image = sitk.ReadImage("in.nrrd") > 0
    theirs = voxels(sitk.SignedMaurerDistanceMap(image, squaredDistance=False, useImageSpacing=True))
    ours = voxels(dm.distance(image, signed=True))
    # ITK subtracts positions as floats, so its own distances are off by about a millionth.
    np.testing.assert_allclose(ours[labels == 0], theirs[labels == 0], rtol=1e-5)
    assert (ours[labels > 0] < theirs[labels > 0]).all()


def test_empty_and_full_images_have_their_stated_results():
    empty, full = np.zeros((3, 4), bool), np.ones((3, 4), bool)
    assert not dm.distance(full).any()
    assert (dm.pieces(full) == 1).all()
    for call in dm.thickness, dm.pieces, lambda image: dm.islands(~image, drop_border=True):
        with pytest.warns(dm.DexelWarning, match="empty"):
            assert not call(empty).any()
    with pytest.warns(dm.DexelWarning, match="no foreground"):
        assert (dm.distance(empty, signed=True) == np.inf).all()


def numbered(array, rank=1):
    """SciPy's components of each label, numbered by falling size and then in index order."""
    structure = ndimage.generate_binary_structure(array.ndim, rank)
    masks = []
    for label in np.unique(array[array != 0]):
        parts, count = ndimage.label(array == label, structure)
        masks += [parts == number for number in range(1, count + 1)]
    masks.sort(key=lambda mask: (-mask.sum(), mask.argmax()))
    return sum(number * mask for number, mask in enumerate(masks, 1))


def test_pieces_are_numbered_by_size():
    noise = np.random.default_rng(5).choice(3, (9, 14, 20), p=(0.7, 0.15, 0.15)).astype(np.uint8)
    assert numbered(noise).max() > 255
    assert dm.pieces(noise).dtype == np.uint16
    np.testing.assert_array_equal(dm.pieces(noise), numbered(noise))
    np.testing.assert_array_equal(dm.pieces(np.asfortranarray(noise), connectivity=18), numbered(noise, 2))
    np.testing.assert_array_equal(dm.pieces(noise, labels=2, connectivity=26), numbered(noise == 2, 3))
    np.testing.assert_array_equal(dm.pieces(noise[0], binary=True, connectivity=8), numbered(noise[0] > 0, 2))
    np.testing.assert_array_equal(dm.pieces(noise > 0), numbered(noise > 0))


@pytest.mark.parametrize("output", ["out.nrrd", "out.nii.gz", "out.seg.nrrd"])
def test_the_program_numbers_more_pieces_than_its_input_type_holds(labels, output):
    noise = (np.random.default_rng(5).random((12, 14, 20)) < 0.2).astype(np.uint8)
    sitk.WriteImage(sitk.GetImageFromArray(noise), "noise.nrrd")
    said = json.loads(start("pieces", "noise.nrrd", output, "--json", "--preview", "pieces.png").stdout)
    assert said["report"]["pieces"] == numbered(noise).max() > 255
    np.testing.assert_array_equal(voxels(output), numbered(noise))


def test_info_gives_the_volume_and_centroid_of_each_piece(labels):
    notes("pieces", "in.nrrd", "out.nrrd")
    expected, image = numbered(labels), sitk.ReadImage("out.nrrd")
    listed, in_python, bare = info("out.nrrd")["labels"], dm.info(image)["labels"], dm.info(expected, SPACING)["labels"]
    assert len(listed) == expected.max() > 1
    for one in listed:
        index = np.argwhere(expected == one["label"]).mean(axis=0)
        assert one["volume"] == pytest.approx((expected == one["label"]).sum() * np.prod(SPACING))
        assert one["centroid"] == pytest.approx(image.TransformContinuousIndexToPhysicalPoint(index[::-1]))
        assert in_python[one["label"]]["centroid"] == pytest.approx(one["centroid"])
        assert bare[one["label"]]["centroid"] == pytest.approx(index * SPACING)
    assert "centroid (" in start("info", "out.nrrd").stdout


def test_a_barrier_and_seeds_may_be_segments_of_the_input(labels):
    array = np.zeros((3, 9, 12), np.uint8)
    array[1, 4, 2], array[..., 4], array[1, 4, 9] = 1, 2, 1
    sitk.WriteImage(sitk.GetImageFromArray(array), "walled.nrrd")
    notes("convert", "walled.nrrd", "in.seg.nrrd")
    grown = ["--segment", "Segment_1", "--radius", 3, "--name", "Grown"]
    notes("dilate", "in.seg.nrrd", "out.seg.nrrd", *grown, "--barrier-segment", "Segment_2")
    x = np.indices(array.shape)[2]
    near = [ndimage.distance_transform_edt((array != 1) | (x != place)) <= 3 for place in (2, 9)]
    np.testing.assert_array_equal(segments("out.seg.nrrd")["Grown"], near[0] & (x < 4) | near[1])

    notes("dilate", "in.seg.nrrd", "wall.seg.nrrd", "--segment", "Segment_2", "--radius", 2, "--name", "Thick")
    notes("islands", "wall.seg.nrrd", "out.seg.nrrd", "--segment", "Segment_1", "--seed-segment", "Thick")
    np.testing.assert_array_equal(segments("out.seg.nrrd")["Segment_1"], (array == 1) & (x == 2))


def test_seeds_split_what_touches_along_paths_in_2d():
    """The arms of a U lie side by side. Each seed takes its own arm, though the other's tip is near in a line."""
    shape = np.zeros((30, 5), bool)
    shape[:, [1, 3]] = shape[-1, 1:4] = True
    seeds = np.zeros(shape.shape, np.uint8)
    seeds[0, 1], seeds[20, 3] = 1, 2
    with pytest.warns(dm.DexelWarning, match="cut off"):
        split = dm.dilate(seeds, 100, barrier=~shape)
    np.testing.assert_array_equal(split != 0, shape)
    assert (split[:, 3] == 2).all()
    assert (split[:19, 1] == 1).all()
    assert (split[21:, 1] == 2).all()


def test_a_radius_map_equals_brute_force_in_any_layout(labels):
    radii = np.random.default_rng(2).uniform(0, 3, labels.shape)
    mask = (labels > 0) & (np.random.default_rng(3).random(labels.shape) < 0.05)
    points = np.indices(mask.shape).reshape(3, -1).T * SPACING
    reached = np.linalg.norm(points[:, None] - points[mask.ravel()], axis=2) <= radii[mask]
    for layout in np.ascontiguousarray, np.asfortranarray:
        with pytest.warns(dm.DexelWarning, match="cut off"):
            grown = dm.dilate(mask, spacing=SPACING, radius_map=layout(radii))
        np.testing.assert_array_equal(grown.ravel(), reached.any(axis=1))


def test_what_cannot_go_with_uneven_growth_is_refused(labels):
    notes("convert", "in.nrrd", "in.stl")
    barrier, radii = ["--radius", 2, "--barrier", "in.nrrd"], ["--radius-map", "in.nrrd"]
    for flags in barrier, radii:
        assert "only for images" in refusal("dilate", "in.nrrd", "out.stl", *flags)
        assert "only for images" in refusal("dilate", "in.stl", "out.nrrd", *flags)
        assert "--measure surface cannot go with" in refusal(
            "dilate", "in.nrrd", "out.nrrd", *flags, "--measure=surface"
        )
    assert "--pad cannot" in refusal("dilate", "in.nrrd", "out.nrrd", *radii, "--pad")
    assert "--barrier cannot" in refusal("dilate", "in.nrrd", "out.nrrd", *radii, *barrier[2:])
    assert "leave out --radius" in refusal("dilate", "in.nrrd", "out.nrrd", *radii, *barrier[:2])
    assert "only for images" in refusal("islands", "in.stl", "out.stl", "--drop-border")
    assert "needs voxels" in refusal("pieces", "in.stl", "out.stl")

    mesh, image = dm.to_mesh(labels), dm.Image(labels, SPACING)
    for call in (
        lambda: dm.dilate(mesh, 1, barrier=labels),
        lambda: dm.dilate(dm.Dexels(mesh, 1), radius_map=labels),
        lambda: dm.apply_to_surface(image, "dilate", 1, barrier=labels),
        lambda: dm.islands(mesh, seeds=labels),
        lambda: dm.islands(mesh, drop_border=True),
        lambda: dm.dilate(dask.array.from_array(labels), 1, barrier=labels),
        lambda: dm.islands(dask.array.from_array(labels), seeds=labels),
    ):
        with pytest.raises(dm.DexelError) as raised:
            call()
        assert raised.value.code == "option-not-applicable"
    with pytest.raises(dm.DexelError, match="zero or a positive"):
        dm.dilate(labels, radius_map=-np.ones(labels.shape))
    with pytest.raises(TypeError, match="no option 'barrier'"):
        dm.erode(labels, 1, barrier=labels)
    with pytest.raises(TypeError, match="no radius"):
        dm.dilate(labels, 1, radius_map=labels)
