"""Holds dexelmorph.read to the program: the same voxels, places and codes for the same file.

program.py passes on every command of every test, so each file that a test shows to the program is read both ways.
"""

import json
import re
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import SimpleITK as sitk

import dexelmorph as dm
from support import BUILD

# The options that say how a file is read, with their keywords. A command with any other option is not compared.
FLAGS = {"--accept-gaps": "accept_gaps", "--edge-voxels": "edge_voxels", "--ras": "ras"}
VALUES = {"--like": "like", "--series": "series", "--threshold": "threshold"}

# These need the full build.
OTHER_FORMATS = (".tif", ".tiff", ".png", ".bmp", ".jpg", ".jpeg", ".gipl", ".mrc", ".vti", ".vtk", ".vtp", ".3mf")
MESHES = (".stl", ".ply", ".obj", ".off")


def check_command(arguments):
    """Compares the two on the input of `dexel info` or `dexel convert`."""
    words = [str(word) for word in arguments if word != "--json"]
    if len(words) < 2 or words[0] not in ("info", "convert") or "--help" in words:
        return
    options = words[2 if words[0] == "info" else 3 :]
    if not words[1].lower().endswith(OTHER_FORMATS) and to_keywords(options) is not None:
        check_file(words[1], *options)


def to_keywords(options):
    keywords, rest = {}, iter(options)
    for word in rest:
        if word not in FLAGS and word not in VALUES:
            return None
        keywords |= {FLAGS[word]: True} if word in FLAGS else {VALUES[word]: next(rest, "")}
    if "threshold" in keywords:
        low, _, high = keywords["threshold"].partition(":")
        keywords["threshold"] = (float(low) if low else None, float(high) if high else None)
    return keywords


def read_in_python(path, keywords):
    """Returns what the program's `convert` would write."""
    threshold = keywords.pop("threshold", None)
    if threshold is not None and is_segmentation(path, keywords):
        return dm.read(path, **keywords, threshold=threshold)
    value = dm.read(path, **keywords, **({} if str(path).lower().endswith(MESHES) else {"grey": threshold is not None}))
    if not isinstance(value, dm.Image):
        return value
    if value.channel_axis is None:
        return dm.Dexels(value, threshold=threshold).to_image()
    return dm.union(value, np.zeros(value.array.shape[:-1], np.uint8), threshold=threshold)


def is_segmentation(path, keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return isinstance(dm.read(path, **keywords), dm.Segmentation)


def check_file(path, *options):
    """Returns the code by which both refuse the file, or None if both read it."""
    options = [str(word) for word in options]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value, refusal = read_in_python(path, to_keywords(options)), None
        except dm.DexelError as error:
            value, refusal = None, error.code
    if refusal == "format-not-built" and Path(path).is_dir():
        assert any(one.name.lower().endswith(OTHER_FORMATS) for one in Path(path).iterdir())
        return refusal

    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.ply" if str(path).lower().endswith(MESHES) else "out.nrrd")
        command = [BUILD / "bin/dexel", "convert", path, output, *options, "--json", "--quiet"]
        done = subprocess.run(command, capture_output=True, timeout=120)
        said = json.loads(done.stdout.decode(errors="replace"))
        code = said.get("error", {}).get("code")
        # Bad usage is no matter of the file. And Python takes negative integers for labels, as it always has.
        if done.returncode == 2 or (code == "grey-values" and has_negative_integers(value)):
            return code
        assert refusal == code, f"{path} {options}: {said}"
        if code is None:
            # That a result is empty is said of a step, and reading is none.
            notes = {note["code"] for note in said["notes"]} - {"empty-result"}
            assert {one.message.code for one in caught if one.category is dm.DexelWarning} == notes, path
            assert_same_content(value, output)
    return code


def has_negative_integers(value):
    return isinstance(value, dm.Image) and value.array.dtype.kind == "i" and value.array.min() < 0


def assert_same_content(value, output):
    """What the program wrote is read by SimpleITK, or here, so that our readers are not on both sides."""
    if isinstance(value, dm.Mesh):
        header, body = output.read_bytes().split(b"end_header\n", 1)
        count = int(header.split(b"element vertex ")[1].split()[0])
        vertices = np.frombuffer(body, "<f4", 3 * count).reshape(-1, 3)
        faces = np.frombuffer(body, "u1, (3,)<i4", offset=12 * count)["f1"]
        assert np.array_equal(vertices[faces], value.vertices.astype(np.float32)[value.faces])
        return
    fields = take_segment_fields(output)
    written = sitk.ReadImage(output)
    array = sitk.GetArrayViewFromImage(written)
    if isinstance(value, dm.Segmentation):
        layers = array.reshape(*written.GetSize()[::-1], -1)
        assert f"Segment{len(value)}_ID" not in fields
        # One file of the tests has thousands of segments.
        for number, name in list(enumerate(value))[:: 1 + len(value) // 20]:
            layer, label = (int(fields[f"Segment{number}_{key}"]) for key in ("Layer", "LabelValue"))
            image = value[name].to_image()
            assert np.array_equal(image.array.T.reshape(layers.shape[:3]), layers[..., layer] == label), name
            assert_same_place(image, written)
    elif value.channel_axis is None:
        assert np.array_equal(value.array.T.reshape(array.shape), array)
        assert_same_place(value, written)
    else:
        channels_last = np.moveaxis(value.array.T, 0, -1)
        is_vector = written.GetNumberOfComponentsPerPixel() > 1
        assert np.array_equal((channels_last if is_vector else value.array.T).reshape(array.shape), array)


def take_segment_fields(path):
    """Returns the segments' fields of a NRRD and removes them, since SimpleITK takes a minute to read thousands."""
    header, body = path.read_bytes().split(b"\n\n", 1)
    field = re.compile(rb"\n(Segment\d+_\w+):=(.*)")
    path.write_bytes(field.sub(b"", header) + b"\n\n" + body)
    return {key.decode(): text for key, text in field.findall(header)}


def assert_same_place(image, written):
    axes, written_axes = len(image.spacing), written.GetDimension()
    direction = np.reshape(written.GetDirection(), (written_axes, written_axes))[:, :axes]
    assert np.allclose(image.spacing, written.GetSpacing()[:axes])
    assert np.allclose(image.origin[:written_axes], written.GetOrigin())
    assert np.allclose(image.direction[:written_axes], direction)
