"""Turns a plan into nodes of the scene: a markup or a model for each of its parts. plans.py does the reverse.

A plan is a dictionary with the keys of docs/guide-plan.md, and its coordinates are LPS. An entry is one item of its
lists.
"""

from pathlib import Path
from typing import Any

import numpy as np
import slicer

import dexelmorph
from DexelSupport import tr as _

from . import segments, tools, world
from .anatomy import Vector
from .kinds import BODY, KINDS, LINE, MODEL, SEGMENTATION, STRUCTURES, TOOLS, defaults
from .parameters import Parameters, Part

# Millimetres. This is the length of a line that only shows a direction, chosen to be easy to see and to grab.
LINE_LENGTH = 15

# Millimetres from the middle of the pads to the head of the insertion's arrow, which leaves room for the tools.
ARROW_GAP = 20


def new_node(node_class: str, name: str) -> Any:
    """Adds a visible node to the scene, and returns it. Its name gets a number if `name` is taken."""
    scene = slicer.mrmlScene
    names = (name if number == 1 else f"{name} {number}" for number in range(1, scene.GetNumberOfNodes() + 2))
    node = scene.AddNewNodeByClass(node_class, next(one for one in names if not scene.GetFirstNodeByName(one)))
    node.CreateDefaultDisplayNodes()
    return node


def insertion_ends(direction: Any, plan: dict[str, Any]) -> Vector:
    """Returns the tail and the head of an arrow along `direction` that points at the middle of the plan's pads."""
    shapes = [shape for pad in _pads(plan) for shape in pad.values()]
    middle = np.mean([np.mean(shape.get("points") or [shape["center"]], axis=0) for shape in shapes], axis=0)
    return np.asarray(middle - np.outer([ARROW_GAP + LINE_LENGTH, ARROW_GAP], world.unit(direction)))


def set_insertion(parameters: Parameters, direction: Any, plan: dict[str, Any]) -> None:
    """Draws the insertion line along `direction`, over the plan's pads."""
    if not parameters.insertion.node:
        parameters.insertion.node = new_node(LINE, _("Insertion"))
    world.set_points(parameters.insertion.node, insertion_ends(direction, plan))


def remove_insertion(parameters: Parameters) -> None:
    """Deletes the insertion line, so that the direction is searched for."""
    line, parameters.insertion.node = parameters.insertion.node, None
    if line and line not in parameters.inputs():
        slicer.mrmlScene.RemoveNode(line)


def add_entry(parameters: Parameters, kind: str, entry: dict[str, Any], **settings: Any) -> Part:
    """Adds the part that an entry of a plan describes, with a new markup. `settings` are stored with it."""
    node = new_node(LINE if kind == "windows" and "direction" in entry else KINDS[kind].classes[0], KINDS[kind].label)
    node.SetName(entry.get("name") or node.GetName())
    _place(node, kind, entry)
    if kind in TOOLS:
        settings |= {"sized": True, "open_depth": "depth" not in entry}
    return parameters.add(kind, node, **_settings(kind, entry), **settings)


def show_plan(parameters: Parameters, plan: dict[str, Any]) -> None:
    """Replaces the present parts and sizes by those of a plan, as dexelmorph.read_plan gives it.

    The markups of the old parts are deleted. Raises OSError for a file that cannot be read, and ValueError for a label
    that the segmentation lacks. Nothing has changed in either case.
    """
    # Files are read and labels are looked up first, so that a failure leaves the scene as it was.
    meshes = {
        id(entry): _read_mesh(entry["mesh"] if kind in STRUCTURES else entry)
        for kind in ("add", "cut", *STRUCTURES)
        for entry in plan.get(kind, ())
        if kind not in STRUCTURES or "mesh" in entry
    }
    labelled = _read_bone(parameters, plan["bone"]) if "bone" in plan else parameters.anatomy.node
    try:
        segment_of = _find_segments(plan, labelled)
    except ValueError:
        if "bone" in plan:
            slicer.mrmlScene.RemoveNode(labelled)
        raise

    for part in parameters.parts():
        parameters.remove(part)
    remove_insertion(parameters)
    parameters.version = plan.get("version", 1)
    parameters.bone.node = labelled if "bone" in plan else None
    parameters.body.update(**{key: plan.get(key, default) for key, default in defaults(BODY).items()})
    if plan["insertion"] != "auto":
        set_insertion(parameters, plan["insertion"], plan)

    for kind, entry in (entry for pad in _pads(plan) for entry in pad.items()):
        add_entry(parameters, kind, entry)
    parts = {}
    for kind in TOOLS:
        for index, entry in enumerate(plan.get(kind, ())):
            # A plan may leave out what its tools cut if the image has one label.
            cuts = [segment_of[label] for label in entry.get("cuts", ()) if label in segment_of]
            cuts = cuts or (list(segment_of.values()) if len(segment_of) == 1 else [])
            parts[entry.get("name") or f"{kind}[{index}]"] = add_entry(parameters, kind, entry, segments=cuts).name
    for kind in "bridges", "windows", "marks":
        for entry in plan.get(kind, ()):
            add_entry(parameters, kind, entry)
    for kind in "add", "cut", *STRUCTURES:
        for entry in plan.get(kind, ()):
            settings = _settings(kind, entry) if kind in STRUCTURES else {}
            if id(entry) not in meshes:
                parameters.add(kind, labelled, segments=[segment_of[entry["label"]]], **settings)
                continue
            name, mesh = meshes[id(entry)]
            model = new_node(MODEL, name or KINDS[kind].label)
            if kind in STRUCTURES and entry.get("name"):
                model.SetName(entry["name"])
            world.show_mesh(model, mesh)
            model.GetDisplayNode().SetColor(KINDS[kind].colour)
            parameters.add(kind, model, **settings)
    parameters.accepted = [
        {"code": entry["code"], "reason": entry["reason"]}
        | ({"part": parts.get(entry["tool"], entry["tool"])} if entry.get("tool") else {})
        | ({"segment": segment_of[entry["label"]]} if "label" in entry else {})
        for entry in plan.get("accept", ())
    ]


def _pads(plan: dict[str, Any]) -> list[Any]:
    """Returns the plan's pads as a list. A plan with one pad may give it without a list."""
    footprint = plan["footprint"]
    return footprint if isinstance(footprint, list) else [footprint]


def _settings(kind: str, entry: dict[str, Any]) -> dict[str, Any]:
    """Returns those values of a plan's entry that the panel has a control for, by the keys of kinds.py."""
    flat = entry | {f"{one}.{key}": value for one in ("seat", "implant") for key, value in entry.get(one, {}).items()}
    # An implant that is as long as its hole is deep then follows the tip when that is dragged.
    if flat.get("implant.length") == flat.get("depth"):
        flat.pop("implant.length", None)
    return {setting.key: flat[setting.key] for setting in KINDS[kind].settings if setting.key in flat}


def _read_mesh(mesh: dexelmorph.Mesh | str) -> tuple[str, dexelmorph.Mesh]:
    """Returns a name, which may be empty, and the mesh itself."""
    return ("", mesh) if isinstance(mesh, dexelmorph.Mesh) else (Path(mesh).stem, world.read_mesh_file(mesh))


def _read_bone(parameters: Parameters, path: str) -> Any:
    """Adds the segmentation in a file to the scene, and returns it."""
    if not (parameters.anatomy.node and parameters.anatomy.node.IsA(MODEL)):
        raise ValueError(_("This plan is for a surface scan; first choose that model as the anatomy"))
    node, storage = new_node(SEGMENTATION, Path(path).name.split(".")[0]), slicer.vtkMRMLSegmentationStorageNode()
    storage.SetFileName(path)
    if not Path(path).is_file() or not storage.ReadData(node):
        slicer.mrmlScene.RemoveNode(node)
        raise OSError(_("{path} cannot be read as a segmentation").format(path=path))
    return node


def _find_segments(plan: dict[str, Any], node: Any) -> dict[int, str]:
    """Returns the ID of the segment for each label, after making sure that there is one for all that the plan names."""
    has_segments = node and node.IsA(SEGMENTATION)
    found = {label: one for one, label in segments.number(node.GetSegmentation()).items()} if has_segments else {}
    named = [entry["label"] for kind in (*STRUCTURES, "accept") for entry in plan.get(kind, ()) if "label" in entry]
    if has_segments:
        named += [label for kind in TOOLS for entry in plan.get(kind, ()) for label in entry.get("cuts", ())]
    for label in named:
        if label not in found:
            message = _("The plan names label {label}; first choose as anatomy a segmentation with one such segment")
            raise ValueError(message.format(label=label))
    return found


def _place(node: Any, kind: str, entry: dict[str, Any]) -> None:
    """Moves a new markup to where the plan's entry says that its part is."""
    if "points" in entry:
        # A plan holds the curve as it was drawn, so it must not be smoothed again.
        node.SetCurveTypeToLinear()
        node.SetNumberOfPointsPerInterpolatingSegment(1)
        world.set_points(node, entry["points"])
    elif kind == "box":
        _place_box(node, entry)
    elif kind in TOOLS:
        pose = tools.Pose(
            np.array(entry["entry"]), world.unit(entry["direction"]), entry.get("depth", tools.ASSUMED_DEPTH)
        )
        if kind == "slots":
            normal = world.unit(entry["normal"])
            pose = pose._replace(
                direction=world.square_to(normal, pose.direction), normal=normal, length=entry["length"]
            )
        tools.write_pose(node, pose)
    elif node.IsA(LINE):
        world.set_points(node, [entry["center"], entry["center"] + LINE_LENGTH * world.unit(entry["direction"])])
    else:
        world.set_points(node, [entry["at" if kind == "marks" else "center"]])


def _place_box(roi: Any, entry: dict[str, Any]) -> None:
    first, second, _third = map(world.unit, entry.get("axes", np.eye(3)))
    # The third axis is worked out from the others, so that the three are right-handed.
    matrix = np.eye(4)
    matrix[:3] = world.flip([first, second, np.cross(first, second), entry["center"]]).T
    roi.SetCenter(matrix[:3, 3].tolist())
    roi.SetSize(entry["size"])
    roi.GetObjectToNodeMatrix().DeepCopy(matrix.ravel().tolist())
