"""What counts as a label, channels, and other grids, where only Python's kinds of image can show it."""

import dask.array as da
import itk
import nibabel
import numpy as np
import pytest
import SimpleITK
from numpy.testing import assert_array_equal

import dexelmorph as dm
from support import blobs, cuboid, grown

LABELS = blobs((14, 19, 23), seed=5)
CHANNELS = np.stack([label == LABELS for label in (1, 2, 3)])


def test_any_non_zero_bool_is_one_label():
    square = np.pad(np.full((12, 12), 255, np.uint8), 2).view(bool)
    square[7, 7] = True
    assert dm.erode(square, 2).view(np.uint8).sum() == 64
    assert dm.info(square)["labels"][1]["voxels"] == 144
    assert dm.erode(square, 2, labels=1).sum() == dm.erode(square, 2, threshold=(1, 1)).sum() == 64
    assert dm.union(np.zeros(square.shape, np.uint8), square).sum() == 144


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8"])
@pytest.mark.parametrize("value", [0.1, 0.7, -0.3])
def test_threshold_is_compared_in_the_pixel_type(dtype, value):
    around = np.array([[value]], dtype)
    row = np.hstack([np.nextafter(around, around - 1), around, np.nextafter(around, around + 1)])
    assert dm.erode(row, 0, threshold=(value, value)).tolist() == [[0, 1, 0]]


@pytest.mark.parametrize("dtype", ["i1", "u1", "i8", "u8"])
def test_threshold_beyond_the_pixel_type(dtype):
    row = np.array([[np.iinfo(dtype).max, 5]], dtype)
    assert dm.erode(row, 0, threshold=(6, 1e30)).tolist() == [[1, 0]]
    assert dm.erode(row, 0, threshold=1e30).tolist() == dm.erode(row, 0, threshold=(-1e40, -1e30)).tolist() == [[0, 0]]


def test_rescaled_labels_are_whole_but_rescaled_grey_values_are_not(tmp_path):
    nibabel.save(nibabel.Nifti1Image(LABELS * 7.0, np.eye(4), dtype=np.int16), tmp_path / "labels.nii")
    assert list(dm.info(SimpleITK.ReadImage(tmp_path / "labels.nii"))["labels"]) == [7, 14, 21]
    nibabel.save(nibabel.Nifti1Image(LABELS * 0.9, np.eye(4), dtype=np.int16), tmp_path / "grey.nii")
    with pytest.raises(ValueError, match="threshold="):
        dm.info(nibabel.load(tmp_path / "grey.nii"))


def test_a_ct_with_a_chosen_value_is_still_called_grey():
    with pytest.warns(dm.DexelWarning, match="grey values"):
        dm.erode(np.arange(-50, 50).reshape(10, 10), 1, labels=3)


def test_negative_values_are_named_in_a_lazy_array_and_in_a_mask():
    with pytest.warns(dm.DexelWarning, match="negative"):
        dm.dilate(da.from_array(LABELS.astype(np.int8) - 1, 8), 1).compute(scheduler="synchronous")
    with pytest.warns(dm.DexelWarning, match="mask holds negative"):
        dm.dilate(LABELS, 1, mask=LABELS.astype(np.int8) - 1)


@pytest.mark.parametrize("wrap", [np.asarray, lambda array: da.from_array(array, 9)], ids=["numpy", "dask"])
@pytest.mark.parametrize(("axis", "count"), [(0, 1), (0, 3), (2, 3), (-1, 3)])
def test_each_channel_is_treated_alone(axis, count, wrap):
    def stack(channels):
        return np.stack(list(channels)[:count], axis)

    source, half = wrap(stack(CHANNELS)), np.indices(LABELS.shape)[0] < 7
    expected = [grown(channel, 2, (2, 1, 0.5)) for channel in CHANNELS]
    assert_array_equal(dm.dilate(source, 2, (2, 1, 0.5), channel_axis=axis), stack(expected), strict=True)
    masked = dm.dilate(source, 2, (2, 1, 0.5), channel_axis=axis, mask=half)
    assert_array_equal(masked, stack(np.where(half, expected, CHANNELS)))
    assert_array_equal(dm.subtract(wrap(stack(expected)), source, channel_axis=axis), stack(expected & ~CHANNELS))


def test_channels_share_one_padded_grid():
    dots = np.zeros((2, 3, 3), np.uint8)
    dots[0, 0, 1] = dots[1, 2, 1] = 1
    result = dm.dilate(dm.Image(dots, channel_axis=0), 1, pad=True)
    assert (result.array.shape, result.origin, result.channel_axis) == ((2, 5, 3), (-1, 0, 0), 0)
    assert_array_equal(result.array, [grown(np.pad(dot, ((1, 1), (0, 0))), 1, (1, 1)) for dot in dots])


def test_the_fourth_axis_of_nibabel_lists_channels():
    image = nibabel.Nifti1Image(np.moveaxis(CHANNELS, 0, 3).astype(np.uint8), np.eye(4))
    assert_array_equal(dm.dilate(image, 2).dataobj, np.stack([grown(one, 2, (1, 1, 1)) for one in CHANNELS], 3))


def test_four_axes_without_channel_axis_name_it():
    with pytest.raises(ValueError, match="channel_axis="):
        dm.dilate(CHANNELS, 1)


@pytest.mark.parametrize("lazy", [False, True])
def test_second_image_may_be_turned_and_cropped(lazy):
    part = dm.Image(
        np.pad(LABELS[3:9, :, 4:], ((0, 0), (2, 0), (0, 0))).transpose(2, 0, 1)[::-1], 1, (3, -2, 22), "ILP"
    )
    first = dm.Image(da.from_array(LABELS * 0, 8) if lazy else LABELS * 0)
    expected = LABELS * 0
    expected[3:9, :, 4:] = LABELS[3:9, :, 4:]
    assert_array_equal(dm.union(first, part).array, expected)


def test_slices_may_be_turned():
    image = dm.Image(LABELS[5])
    assert_array_equal(dm.union(dm.Image(LABELS[5] * 0), dm.Image(LABELS[5].T, direction="PL")).array, image.array)
    assert not dm.subtract(image, dm.Image(LABELS[5][::-1], origin=(18, 0), direction="RP")).array.any()


def test_bare_arrays_must_still_have_one_shape():
    with pytest.raises(ValueError, match="size"):
        dm.Dexels(LABELS) - dm.Dexels(LABELS[1:])


def test_a_mesh_in_ras_is_named_and_can_be_read_so():
    like = dm.Image(np.zeros((10, 10, 10), np.uint8), origin=(20, 30, 0))
    vertices, faces = cuboid((-26.5, -36.5, 1.5), (-21.5, -31.5, 6.5))
    with pytest.warns(dm.DexelWarning, match='space="RAS"'):
        assert not dm.to_image((vertices, faces), like=like).array.any()
    assert dm.to_image(dm.Mesh(vertices, faces, space="RAS"), like=like).array[2:7, 2:7, 2:7].all()


def test_the_program_names_ras_and_can_read_it(dexel, tmp_path):
    nibabel.save(
        nibabel.Nifti1Image(np.ones((10, 10, 10), np.uint8), np.eye(4) + 20 * np.eye(4, k=3)), tmp_path / "a.nii"
    )
    vertices, faces = cuboid((21.5, 1.5, 1.5), (26.5, 6.5, 6.5))
    lines = [f"v {x} {y} {z}" for x, y, z in vertices] + [f"f {a} {b} {c}" for a, b, c in faces + 1]
    (tmp_path / "box.obj").write_text("\n".join(lines) + "\n")
    command = ("convert", tmp_path / "box.obj", tmp_path / "out.nii", "--like", tmp_path / "a.nii")
    with pytest.raises(AssertionError, match="--mesh-space RAS"):
        dexel(*command)
    assert " 125 " in dexel(*command, "--mesh-space", "RAS")


def test_absent_labels_are_named_on_the_way_to_a_surface():
    with pytest.warns(dm.DexelWarning, match="no label 9"):
        dm.to_mesh(LABELS, labels=[1, 9])


@pytest.mark.parametrize("shape", [(9, 9, 9), (7, 8, 9)])
@pytest.mark.parametrize("wrap", [np.asarray, da.from_array])
def test_an_array_and_the_image_that_it_came_from_line_up_in_either_order(shape, wrap):
    array = blobs(shape, seed=2)
    image = SimpleITK.GetImageFromArray(array)
    assert_array_equal(np.asarray(dm.intersect(wrap(array), image)), array)
    assert_array_equal(SimpleITK.GetArrayFromImage(dm.intersect(image, array)), array)


@pytest.mark.parametrize("library", ["SimpleITK", "itk"])
def test_extents_of_a_slicer_segmentation_follow_its_growth(library):
    dot = np.pad(np.ones((1, 1, 1), np.uint8), ((1, 1), (2, 2), (9, 9)))
    image = SimpleITK.GetImageFromArray(dot) if library == "SimpleITK" else itk.image_from_array(dot)
    image["Segment0_Extent"] = "9 9 2 2 1 1"
    image["Segmentation_ReferenceImageExtentOffset"] = "10 20 30"
    result = dm.dilate(image, 3, pad=True)
    assert result["Segment0_Extent"] == "0 18 0 6 0 6"
    assert result["Segmentation_ReferenceImageExtentOffset"] == "10 19 28"
    assert image["Segment0_Extent"] == "9 9 2 2 1 1"
