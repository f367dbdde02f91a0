"""Debian's OpenVDB, which needs Debian's Python and NumPy: openvdb_peer.py IN.npz OUT.npz OFFSET VOXEL."""

import sys
import time

import numpy as np
import pyopenvdb


def main(source: str, target: str, offset: float, voxel: float) -> None:
    with np.load(source) as mesh:
        vertices, faces = mesh["vertices"].astype(np.float32), mesh["faces"].astype(np.uint32)
    start = time.perf_counter()
    grid = pyopenvdb.FloatGrid.createLevelSetFromPolygons(
        vertices, faces, transform=pyopenvdb.createLinearTransform(voxel), halfWidth=abs(offset) / voxel + 2
    )
    vertices, quads = grid.convertToQuads(offset)
    seconds = time.perf_counter() - start
    np.savez(target, vertices=vertices, faces=np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]]), seconds=seconds)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]), float(sys.argv[4]))
