"""Mesh to offset mesh, at equal measured error.

Each tool's grid is refined step by step until its error is within the case's tolerance. Its time at exactly that
tolerance is interpolated between the last two steps, so that no tool gains or loses by where the steps fall.
"""

import functools
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from meshlib import mrmeshnumpy, mrmeshpy
from numpy.typing import NDArray

import dexelmorph
from image_cases import data_file
from timing import OURS, THREADS, Row, Timing, repeat

# Seconds, vertices and faces.
Result: TypeAlias = tuple[float, NDArray[Any], NDArray[Any]]

SAMPLES = 10_000
GRIDS = [2 * 0.5 ** (step / 2) for step in range(10)]
SYSTEM_PYTHON = "/usr/bin/python3"


def arrays(mesh: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    return mrmeshnumpy.getNumpyVerts(mesh), mrmeshnumpy.getNumpyFaces(mesh.topology)


def ours(mesh: Any, offset: float, grid: float) -> Result:
    operation = dexelmorph.dilate if offset > 0 else dexelmorph.erode
    source = dexelmorph.Mesh(*arrays(mesh))
    seconds, result = repeat(lambda: operation(source, abs(offset), grid, threads=THREADS))
    return statistics.median(seconds), result.vertices, result.faces


def meshlib(function: str, mesh: Any, offset: float, grid: float) -> Result:
    parameters = mrmeshpy.SharpOffsetParameters()
    parameters.voxelSize = grid

    def call() -> Any:
        # Its search tree is part of the work, as ours is.
        mesh.invalidateCaches()
        return getattr(mrmeshpy, function)(mesh, offset, parameters)

    seconds, result = repeat(call)
    return statistics.median(seconds), *arrays(result)


def openvdb(mesh: Any, offset: float, grid: float) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        source, target = f"{folder}/in.npz", f"{folder}/out.npz"
        vertices, faces = arrays(mesh)
        np.savez(source, vertices=vertices, faces=faces)
        script = Path(__file__).with_name("openvdb_peer.py")
        subprocess.run([SYSTEM_PYTHON, script, source, target, str(offset), str(grid)], check=True)
        with np.load(target) as result:
            return float(result["seconds"]), result["vertices"], result["faces"]


@functools.cache
def tools() -> dict[str, Callable[[Any, float, float], Result]]:
    found: dict[str, Callable[[Any, float, float], Result]] = {
        OURS: ours,
        "MeshLib smooth": functools.partial(meshlib, "offsetMesh"),
        "MeshLib standard": functools.partial(meshlib, "mcOffsetMesh"),
    }
    if subprocess.run([SYSTEM_PYTHON, "-c", "import pyopenvdb, numpy"], capture_output=True).returncode:
        print("OpenVDB is left out; to include it, apt-get install python3-openvdb python3-numpy", file=sys.stderr)
        return found
    return found | {"OpenVDB": openvdb}


def errors(source: Any, offset: float, vertices: NDArray[Any], faces: NDArray[Any]) -> NDArray[Any]:
    """At points spread evenly over the result's area, by MeshLib's point-to-triangle distance to the source."""
    random = np.random.default_rng(0)
    corners = vertices[faces]
    areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1).astype(float)
    chosen = corners[random.choice(len(faces), SAMPLES, p=areas / areas.sum())]
    points = np.einsum("nk,nkd->nd", random.dirichlet((1, 1, 1), SAMPLES), chosen)
    distances = mrmeshpy.findSignedDistances(source, mrmeshnumpy.pointCloudFromPoints(points).points)
    return np.abs(np.abs(list(distances.vec)) - abs(offset))


def run(name: str, file: str, offset: float, tolerance: float) -> Row:
    source, row = mrmeshpy.loadMesh(data_file(file)), Row(name)
    for tool, function in tools().items():
        steps: list[tuple[float, float]] = []
        for grid in GRIDS:
            seconds, vertices, faces = function(source, offset, grid)
            error = errors(source, offset, vertices, faces)
            steps.insert(0, (float(np.quantile(error, 0.99)), seconds))
            if steps[0][0] <= tolerance:
                break
        else:
            raise RuntimeError(f"{tool} does not come within {tolerance} mm in {name}")
        seconds = float(np.exp(np.interp(np.log(tolerance), *np.log(steps[:2]).T)))
        detail = (
            f"grid {grid:.2f} mm: 99% within {steps[0][0]:.3f}, all within {error.max():.3f} mm, {len(faces):,} faces"
        )
        row.timings[tool] = Timing([seconds], detail)
    return row


def cases() -> dict[str, Callable[[str], Row]]:
    return {
        f"meshes/{file}, offset {offset:g} within {tolerance:g}": functools.partial(
            run, file=file, offset=offset, tolerance=tolerance
        )
        for file, offset, tolerance in (
            ("mandible_closed.stl", 0.3, 0.1),
            ("mandible_closed.stl", 3, 0.1),
            ("pelvis.stl", 3, 0.2),
            ("pelvis.stl", -1, 0.2),
        )
    }
