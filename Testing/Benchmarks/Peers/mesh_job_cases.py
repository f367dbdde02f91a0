"""Everyday jobs on a mandible, from mesh to mesh in memory, against each of MeshLib's modes at the same pitch.

Where the result is a plain offset, each row also gives the measured error, so that no tool leads by being coarser.
"""

import functools
import statistics
from collections.abc import Callable
from typing import Any

import numpy as np
from meshlib import mrmeshpy

import dexelmorph
from image_cases import data_file
from mesh_cases import arrays, errors
from timing import OURS, THREADS, Row, Timing, repeat

PITCH = 0.2
MODES = {"MeshLib smooth": mrmeshpy.OffsetMode.Smooth, "MeshLib standard": mrmeshpy.OffsetMode.Standard}


def ours(job: str, mesh: dexelmorph.Mesh, radius: float) -> dexelmorph.Mesh:
    if job == "hollow":
        return dexelmorph.shell(mesh, -radius, 0, PITCH, threads=THREADS)
    operation = {"dilate": dexelmorph.dilate, "erode": dexelmorph.erode, "close": dexelmorph.closing}[job]
    return operation(mesh, radius, PITCH, threads=THREADS)


def meshlib(job: str, mesh: Any, radius: float, mode: Any) -> Any:
    parameters = mrmeshpy.GeneralOffsetParameters()
    parameters.voxelSize, parameters.mode = PITCH, mode

    # Its search tree is part of the work, as ours is.
    mesh.invalidateCaches()
    if job == "hollow":
        return mrmeshpy.thickenMesh(mesh, -radius, parameters)
    if job == "close" and mode == mrmeshpy.OffsetMode.Smooth:
        return mrmeshpy.doubleOffsetMesh(mesh, radius, -radius, parameters)
    offset = mrmeshpy.generalOffsetMesh(mesh, -radius if job == "erode" else radius, parameters)
    return mrmeshpy.generalOffsetMesh(offset, -radius, parameters) if job == "close" else offset


def run(name: str, job: str, radius: float) -> Row:
    source, row = mrmeshpy.loadMesh(data_file("mandible_closed.stl")), Row(name)

    def describe(vertices: Any, faces: Any) -> str:
        if job not in ("dilate", "erode"):
            return f"{len(faces):,} faces"
        return f"99% within {np.quantile(errors(source, radius, vertices, faces), 0.99):.3f} mm, {len(faces):,} faces"

    seconds, result = repeat(functools.partial(ours, job, dexelmorph.Mesh(*arrays(source)), radius), 3)
    row.timings[OURS] = Timing([statistics.median(seconds)], describe(result.vertices, result.faces))
    for tool, mode in MODES.items():
        seconds, result = repeat(functools.partial(meshlib, job, source, radius, mode))
        row.timings[tool] = Timing(seconds, describe(*arrays(result)))
    return row


def cases() -> dict[str, Callable[[str], Row]]:
    return {
        f"mesh jobs/mandible, {job} {radius:g}": functools.partial(run, job=job, radius=radius)
        for job, radius in (("dilate", 0.3), ("erode", 1.5), ("hollow", 1.5), ("close", 2))
    }
