"""Islands and holes, against SciPy and closed forms."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

import dexelmorph as dm
from support import cuboid, volume_of

RANKS = {6: 1, 18: 2, 26: 3}


def components(mask, connectivity):
    pieces, _ = ndimage.label(mask, ndimage.generate_binary_structure(mask.ndim, RANKS[connectivity]))
    return pieces, np.bincount(pieces.ravel())


def islands(image, connectivity, largest=None, fewest=0):
    result = np.zeros_like(image)
    for label in np.unique(image[image != 0]):
        pieces, sizes = components(image == label, connectivity)
        ranked = np.argsort(-sizes[1:], kind="stable")[:largest] + 1
        result[np.isin(pieces, ranked[sizes[ranked] >= fewest])] = label
    return result


def filled(image, connectivity, most=np.inf):
    result, smallest = image.copy(), np.full(image.shape, np.inf)
    structure = ndimage.generate_binary_structure(image.ndim, RANKS[connectivity])
    for label in np.unique(image[image != 0]):
        holes, sizes = components(ndimage.binary_fill_holes(image == label, structure) & (image != label), connectivity)
        wins = (holes != 0) & (image == 0) & (sizes[holes] <= most) & (sizes[holes] < smallest)
        result[wins], smallest[wins] = label, sizes[holes][wins]
    return result


def random_image(seed, dense):
    """Noise, in blocks of several labels, in any memory order."""
    random = np.random.default_rng(seed)
    shape = random.permutation([random.integers(1, 140), *random.integers(1, 22, 1 + seed % 2)])
    labels = random.integers(1, random.integers(2, 5), shape // 6 + 1)[tuple(np.indices(shape) // 6)]
    image = (labels * (random.random(shape) < random.uniform(*((0.6, 0.97) if dense else (0.1, 0.6))))).astype(np.uint8)
    order = random.permutation(image.ndim)
    return np.ascontiguousarray(image.transpose(order)).transpose(np.argsort(order))


@pytest.mark.parametrize("connectivity", RANKS)
def test_islands_equal_scipy(connectivity):
    for seed in range(80):
        image, options = random_image(seed, dense=False), {"connectivity": connectivity, "threads": 1 + seed % 3}
        assert_array_equal(dm.islands(image, 1 + seed % 7, **options), islands(image, connectivity, 1 + seed % 7))
        volume = 3 * 0.1**image.ndim
        assert_array_equal(dm.islands(image, 9, volume, np.float32(0.1), **options), islands(image, connectivity, 9, 3))


@pytest.mark.parametrize("connectivity", RANKS)
def test_holes_equal_scipy(connectivity):
    changed = 0
    for seed in range(80):
        image, options = random_image(seed, dense=True), {"connectivity": connectivity, "threads": 1 + seed % 3}
        assert_array_equal(result := dm.fill_holes(image, **options), filled(image, connectivity))
        assert_array_equal(
            dm.fill_holes(image, 2, max_volume=2 * 2**image.ndim, **options), filled(image, connectivity, 2)
        )
        changed += (result != image).any()
        for axis in range(3 if image.ndim == 3 else 0):
            slices = [filled(one, connectivity) for one in np.moveaxis(image, axis, 0)]
            assert_array_equal(dm.fill_holes(image, per_slice=axis, **options), np.stack(slices, axis))
    assert changed > 40


def test_the_innermost_label_fills_and_other_labels_stay():
    rings = np.pad(np.pad(np.pad(np.pad([[0]], 1, constant_values=2), 1), 1, constant_values=1), 1).astype(np.uint8)
    assert dm.fill_holes(rings)[4].tolist() == [0, 1, 1, 2, 2, 2, 1, 1, 0]
    assert dm.fill_holes(rings, labels=1)[4].tolist() == [0, 1, 1, 2, 1, 2, 1, 1, 0]
    assert_array_equal(dm.islands(rings, min_volume=100, labels=1), rings * (rings == 2))


def test_chains_and_lazy_arrays_give_the_same():
    image = random_image(7, dense=True)
    expected = filled(islands(image, 6, 2), 6)
    assert_array_equal(dm.Dexels(image).islands(2).fill_holes().to_image(), expected)
    lazy = da.from_array(image, 5)
    assert_array_equal(dm.fill_holes(dm.islands(lazy, 2)), expected)
    assert_array_equal(dm.fill_holes(lazy, per_slice=1), dm.fill_holes(image, per_slice=1))


def boxes(*spans):
    """Cubes from (lower, upper, inward)."""
    parts = [cuboid((lower,) * 3, (upper,) * 3) for lower, upper, _ in spans]
    faces = [
        part[1][:, :: -1 if span[2] else 1] + 8 * i for i, (part, span) in enumerate(zip(parts, spans, strict=True))
    ]
    return np.concatenate([part[0] for part in parts]), np.concatenate(faces)


@pytest.mark.parametrize("sign", [1, -1], ids=["outward", "inside out"])
def test_meshes_keep_pieces_and_lose_cavities(sign):
    # A thin box with a cube afloat in it, and a solid cube with a small cavity.
    vertices, faces = boxes((0, 10, False), (0.5, 9.5, True), (4, 6, False), (20, 28, False), (21, 22, True))
    mesh = vertices, faces[:, ::sign]
    assert sign * volume_of(*dm.islands(mesh, 1)) == pytest.approx(511)
    assert sign * volume_of(*dm.islands(mesh, min_volume=9)) == pytest.approx(511 + 271)
    assert sign * volume_of(*dm.fill_holes(mesh)) == pytest.approx(1512)
    assert sign * volume_of(*dm.fill_holes(mesh, max_volume=1)) == pytest.approx(512 + 271 + 8)


def test_a_solid_chain_drops_and_fills():
    mesh = boxes((0, 10, False), (2, 8, True), (12, 14, False))
    assert dm.Dexels(mesh, 0.25).islands(1).fill_holes().volume == pytest.approx(1000, rel=0.01)


@pytest.mark.parametrize(
    ("error", "cause", "call"),
    [
        (TypeError, "largest or min_volume", dm.islands),
        (ValueError, "largest", lambda image: dm.islands(image, 0)),
        (ValueError, "min_volume", lambda image: dm.islands(image, min_volume=-1)),
        (ValueError, "connectivity", lambda image: dm.fill_holes(image, connectivity=8)),
        (ValueError, "per_slice", lambda image: dm.fill_holes(image, per_slice=3)),
        (ValueError, "per_slice", lambda image: dm.fill_holes(image[0], per_slice=0)),
        (ValueError, "max_volume", lambda image: dm.fill_holes(image, max_volume=np.nan)),
        (ValueError, "for images", lambda _: dm.fill_holes(boxes((0, 1, False)), per_slice=0)),
        (ValueError, "empty", lambda _: dm.islands(boxes((0, 1, False)), min_volume=2)),
    ],
)
def test_bad_argument_is_named(error, cause, call):
    with pytest.raises(error, match=cause):
        call(np.ones((3, 3, 3), bool))
