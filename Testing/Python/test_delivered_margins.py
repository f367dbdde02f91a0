"""The margin that is reported is the one in the file, whatever has stopped it. The extents here come from NumPy."""

import json

import numpy as np
import pytest
import SimpleITK as sitk

import dexelmorph as dm
from program import centres, start, voxels

SPACING = (1, 1.5, 2)
ROUTES = [(), ("--round", "outward"), ("--measure", "surface")]


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_block(tmp_path, monkeypatch):
    """Label 1 reaches the lowest slice, and lies two voxels from a wall of label 2 on its left."""
    monkeypatch.chdir(tmp_path)
    labels = np.zeros((20, 24, 30), np.uint8)
    labels[:8, 9:15, 10:16] = 1
    labels[:, :, 18:] = 2
    save(labels, "in.nrrd")
    mask = np.zeros_like(labels)
    mask[:, 8:] = 1
    save(mask, "mask.nrrd")
    save(1 - mask, "barrier.nrrd")


def save(array, path):
    image = sitk.GetImageFromArray(array)
    image.SetSpacing(SPACING)
    sitk.WriteImage(image, path)


def extents(path):
    points = centres(sitk.ReadImage(path))[voxels(path) == 1]
    return dict(zip("LPSRAI", [*points.max(axis=0), *-points.min(axis=0)], strict=True))


def run(command, *options):
    """Returns the margin that is reported, and the text of the notes about short sides."""
    done = start(command, "in.nrrd", "out.nrrd", "--label", 1, *options, "--json")
    assert done.returncode == 0, done.stderr
    said = json.loads(done.stdout)
    return said["margin"]["reached"], " ".join(one["text"] for one in said["notes"] if one["code"] == "short-margin")


def growth():
    before, after = extents("in.nrrd"), extents("out.nrrd")
    return {side: after[side] - before[side] for side in before}


@pytest.mark.parametrize("route", ROUTES)
def test_the_border_a_label_and_a_mask_all_count(route):
    reached, short = run("dilate", "--radius", 6, "--mask", "mask.nrrd", *route)
    assert reached == pytest.approx(growth())
    assert (reached["I"], reached["L"], reached["A"]) == (0, 2, 1.5)
    if route:
        assert "2 of 6 mm toward L, 1.5 of 6 mm toward A, 0 of 6 mm toward I" in short
        assert "--round" not in short


def test_a_barrier_counts():
    reached, _ = run("dilate", "--radius", 6, "--barrier", "barrier.nrrd")
    assert reached == pytest.approx(growth())
    assert reached["A"] == 1.5


@pytest.mark.parametrize("route", ROUTES)
def test_a_side_that_the_border_keeps_from_shrinking_has_no_margin(route):
    reached, _ = run("erode", "--radius", 2, *route)
    assert reached["I"] is None
    assert reached["S"] >= 2


@pytest.mark.parametrize("faces", [("--from", 0, "--to", 1.5), ("--margins", "L=1,R=1,A=2,P=2,S=1.5")])
def test_a_ring_says_which_side_gets_nothing(faces):
    reached, short = run("shell", *faces)
    assert reached == pytest.approx(growth())
    assert reached["S"] == 0
    assert "toward S" in short


def test_python_warns_of_a_ring_with_an_open_end():
    with pytest.warns(dm.DexelWarning, match="toward S"):
        dm.shell(sitk.ReadImage("in.nrrd")[:18, :, :], 0, 1.5, pad=True)
