"""Moves Slicer's cameras and slice views. All places and directions are LPS."""

from typing import Any

import numpy as np
import slicer
from numpy.typing import ArrayLike

from . import world
from .anatomy import Vector
from .tools import Pose

SUPERIOR = 0, 0, 1

# A slice view that is lined up with a tool shows at least this many millimetres, or this many times the tool's size.
LEAST_FIELD = 45
FIELD_PER_SIZE = 2.2


def go_to(place: ArrayLike) -> None:
    """Centres every slice view and every camera on a point."""
    point = world.flip(place)
    for view in slicer.util.getNodesByClass("vtkMRMLSliceNode"):
        view.JumpSliceByCentering(*point)
    for camera in slicer.util.getNodesByClass("vtkMRMLCameraNode"):
        camera.SetPosition((point + np.subtract(camera.GetPosition(), camera.GetFocalPoint())).tolist())
        camera.SetFocalPoint(point.tolist())
        camera.ResetClippingRange()


def frame(points: Vector, looking: ArrayLike | None = None) -> None:
    """Zooms every camera to some points. It turns to look along `looking`, if that is given."""
    centre, radius = (points.min(axis=0) + points.max(axis=0)) / 2, np.linalg.norm(np.ptp(points, axis=0)) / 2
    for camera in slicer.util.getNodesByClass("vtkMRMLCameraNode"):
        way = world.unit(_way_of(camera) if looking is None else looking)
        camera.SetFocalPoint(world.flip(centre).tolist())
        camera.SetPosition(world.flip(centre - radius / np.tan(np.radians(camera.GetViewAngle() / 2)) * way).tolist())
        if looking is not None:
            camera.SetViewUp(world.flip(world.square_to(way, SUPERIOR)).tolist())
        camera.SetParallelScale(radius)
        camera.ResetClippingRange()


def hide_box() -> None:
    """Hides the box and the letters that Slicer draws round a 3D view, which are far larger than a guide."""
    for view in slicer.util.getNodesByClass("vtkMRMLViewNode"):
        view.SetBoxVisible(False)
        view.SetAxisLabelsVisible(False)


def _way_of(camera: Any) -> Vector:
    return world.flip(np.subtract(camera.GetFocalPoint(), camera.GetPosition()))


def looking_direction() -> Vector:
    """Returns the direction in which the first 3D view looks. Raises ValueError if there is none."""
    camera, *_others = slicer.util.getNodesByClass("vtkMRMLCameraNode")
    return world.unit(_way_of(camera))


def show_scan(volume: Any) -> None:
    """Puts a volume into the background of every slice view."""
    for layers in slicer.util.getNodesByClass("vtkMRMLSliceCompositeNode"):
        layers.SetBackgroundVolumeID(volume.GetID())


def line_up(pose: Pose, lengthwise: Vector) -> None:
    """Lines the slice views up with a tool.

    Yellow looks along `lengthwise`, which is square to the tool, and so cuts across the bone. Green cuts along the
    bone. Both hold the tool's axis, with the patient's head as far up as it can be. Red looks down the tool, at half
    its depth.
    """
    up = pose.direction if pose.direction[2] > 0 else -pose.direction
    crosswise = np.cross(lengthwise, up)
    centre, field = (pose.entry + pose.tip) / 2, max(LEAST_FIELD, FIELD_PER_SIZE * max(pose.depth, pose.length))
    planes = {
        "Yellow": (crosswise, up),
        "Green": (lengthwise, up),
        "Red": (np.cross(pose.direction, lengthwise), lengthwise),
    }
    for name, (right, upward) in planes.items():
        if view := slicer.mrmlScene.GetNodeByID(f"vtkMRMLSliceNode{name}"):
            matrix, (width, height, _slices) = np.eye(4), view.GetDimensions()
            matrix[:3] = world.flip([right, upward, np.cross(right, upward), centre]).T
            shorter = min(width, height)
            with slicer.util.NodeModify(view):
                view.GetSliceToRAS().DeepCopy(matrix.ravel().tolist())
                view.SetXYZOrigin(0, 0, 0)
                view.SetFieldOfView(field * width / shorter, field * height / shorter, view.GetFieldOfView()[2])
                view.UpdateMatrices()
