"""A guide's plan, and the meshes that it names."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._mesh import Mesh, is_mesh, to_native

Plan: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def read_plan(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A plan's file as a dictionary: in LPS, with its markups as numbers and its mesh files as absolute paths."""
    plan: dict[str, Any] = json.loads(_core.GuidePlan.read(os.fspath(path)).json)
    folder = Path(path).absolute().parent
    for _, _, holder, place in _mesh_places(plan):
        holder[place] = str(folder / holder[place])
    return plan


def native_plan(plan: Plan) -> _core.GuidePlan:
    if isinstance(plan, Mapping):
        copy, meshes = dict(plan), []
        for key, index, holder, place in _mesh_places(copy):
            if is_mesh(holder[place]):
                meshes.append((key, index, to_native(holder[place])))
                holder[place] = "(in memory)"
        native = _core.GuidePlan.parse(json.dumps(copy, default=_to_json), "")
        for key, index, mesh in meshes:
            if not len(mesh.faces):
                raise ValueError(f'"{key}[{index}]" is empty; give a mesh with triangles')
            native.set_mesh(key, index, mesh)
    elif isinstance(plan, (str, os.PathLike)):
        native = _core.GuidePlan.read(os.fspath(plan))
    else:
        raise TypeError(f"plan must be a dictionary or a path, not {type(plan).__name__}")
    native.read_meshes(_read_stl)
    return native


def _mesh_places(plan: dict[str, Any]) -> list[tuple[str, int, Any, int | str]]:
    """Each mesh's key and index, and where it is held. The plan gets copies of the holders, which can be changed."""
    places: list[tuple[str, int, Any, int | str]] = []
    for key in ("add", "cut", "keep_out"):
        if isinstance(plan.get(key), (list, tuple)):
            items = plan[key] = [dict(item) if isinstance(item, Mapping) else item for item in plan[key]]
            for index, item in enumerate(items):
                if key != "keep_out":
                    places.append((key, index, items, index))
                elif isinstance(item, dict) and "mesh" in item:
                    places.append((key, index, item, "mesh"))
    return places


def _read_stl(path: str) -> _core.Mesh:
    """The package has no file readers, but makers' parts come as STL."""
    if not path.lower().endswith(".stl"):
        raise ValueError(f"{path}: Python reads only the STL files of a plan; convert it, or put a Mesh in its place")
    data = Path(path).read_bytes()
    count = int.from_bytes(data[80:84], "little")
    if 84 < 84 + count * _FACET.itemsize <= len(data):
        corners = np.frombuffer(data, _FACET, count, 84)["corners"].reshape(-1, 3)
    elif data.lstrip()[:5].lower() == b"solid":
        corners = np.array(re.findall(rb"(?i)\bvertex\s+(\S+)\s+(\S+)\s+(\S+)", data), float).reshape(-1, 3)
    else:
        corners = np.empty((0, 3))
    if not len(corners) or len(corners) % 3:
        raise ValueError(f"{path}: it holds no whole STL surface; export it again")
    faces = np.arange(len(corners)).reshape(-1, 3)
    return to_native(Mesh(corners, faces, space="RAS" if b"SPACE=RAS" in data[:256] else "LPS"))


def _to_json(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"a plan cannot hold a {type(value).__name__}")
