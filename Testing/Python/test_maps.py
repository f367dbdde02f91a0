"""Distance and thickness through Python and the program, against SciPy and brute force."""

import json

import itk
import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from PIL import Image
from scipy import ndimage

import dexelmorph as dm
from program import notes, refusal, segments, start, voxels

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
