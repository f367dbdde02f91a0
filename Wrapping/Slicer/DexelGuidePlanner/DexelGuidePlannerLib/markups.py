"""Turns a plan into nodes of the scene: a markup or a model for each of its parts. plans.py does the reverse.

A plan is a dictionary with the keys of docs/guides.md, and its coordinates are LPS. An entry is one item of its lists.
"""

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

# Millimetres. This is the length of a line that only shows a direction, chosen to be easy to see and to grab.
LINE_LENGTH = 15


def new_node(node_class: str, name: str) -> Any:
    """Adds a visible node to the scene, and returns it. Its name gets a number if `name` is taken."""
    scene = slicer.mrmlScene
    node = scene.AddNewNodeByClass(node_class, scene.GenerateUniqueName(name))
    node.CreateDefaultDisplayNodes()
    return node


def start_placing(markup: Any) -> None:
    """Makes the user's next clicks in a view place the points of this markup."""
    selection = slicer.mrmlScene.GetNodeByID("vtkMRMLSelectionNodeSingleton")
    selection.SetReferenceActivePlaceNodeClassName(markup.GetClassName())
    selection.SetActivePlaceNodeID(markup.GetID())
    slicer.mrmlScene.GetNodeByID("vtkMRMLInteractionNodeSingleton").SwitchToSinglePlaceMode()


def require_insertion_line(parameters: Parameters) -> Any:
    """Returns the insertion line, after adding one without points if there is none."""
    if not parameters.insertion.node:
        parameters.insertion.node = new_node(LINE, _("Insertion"))
    return parameters.insertion.node


def set_insertion(parameters: Parameters, direction: Any, plan: dict[str, Any]) -> None:
    """Draws the insertion line along `direction`, ending a little above the middle of the plan's pads."""
    shapes = [shape for pad in _pads(plan) for shape in pad.values()]
    middle = np.mean([np.mean(shape.get("points") or [shape["center"]], axis=0) for shape in shapes], axis=0)
    step = LINE_LENGTH * _unit(direction)
    _set_points(require_insertion_line(parameters), [middle - 2 * step, middle - step])


def show_plan(parameters: Parameters, plan: dict[str, Any]) -> None:
    """Replaces the present parts and sizes by those of a plan, as dexelmorph.read_plan gives it.

    The nodes of the old parts stay in the scene. Raises OSError for a mesh file that cannot be read, and ValueError for
    a keep-out label that the anatomy lacks or a plan of version 2. Nothing has changed in either case.
    """
    # The planner has no place for what such a plan protects, and would make its guide without those checks.
    if plan.get("version", 1) > 1:
        raise ValueError(_("The planner opens plans of version 1; make this one with Dexel Surgical Guide"))

    # Files are read and labels are looked up first, so that a failure leaves the scene as it was.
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
        node_class = KINDS[kind].classes[0]
        if kind == "windows" and "direction" in entry:
            node_class = LINE
        node = new_node(node_class, KINDS[kind].label)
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
    """Returns the plan's pads as a list. A plan with one pad may give it without a list."""
    footprint = plan["footprint"]
    return footprint if isinstance(footprint, list) else [footprint]


def _unit(vector: Any) -> Any:
    return np.divide(vector, np.linalg.norm(vector))


def _settings(kind: str, entry: dict[str, Any]) -> dict[str, Any]:
    """Returns those values of a plan's entry that the panel has a control for, by the keys of kinds.py."""
    flat = entry | {f"seat.{key}": value for key, value in entry.get("seat", {}).items()}
    flat["own_direction"] = "direction" in entry
    return {setting.key: flat[setting.key] for setting in KINDS[kind].settings if setting.key in flat}


def _solid(parameters: Parameters, entry: dict[str, Any]) -> tuple[str, dexelmorph.Mesh | str]:
    """Finds the shape of a keep-out, or of a model that is added or cut.

    Returns a name, which may be empty, and either a mesh or the ID of one of the anatomy's segments.
    """
    if "mesh" in entry:
        mesh = entry["mesh"]
        if isinstance(mesh, dexelmorph.Mesh):
            return "", mesh
        return Path(mesh).stem, world.read_mesh_file(mesh)
    node = parameters.anatomy.node
    segments = node.GetSegmentation().GetSegmentIDs() if node and node.IsA(SEGMENTATION) else ()
    found = [one for one in segments if node.GetSegmentation().GetSegment(one).GetLabelValue() == entry["label"]]
    if len(found) != 1:
        message = _("The plan keeps out label {label}; first choose as anatomy a segmentation with one such segment")
        raise ValueError(message.format(label=entry["label"]))
    return "", found[0]


def _set_points(markup: Any, points: Any) -> None:
    """Replaces a markup's control points by these, which are LPS."""
    with slicer.util.NodeModify(markup):
        markup.RemoveAllControlPoints()
        for point in world.flip(points).tolist():
            markup.AddControlPointWorld(point)


def _place(node: Any, kind: str, entry: dict[str, Any]) -> None:
    """Moves a new markup to where the plan's entry says that its part is."""
    if "points" in entry:
        # A plan holds the curve as it was drawn, so it must not be smoothed again.
        node.SetCurveTypeToLinear()
        node.SetNumberOfPointsPerInterpolatingSegment(1)
        _set_points(node, entry["points"])
    elif kind == "box":
        _place_box(node, entry)
    elif kind == "slots":
        _place_slot(node, entry)
    elif node.IsA(LINE):
        start = entry.get("entry", entry.get("center"))
        _set_points(node, [start, start + entry.get("depth", LINE_LENGTH) * _unit(entry["direction"])])
    else:
        _set_points(node, [entry["center"]])


def _place_box(roi: Any, entry: dict[str, Any]) -> None:
    first, second, _third = (_unit(axis) for axis in entry.get("axes", np.eye(3)))
    # The third axis is worked out from the others, so that the three are right-handed.
    matrix = np.eye(4)
    matrix[:3] = world.flip([first, second, np.cross(first, second), entry["center"]]).T
    roi.SetCenter(matrix[:3, 3].tolist())
    roi.SetSize(entry["size"])
    roi.GetObjectToNodeMatrix().DeepCopy(matrix.ravel().tolist())


def _place_slot(plane: Any, entry: dict[str, Any]) -> None:
    """Centres the plane on the slot's entry, with its second axis along the direction in which the saw advances."""
    plane.SetPlaneType(plane.PlaneTypePointNormal)
    _set_points(plane, [entry["entry"]])
    normal = _unit(entry["normal"])
    # A slot with no direction of its own follows the insertion, so any direction within the plane will do for it.
    unused, any_direction = [0.0] * 3, [0.0] * 3
    vtk.vtkMath.Perpendiculars(normal.tolist(), unused, any_direction, 0)
    across = _unit(np.cross(entry.get("direction", any_direction), normal))
    plane.SetAxesWorld(*world.flip([across, np.cross(normal, across), normal]).tolist())
