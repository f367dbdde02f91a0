"""Lazy results equal those made in memory."""

import os

import dask.array as da
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

import dexelmorph as dm
from support import blobs

SPACING = (1.5, 0.5, 1.0)
LABELS = blobs((23, 61, 47), seed=8, dtype=np.uint16)
MASK = blobs(LABELS.shape, seed=9) != 0

CALLS = {
    "dilate": lambda image: dm.dilate(image, 4),
    "erode": lambda image: dm.erode(image, 1.6),
    "erode from the border": lambda image: dm.erode(image, 1.6, border="background", binary=True),
    "opening": lambda image: dm.opening(image, 1.6, border="background"),
    "closing": lambda image: dm.closing(image, 3),
    "shell": lambda image: dm.shell(image, -1.5, 2.5),
    "margins": lambda image: dm.dilate(image, margins={"L": 6, "A": 2, "I": 5}),
    "margins inward": lambda image: dm.erode(image, margins={"R": 3, "P": 2}),
    "ellipsoid": lambda image: dm.closing(image, (0, 2, 5)),
    "across the image": lambda image: dm.dilate(image, (100, 1, 0), labels=2, overwrite=True),
    "mask": lambda image: dm.dilate(image, 3, mask=MASK),
    "threshold": lambda image: dm.dilate(image, 2, threshold=(2, 3)),
    "subtract": lambda image: dm.subtract(image, MASK),
}


def placed(array):
    return dm.Image(array, SPACING, direction="SAL")


@pytest.mark.parametrize("chunks", [(12, 32, 24), (1, 61, 47), (23, 3, 20)], ids=str)
@pytest.mark.parametrize("name", CALLS)
def test_lazy_equals_in_memory(name, chunks):
    source = da.from_array(LABELS, chunks)
    lazy, expected = CALLS[name](placed(source)).array, CALLS[name](placed(LABELS)).array
    assert (lazy.chunks, lazy.dtype) == (source.chunks, expected.dtype)
    assert (expected != LABELS).any()
    assert_array_equal(lazy.compute(), expected)


def test_lazy_mask_may_have_other_chunks():
    lazy = dm.dilate(da.from_array(LABELS, 16), 3, mask=da.from_array(MASK, 10))
    assert_array_equal(lazy, dm.dilate(LABELS, 3, mask=MASK))


def test_two_dimensions():
    assert_array_equal(dm.closing(da.from_array(LABELS[9], 7), 3, (1, 2)), dm.closing(LABELS[9], 3, (1, 2)))


def test_nothing_is_read_until_asked_and_arguments_are_checked_at_once():
    def fail(_):
        raise LookupError

    source = da.from_array(LABELS, 16).map_blocks(fail, meta=LABELS[:0, :0, :0])
    lazy = dm.dilate(source, 2)
    with pytest.raises(LookupError):
        lazy.compute()
    for options in {"radius": -1}, {"radius": 1, "pad": True}, {"radius": 1, "progress": print}:
        with pytest.raises(ValueError, match=list(options)[-1]):
            dm.dilate(source, **options)


def test_zarr_to_zarr_on_two_worker_processes(tmp_path):
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        assert len(set(client.run(os.getpid).values())) == 2
        for chunks in (12, 32, 24), (2, 16, 47):
            source, target = tmp_path / f"in{chunks[0]}.zarr", tmp_path / f"out{chunks[0]}.zarr"
            zarr.create_array(source, data=LABELS, chunks=chunks)
            dm.closing(da.from_zarr(source), 3.5, SPACING).to_zarr(target)
            assert np.array_equal(zarr.open_array(target)[...], dm.closing(LABELS, 3.5, SPACING))
