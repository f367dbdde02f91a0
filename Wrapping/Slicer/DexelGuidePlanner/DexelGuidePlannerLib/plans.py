"""From the scene to a plan: the dictionary that dexelmorph takes, and the JSON that the dexel program reads."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import vtk

import dexelmorph
from DexelSupport import tr as _

from . import world
from .kinds import LINE, PADS
from .parameters import Choice, Parameters


class Request(NamedTuple):
    """All that a guide depends on. Two are equal if nothing has changed, since `Surfaces` keeps its meshes."""

    anatomy: dexelmorph.Mesh
    plan: dict[str, Any]


def read_anatomy(parameters: Parameters, surfaces: world.Surfaces) -> dexelmorph.Mesh:
    """Segments that are kept out never bear the guide."""
    node, segments = parameters.anatomy.node, parameters.anatomy.settings["segments"]
    if not node:
        raise ValueError(_("Choose the anatomy"))
    for part in parameters.parts("keep_out"):
        if part.node is node:
            segments = [segment for segment in segments if segment not in part.settings.get("segments", ())]
    return surfaces.get("Anatomy", node, segments)


def read_insertion(parameters: Parameters) -> list[float] | None:
    return _line(parameters.insertion.node)[1] if parameters.insertion.node else None


def read_request(parameters: Parameters, surfaces: world.Surfaces, *, search: bool = False) -> Request:
    """With `search`, the insertion line is ignored."""
    # Before any surface is made, which takes a while for a whole scan.
    if parameters.anatomy.node and not parameters.parts(*PADS):
        raise ValueError(_("Add a pad, on which the guide will rest"))
    anatomy = read_anatomy(parameters, surfaces)
    insertion = None if search else read_insertion(parameters)
    plan = {"version": 1, **_given(parameters.body.settings), "insertion": insertion or "auto", "footprint": []}
    for part in parameters.parts():
        kind = part.settings["kind"]
        if kind in _SHAPES:
            entries = _SHAPES[kind](part.node, _sizes(part))
        else:
            mesh = surfaces.get(part.name, part.node, part.settings.get("segments", ()))
            entries = [{"mesh": mesh, **_sizes(part)} if kind == "keep_out" else mesh]
        plan.setdefault("footprint" if kind in PADS else kind, []).extend(entries)
    for slot in plan.get("slots", ()) if insertion else ():
        slot.setdefault("direction", _within_plane(insertion, slot["normal"]))
    return Request(anatomy, plan)


def write_plan(plan: dict[str, Any], path: Path) -> None:
    """Its meshes go into STL files beside it."""
    meshes: dict[str, dexelmorph.Mesh] = {}

    def name(mesh: dexelmorph.Mesh) -> str:
        file = f"{path.stem}-part{len(meshes) + 1}.stl"
        meshes[file] = mesh
        return file

    text = json.dumps(plan, indent=2, ensure_ascii=False, default=name)
    for file, mesh in meshes.items():
        world.write_stl(mesh, path.with_name(file))
    path.write_text(text + "\n", encoding="utf-8")


def _given(settings: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if value is not None}


def _sizes(part: Choice) -> dict[str, Any]:
    return {key: value for key, value in _given(part.settings).items() if key not in ("kind", "segments")}


def _placed(markup: Any, least: int) -> Any:
    points = world.control_points(markup)
    if len(points) < least:
        raise ValueError(_("Finish placing {name}").format(name=markup.GetName()))
    return points


def _line(markup: Any) -> tuple[list[float], list[float]]:
    start, end = _placed(markup, 2)
    if np.array_equal(start, end):
        raise ValueError(_("Move the ends of {name} apart").format(name=markup.GetName()))
    return start.tolist(), ((end - start) / np.linalg.norm(end - start)).tolist()


def _within_plane(direction: Any, normal: Any) -> Any:
    return (direction - np.dot(direction, normal) * np.array(normal)).tolist()


def _drawn(markup: Any, least: int) -> Any:
    points = _placed(markup, least)
    return (points if markup.IsA(LINE) else world.drawn_points(markup)).tolist()


def _box(roi: Any, sizes: dict[str, Any]) -> list[Any]:
    if roi.GetInsideOut():
        raise ValueError(_("{name} is inside out, so it has no bounds").format(name=roi.GetName()))
    _placed(roi, 1)
    center, axes = world.frame_of(roi.GetObjectToWorldMatrix())
    scales = np.linalg.norm(axes, axis=1)
    size, axes = scales * roi.GetSize(), axes / scales[:, None]
    return [{"box": {"center": center.tolist(), "size": size.tolist(), "axes": axes.tolist()}}]


def _sleeve(line: Any, sizes: dict[str, Any]) -> list[Any]:
    entry, direction = _line(line)
    seat = {"bore": sizes.pop("seat.bore", None), "height": sizes.pop("seat.height")}
    sleeve = {"name": line.GetName(), "entry": entry, "direction": direction, **sizes}
    return [sleeve | {"seat": seat} if seat["bore"] else sleeve]


def _slot(plane: Any, sizes: dict[str, Any]) -> list[Any]:
    _placed(plane, 3 if plane.GetPlaneType() != plane.PlaneTypePointNormal else 1)
    matrix = vtk.vtkMatrix4x4()
    plane.GetObjectToWorldMatrix(matrix)
    entry, axes = world.frame_of(matrix)
    _across, direction, normal = (axes / np.linalg.norm(axes, axis=1, keepdims=True)).tolist()
    own = {"direction": direction} if sizes.pop("own_direction") else {}
    return [{"name": plane.GetName(), "entry": entry.tolist(), "normal": normal, **own, **sizes}]


def _windows(markup: Any, sizes: dict[str, Any]) -> list[Any]:
    if markup.IsA(LINE):
        return [dict(zip(("center", "direction"), _line(markup), strict=True)) | sizes]
    return [{"center": center, **sizes} for center in _placed(markup, 1).tolist()]


# What each kind of markup adds to its list in the plan.
_SHAPES: dict[str, Callable[[Any, dict[str, Any]], list[Any]]] = {
    "curve": lambda curve, sizes: [{"curve": {"points": _drawn(curve, 3)}}],
    "box": _box,
    "sphere": lambda points, sizes: [{"sphere": {"center": at, **sizes}} for at in _placed(points, 1).tolist()],
    "sleeves": _sleeve,
    "slots": _slot,
    "bridges": lambda curve, sizes: [{"points": _drawn(curve, 2), **sizes}],
    "windows": _windows,
}
