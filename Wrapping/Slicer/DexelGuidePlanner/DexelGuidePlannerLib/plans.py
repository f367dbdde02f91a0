"""Reads a plan from the nodes of the scene. markups.py does the reverse.

A plan is the dictionary that dexelmorph takes, and as JSON it is what the dexel program reads. docs/guides.md defines
its keys. Its coordinates are those of the world, after all transforms, in LPS. A function here raises ValueError, with
a message for the user, if the scene does not make a plan yet.
"""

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
    """All that a guide depends on.

    Two requests are equal if nothing has changed in between, because `Surfaces` returns the same Mesh until its node
    changes.
    """

    anatomy: dexelmorph.Mesh
    plan: dict[str, Any]


def read_anatomy(parameters: Parameters, surfaces: world.Surfaces) -> dexelmorph.Mesh:
    """Returns the surface that bears the guide. A ticked segment that is also kept out is not part of it."""
    node, segments = parameters.anatomy.node, parameters.anatomy.settings["segments"]
    if not node:
        raise ValueError(_("Choose the anatomy"))
    for part in parameters.parts("keep_out"):
        if part.node is node:
            segments = [segment for segment in segments if segment not in part.settings.get("segments", ())]
    return surfaces.get("Anatomy", node, segments)


def read_insertion(parameters: Parameters) -> list[float] | None:
    """Returns the unit direction of the insertion line, or None if no line is chosen."""
    if not parameters.insertion.node:
        return None
    _start, direction = _line(parameters.insertion.node)
    return direction


def read_request(parameters: Parameters, surfaces: world.Surfaces, *, search: bool = False) -> Request:
    """Returns the anatomy and the plan. With `search`, the plan ignores the insertion line and asks for a search."""
    # This is checked first, because making the surface of a whole scan takes a while.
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
    if insertion:
        # A saw with no direction of its own advances along the insertion, as nearly as its plane allows.
        for slot in plan.get("slots", ()):
            slot.setdefault("direction", _within_plane(insertion, slot["normal"]))
    return Request(anatomy, plan)


def write_plan(plan: dict[str, Any], path: Path) -> None:
    """Writes a plan as JSON. Each mesh in it goes into an STL file beside `path`, which the JSON then names."""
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
    """Returns the settings that are not left out."""
    return {key: value for key, value in settings.items() if value is not None}


def _sizes(part: Choice) -> dict[str, Any]:
    """Returns the settings of a part that belong in its entry of the plan."""
    return {key: value for key, value in _given(part.settings).items() if key not in ("kind", "segments")}


def _placed(markup: Any, least: int) -> Any:
    """Returns a markup's control points, and raises ValueError if fewer than `least` have been placed."""
    points = world.control_points(markup)
    if len(points) < least:
        raise ValueError(_("Finish placing {name}").format(name=markup.GetName()))
    return points


def _line(markup: Any) -> tuple[list[float], list[float]]:
    """Returns the start of a line, and its unit direction."""
    start, end = _placed(markup, 2)
    if np.array_equal(start, end):
        raise ValueError(_("Move the ends of {name} apart").format(name=markup.GetName()))
    return start.tolist(), ((end - start) / np.linalg.norm(end - start)).tolist()


def _within_plane(direction: Any, normal: Any) -> Any:
    """Projects a direction into the plane that has this unit normal."""
    return (direction - np.dot(direction, normal) * np.array(normal)).tolist()


def _drawn(markup: Any, least: int) -> Any:
    """Returns the corners of a line or curve as it is drawn. It must have at least `least` control points."""
    points = _placed(markup, least)
    if not markup.IsA(LINE):
        points = world.drawn_points(markup)
    return points.tolist()


def _box(roi: Any, sizes: dict[str, Any]) -> list[Any]:
    if roi.GetInsideOut():
        raise ValueError(_("{name} is inside out, so it has no bounds").format(name=roi.GetName()))
    _placed(roi, 1)
    center, axes = world.frame_of(roi.GetObjectToWorldMatrix())
    # A transform may scale the box. The plan wants unit axes, so the scale moves into the size.
    scales = np.linalg.norm(axes, axis=1)
    size, axes = scales * roi.GetSize(), axes / scales[:, None]
    return [{"box": {"center": center.tolist(), "size": size.tolist(), "axes": axes.tolist()}}]


def _sleeve(line: Any, sizes: dict[str, Any]) -> list[Any]:
    entry, direction = _line(line)
    seat = {"bore": sizes.pop("seat.bore", None), "height": sizes.pop("seat.height")}
    sleeve = {"name": line.GetName(), "entry": entry, "direction": direction, **sizes}
    if seat["bore"]:
        sleeve["seat"] = seat
    return [sleeve]


def _slot(plane: Any, sizes: dict[str, Any]) -> list[Any]:
    _placed(plane, 1 if plane.GetPlaneType() == plane.PlaneTypePointNormal else 3)
    matrix = vtk.vtkMatrix4x4()
    plane.GetObjectToWorldMatrix(matrix)
    entry, axes = world.frame_of(matrix)
    _across, direction, normal = (axes / np.linalg.norm(axes, axis=1, keepdims=True)).tolist()
    own = {"direction": direction} if sizes.pop("own_direction") else {}
    return [{"name": plane.GetName(), "entry": entry.tolist(), "normal": normal, **own, **sizes}]


def _windows(markup: Any, sizes: dict[str, Any]) -> list[Any]:
    if markup.IsA(LINE):
        center, direction = _line(markup)
        return [{"center": center, "direction": direction, **sizes}]
    return [{"center": center, **sizes} for center in _placed(markup, 1).tolist()]


# For each kind of part that is a markup, a function that takes the markup and its sizes, and returns the entries that
# it adds to the plan. A list of points gives an entry for each point.
_SHAPES: dict[str, Callable[[Any, dict[str, Any]], list[Any]]] = {
    "curve": lambda curve, sizes: [{"curve": {"points": _drawn(curve, 3)}}],
    "box": _box,
    "sphere": lambda points, sizes: [{"sphere": {"center": at, **sizes}} for at in _placed(points, 1).tolist()],
    "sleeves": _sleeve,
    "slots": _slot,
    "bridges": lambda curve, sizes: [{"points": _drawn(curve, 2), **sizes}],
    "windows": _windows,
}
