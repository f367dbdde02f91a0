"""What the mouse does in the views: a click places a part, and a drag keeps an entry on the surface."""

from collections.abc import Callable
from typing import Any

import numpy as np
import slicer

from DexelSupport import tr as _

from . import markups, plans, tools, views, world
from .anatomy import ON_SURFACE, Anatomy, Vector
from .kinds import KINDS, LINE, POINTS, TOOLS
from .logic import DexelGuidePlannerLogic
from .parameters import Parameters, Part

# The kinds that are drawn point by point, with the least number of points that each needs.
DRAWN = {"curve": 3, "bridges": 2}

# Millimetres: how far from the surface a click may be, and the size of a new box pad along, across and into the bone.
FARTHEST_CLICK = 5
NEW_BOX = 36, 28, 16


def _interaction() -> Any:
    return slicer.mrmlScene.GetNodeByID("vtkMRMLInteractionNodeSingleton")


def _selection() -> Any:
    return slicer.mrmlScene.GetNodeByID("vtkMRMLSelectionNodeSingleton")


class Placer:
    """Places new parts.

    A curve is a part from the start. For the other kinds the click places a point of its own, which then gives way to
    the part's markup. Call `finish` whenever that point or the mode of the mouse changes.

    kind: The kind that is being placed, or an empty string.
    markup: The markup that the clicks go to, or None.
    """

    def __init__(self, logic: DexelGuidePlannerLogic) -> None:
        self._logic = logic
        self.kind = ""
        self.markup: Any = None

    def start(self, kind: str) -> Part | None:
        """Makes the next clicks in a view place a part.

        Returns it if it is a curve. Raises ValueError with no anatomy.
        """
        self.cancel()
        self._logic.readAnatomy()
        part = None
        if kind in DRAWN:
            self.markup = markups.new_node(KINDS[kind].classes[0], KINDS[kind].label)
            part = self._logic.getParameterNode().add(kind, self.markup, on_surface=kind == "curve")
        else:
            self.markup = markups.new_node(POINTS, _("Click"))
            self.markup.GetDisplayNode().SetPointLabelsVisibility(False)
            self.markup.GetDisplayNode().SetActiveColor(KINDS[kind].colour)
        self.kind = kind
        _selection().SetReferenceActivePlaceNodeClassName(self.markup.GetClassName())
        _selection().SetActivePlaceNodeID(self.markup.GetID())
        _interaction().SwitchToSinglePlaceMode()
        return part

    def cancel(self) -> None:
        """Ends the placing. A curve stays if it has points enough."""
        kind, markup, was_placing = self.kind, self.markup, self._isPlacing()
        self.kind, self.markup = "", None
        if was_placing:
            _interaction().SwitchToViewTransformMode()
        if not markup or (kind in DRAWN and len(world.control_points(markup)) >= DRAWN[kind]):
            return
        parameters = self._logic.getParameterNode()
        for part in parameters.parts():
            if part.node is markup:
                parameters.remove(part)
        if slicer.mrmlScene.IsNodePresent(markup):
            slicer.mrmlScene.RemoveNode(markup)

    def finish(self) -> Part | None:
        """Returns the new part once its click has come. Raises ValueError if that missed the anatomy."""
        if not self.markup:
            return None
        kind, clicks = self.kind, world.control_points(self.markup)
        is_clicked = kind not in DRAWN and len(clicks) > 0
        if is_clicked or not self._isPlacing():
            self.cancel()
        return self._add(kind, clicks[0]) if is_clicked else None

    def _isPlacing(self) -> bool:
        is_ours = self.markup and _selection().GetActivePlaceNodeID() == self.markup.GetID()
        return bool(is_ours and _interaction().GetCurrentInteractionMode() == _interaction().Place)

    def _add(self, kind: str, click: Vector) -> Part:
        parameters, anatomy = self._logic.getParameterNode(), self._logic.readAnatomy()
        place = anatomy.nearest(click)
        if np.linalg.norm(place - click) > FARTHEST_CLICK:
            raise ValueError(_("That click missed the anatomy. Click on the surface that the guide rests on."))
        inward = _inward(anatomy, place)
        if kind == "box":
            return markups.add_entry(parameters, kind, self._newBox(anatomy, place, inward))
        if kind == "marks":
            return markups.add_entry(parameters, kind, {"at": _over(parameters, place, inward)})
        if kind not in TOOLS:
            return markups.add_entry(parameters, kind, {"center": place})
        pose = tools.new_slot(anatomy, place, inward) if kind == "slots" else tools.Pose(place, inward, tools.NEW_DEPTH)
        return markups.add_entry(parameters, kind, pose._asdict(), segments=self._logic.likelyCuts(pose))

    def _newBox(self, anatomy: Anatomy, place: Vector, inward: Vector) -> dict[str, Any]:
        """Returns a box along the bone, which stands square to the insertion or else to the first tool."""
        parameters = self._logic.getParameterNode()
        way = plans.read_insertion(parameters)
        if way is None:
            way = next((tools.read_pose(part.node).direction for part in parameters.parts(*TOOLS)), inward)
        along = anatomy.lengthwise(place, way)
        return {"center": place, "size": NEW_BOX, "axes": [along, np.cross(way, along), way]}


def _over(parameters: Parameters, place: Vector, inward: Vector) -> Vector:
    """Returns the point of the guide's outer face over a place on the anatomy.

    Lettering goes to the face that is nearest to its point. From the anatomy, that would often be the guide's rim.
    """
    sizes = parameters.body.settings
    return np.asarray(place - (sizes["clearance"] + sizes["thickness"]) * inward)


def _inward(anatomy: Anatomy, place: Vector) -> Vector:
    """Returns the direction into the anatomy.

    A model's triangles may face inward, so one that is in sight faces the eye.
    """
    inward = anatomy.inward(place)
    if anatomy.labels or not slicer.util.getNodesByClass("vtkMRMLCameraNode"):
        return inward
    looking = views.looking_direction()
    is_in_sight = not len(anatomy.crossings(place, looking, -1000, -0.1))
    return -inward if is_in_sight and inward @ looking < -0.2 else inward


class Dragger:
    """Keeps a tool's entry on the surface while the user drags it. The tool keeps its direction and its depth.

    A sleeve's tip moves freely. Changes by a script are left alone, since they come without the events of a drag.
    `started` and `ended` are called with the part that is dragged.
    """

    def __init__(
        self, logic: DexelGuidePlannerLogic, started: Callable[[Part], None], ended: Callable[[Part], None]
    ) -> None:
        self._logic, self._started, self._ended = logic, started, ended
        # The tool's pose as the drag began, and whether it is a sleeve's entry that is dragged.
        self._before: tools.Pose | None = None
        self._has_entry = False

    def observers(self) -> list[tuple[Any, int, Callable[..., None]]]:
        """Returns the markups to observe, each with an event and its function."""
        kind = slicer.vtkMRMLMarkupsNode
        events = {
            kind.PointStartInteractionEvent: self._onStart,
            kind.PointModifiedEvent: self._onMove,
            kind.PointEndInteractionEvent: self._onEnd,
        }
        nodes = [part.node for part in self._logic.getParameterNode().parts() if isinstance(part.node, kind)]
        return [(node, event, function) for node in nodes for event, function in events.items()]

    def _part(self, markup: Any) -> Part | None:
        return next((part for part in self._logic.getParameterNode().parts() if part.node is markup), None)

    def _onStart(self, markup: Any, *unused: object) -> None:
        if not (part := self._part(markup)):
            return
        self._started(part)
        if part.kind not in TOOLS or not (pose := tools.find_pose(markup)):
            return
        display = markup.GetDisplayNode()
        self._before, self._has_entry = pose, markup.IsA(LINE) and display.GetActiveControlPoint() == 0
        if markup.IsA(LINE):
            display.SetSnapMode(display.SnapModeToVisibleSurface if self._has_entry else display.SnapModeUnconstrained)

    def _onMove(self, markup: Any, *unused: object) -> None:
        if not (self._has_entry and self._before and (anatomy := self._logic.anatomy)):
            return
        entry = anatomy.land(world.control_points(markup)[0], self._before.direction)
        # Moving the points calls this again, which must then do nothing.
        self._has_entry = False
        try:
            tools.write_pose(markup, self._before._replace(entry=entry))
        finally:
            self._has_entry = True

    def _onEnd(self, markup: Any, *unused: object) -> None:
        before, self._before, self._has_entry = self._before, None, False
        if not (part := self._part(markup)):
            return
        if before and (pose := tools.find_pose(markup)):
            if markup.IsA(LINE):
                markup.GetDisplayNode().SetSnapMode(markup.GetDisplayNode().SnapModeUnconstrained)
            if self._logic.anatomy and not np.allclose(pose.entry, before.entry, rtol=0, atol=1e-6):
                entry = self._logic.anatomy.land(pose.entry, pose.direction)
                # A slot that was made longer or shorter has a new middle, but must not cut any deeper for that.
                is_resized = not np.isclose(pose.length, before.length)
                depth = float((pose.tip - entry) @ pose.direction) if is_resized else pose.depth
                pose = pose._replace(entry=entry, depth=depth)
            # This also centres a slot's plane on its entry again, after one of its edges was dragged.
            tools.write_pose(markup, pose._replace(depth=max(pose.depth, tools.LEAST_DEPTH)))
            if not np.isclose(pose.depth, before.depth):
                part.update(open_depth=False)
        if part.kind == "marks" and (anatomy := self._logic.anatomy):
            points = world.control_points(markup)
            for index, point in enumerate(points):
                if np.linalg.norm(anatomy.nearest(point) - point) < ON_SURFACE:
                    points[index] = _over(self._logic.getParameterNode(), point, _inward(anatomy, point))
            world.set_points(markup, points)
        self._ended(part)
