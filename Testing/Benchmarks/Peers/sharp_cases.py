"""Offsets of a part with sharp edges, against MeshLib's sharp offset, at equal measured error.

Edges are too small a share of the area to show among points spread over it. So the error is the larger of two: that of
mesh_cases, and how far 99% of points along the true offset's sharp edges lie from the result.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from meshlib import mrmeshnumpy, mrmeshpy
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

import mesh_cases
from timing import OURS, Row, Timing

HALF_WIDTH, HALF_THICKNESS, HOLE = 30, 6, 10
SIDES = 512
POSE = Rotation.from_rotvec((0.4, 0.7, 0.3))


def rims(inset: float) -> NDArray[Any]:
    """The four edges that run round the drilled plate, once its faces have moved in."""
    angles = np.linspace(0, 2 * np.pi, SIDES, endpoint=False)
    circle = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    hole, square = (HOLE + inset) * circle, (HALF_WIDTH - inset) * circle / abs(circle).max(axis=1, keepdims=True)
    z = np.full((SIDES, 1), HALF_THICKNESS - inset)
    return np.asarray(POSE.apply(np.block([[hole, -z], [square, -z], [square, z], [hole, z]])))


def drilled_plate() -> Any:
    rim, side = np.divmod(np.arange(4 * SIDES), SIDES)
    a, b, c, d = ((rim + i) % 4 * SIDES + (side + j) % SIDES for i, j in ((0, 0), (0, 1), (1, 1), (1, 0)))
    faces = np.concatenate([np.stack([a, b, c], axis=1), np.stack([a, c, d], axis=1)])
    return mrmeshnumpy.meshFromFacesVerts(faces.astype(np.int32), rims(0))


def edge_error(offset: float, vertices: NDArray[Any], faces: NDArray[Any]) -> float:
    if offset > 0:
        # The plate's edges are all convex, and so grow round.
        return 0
    result = mrmeshnumpy.meshFromFacesVerts(faces.astype(np.int32), vertices)
    distances = mrmeshpy.findSignedDistances(result, mrmeshnumpy.pointCloudFromPoints(rims(-offset)).points)
    return float(np.quantile(np.abs(list(distances.vec)), 0.99))


def run(name: str, offset: float, tolerance: float) -> Row:
    source, row = drilled_plate(), Row(name)
    tools: dict[str, Callable[[Any, float, float], mesh_cases.Result]] = {
        OURS: mesh_cases.ours,
        "MeshLib sharp": functools.partial(mesh_cases.meshlib, "sharpOffsetMesh"),
    }
    for tool, function in tools.items():
        steps: list[tuple[float, float]] = []
        for grid in mesh_cases.GRIDS:
            seconds, vertices, faces = function(source, offset, grid)
            on_faces = float(np.quantile(mesh_cases.errors(source, offset, vertices, faces), 0.99))
            on_edges = edge_error(offset, vertices, faces)
            steps.insert(0, (max(on_faces, on_edges), seconds))
            if steps[0][0] <= tolerance:
                break
        else:
            raise RuntimeError(f"{tool} does not come within {tolerance} mm in {name}")
        seconds = float(np.exp(np.interp(np.log(tolerance), *np.log(steps[:2]).T)))
        detail = f"grid {grid:.2f} mm: faces within {on_faces:.4f}, edges {on_edges:.4f} mm, {len(faces):,} faces"
        row.timings[tool] = Timing([seconds], detail)
    return row


def cases() -> dict[str, Callable[[str], Row]]:
    return {
        f"sharp/drilled plate, offset {offset:g} within {tolerance:g}": functools.partial(
            run, offset=offset, tolerance=tolerance
        )
        # MeshLib brings the edges no nearer than about 0.04 mm on any grid down to 0.5 mm.
        for offset, tolerance in ((-2, 0.05), (2, 0.02))
    }
