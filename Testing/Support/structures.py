"""What the tests of structure sets share: a round contour, and the two programs that judge what we write."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import SimpleITK as sitk

from program import voxels


def ring(x, y, z, radius, corners=17):
    angles = np.linspace(0.1, 0.1 + 2 * np.pi, corners, endpoint=False)
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles), np.full(corners, z)])


def by_plastimatch(path, grid):
    sitk.WriteImage(grid, "grid.nrrd")
    command = ["convert", "--input", path, "--fixed", "grid.nrrd", "--output-prefix", "peer", "--prefix-format", "nrrd"]
    subprocess.run([Path(sys.prefix, "bin/plastimatch"), *command], check=True, capture_output=True)
    return {one.stem: voxels(one) > 0 for one in Path("peer").iterdir()}


def assert_valid(path):
    said = subprocess.run(["dciodvfy", path], capture_output=True, text=True, errors="replace").stderr.splitlines()
    assert {"RTStructureSet", "Segmentation"} & set(said)
    assert [line for line in said if "Error" in line] == []
