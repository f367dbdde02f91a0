"""Moves Slicer's cameras and slice views. All places and directions are LPS."""

import itertools
from typing import Any

import numpy as np
import slicer
from numpy.typing import ArrayLike

from . import world
from .anatomy import Vector
from .tools import Pose

SUPERIOR = 0, 0, 1

# A slice view has the patient's head at the top, or else the front. On its right is the left side, or else the back.
VIEW_UP = 0, -0.4, 1
VIEW_RIGHT = 1, 0.4, 0

# A slice view that is lined up with a tool shows at least this many millimetres, or this many times the tool's size.
LEAST_FIELD = 45
FIELD_PER_SIZE = 2.2

# A slice view that has to turn by more degrees than this to follow a tool is set upright and centred again.
LARGEST_TURN = 30

# A slice view that shows the whole anatomy shows this many times its size.
MARGIN = 1.1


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


def keep_unclipped(model: Any) -> None:
    """Widens every camera's clipping range to hold a model. Slicer would do that only when the camera next moves."""
    corners = np.array(list(itertools.product(*np.reshape(model.GetPolyData().GetBounds(), (3, 2)))))
    for node in slicer.util.getNodesByClass("vtkMRMLCameraNode"):
        camera = node.GetCamera()
        depths = (corners - camera.GetPosition()) @ camera.GetDirectionOfProjection()
        near, far = camera.GetClippingRange()
        camera.SetClippingRange(min(near, max(depths.min(), far / 1000)), max(far, depths.max()))


def frame_slices(points: Vector) -> None:
    """Centres and zooms the slice views on some points."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    for view in _slice_views().values():
        _zoom(view, MARGIN * np.ptp(points, axis=0).max())
        view.JumpSliceByCentering(*world.flip(centre))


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
    """Lines the slice views up with a tool, and zooms them to it.

    Yellow looks along `lengthwise`, which is square to the tool, and so cuts across the bone. Green cuts along the
    bone. Both hold the tool's axis. Red looks down the tool, at half its depth.
    """
    crosswise = np.cross(lengthwise, pose.direction)
    field = max(LEAST_FIELD, FIELD_PER_SIZE * max(pose.depth, pose.length))
    planes = {
        "Yellow": (crosswise, pose.direction),
        "Green": (lengthwise, pose.direction),
        "Red": (crosswise, lengthwise),
    }
    for name, view in _slice_views().items():
        with slicer.util.NodeModify(view):
            _zoom(view, field)
            _place(view, *_upright(*planes[name]), pose.middle)


def follow(pose: Pose) -> None:
    """Keeps the slice views lined up with a tool that has moved, by the least change. Their zoom stays.

    So the view in which the tool was dragged keeps still.
    """
    for name, view in _slice_views().items():
        centre, (right, upward, facing) = world.frame_of(view.GetSliceToRAS())
        if name == "Red":
            normal = pose.direction
        elif pose.normal is None:
            normal = world.square_to(pose.direction, facing)
        else:
            normal = pose.normal if name == "Yellow" else np.cross(pose.direction, pose.normal)
        right = world.square_to(normal, right)
        across = np.cross(normal, right)
        if abs(normal @ facing) > np.cos(np.radians(LARGEST_TURN)):
            upward = across if across @ upward > 0 else -across
            _place(view, right, upward, centre + ((pose.middle - centre) @ normal) * normal)
        else:
            axis = right if name == "Red" else pose.direction
            _place(view, *_upright(axis, np.cross(normal, axis)), pose.middle)


def _slice_views() -> dict[str, Any]:
    views = {name: slicer.mrmlScene.GetNodeByID(f"vtkMRMLSliceNode{name}") for name in ("Red", "Yellow", "Green")}
    return {name: view for name, view in views.items() if view}


def _upright(first: Vector, second: Vector) -> tuple[Vector, Vector]:
    """Returns a view's right and up, which lie along two axes, so that the patient is seen as a radiologist would."""
    other, upward = sorted((first, second), key=lambda axis: abs(axis @ VIEW_UP))
    return (other if other @ VIEW_RIGHT > 0 else -other), (upward if upward @ VIEW_UP > 0 else -upward)


def _zoom(view: Any, field: float) -> None:
    """Has a slice view show this many millimetres along its shorter side."""
    width, height, _slices = view.GetDimensions()
    shorter = min(width, height)
    view.SetXYZOrigin(0, 0, 0)
    view.SetFieldOfView(field * width / shorter, field * height / shorter, view.GetFieldOfView()[2])


def _place(view: Any, right: Vector, upward: Vector, centre: Vector) -> None:
    matrix = np.eye(4)
    matrix[:3] = world.flip([right, upward, np.cross(right, upward), centre]).T
    view.GetSliceToRAS().DeepCopy(matrix.ravel().tolist())
    view.UpdateMatrices()
