"""Shapes and oracles for the Python and the Slicer tests. None uses dexelmorph."""

from pathlib import Path

import numpy as np
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build/release"


def grown(mask, radius, spacing):
    """SciPy's distance transform, and the threshold of docs/rules.md."""
    if not mask.any():
        return np.zeros(mask.shape, bool)
    return ndimage.distance_transform_edt(mask == 0, sampling=spacing) <= radius * (1 + 1e-6)


def shrunk(mask, radius, spacing):
    return ~grown(mask == 0, radius, spacing)


def closed(mask, radius, spacing):
    pad = int(radius / min(spacing)) + 2
    return shrunk(grown(np.pad(mask, pad), radius, spacing), radius, spacing)[(slice(pad, -pad),) * mask.ndim]


def distances(masks, spacing):
    return np.array([ndimage.distance_transform_edt(mask == 0, sampling=spacing) for mask in masks])


def blobs(shape, seed, labels=3, dtype=np.uint8):
    """Smooth regions of several labels, which touch each other and the border."""
    random = np.random.default_rng(seed)
    fields = [ndimage.gaussian_filter(random.normal(size=shape), 2.5) for _ in range(labels)]
    strongest = np.max(fields, axis=0)
    return ((np.argmax(fields, axis=0) + 1) * (strongest > np.quantile(strongest, 0.7))).astype(dtype)


def cuboid(lower, upper):
    """Vertices and outward faces."""
    vertices = np.array([[(lower, upper)[corner >> axis & 1][axis] for axis in range(3)] for corner in range(8)], float)
    quads = np.array([[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]])
    return vertices, np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])


def cuboid_distance(points, lower, upper):
    """Negative inside."""
    beyond = np.maximum(np.subtract(lower, points), np.subtract(points, upper))
    return np.linalg.norm(np.maximum(beyond, 0), axis=1) + np.minimum(beyond.max(axis=1), 0)


def volume_of(vertices, faces):
    return np.linalg.det(np.asarray(vertices, float)[faces]).sum() / 6


def is_watertight(faces):
    """Each edge is met once in each direction."""
    edges = np.concatenate([faces[:, [0, 1]], faces[:, [1, 2]], faces[:, [2, 0]]]).astype(np.int64)
    forward, backward = np.sort(edges[:, 0] << 32 | edges[:, 1]), np.sort(edges[:, 1] << 32 | edges[:, 0])
    return np.array_equal(forward, backward) and bool(np.diff(forward).all())
