"""From a plan to the scene: a node for each of its parts."""

from pathlib import Path
from typing import Any

import numpy as np
import slicer
import vtk

import dexelmorph
from DexelSupport import tr as _

from . import world
from .kinds import BODY, KINDS, LINE, MODEL, SEGMENTATION, defaults
from .parameters import Parameters

LINE_LENGTH = 15


def new_node(node_class: str, name: str) -> Any:
    scene = slicer.mrmlScene
    node = scene.AddNewNodeByClass(node_class, scene.GenerateUniqueName(name))
    node.CreateDefaultDisplayNodes()
    return node


def start_placing(markup: Any) -> None:
    """The user's next clicks in a view place its points."""
    selection = slicer.mrmlScene.GetNodeByID("vtkMRMLSelectionNodeSingleton")
    selection.SetReferenceActivePlaceNodeClassName(markup.GetClassName())
    selection.SetActivePlaceNodeID(markup.GetID())
    slicer.mrmlScene.GetNodeByID("vtkMRMLInteractionNodeSingleton").SwitchToSinglePlaceMode()


def set_insertion(parameters: Parameters, direction: Any, plan: dict[str, Any]) -> None:
    """Draws the line above the middle of the plan's pads."""
    shapes = [shape for pad in _pads(plan) for shape in pad.values()]
    middle = np.mean([np.mean(shape.get("points") or [shape["center"]], axis=0) for shape in shapes], axis=0)
    step = LINE_LENGTH * _unit(direction)
    parameters.insertion.node = parameters.insertion.node or new_node(LINE, _("Insertion"))
    _set_points(parameters.insertion.node, [middle - 2 * step, middle - step])


def show_plan(parameters: Parameters, plan: dict[str, Any]) -> None:
    """Takes the place of the present parts, whose nodes stay. The plan is as dexelmorph.read_plan gives it."""
    # First all that can fail, so that a failure changes nothing.
    solids: list[Any] = [
        (kind, _solid(parameters, {"mesh": mesh}), {}) for kind in ("add", "cut") for mesh in plan.get(kind, ())
    ]
    solids += [("keep_out", _solid(parameters, entry), entry) for entry in plan.get("keep_out", ())]

    for part in parameters.parts():
        parameters.remove(part)
    parameters.body.update(**{key: plan.get(key, default) for key, default in defaults(BODY).items()})
    parameters.insertion.node = None
    if plan["insertion"] != "auto":
        set_insertion(parameters, plan["insertion"], plan)

    entries = [entry for pad in _pads(plan) for entry in pad.items()]
    entries += [(kind, entry) for kind in ("sleeves", "slots", "bridges", "windows") for entry in plan.get(kind, ())]
    for kind, entry in entries:
        node = new_node(
            LINE if kind == "windows" and "direction" in entry else KINDS[kind].classes[0], KINDS[kind].label
        )
        node.SetName(entry.get("name", node.GetName()))
        _place(node, kind, entry)
        parameters.add(kind, node, **_settings(kind, entry))
    for kind, (name, solid), entry in solids:
        if isinstance(solid, str):
            parameters.add(kind, parameters.anatomy.node, segments=[solid], **_settings(kind, entry))
        else:
            model = new_node(MODEL, name or KINDS[kind].label)
            world.show_mesh(model, solid)
            parameters.add(kind, model, **_settings(kind, entry))


def _pads(plan: dict[str, Any]) -> list[Any]:
    return plan["footprint"] if isinstance(plan["footprint"], list) else [plan["footprint"]]


def _unit(vector: Any) -> Any:
    return np.divide(vector, np.linalg.norm(vector))


def _settings(kind: str, entry: dict[str, Any]) -> dict[str, Any]:
    flat = entry | {f"seat.{key}": value for key, value in entry.get("seat", {}).items()}
    flat["own_direction"] = "direction" in entry
    return {setting.key: flat[setting.key] for setting in KINDS[kind].settings if setting.key in flat}


def _solid(parameters: Parameters, entry: dict[str, Any]) -> tuple[str, dexelmorph.Mesh | str]:
    """A name, and a mesh or the ID of one of the anatomy's segments."""
    if "mesh" in entry:
        mesh = entry["mesh"]
        return ("", mesh) if isinstance(mesh, dexelmorph.Mesh) else (Path(mesh).stem, world.read_mesh_file(mesh))
    node = parameters.anatomy.node
    segments = node.GetSegmentation().GetSegmentIDs() if node and node.IsA(SEGMENTATION) else ()
    found = [one for one in segments if node.GetSegmentation().GetSegment(one).GetLabelValue() == entry["label"]]
    if len(found) != 1:
        message = _("The plan keeps out label {label}; first choose as anatomy a segmentation with one such segment")
        raise ValueError(message.format(label=entry["label"]))
    return "", found[0]


def _set_points(markup: Any, points: Any) -> None:
    with slicer.util.NodeModify(markup):
        markup.RemoveAllControlPoints()
        for point in world.flip(points).tolist():
            markup.AddControlPointWorld(point)


def _place(node: Any, kind: str, entry: dict[str, Any]) -> None:
    if "points" in entry:
        # A plan holds the curve as it was drawn, so it must not be smoothed again.
        node.SetCurveTypeToLinear()
        node.SetNumberOfPointsPerInterpolatingSegment(1)
        _set_points(node, entry["points"])
    elif kind == "box":
        axes = [_unit(axis) for axis in entry.get("axes", np.eye(3))]
        matrix = np.eye(4)
        matrix[:3] = world.flip([*axes[:2], np.cross(*axes[:2]), entry["center"]]).T
        node.SetCenter(matrix[:3, 3].tolist())
        node.SetSize(entry["size"])
        node.GetObjectToNodeMatrix().DeepCopy(matrix.ravel().tolist())
    elif kind == "slots":
        node.SetPlaneType(node.PlaneTypePointNormal)
        _set_points(node, [entry["entry"]])
        normal = _unit(entry["normal"])
        across, direction = [0.0] * 3, [0.0] * 3
        vtk.vtkMath.Perpendiculars(normal.tolist(), across, direction, 0)
        across = _unit(np.cross(entry.get("direction", direction), normal))
        node.SetAxesWorld(*world.flip([across, np.cross(normal, across), normal]).tolist())
    elif node.IsA(LINE):
        start = entry.get("entry", entry.get("center"))
        _set_points(node, [start, start + entry.get("depth", LINE_LENGTH) * _unit(entry["direction"])])
    else:
        _set_points(node, [entry["center"]])
