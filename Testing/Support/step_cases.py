"""The table of steps and options that every front end is held to. The expected voxels come from NumPy and SciPy."""

from dataclasses import dataclass, field
from itertools import permutations
from typing import Any

import nibabel
import numpy as np
from scipy import ndimage

from support import blobs, closed, grown, shrunk

SPACING = (1.0, 0.5, 2.0)
AFFINE = np.array([[1, 0, 0, -4], [0, 0.5, 0, 7], [0, 0, 2, 30], [0, 0, 0, 1]], float)


def nifti(array, affine=AFFINE):
    image = nibabel.Nifti1Image(array, affine, dtype=array.dtype)
    image.header.set_xyzt_units("mm")
    return image


def block(value, *spans, dtype=np.uint8):
    array = np.zeros((24, 30, 16), dtype)
    array[tuple(slice(*span) for span in spans)] = value
    return array


def turned(array, order=(0, 1, 2), flips=(), crop=((0, None),) * 3, pad=0):
    """The same anatomy, stored another way."""
    shift = np.eye(4)
    shift[:3, 3] = -pad
    image = nifti(np.pad(array, pad), AFFINE @ shift).slicer[tuple(slice(*span) for span in crop)]
    return image.as_reoriented([[order[axis], -1 if axis in flips else 1] for axis in range(3)])


def rescaled(array):
    """As nibabel stores floats in an integer file: whole only to within the scale's step."""
    image = nifti(array.astype(np.float64))
    image.set_data_dtype(np.int16)
    return image


ONE, TWO = block(1, (4, 10), (6, 14), (4, 9)), block(2, (14, 19), (12, 22), (5, 10))
BOTH = ONE + TWO
IGNORE = ONE.astype(np.int8) - block(1, (10, 14), (6, 10), (4, 9), dtype=np.int8)
LESION = block(1, (3, 20), (3, 25), (2, 13)) + block(1, (9, 12), (10, 16), (6, 8))
HOLLOW = (
    block(3, (3, 20), (3, 25), (2, 13))
    - block(3, (6, 9), (6, 9), (5, 7))
    - block(3, (12, 15), (9, 12), (0, 7)).clip(0, LESION * 3)
)
CT = (ndimage.gaussian_filter(np.random.default_rng(1).normal(size=ONE.shape), 2) * 6000).astype(np.int16)
SOFT = (CT >= -100) & (CT <= 200)
OTHER = np.pad(blobs((20, 26, 12), seed=3), 2) * np.uint8(5)
SEVENTHS = block(0.7, (4, 10), (6, 14), (4, 9), dtype=np.float32)
CROP = ((5, 20), (8, 25), (3, 11))
CROPPED = OTHER * block(1, *CROP)

SLAB = block(1, (0, 24), (0, 30), (4, 9))
THINNER_SLAB, THICKER_SLAB = block(1, (0, 24), (0, 30), (5, 8)), block(1, (0, 24), (0, 30), (3, 10))
# Grey values that fall through 10 at 0.9 of the way from the slab's outermost slices to the next.
SLAB_SCAN = SLAB.astype(np.int16) * 100
CORNER = block(1, (0, 8), (0, 12), (0, 6))
# A wall right across the image, one voxel from ONE; and radii that are larger in one half of ONE.
WALL = block(1, (11, 12))
RADII = block(1, (0, 7), dtype=np.float32) + np.float32(1.5)
BEFORE_WALL = block(1, (0, 11))
ON_BORDER = block(1, (0, 2), (20, 30), (0, 16))
PAST_CORNER = nibabel.affines.from_matvec(np.eye(3), (8, -10, -10))
SEED = block(7, (15, 16), (13, 14), (6, 7))
CUT, EMPTY, NEGATIVE, SHORT, ABSENT = "cut-off", "empty-result", "negative-values", "short-margin", "absent-label"


def grow(mask, radius=2):
    return grown(mask, radius, SPACING)


BY_RADII = grow(ONE * (RADII > 2), 2.5) | grow(ONE, 1.5)
EVERY_FRONT_END = ("program", "python", "dexels", "chain", "image")


@dataclass
class Case:
    command: str
    a: Any
    options: dict
    expected: np.ndarray

    # The codes of the notes, for an image as output.
    notes: list = field(default_factory=list)

    # The front ends that fail here, as they did when they were released, and the code that they give.
    refused: dict = field(default_factory=dict)


CASES = {
    "plain": Case("dilate", ONE, {"radius": 2}, grow(ONE)),
    "open": Case("open", ONE, {"radius": 1}, grow(shrunk(ONE, 1, SPACING), 1)),
    "close": Case("close", BOTH, {"radius": 4, "binary": True}, closed(BOTH, 4, SPACING)),
    "cut off": Case("dilate", ONE, {"radius": 5}, grow(ONE, 5), [CUT]),
    "just not cut off": Case("dilate", ONE, {"radius": 3}, grow(ONE, 3)),
    "the label that is cut off is not chosen": Case(
        "dilate", TWO + block(1, (0, 1)), {"radius": 2, "label": [2]}, grow(TWO) * 2 + block(1, (0, 1))
    ),
    "under every spacing": Case("dilate", ONE, {"radius": 0.4}, ONE, ["distance-too-small"]),
    "labels, under every spacing": Case("erode", BOTH, {"radius": 0.4}, BOTH, ["distance-too-small"]),
    "just one spacing": Case("dilate", ONE, {"radius": 0.5}, grow(ONE, 0.5), [SHORT, SHORT]),
    "empty": Case("erode", ONE, {"radius": 9}, ONE * 0, [EMPTY]),
    "one label absent": Case("erode", ONE, {"radius": 1, "label": [1, 9]}, shrunk(ONE, 1, SPACING), [SHORT, ABSENT]),
    "all labels absent": Case("dilate", ONE, {"radius": 1, "label": [9]}, ONE, [SHORT, ABSENT], {"program": ABSENT}),
    "absent from a difference": Case("subtract", ONE, {"b": OTHER, "label": [1, 9]}, ONE * (OTHER == 0), [ABSENT]),
    "absent from a union": Case("union", ONE, {"b": TWO, "label": [1, 2]}, BOTH, [ABSENT]),
    "absent from islands": Case("islands", ONE, {"largest": 1, "label": [1, 9]}, ONE, [ABSENT]),
    "merged beside label 1": Case(
        "erode", BOTH, {"radius": 0, "label": [2], "binary": True}, BOTH != 0, ["label-shared"]
    ),
    "cut and merged beside label 1": Case(
        "subtract", BOTH, {"b": OTHER, "label": [2], "binary": True}, ONE | (TWO != 0) & (OTHER == 0), ["label-shared"]
    ),
    "union of chosen": Case("union", ONE, {"b": OTHER, "label": [10]}, np.where(ONE, 1, OTHER * (OTHER == 10))),
    "union merged": Case("union", BOTH, {"b": OTHER, "binary": True}, (BOTH + OTHER) != 0),
    "threshold as float32": Case("dilate", SEVENTHS, {"radius": 2, "threshold": (0.7, 0.7)}, grow(ONE)),
    "threshold between integers": Case("erode", BOTH, {"radius": 0, "threshold": (1.2, 300.5)}, TWO != 0),
    "rescaled": Case("erode", rescaled(BOTH + block(7, (1, 2))), {"radius": 0}, BOTH + block(7, (1, 2))),
    "ignore mark stays": Case("dilate", IGNORE, {"radius": 2, "label": [1]}, np.where(IGNORE, IGNORE, grow(ONE))),
    "float ignore mark stays": Case(
        "dilate", IGNORE.astype(np.float32), {"radius": 2, "label": [1]}, np.where(IGNORE, IGNORE, grow(ONE))
    ),
    "ignore mark, none chosen": Case(
        "erode",
        IGNORE,
        {"radius": 1},
        shrunk(ONE, 1, SPACING) * 1 - shrunk(IGNORE < 0, 1, SPACING),
        [NEGATIVE, SHORT],
        {"program": "grey-values"},
    ),
    "CT": Case("erode", CT, {"radius": 0}, CT, [NEGATIVE], {"program": "grey-values"}),
    "unsigned grey": Case("erode", (CT + 5000).astype(np.uint16), {"radius": 0}, CT + 5000, ["grey-values"]),
    "NaN": Case("dilate", np.where(ONE, 1, np.nan).astype(np.float32), {"radius": 2}, grow(ONE), ["not-a-number"]),
    "CT as B": Case("intersect", ONE, {"b": CT}, ONE * (CT != 0), [NEGATIVE], {"program": "grey-values"}),
    "threshold of B": Case("intersect", ONE, {"b": CT, "threshold-b": (-100, 200)}, ONE * SOFT),
    "threshold of a mask": Case(
        "intersect",
        ONE,
        {"b": CT, "threshold": (-100, 200), "threshold-b": (-100, 200)},
        SOFT,
        ["threshold-takes-zero"],
    ),
    "no room for a ring": Case("shell", LESION, {"from": 0, "to": 1, "label": [2]}, LESION == 1, [SHORT, "no-room"]),
    "no room for a margin": Case("dilate", LESION, {"radius": 2, "label": [2]}, LESION, ["no-room"]),
    "a margin over the rest": Case(
        "dilate", LESION, {"radius": 2, "label": [2], "overwrite": True}, np.where(grow(LESION == 2), 2, LESION)
    ),
    "cropped mask": Case(
        "dilate", ONE, {"radius": 2, "mask": turned(OTHER, (2, 0, 1), (0,), CROP)}, np.where(CROPPED, grow(ONE), ONE)
    ),
    "padded mask": Case(
        "erode",
        ONE,
        {"radius": 1, "mask": turned(OTHER, pad=3)},
        np.where(OTHER, shrunk(ONE, 1, SPACING), ONE),
        [SHORT],
    ),
    "cropped B": Case("union", ONE, {"b": turned(OTHER, crop=CROP)}, np.where(ONE, 1, CROPPED)),
    "B reaches past A": Case("union", nifti(ONE).slicer[:12], {"b": OTHER}, np.where(ONE, 1, OTHER)[:12], [CUT]),
    "B beside A": Case(
        "subtract", nifti(ONE).slicer[:12], {"b": nifti(OTHER).slicer[13:]}, ONE[:12], ["outside-image"]
    ),
    "B between voxels": Case(
        "union",
        ONE,
        {"b": nifti(OTHER, AFFINE + np.eye(4, k=3) / 2)},
        ONE,
        [],
        dict.fromkeys(("program", "python", "dexels", "chain"), "grid-mismatch"),
    ),
    "islands": Case("islands", BOTH, {"largest": 1, "binary": True}, TWO != 0),
    "islands by volume": Case("islands", BOTH, {"min-volume": 250}, TWO),
    "fill": Case("fill", HOLLOW, {}, ndimage.binary_fill_holes(HOLLOW) * 3),
    "fill small": Case("fill", HOLLOW, {"max-volume": 17}, HOLLOW),
    "fill slices": Case("fill", HOLLOW, {"per-slice": 2, "connectivity": 26}, (LESION != 0) * 3),
    "no island is left": Case("islands", BOTH, {"min-volume": 1e6}, ONE * 0, [EMPTY]),
    "B's labels do not limit a difference": Case("subtract", TWO, {"b": OTHER, "label": [2]}, TWO * (OTHER == 0)),
    "a mask cuts a scan": Case("subtract", CT, {"b": TWO, "threshold": (-100, 200)}, SOFT & (TWO == 0)),
    "convert": Case("convert", BOTH, {"label": [2]}, TWO),
    "margins": Case("dilate", ONE, {"margins": {"S": 4}}, block(1, (4, 10), (6, 14), (4, 11))),
    "shell with margins": Case(
        "shell", SLAB, {"from": {"S": -2, "I": -2}, "to": {"S": 2}}, block(1, (0, 24), (0, 30), (4, 10)) - THINNER_SLAB
    ),
    "border": Case(
        "erode", CORNER, {"radius": 2, "border": "background"}, shrunk(np.pad(CORNER, 1), 2, SPACING)[1:-1, 1:-1, 1:-1]
    ),
    "pad": Case("dilate", CORNER, {"radius": 2, "pad": True}, grow(np.pad(CORNER, 5))),
    "published method": Case("dilate", ONE, {"radius": 2, "method": "power-diagram"}, grow(ONE)),
    "from the surface": Case("erode", SLAB, {"radius": 1.6, "measure": "surface"}, THINNER_SLAB),
    "from a refined surface": Case(
        "erode", SLAB, {"radius": 1.6, "measure": "surface", "refine": SLAB_SCAN, "level": 10}, SLAB, [SHORT]
    ),
    "barrier": Case("dilate", ONE, {"radius": 3, "barrier": WALL}, grow(ONE, 3) * BEFORE_WALL),
    "a mask jumps a wall": Case("dilate", ONE, {"radius": 3, "mask": 1 - WALL}, grow(ONE, 3) * (1 - WALL)),
    "turned barrier, with a mask": Case(
        "dilate",
        ONE,
        {"radius": 3, "barrier": turned(WALL, (1, 2, 0), (0, 1), pad=2), "mask": OTHER},
        np.where(OTHER, grow(ONE, 3) * BEFORE_WALL, ONE),
    ),
    "barrier, padded": Case(
        "dilate",
        CORNER,
        {"radius": 2, "pad": True, "barrier": nifti(np.ones((1, 50, 36), np.uint8), AFFINE @ PAST_CORNER)},
        grow(np.pad(CORNER, 5))[:13],
    ),
    "empty barrier": Case("dilate", ONE, {"radius": 2, "barrier": WALL * 0}, grow(ONE), ["empty-barrier"]),
    "inside the barrier": Case("dilate", ONE, {"radius": 2, "barrier": BOTH}, ONE, ["inside-barrier"]),
    "barrier, outward": Case(
        "dilate",
        ONE,
        {"radius": 2, "barrier": WALL, "round": "outward"},
        ONE,
        [],
        dict.fromkeys(EVERY_FRONT_END, "option-not-applicable"),
    ),
    "radius map": Case("dilate", ONE, {"radius-map": RADII}, BY_RADII),
    "turned and cropped radius map": Case(
        "dilate",
        BOTH,
        {"radius-map": turned(RADII, (2, 0, 1), (0, 2), ((2, 12), (5, 20), (1, 9))), "label": [1]},
        BY_RADII + TWO,
    ),
    "radius map, cut off": Case("dilate", ONE, {"radius-map": RADII * 0 + 3.5}, grow(ONE, 3.5), [CUT]),
    "radius map that misses a label": Case(
        "dilate",
        ONE,
        {"radius-map": turned(RADII, crop=CROP)},
        ONE,
        [],
        dict.fromkeys(EVERY_FRONT_END, "grid-mismatch"),
    ),
    "seeded islands": Case("islands", BOTH, {"seeds": turned(SEED, (1, 0, 2), (1,), CROP)}, TWO),
    "islands off the border": Case("islands", ONE + ON_BORDER, {"drop-border": True}, ONE),
    "the largest island off the border": Case("islands", ONE + ON_BORDER, {"drop-border": True, "largest": 1}, ONE),
    "outward": Case("dilate", SLAB, {"radius": 0.5, "round": "outward"}, THICKER_SLAB, [CUT]),
}
for order, flips in zip(permutations(range(3)), [(0,), (1,), (2,), (), (0, 1, 2), (0, 2)], strict=True):
    CASES[f"B turned {order} {flips}"] = Case(
        "union", ONE, {"b": turned(OTHER, order, flips, pad=1)}, np.where(ONE, 1, OTHER)
    )
