"""One table of cases, through the program, Python and the filters, to an image, a segmentation and a mesh.

Each must give the same region and the same message codes. The table is in Testing/Support/step_cases.py.
"""

import json
import re
import subprocess
import warnings
from typing import Any, NamedTuple

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from numpy.testing import assert_array_equal
from scipy import ndimage

import dexelmorph as dm
import program
from step_cases import CASES, EMPTY, HOLLOW, nifti
from support import BUILD

OFFSETS = ("dilate", "erode", "open", "close", "shell")
FUNCTIONS = {"open": "opening", "close": "closing", "fill": "fill_holes"}
IMAGE_OPTIONS = ("b", "mask", "refine", "barrier", "radius-map", "seeds")

# The notes about a grid of voxels, and about labels that a mesh leaves out.
NOT_FOR_MESHES = {"cut-off", "short-margin", "distance-too-small", "no-room", "label-shared"}

# Only the program decides whether one threshold is meant for both inputs, and writes STL, which has no labels.
PROGRAM_ALONE = {"threshold-on-first", "labels-not-kept"}


class Outcome(NamedTuple):
    voxels: Any = None
    codes: tuple = ()
    error: str | None = None


def as_text(value):
    if isinstance(value, dict):
        return ",".join(f"{side}={length}" for side, length in value.items())
    if isinstance(value, (tuple, list)):
        return (":" if isinstance(value, tuple) else ",").join(map(str, value))
    return str(value)


def read_stl(path):
    facets = np.fromfile(path, [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")], offset=84)
    return dm.Mesh(facets["corners"].reshape(-1, 3), np.arange(3 * len(facets)).reshape(-1, 3))


def voxels_in(mesh, a):
    with warnings.catch_warnings(action="ignore"):
        return np.asarray(dm.to_image(mesh, like=nibabel.load(a)).dataobj) != 0


def by_program(command, a, options, output):
    flags = [
        f"--{key}" + ("" if value is True else f"={as_text(value)}") for key, value in options.items() if key != "b"
    ]
    said = json.loads(program.start(command, a, *filter(None, [options.get("b")]), output, "--json", *flags).stdout)
    if "error" in said:
        return Outcome(error=said["error"]["code"])
    if output.suffix == ".stl":
        voxels = voxels_in(read_stl(output), a)
    elif output.suffix == ".nii":
        voxels = np.asarray(nibabel.load(output).dataobj)
    else:
        voxels = sitk.GetArrayFromImage(sitk.ReadImage(output)).T
    return Outcome(voxels, tuple(note["code"] for note in said["notes"] if note["code"] not in PROGRAM_ALONE))


def by_filters(way, command, a, options, folder):
    pairs = [word for name, value in options.items() for word in (name, as_text(value))]
    words = [BUILD / "bin/DexelRunFilters", way, command, a, folder / "out.raw", *pairs]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stderr
    assert "--" not in done.stderr
    codes = tuple(re.findall(r"\[([a-z-]+)\]$", done.stderr, re.MULTILINE))
    if done.returncode:
        return Outcome(error=codes[-1])
    size = [int(length) for length in done.stdout.split()]
    return Outcome(np.fromfile(folder / "out.raw", np.float32).reshape(size, order="F"), codes)


def by_python(call, command, a, options):
    """`call` takes the function's name, the source and the keywords, and returns an image or a mesh."""
    names = {"label": "labels", "from": "inner", "to": "outer"}
    keywords = {names.get(name, name.replace("-", "_")): value for name, value in options.items()}
    keywords |= {name.replace("-", "_"): nibabel.load(options[name]) for name in IMAGE_OPTIONS if name in options}
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = call(FUNCTIONS.get(command, command), nibabel.load(a), keywords)
        except dm.DexelError as error:
            return Outcome(error=error.code)
    assert "--" not in str([str(one.message) for one in caught])
    voxels = voxels_in(result, a) if isinstance(result, dm.Mesh) else np.asarray(result.dataobj)
    return Outcome(voxels, tuple(one.message.code for one in caught))


def call_directly(function, source, keywords):
    return getattr(dm, function)(source, **keywords)


def call_on_dexels(function, source, keywords):
    reading = {name: keywords.pop(name, None) for name in ("threshold", "refine", "level")}
    return getattr(dm, function)(dm.Dexels(source, **reading), **keywords).to_image()


def call_for_mesh(function, source, keywords):
    if function == "convert":
        return dm.to_mesh(source, **keywords)
    return dm.apply_to_surface(source, function, **keywords)


def save_inputs(case, folder):
    def save(key, image):
        nibabel.save(nifti(image) if isinstance(image, np.ndarray) else image, folder / f"{key}.nii")
        return folder / f"{key}.nii"

    return save("a", case.a), {
        key: save(key, one) if key in IMAGE_OPTIONS else one for key, one in case.options.items()
    }


def trimmed(voxels):
    """Front ends pad by different amounts, so padded results are compared within their bounds."""
    return voxels[ndimage.find_objects((voxels != 0).astype(int))[0]]


def ways_to_voxels(name, command, a, options, folder):
    """Yields each front end that offers the case, the name by which it may refuse, and its outcome."""
    yield "program", by_program(command, a, options, folder / "out.nii")
    # A segment cannot have a negative value, and a segmentation has a limit on their number.
    if CASES[name].expected.min() >= 0:
        yield "program", by_program(command, a, options, folder / "out.seg.nrrd")
    if command == "convert":
        return
    yield "python", by_python(call_directly, command, a, options)
    # Dexels are made before any label is chosen, and Python has always refused negative floats there.
    if name != "float ignore mark stays":
        yield "dexels", by_python(call_on_dexels, command, a, options)
    # ITK's NIfTI reader makes zeros of NaN itself, and the filters' shells take no margins.
    if name not in ("NaN", "shell with margins"):
        yield "chain", by_filters("chain", command, a, options, folder)
        if not {"b", "threshold", "refine"} & set(options):
            yield "image", by_filters("image", command, a, options, folder)


@pytest.mark.parametrize("name", CASES)
def test_images_and_segmentations_agree(name, tmp_path):
    case = CASES[name]
    for front_end, outcome in ways_to_voxels(name, case.command, *save_inputs(case, tmp_path), tmp_path):
        assert outcome.error == case.refused.get(front_end), front_end
        if outcome.error is None:
            compared = trimmed if "pad" in case.options else np.asarray
            assert_array_equal(compared(outcome.voxels), compared(case.expected), err_msg=front_end)
            assert list(outcome.codes) == case.notes, front_end


def region_of_mesh(case):
    """A mesh leaves out the labels that do not act. Those of A all act in a union, unless they are merged."""
    labels = case.options.get("label")
    if labels is None or case.command == "union":
        return case.expected != 0
    rest = (case.a != 0) & ~np.isin(case.a, labels)
    if case.command in OFFSETS and ("no-room" in case.notes or case.a.min() < 0):
        # The other labels are not there to stand in the way, so the voxels show too little.
        return None
    return (case.expected != 0) & ~rest


def gives_a_mesh(name):
    """A mesh takes no padding, rounding, room or uneven growth; grey values are no labels; and any lattices will do."""
    case = CASES[name]
    is_grey = "grey-values" in case.notes or "grey-values" in case.refused.values()
    return not (
        {"pad", "round", "overwrite", "barrier", "radius-map"} & set(case.options)
        or is_grey
        or name == "B between voxels"
    )


@pytest.mark.parametrize("name", list(filter(gives_a_mesh, CASES)))
def test_meshes_hold_the_same_region(name, tmp_path):
    case = CASES[name]
    a, options = save_inputs(case, tmp_path)
    if case.command in OFFSETS:
        options["spacing"] = 0.25
    outcome = by_program(case.command, a, options, tmp_path / "out.stl")
    # The voxels would get a note here, but there is no mesh of nothing.
    assert outcome.error == (EMPTY if EMPTY in case.notes else case.refused.get("program"))
    if outcome.error is not None:
        return
    assert list(outcome.codes) == [code for code in case.notes if code not in NOT_FOR_MESHES]

    expected = region_of_mesh(case)
    if case.command not in OFFSETS:
        assert_array_equal(outcome.voxels, expected)
    elif expected is not None:
        # An offset of the surface is measured from between the voxels, so it may differ by one.
        cube = np.ones((3, 3, 3), bool)
        assert outcome.voxels[ndimage.binary_erosion(expected, cube)].all()
        assert not outcome.voxels[~ndimage.binary_dilation(expected, cube, iterations=2)].any()

    if case.command in (*OFFSETS, "convert"):
        in_python = by_python(call_for_mesh, case.command, a, options)
        assert_array_equal(in_python.voxels, outcome.voxels)
        assert in_python.codes == outcome.codes
    elif "label" not in options:
        in_filters = by_filters("mesh", case.command, a, options, tmp_path)
        assert_array_equal(in_filters.voxels != 0, outcome.voxels)


# The steps that work on a surface, each with its options and the same call in Python.
SURFACE_CASES = {
    "thicken": ({"radius": 1.5, "spacing": 0.25}, lambda mesh: dm.thicken(mesh, 1.5, 0.25)),
    "blockout": ({"direction": [0, 0, -1], "spacing": 0.25}, lambda mesh: dm.blockout(mesh, (0, 0, -1), 0.25)),
    "convert": ({"decimate": 0.05}, lambda mesh: dm.decimate(mesh, 0.05)),
    "shell": (
        {"from": -1.5, "to": 0, "spacing": 0.25, "drain": [-3, -18, 50, 2]},
        lambda mesh: dm.drain(dm.shell(mesh, -1.5, 0, 0.25), [(-3, -18, 50, 2)], 0.25),
    ),
}


@pytest.mark.parametrize("command", SURFACE_CASES)
def test_steps_on_surfaces_agree(command, tmp_path):
    options, in_python = SURFACE_CASES[command]
    a, surface = tmp_path / "a.nii", tmp_path / "a.stl"
    nibabel.save(nifti(ndimage.binary_fill_holes(HOLLOW).astype(np.uint8)), a)
    program.notes("convert", a, surface)
    expected = by_python(lambda *_: in_python(read_stl(surface)), command, a, {})
    assert expected.voxels.any()

    for output in ("out.stl", "out.nii", "out.seg.nrrd")[: 1 if "decimate" in options else 3]:
        like = {} if output == "out.stl" else {"like": a}
        flags = [f"--{key}={as_text(value)}" for key, value in (options | like).items()]
        said = json.loads(program.start(command, surface, tmp_path / output, "--json", *flags).stdout)
        written = tmp_path / output
        voxels = voxels_in(read_stl(written), a) if output == "out.stl" else program.voxels(str(written)).T
        assert_array_equal(voxels != 0, expected.voxels, err_msg=output)
        assert tuple(note["code"] for note in said["notes"]) == expected.codes


MAP_CASES = {"distance": "signed", "thickness": "background"}


@pytest.mark.parametrize("command", MAP_CASES)
def test_maps_agree(command, tmp_path):
    a, flag = tmp_path / "a.nii", MAP_CASES[command]
    nibabel.save(nifti(HOLLOW), a)
    program.notes(command, a, tmp_path / "out.nii", f"--{flag}")
    in_python = getattr(dm, command)(nibabel.load(a), **{flag: True})
    assert np.ptp(in_python.dataobj) > 0
    assert_array_equal(nibabel.load(tmp_path / "out.nii").dataobj, in_python.dataobj)


# These give no label image of the input's kind. test_maps.py and test_compare.py hold the front ends to them.
MEASURING = {*MAP_CASES, "pieces", "compare"}


def test_the_table_has_every_step_and_option():
    """The options that are left out here are about files, segments' names or the run, which only the program has."""
    about_files = {"series", "voxel-size", "mesh-space", "like", "dicom", "accept-gaps", "edge-voxels", "preview"}
    about_segments = {"segment", "segment-b", "mask-segment", "barrier-segment", "seed-segment"}
    about_segments |= {"name", "replace", "type", "color", "drop"}
    about_the_run = {"help", "json", "threads", "quiet"}

    listed = program.start("--help").stdout.split("Subcommands:")[1].split("\n\n")[0]
    commands = set(re.findall(r"^  (\w+)", listed, re.MULTILINE)) - {"guide", "info"} - MEASURING
    assert commands == {case.command for case in CASES.values()} | set(SURFACE_CASES)

    offered = {flag for one in commands for flag in re.findall(r"--([a-z-]+)", program.start(one, "--help").stdout)}
    tried = {name for case in CASES.values() for name in case.options}
    tried |= {name for options, _ in SURFACE_CASES.values() for name in options}
    assert offered - about_files - about_segments - about_the_run == tried - {"b"}
