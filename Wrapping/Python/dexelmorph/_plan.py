"""A guide's plan, with the meshes and the image that it names.

The C++ code parses every plan, so a dictionary goes to it as JSON text. A mesh or an image in the dictionary is first
replaced by a name, and is handed over once the plan is parsed.
"""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _core
from ._dexels import read_voxels
from ._files import read
from ._layers import Layers
from ._mesh import is_mesh, to_native
from ._messages import DexelError
from ._run import Run
from ._segments import Segmentation
from ._sources import native_path

Plan: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]

# What the report's plan calls a mesh or an image that has no file.
_IN_MEMORY = "(in memory)"


class _MeshPlace(NamedTuple):
    """Where a plan holds a mesh: item `position` of the list `key`. The mesh or its name is `holder[slot]`."""

    key: str
    position: int
    holder: Any
    slot: int | str


def read_plan(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Returns a plan's file as a dictionary: in LPS, with its markups as numbers and its files as absolute paths.

    Raises ValueError, naming the field, for a plan that is not valid.
    """
    plan: dict[str, Any] = json.loads(_core.GuidePlan.read(os.fspath(path)).json)
    folder = Path(path).absolute().parent
    for place in _mesh_places(plan):
        place.holder[place.slot] = str(folder / place.holder[place.slot])
    if "bone" in plan:
        plan["bone"] = str(folder / plan["bone"])
    return plan


def native_plan(plan: Plan, run: Run) -> _core.GuidePlan:
    """Returns a dictionary or a plan's file as the C++ code takes it, with all its meshes and its bone."""
    if isinstance(plan, Mapping):
        native = _from_dictionary(dict(plan), run)
    elif isinstance(plan, (str, os.PathLike)):
        native = _core.GuidePlan.read(os.fspath(plan))
    else:
        raise TypeError(f"plan must be a dictionary or a path, not {type(plan).__name__}")
    native.read_meshes(lambda path: _core.read_mesh(native_path(path), False, run.step(0)))
    native.read_bone(lambda path: _to_bone(read(path), run))
    return native


def _from_dictionary(plan: dict[str, Any], run: Run) -> _core.GuidePlan:
    """Parses a plan that is the caller's to change, and gives it the meshes and the image that it held."""
    meshes = []
    for place in _mesh_places(plan):
        if is_mesh(place.holder[place.slot]):
            meshes.append((place.key, place.position, to_native(place.holder[place.slot])))
            place.holder[place.slot] = _IN_MEMORY
    bone = None
    if not isinstance(plan.get("bone"), (str, os.PathLike, type(None))):
        bone, plan["bone"] = plan["bone"], _IN_MEMORY

    native = _core.GuidePlan.parse(json.dumps(plan, default=_to_json), "")
    for key, position, mesh in meshes:
        if not len(mesh.faces):
            raise DexelError(f'"{key}[{position}]" is empty; give a mesh with triangles', "invalid-input")
        native.set_mesh(key, position, mesh)
    if bone is not None:
        native.set_bone(_to_bone(bone, run))
    return native


def _mesh_places(plan: dict[str, Any]) -> list[_MeshPlace]:
    """Returns where a plan holds meshes. The plan gets copies of those lists and items, so that they can be changed."""
    places = []
    for key in ("add", "cut", "keep_out", "protect"):
        if not isinstance(plan.get(key), (list, tuple)):
            continue
        items = plan[key] = [dict(item) if isinstance(item, Mapping) else item for item in plan[key]]
        for position, item in enumerate(items):
            if key in ("add", "cut"):
                places.append(_MeshPlace(key, position, items, position))
            elif isinstance(item, dict) and "mesh" in item:
                places.append(_MeshPlace(key, position, item, "mesh"))
    return places


def _to_bone(image: Any, run: Run) -> _core.NamedLabels:
    if isinstance(image, Segmentation) and image._native is not None:
        return image._native.to_named_labels(run.step(0))
    if isinstance(image, Layers):
        return _core.NamedLabels([layer.labels for layer in image.read({}, run)], dict(image.names))
    voxels = read_voxels(image, None, {}, run.step(0))
    if not voxels.kind.oriented:
        raise TypeError('"bone" must be an image that has a place in the patient, and a bare array has none')
    return _core.NamedLabels([voxels.labels], {})


def _to_json(value: Any) -> Any:
    """Returns what JSON can hold in place of a value that it cannot."""
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"a plan cannot hold a {type(value).__name__}")
