"""NumPy arrays, against SciPy."""

import tracemalloc
from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

import dexelmorph as dm
from support import blobs, closed, distances, grown, shrunk

SPACING = (1.7, 0.6, 0.9)
LABELS = blobs((19, 37, 43), seed=1)
MASK = LABELS != 0


def point(shape=(15, 15, 15)):
    image = np.zeros(shape, np.uint8)
    image[tuple(length // 2 for length in shape)] = 1
    return image


def reach(image):
    """How far the voxels reach from the middle: back and forth along each axis."""
    indices = np.argwhere(image) - np.array(image.shape) // 2
    return np.column_stack([-indices.min(axis=0), indices.max(axis=0)]).tolist()


@pytest.mark.parametrize("method", ["auto", "power-diagram"])
@pytest.mark.parametrize("shape", [(19, 37, 43), (41, 70), (1, 30, 30), (30, 1, 30), (30, 30, 1)])
def test_five_operations_equal_scipy(shape, method):
    mask, spacing = blobs(shape, seed=2) != 0, SPACING[: len(shape)]
    options = {"spacing": spacing, "method": method}
    assert_array_equal(dm.dilate(mask, 2.4, **options), grown(mask, 2.4, spacing))
    assert_array_equal(dm.erode(mask, 1.8, **options), shrunk(mask, 1.8, spacing))
    assert_array_equal(dm.opening(mask, 1.8, **options), grown(shrunk(mask, 1.8, spacing), 1.8, spacing))
    assert_array_equal(dm.closing(mask, 2.4, **options), closed(mask, 2.4, spacing))
    assert_array_equal(dm.shell(mask, -1, 2, **options), grown(mask, 2, spacing) & ~shrunk(mask, 1, spacing))


@pytest.mark.parametrize("dtype", ["?", *"bBhHiIlLqQefd", ">i2", ">u4"])
def test_pixel_type_is_kept(dtype):
    result = dm.dilate(MASK.astype(dtype), 2, SPACING)
    assert result.dtype == np.dtype(dtype)
    assert_array_equal(result, grown(MASK, 2, SPACING))


@pytest.mark.parametrize(("dtype", "value"), [("i1", -128), ("u4", 70000), ("i8", -(2**63)), ("u8", 2**64 - 1)])
def test_extreme_labels_are_kept(dtype, value):
    image = point().astype(dtype) * np.array(value, dtype)
    assert dm.info(dm.dilate(image, 2, labels=value))["labels"][value]["voxels"] == 33


def layouts(array):
    for order in permutations(range(3)):
        yield np.ascontiguousarray(array.transpose(order)).transpose(np.argsort(order))
    yield np.pad(array, 3)[3:-3, 3:-3, 3:-3]
    yield np.repeat(array, 2, axis=2)[:, :, ::2]
    for axis in range(3):
        yield np.flip(np.flip(array, axis).copy(), axis)
    yield np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


def test_layout_in_memory_changes_nothing():
    labels, mask = LABELS.astype(np.uint16), blobs(LABELS.shape, seed=3)
    expected = dm.dilate(labels, (3.5, 1.3, 2), SPACING, mask=mask)
    assert (expected != labels).any()
    for layout in layouts(labels):
        assert_array_equal(dm.dilate(layout, (3.5, 1.3, 2), SPACING, mask=mask), expected)
        assert_array_equal(layout, LABELS)


def test_broadcast_array_is_read():
    mask = np.broadcast_to(MASK[5], MASK.shape)
    assert_array_equal(dm.dilate(mask, 2, SPACING), grown(mask, 2, SPACING))


@pytest.mark.parametrize("order", ["C", "F"])
def test_contiguous_input_is_not_copied_and_its_order_is_kept(order):
    image = np.asarray(point((100, 110, 120)), order=order)
    tracemalloc.start()
    dm.Dexels(image)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < image.nbytes / 10
    assert dm.dilate(image, 1).strides == image.strides


@pytest.mark.parametrize("shape", [(0, 4, 5), (4, 0), (4, 5, 0)])
def test_array_without_voxels_comes_back(shape):
    assert dm.dilate(np.zeros(shape, np.uint8), 2).shape == shape


def test_radii_and_spacing_follow_the_axes_of_the_array():
    assert reach(dm.dilate(point(), (1, 2, 3))) == [[1, 1], [2, 2], [3, 3]]
    assert reach(dm.dilate(point(), 3, spacing=(4, 1, 0.5))) == [[0, 0], [3, 3], [6, 6]]
    assert reach(dm.dilate(point((9, 9)), (0, 2))) == [[0, 0], [2, 2]]


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize(
    ("direction", "expected"), [("LPS", [[2, 1], [3, 4], [6, 5]]), ("SAR", [[6, 5], [4, 3], [1, 2]])]
)
def test_margins_follow_the_direction(direction, expected, order):
    image = dm.Image(np.asarray(point(), order=order), direction=direction)
    assert reach(dm.dilate(image, margins={"L": 1, "R": 2, "A": 3, "P": 4, "S": 5, "I": 6}).array) == expected


@pytest.mark.parametrize(("direction", "side"), [("SPL", "S"), ("IAR", "S"), ("SPL", "I")])
def test_a_margin_under_the_gap_between_slices_is_named(direction, side):
    image = dm.Image(point(), spacing=(3.27, 1, 1), direction=direction)
    with pytest.warns(dm.DexelWarning, match=f"no other voxel toward {side}, where they are 3.27 mm apart"):
        dm.dilate(image, margins={"L": 2, "S": 4, "I": 4, side: 3})


def test_oblique_margins_warn_at_the_line_of_the_call():
    c, s = np.cos(np.radians(10)), np.sin(np.radians(10))
    with pytest.warns(dm.DexelWarning, match="10") as caught:
        dm.dilate(dm.Image(point(), direction=[[c, -s, 0], [s, c, 0], [0, 0, 1]]), margins={"L": 2})
    assert [warning.filename for warning in caught] == [__file__]


def test_nearest_label_wins_and_the_smaller_on_a_tie():
    distance = distances([label == LABELS for label in (1, 2, 3)], (2, 0.5, 1))
    expected = (distance.argmin(axis=0) + 1) * (distance.min(axis=0) <= 3)
    assert_array_equal(dm.dilate(LABELS, 3, (2, 0.5, 1)), expected)


def test_label_options():
    two = grown(LABELS == 2, 2, SPACING)
    assert_array_equal(dm.dilate(LABELS, 2, SPACING, labels=2), np.where(two & ~MASK, 2, LABELS))
    assert_array_equal(dm.dilate(LABELS, 2, SPACING, labels=[2], overwrite=True), np.where(two, 2, LABELS))
    assert_array_equal(dm.erode(LABELS, 1, SPACING, binary=True), shrunk(MASK, 1, SPACING))


def test_label_that_is_absent_gives_a_warning():
    with pytest.warns(dm.DexelWarning, match="no label 9"):
        dm.dilate(LABELS, 1, labels=np.array([2, 9]))


def test_mask_confines_changes():
    half = np.indices(MASK.shape)[1] < 18
    assert_array_equal(dm.erode(MASK, 1, SPACING, mask=half), np.where(half, shrunk(MASK, 1, SPACING), MASK))


def test_border_can_be_background():
    ones = np.ones((9, 9, 9), bool)
    assert dm.erode(ones, 2).all()
    assert_array_equal(dm.erode(ones, 2, border="background"), np.pad(ones[2:-2, 2:-2, 2:-2], 2))


def test_threshold_makes_a_mask():
    grey = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=MASK.shape), 2) * 1000
    result = dm.dilate(grey, 1, SPACING, threshold=50)
    assert result.dtype == np.uint8
    assert_array_equal(result, grown(grey >= 50, 1, SPACING))
    assert_array_equal(dm.dilate(grey, 0, threshold=(-20, 20)), abs(grey) <= 20)
    assert_array_equal(dm.dilate(grey, 0, threshold=(None, -20)), grey <= -20)


def test_pad_keeps_all_growth_in_its_place():
    result = dm.dilate(dm.Image(np.ones((1, 1, 1), bool), (1, 2, 4), (10, 20, 30), "SAL"), 4, pad=True)
    assert_array_equal(result.array, grown(point((9, 5, 3)), 4, (1, 2, 4)))
    assert result.origin == (10 - 4, 20 + 4, 30 - 4)


def test_booleans_keep_the_labels_of_the_first():
    other = np.asfortranarray(blobs(LABELS.shape, seed=4) * 5)
    assert_array_equal(dm.union(LABELS, other), np.where(MASK, LABELS, other))
    assert_array_equal(dm.intersect(LABELS, other), LABELS * (other != 0))
    assert_array_equal(dm.subtract(LABELS, other), LABELS * (other == 0))
    assert_array_equal(dm.union(MASK, other).view(np.uint8), MASK | (other != 0))
    assert_array_equal(dm.union(LABELS, other, labels=5), np.where(MASK, LABELS, other * (other == 5)))
    assert_array_equal(dm.subtract(LABELS, other, labels=2), LABELS * ((LABELS != 2) | (other == 0)))
    assert_array_equal(dm.intersect(LABELS, other, threshold=2), (LABELS >= 2) & (other != 0))


def test_chain_in_dexels_equals_separate_calls():
    start = dm.Dexels(LABELS, SPACING)
    expected = dm.subtract(dm.opening(dm.dilate(LABELS, 3, SPACING), 1, SPACING), dm.erode(LABELS, 1, SPACING))
    assert_array_equal((start.dilate(3).opening(1) - dm.erode(start, 1)).to_image(), expected)
    assert_array_equal((start.closing(2) & dm.Dexels(np.asfortranarray(MASK), SPACING)).to_image(), LABELS)
    assert_array_equal((start.shell(-1, 0) | LABELS).to_image(), LABELS)
    assert start.volume == pytest.approx(MASK.sum() * np.prod(SPACING))


def test_info_counts_and_bounds_each_label():
    facts = dm.info(LABELS, SPACING)
    assert (facts["shape"], facts["spacing"]) == (LABELS.shape, SPACING)
    assert [label["voxels"] for label in facts["labels"].values()] == np.bincount(LABELS.ravel())[1:].tolist()
    assert [label["bounds"] for label in facts["labels"].values()] == ndimage.find_objects(LABELS)
