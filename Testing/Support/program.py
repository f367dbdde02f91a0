"""Runs the program on files, and reads what it wrote with other libraries."""

import json
import subprocess

import numpy as np
import SimpleITK as sitk

import parity
from support import BUILD, ROOT

FILES = ROOT / "Testing/Files"


def start(*arguments):
    """Whatever the input, the program ends by itself: with success, or with one line that refuses.

    Python must make the same of the file.
    """
    command = [BUILD / "bin/dexel", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode in (0, 1, 2), f"{arguments} crashed: {done.stderr}"
    assert done.returncode == 0 or done.stderr.count("\n") == 1, done.stderr
    parity.check_command(arguments)
    return done


def notes(*arguments):
    done = start(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stderr


def refusal(*arguments):
    done = start(*arguments)
    assert done.returncode != 0, done.stdout
    return done.stderr


def info(*arguments):
    done = start("info", *arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def read(path, *options):
    """As the program reads it, by way of a NRRD in the current folder. Also gives the notes."""
    said = notes("convert", path, "read.nrrd", *options)
    return sitk.ReadImage("read.nrrd"), said


def voxels(image):
    return sitk.GetArrayFromImage(image if isinstance(image, sitk.Image) else sitk.ReadImage(image))


def centres(image):
    """The place of each voxel, as [slice, row, column, axis]."""
    index = np.indices(image.GetSize()[::-1]).transpose(1, 2, 3, 0)[..., ::-1]
    return image.GetOrigin() + (index * image.GetSpacing()) @ np.reshape(image.GetDirection(), (3, 3)).T


def assert_same(image, expected):
    assert np.array_equal(voxels(image), voxels(expected))
    assert np.allclose(centres(image), centres(expected), atol=1e-3)


def segments(path):
    """The mask of each segment of a .seg.nrrd, by name."""
    image = sitk.ReadImage(path)
    layers = voxels(image).reshape(*image.GetSize()[::-1], -1)
    numbers = [key[: -len("Name")] for key in image.GetMetaDataKeys() if key.endswith("_Name")]
    field = image.GetMetaData
    return {field(n + "Name"): layers[..., int(field(n + "Layer"))] == int(field(n + "LabelValue")) for n in numbers}
