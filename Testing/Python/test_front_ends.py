"""One table of cases, through the program, Python and the filters: the same voxels and the same notes from each."""

import re
import subprocess
import warnings
from dataclasses import dataclass, field
from itertools import permutations, product
from typing import Any

import nibabel
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

import dexelmorph as dm
from support import BUILD, blobs, closed, grown, shrunk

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

CUT, EMPTY, NEGATIVE = "growth was cut off", "result is empty", "holds negative values"


def grow(mask, radius=2):
    return grown(mask, radius, SPACING)


@dataclass
class Case:
    command: str
    a: Any
    options: dict
    expected: np.ndarray
    notes: list = field(default_factory=list)

    # The front ends that fail here, as they did when they were released, and what they say.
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
    "under every spacing": Case("dilate", ONE, {"radius": 0.4}, ONE, ["reaches no other voxel"]),
    "labels, under every spacing": Case("erode", BOTH, {"radius": 0.4}, BOTH, ["reaches no other voxel"]),
    "just one spacing": Case("dilate", ONE, {"radius": 0.5}, grow(ONE, 0.5)),
    "empty": Case("erode", ONE, {"radius": 9}, ONE * 0, [EMPTY]),
    "one label absent": Case("erode", ONE, {"radius": 1, "label": [1, 9]}, shrunk(ONE, 1, SPACING), ["no label 9"]),
    "all labels absent": Case(
        "dilate", ONE, {"radius": 1, "label": [9]}, ONE, ["no label 9"], {"program": "no label 9"}
    ),
    "absent from a difference": Case(
        "subtract", ONE, {"b": OTHER, "label": [1, 9]}, ONE * (OTHER == 0), ["no label 9"]
    ),
    "absent from a union": Case("union", ONE, {"b": TWO, "label": [1, 2]}, BOTH, ["no label 1"]),
    "absent from islands": Case("islands", ONE, {"largest": 1, "label": [1, 9]}, ONE, ["no label 9"]),
    "merged beside label 1": Case("erode", BOTH, {"radius": 0, "label": [2], "binary": True}, BOTH != 0, ["now share"]),
    "cut and merged beside label 1": Case(
        "subtract", BOTH, {"b": OTHER, "label": [2], "binary": True}, ONE | (TWO != 0) & (OTHER == 0), ["now share"]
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
        [NEGATIVE],
        {"program": "--threshold"},
    ),
    "CT": Case("erode", CT, {"radius": 0}, CT, [NEGATIVE], {"program": "--threshold"}),
    "unsigned grey": Case("erode", (CT + 5000).astype(np.uint16), {"radius": 0}, CT + 5000, ["looks like grey"]),
    "NaN": Case("dilate", np.where(ONE, 1, np.nan).astype(np.float32), {"radius": 2}, grow(ONE), ["NaN"]),
    "CT as B": Case("intersect", ONE, {"b": CT}, ONE * (CT != 0), ["--threshold-b"], {"program": "--threshold-b"}),
    "threshold of B": Case("intersect", ONE, {"b": CT, "threshold-b": (-100, 200)}, ONE * SOFT),
    "threshold of a mask": Case(
        "intersect", ONE, {"b": CT, "threshold": (-100, 200), "threshold-b": (-100, 200)}, SOFT, ["takes in 0"]
    ),
    "no room for a ring": Case("shell", LESION, {"from": 0, "to": 1, "label": [2]}, LESION == 1, ["--overwrite"]),
    "no room for a margin": Case("dilate", LESION, {"radius": 2, "label": [2]}, LESION, ["--overwrite"]),
    "a margin over the rest": Case(
        "dilate", LESION, {"radius": 2, "label": [2], "overwrite": True}, np.where(grow(LESION == 2), 2, LESION)
    ),
    "cropped mask": Case(
        "dilate", ONE, {"radius": 2, "mask": turned(OTHER, (2, 0, 1), (0,), CROP)}, np.where(CROPPED, grow(ONE), ONE)
    ),
    "padded mask": Case(
        "erode", ONE, {"radius": 1, "mask": turned(OTHER, pad=3)}, np.where(OTHER, shrunk(ONE, 1, SPACING), ONE)
    ),
    "cropped B": Case("union", ONE, {"b": turned(OTHER, crop=CROP)}, np.where(ONE, 1, CROPPED)),
    "B reaches past A": Case(
        "union", nifti(ONE).slicer[:12], {"b": OTHER}, np.where(ONE, 1, OTHER)[:12], ["reaches past"]
    ),
    "B beside A": Case(
        "subtract", nifti(ONE).slicer[:12], {"b": nifti(OTHER).slicer[13:]}, ONE[:12], ["wholly outside"]
    ),
    "B between voxels": Case(
        "union",
        ONE,
        {"b": nifti(OTHER, AFFINE + np.eye(4, k=3) / 2)},
        ONE,
        [],
        dict.fromkeys(("program", "python", "dexels", "chain"), "origin"),
    ),
    "islands": Case("islands", BOTH, {"largest": 1, "binary": True}, TWO != 0),
    "islands by volume": Case("islands", BOTH, {"min-volume": 250}, TWO),
    "fill": Case("fill", HOLLOW, {}, ndimage.binary_fill_holes(HOLLOW) * 3),
    "fill small": Case("fill", HOLLOW, {"max-volume": 17}, HOLLOW),
    "fill slices": Case("fill", HOLLOW, {"per-slice": 2, "connectivity": 26}, (LESION != 0) * 3),
}
for order, flips in zip(permutations(range(3)), [(0,), (1,), (2,), (), (0, 1, 2), (0, 2)], strict=True):
    CASES[f"B turned {order} {flips}"] = Case(
        "union", ONE, {"b": turned(OTHER, order, flips, pad=1)}, np.where(ONE, 1, OTHER)
    )

# How the others spell the program's options.
SPELLINGS = {
    "--threshold-b": "threshold_b=|SetThreshold on its own ImageToDexelFilter",
    "--threshold": "threshold=|ImageToDexelFilter::SetThreshold",
    "--label": "labels=|SetLabels",
    "--overwrite": r"overwrite=True|OverwriteOn\(\)",
    "--pad": r"pad=True|PadOn\(\)",
}


class RefusedError(Exception):
    pass


def as_text(value):
    return (
        (":" if isinstance(value, tuple) else ",").join(map(str, value))
        if isinstance(value, (tuple, list))
        else str(value)
    )


def launch(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stderr
    if done.returncode:
        raise RefusedError(done.stderr)
    return done.stderr


def by_program(command, a, options, folder):
    flags = [
        f"--{name}" + ("" if value is True else f"={as_text(value)}") for name, value in options.items() if name != "b"
    ]
    said = launch(BUILD / "bin/dexel", command, a, *filter(None, [options.get("b")]), folder / "out.nii", *flags)
    return np.asarray(nibabel.load(folder / "out.nii").dataobj), re.findall("note: (.*)", said)


def by_filters(way, command, a, options, folder):
    pairs = [word for name, value in options.items() for word in (name, as_text(value))]
    said = launch(BUILD / "bin/DexelRunFilters", way, command, a, folder / "out.raw", *pairs)
    voxels = np.fromfile(folder / "out.raw", np.float32).reshape(nibabel.load(a).shape, order="F")
    return voxels, re.findall(r"WARNING: \w+: (.*)", said)


def by_python(chained, command, a, options):
    names = {"label": "labels", "from": "inner", "to": "outer"}
    options = {names.get(name, name.replace("-", "_")): value for name, value in options.items()}
    options |= {name: nibabel.load(options[name]) for name in ("b", "mask") if name in options}
    function = getattr(dm, {"open": "opening", "close": "closing", "fill": "fill_holes"}.get(command, command))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            source = nibabel.load(a)
            result = function(
                dm.Dexels(source, threshold=options.pop("threshold", None)) if chained else source, **options
            )
        except ValueError as error:
            raise RefusedError(str(error)) from None
    return np.asarray((result.to_image() if chained else result).dataobj), [str(one.message) for one in caught]


def front_ends(name, command, a, options, folder):
    yield "program", lambda: by_program(command, a, options, folder)
    yield "python", lambda: by_python(False, command, a, options)
    # Dexels are made before any label is chosen, and Python has always refused negative floats there.
    if name != "float ignore mark stays":
        yield "dexels", lambda: by_python(True, command, a, options)
    # ITK's NIfTI reader makes zeros of NaN itself.
    if name != "NaN":
        yield "chain", lambda: by_filters("chain", command, a, options, folder)
        if not {"b", "threshold"} & set(options):
            yield "image", lambda: by_filters("image", command, a, options, folder)


@pytest.mark.parametrize("name", CASES)
def test_front_ends_agree(name, tmp_path):
    def save(key, image):
        nibabel.save(nifti(image) if isinstance(image, np.ndarray) else image, tmp_path / f"{key}.nii")
        return tmp_path / f"{key}.nii"

    case, said = CASES[name], {}
    options = {key: save(key, value) if key in ("b", "mask") else value for key, value in case.options.items()}
    for front_end, run in front_ends(name, case.command, save("a", case.a), options, tmp_path):
        if front_end in case.refused:
            with pytest.raises(RefusedError, match=case.refused[front_end]):
                run()
            continue
        voxels, notes = run()
        assert_array_equal(voxels, case.expected, err_msg=front_end)
        assert front_end == "program" or "--" not in str(notes)
        for (option, spelt), index in product(SPELLINGS.items(), range(len(notes))):
            notes[index] = re.sub(spelt, option, notes[index])
        assert len(notes) == len(case.notes), (front_end, notes)
        assert all(words in note for words, note in zip(case.notes, notes, strict=True)), (front_end, notes)
        said[front_end] = tuple(notes)
    assert len(set(said.values())) <= 1, said
