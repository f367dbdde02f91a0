"""Where a tool is, as its markup shows it. All places and directions are LPS.

A sleeve is a line from its entry to its tip. A slot is a plane whose origin is its entry, and whose second axis is the
way that the saw advances. The plane is drawn as the cut itself: as long as the slot, and reaching down to its depth.

In the scenes of earlier releases a markup gave only a place and a direction, and the sizes were settings. A part has
the setting "sized" once its markup holds them. "open_depth" marks a tool of a version 1 plan that gives no depth.
"""

from typing import Any, NamedTuple

import numpy as np
import slicer
import vtk

from DexelSupport import tr as _

from . import world
from .anatomy import Anatomy, Vector
from .kinds import LINE
from .parameters import Part
from .segments import Labels

# Millimetres: the depth that the checks assume if a plan gives none, that of a new drill, and the least of any tool.
ASSUMED_DEPTH = 20
NEW_DEPTH = 10
LEAST_DEPTH = 0.1

# Millimetres. A new saw cut is as long and as deep as the bone, within these limits.
SMALLEST_CUT = 5
LARGEST_CUT = 40


class Pose(NamedTuple):
    """A tool's place. `direction` and `normal` are unit vectors, and only a slot has a `normal` and a `length`."""

    entry: Vector
    direction: Vector
    depth: float
    normal: Vector | None = None
    length: float = 0

    @property
    def tip(self) -> Vector:
        """The deepest point of the tool's axis."""
        return self.entry + self.depth * self.direction

    @property
    def middle(self) -> Vector:
        """The point of the tool's axis at half its depth."""
        return (self.entry + self.tip) / 2


def placed_points(markup: Any, least: int) -> Vector:
    """Returns a markup's control points.

    Raises ValueError if fewer than `least` are placed, or one follows the mouse.
    """
    points = world.control_points(markup)
    if len(points) < least or markup.GetNumberOfDefinedControlPoints(True) > len(points):
        raise ValueError(_("Finish placing {name}").format(name=markup.GetName()))
    return points


def read_pose(markup: Any) -> Pose:
    """Returns the pose of a line or a plane. Raises ValueError if it has none yet."""
    if markup.IsA(LINE):
        start, end = placed_points(markup, 2)
        if np.array_equal(start, end):
            raise ValueError(_("Move the ends of {name} apart").format(name=markup.GetName()))
        return Pose(start, world.unit(end - start), float(np.linalg.norm(end - start)))
    placed_points(markup, 1 if markup.GetPlaneType() == markup.PlaneTypePointNormal else 3)
    matrix = vtk.vtkMatrix4x4()
    markup.GetObjectToWorldMatrix(matrix)
    origin, axes = world.frame_of(matrix)
    along, direction, normal = map(world.unit, axes)
    left, right, _top, bottom = markup.GetPlaneBounds()
    return Pose(origin + (left + right) / 2 * along, direction, bottom, normal, right - left)


def find_pose(markup: Any) -> Pose | None:
    """Returns the pose of a line or a plane, or None if it has none yet."""
    try:
        return read_pose(markup)
    except ValueError:
        return None


def write_pose(markup: Any, pose: Pose) -> None:
    """Moves a line or a plane to a pose. The markup stays under any transform that it has."""
    if pose.normal is None:
        world.set_points(markup, [pose.entry, pose.tip])
        return
    entry, to_node = world.flip(pose.entry).tolist(), world.to_world(markup).GetInverse()
    along, direction = (
        to_node.TransformVectorAtPoint(entry, world.flip(axis).tolist())
        for axis in (np.cross(pose.direction, pose.normal), pose.direction)
    )
    along = world.square_to(direction, along)
    with slicer.util.NodeModify(markup):
        markup.SetPlaneType(markup.PlaneTypePointNormal)
        markup.SetSizeMode(markup.SizeModeAbsolute)
        world.set_points(markup, [pose.entry])
    markup.SetAxes(along.tolist(), world.unit(direction).tolist(), np.cross(along, world.unit(direction)).tolist())
    markup.SetPlaneBounds(-pose.length / 2, pose.length / 2, 0, pose.depth)


def size_markup(part: Part, insertion: Vector | None) -> None:
    """Gives the markup of a tool from an earlier release the sizes that its settings hold. The plan stays the same."""
    settings, pose = part.settings, read_pose(part.node)
    pose = pose._replace(depth=settings["depth"] or ASSUMED_DEPTH)
    if (normal := pose.normal) is not None:
        left, right = part.node.GetPlaneBounds()[:2]
        origin = pose.entry - (left + right) / 2 * np.cross(pose.direction, normal)
        pose = pose._replace(entry=origin, length=settings["length"])
        if insertion is not None and not settings.get("own_direction"):
            pose = pose._replace(direction=world.square_to(normal, insertion))
    write_pose(part.node, pose)
    part.update(sized=True, open_depth=not settings["depth"])


def settings_of(part: Part) -> dict[str, Any]:
    """Returns a tool's settings, with those that its markup holds. Raises ValueError if that is not placed yet."""
    pose = read_pose(part.node)
    length = {} if pose.normal is None else {"length": round(pose.length, 6)}
    return part.settings | {"name": part.node.GetName(), "depth": round(pose.depth, 6), **length}


def change(part: Part, key: str, value: Any) -> None:
    """Stores one setting of a tool, in its markup if that holds it."""
    if key == "name":
        part.node.SetName(value.strip() or part.node.GetName())
    elif key in ("depth", "length"):
        write_pose(part.node, read_pose(part.node)._replace(**{key: value}))
        if key == "depth":
            part.update(open_depth=False)
    else:
        part.update(**{key: value})


def blocked_from(finding: dict[str, Any], report: dict[str, Any]) -> float | None:
    """Returns how far before its entry a tool meets the segment of a finding, if it meets that nowhere else."""
    passes = [one for tool in report.get("tools", ()) if tool["name"] == finding.get("tool") for one in tool["passes"]]
    passes = [one for one in passes if one["label"] == finding.get("label")]
    if finding.get("code") != "near-protected" or not passes or any(one["leaves"] >= 0 for one in passes):
        return None
    return float(-min(one["enters"] for one in passes))


def new_slot(anatomy: Anatomy, entry: Vector, direction: Vector) -> Pose:
    """Returns a cut across the bone, which is as long as the bone is wide and as deep as it is thick."""
    normal = anatomy.lengthwise(entry, direction)
    along, skin = np.cross(direction, normal), 0.5
    exits = anatomy.crossings(entry, direction, skin, LARGEST_CUT)
    depth = float(np.clip(exits[-1] if len(exits) else LARGEST_CUT / 2, SMALLEST_CUT, LARGEST_CUT))
    sides = anatomy.crossings(entry + depth / 2 * direction, along, -LARGEST_CUT, LARGEST_CUT)
    length = 2 * abs(sides).max() if len(sides) > 1 else LARGEST_CUT / 2
    return Pose(entry, direction, round(depth, 1), normal, float(np.ceil(np.clip(length, SMALLEST_CUT, LARGEST_CUT))))


def likely_cuts(pose: Pose, labels: Labels, candidates: list[str]) -> list[str]:
    """Returns the one segment that a new tool is taken to be meant for: the largest of the candidates along its axis.

    The axis is followed past the tip, so that a drill that was put on a tooth is still meant for the jaw, and gets a
    finding.
    """
    depths = np.arange(0, max(pose.depth, LARGEST_CUT), min(labels.images[0].spacing))
    met = labels.at(pose.entry + np.outer(depths, pose.direction))
    present = [segment for segment in candidates if segment in labels.of]
    return sorted(present, key=lambda one: (labels.of[one] in met, labels.sizes[labels.of[one]]))[-1:]
