"""What the planner draws: the anatomy, what is protected, the tools and their envelopes, the insertion and the draft.

These are aids. They are models that Slicer's lists do not show, that are not saved, and that no click lands on but for
the anatomy's surface. That surface stands in for the user's own node in the 3D views, so the user's data never changes.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import slicer
import vtk
from vtkmodules.util import numpy_support

import dexelmorph
from DexelSupport import tr as _

from . import views, world
from .anatomy import Anatomy, Vector
from .covering import cover
from .kinds import KINDS, LINE, MARKUP, MODEL, SEGMENTATION, TOOLS, WHITE, Colour
from .parameters import Part
from .tools import Pose

BONE_COLOUR = 0.91, 0.85, 0.74
DRAFT_COLOUR = 0.6, 0.72, 0.86
GUIDE_COLOUR = 0.25, 0.56, 0.87
FINDING_COLOUR = 1.0, 0.05, 0.05
ACCEPTED_COLOUR = 1.0, 0.5, 0.0
UNCHECKED_COLOUR = 0.6, 0.6, 0.6

# The colour at each depth of undercut, in millimetres. The first 0.1 mm stays plain, since depths are only that exact.
UNDERCUT_COLOURS = {0: BONE_COLOUR, 0.1: BONE_COLOUR, 0.25: (1, 0.75, 0.1), 2: (0.75, 0.1, 0.1)}

SEE_THROUGH_OPACITY = 0.45
ENVELOPE_OPACITY = 0.3
APPROACH_RADIUS = 0.2

# A segment is drawn this many millimetres under its surface. Teeth would otherwise flicker with the anatomy's own.
INSET = 0.08


class Aid(NamedTuple):
    """One model to draw.

    state: What its shape depends on. `shape`, which returns a vtkPolyData, is called only when that changes.
    line: The width in pixels of its outline in the slice views, or 0 for none.
    """

    name: str
    state: object
    shape: Callable[[], Any]
    colour: Colour
    opacity: float = 1
    line: int = 0
    is_clickable: bool = False


class Display:
    """The aids that are in the scene."""

    def __init__(self) -> None:
        self._models: dict[str, tuple[Any, object]] = {}
        self._colours: Any = None
        # The anatomy that curves lie on, and its model.
        self._ground: tuple[Anatomy, Any] | None = None

    def model(self, name: str) -> Any:
        """Returns the model of an aid, or None."""
        model = self._models.get(name, (None, None))[0]
        return model if model and slicer.mrmlScene.IsNodePresent(model) else None

    def show(self, aids: Iterable[Aid]) -> None:
        """Draws these aids, and removes all others."""
        wanted = {aid.name: aid for aid in aids}
        for name in self._models.keys() - wanted.keys():
            if model := self.model(name):
                slicer.mrmlScene.RemoveNode(model)
            del self._models[name]
        for name, aid in wanted.items():
            model = self.model(name)
            if not model or self._models[name][1] != aid.state:
                model = model or _new_model(name, aid.is_clickable)
                model.SetAndObservePolyData(aid.shape())
                self._models[name] = model, aid.state
                views.keep_unclipped(model)
            display = model.GetDisplayNode()
            with slicer.util.NodeModify(display):
                display.SetColor(aid.colour)
                display.SetOpacity(aid.opacity)
                display.SetVisibility2D(bool(aid.line))
                display.SetSliceIntersectionThickness(aid.line or 1)
                display.SetVisibility(True)
                self._colourUndercuts(model)

    def _colourUndercuts(self, model: Any) -> None:
        display, has_undercuts = model.GetDisplayNode(), model.GetPolyData().GetPointData().HasArray("Undercut")
        if has_undercuts and not display.GetScalarVisibility():
            if not (self._colours and slicer.mrmlScene.IsNodePresent(self._colours)):
                self._colours = _add_unsaved(slicer.vtkMRMLProceduralColorNode(), _("Undercut depth"))
                for depth, colour in UNDERCUT_COLOURS.items():
                    self._colours.GetColorTransferFunction().AddRGBPoint(depth, *colour)
            display.SetActiveScalar("Undercut", vtk.vtkAssignAttribute.POINT_DATA)
            display.SetAndObserveColorNodeID(self._colours.GetID())
            display.SetScalarRangeFlag(display.UseColorNodeScalarRange)
        display.SetScalarVisibility(has_undercuts)

    def lay(self, curve: Any, anatomy: Anatomy) -> None:
        """Makes a curve follow the anatomy's surface between its points."""
        if not self._ground or self._ground[0] is not anatomy or not slicer.mrmlScene.IsNodePresent(self._ground[1]):
            self._dropGround()
            # It has no display node, so it is never drawn, and it does not change when the undercuts do.
            self._ground = anatomy, _add_unsaved(slicer.vtkMRMLModelNode(), "Dexel Ground")
            self._ground[1].SetAndObservePolyData(anatomy.polydata)
        if curve.GetSurfaceConstraintNode() is not self._ground[1]:
            curve.SetAndObserveSurfaceConstraintNode(self._ground[1])

    def _dropGround(self) -> None:
        if self._ground and slicer.mrmlScene.IsNodePresent(self._ground[1]):
            slicer.mrmlScene.RemoveNode(self._ground[1])
        self._ground = None

    def hide(self) -> None:
        """Hides the aids until they are next shown, and gives the 3D views back to the user's anatomy."""
        cover(None)
        for model in filter(None, map(self.model, self._models)):
            model.SetDisplayVisibility(False)

    def clear(self) -> None:
        """Removes the aids, and lets go of every node."""
        cover(None)
        self.show([])
        self._dropGround()
        if self._colours and slicer.mrmlScene.IsNodePresent(self._colours):
            slicer.mrmlScene.RemoveNode(self._colours)
        self._colours = None


def _add_unsaved(node: Any, name: str) -> Any:
    node.SetName(name)
    node.SetHideFromEditors(True)
    node.SetSaveWithScene(False)
    return slicer.mrmlScene.AddNode(node)


def _new_model(name: str, is_clickable: bool) -> Any:
    model = slicer.vtkMRMLModelNode()
    model.SetSelectable(is_clickable)
    display = _add_unsaved(slicer.vtkMRMLModelDisplayNode(), f"Dexel {name}")
    display.SetAmbient(0.2)
    display.SetDiffuse(0.8)
    _add_unsaved(model, f"Dexel {name}").SetAndObserveDisplayNodeID(display.GetID())
    return model


def anatomy_aid(anatomy: Anatomy, undercuts: Any, see_through: bool) -> Aid:
    """Returns the surface that bears the guide. `undercuts` is a depth for each vertex, or None."""

    def shape() -> Any:
        surface = vtk.vtkPolyData()
        surface.ShallowCopy(anatomy.polydata)
        if undercuts is not None:
            depths = numpy_support.numpy_to_vtk(undercuts, deep=True)
            depths.SetName("Undercut")
            surface.GetPointData().AddArray(depths)
        return surface

    opacity = SEE_THROUGH_OPACITY if see_through and undercuts is None else 1
    return Aid("Anatomy", (anatomy, id(undercuts)), shape, BONE_COLOUR, opacity, line=1, is_clickable=True)


def segment_aid(node: Any, segment: str, cache: world.Cache) -> Aid:
    """Returns a protected segment, in its own colour. Raises ValueError if it is empty or gone."""
    name = f"Segment {node.GetID()} {segment}"
    mesh = cache.model(name, node, [segment])

    def shape() -> Any:
        surface = world.with_normals(world.to_polydata(mesh))
        points = numpy_support.vtk_to_numpy(surface.GetPoints().GetData())
        points -= INSET * numpy_support.vtk_to_numpy(surface.GetPointData().GetNormals())
        return surface

    return Aid(name, [mesh], shape, node.GetSegmentation().GetSegment(segment).GetColor())


def path_aid(part: Part, pose: Pose, sizes: dict[str, Any], colour: Colour) -> Aid:
    """Returns the drill and its implant, or the saw's cut, from the entry to the tip.

    `sizes` is its entry of the plan.
    """

    def shape() -> Any:
        if pose.normal is not None:
            corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (sizes["width"] / 2, pose.length / 2)
            section = corners @ [pose.normal, np.cross(pose.direction, pose.normal)]
            return world.to_polydata(_sweep(pose.entry, pose.direction, section, [(0, 1), (pose.depth, 1)]))
        radius = sizes.get("drill", sizes["bore"]) / 2
        profile = [(0, radius), (pose.depth, radius)]
        if implant := sizes.get("implant"):
            profile = [(0, implant["diameter"] / 2), (implant["length"], implant["diameter"] / 2)]
            if implant["length"] < pose.depth:
                profile += [(implant["length"], radius), (pose.depth, radius)]
        return world.to_polydata(_sweep(pose.entry, pose.direction, _circle(pose.direction), profile))

    return Aid(f"Path {part.name}", (repr(pose), sizes), shape, colour, line=2)


def approach_aid(part: Part, pose: Pose, reach: float) -> Aid:
    """Returns a tool's axis over `reach` millimetres before its entry, which shows what stands in its way."""

    def shape() -> Any:
        profile = [(-reach, APPROACH_RADIUS), (0, APPROACH_RADIUS)]
        return world.to_polydata(_sweep(pose.entry, pose.direction, _circle(pose.direction), profile))

    return Aid(f"Approach {part.name}", (repr(pose), reach), shape, FINDING_COLOUR, line=1)


def envelope_aid(part: Part, envelope: dexelmorph.Mesh, colour: Colour) -> Aid:
    """Returns all that a tool can touch."""
    return Aid(f"Envelope {part.name}", [envelope], lambda: world.to_polydata(envelope), colour, ENVELOPE_OPACITY, 1)


def draft_aid(mesh: dexelmorph.Mesh) -> Aid:
    """Returns the coarse guide that follows the mouse."""
    return Aid("Draft", [mesh], lambda: world.to_polydata(mesh), DRAFT_COLOUR, line=1)


def arrow_aid(tail: Vector, head: Vector) -> Aid:
    """Returns the arrow of the insertion."""
    way, length = world.unit(head - tail), float(np.linalg.norm(head - tail))
    profile = [(0, 0.04 * length), (0.65 * length, 0.04 * length), (0.65 * length, 0.14 * length), (length, 0.001)]
    state = tail.tolist(), head.tolist()
    return Aid("Insertion", state, lambda: world.to_polydata(_sweep(tail, way, _circle(way), profile)), WHITE)


def _circle(direction: Vector) -> Vector:
    """Returns points round a circle of radius 1 about the origin, square to a direction."""
    angles, first = np.linspace(0, 2 * np.pi, 48, endpoint=False), world.square_to(direction, (1, 0, 0))
    return np.outer(np.cos(angles), first) + np.outer(np.sin(angles), np.cross(direction, first))


def _sweep(start: Vector, direction: Vector, section: Vector, profile: list[Any]) -> dexelmorph.Mesh:
    """Returns the closed solid that a convex section sweeps. `profile` lists depths, each with the section's scale."""
    vertices = np.concatenate([start + depth * direction + scale * section for depth, scale in profile])
    count, last = len(section), len(vertices) - len(section)
    faces = []
    for this in range(last):
        following = this - this % count + (this + 1) % count
        faces += [(this, following, following + count), (this, following + count, this + count)]
    for this in range(1, count - 1):
        faces += [(0, this + 1, this), (last, last + this, last + this + 1)]
    return dexelmorph.Mesh(vertices, faces)


def show_guide(model: Any, mesh: dexelmorph.Mesh) -> Any:
    """Puts the finished guide into its model, which is made if it is None. Returns the model."""
    model = model or slicer.mrmlScene.AddNewNodeByClass(MODEL)
    model.SetName(_("Guide"))
    # Points that are dragged must land on the anatomy, and not on the guide that covers it.
    model.SetSelectable(False)
    world.show_mesh(model, mesh)
    model.GetDisplayNode().SetColor(GUIDE_COLOUR)
    model.GetDisplayNode().SetVisibility2D(True)
    return model


def style_markup(part: Part, colour: Colour, is_selected: bool) -> None:
    """Gives a part's markup its colour. Only the selected part has handles, which would otherwise hide one another."""
    if not part.node.IsA(MARKUP) or not (display := part.node.GetDisplayNode()):
        return
    has_handles = part.kind in ("slots", "box")
    with slicer.util.NodeModify(display):
        _style(display, colour)
        display.SetPropertiesLabelVisibility(part.kind in TOOLS)
        # A sleeve's tip, and a slot, are inside the bone and the guide, where they must still be seen and grabbed.
        display.SetOccludedVisibility(part.kind in TOOLS or (is_selected and not has_handles))
        display.SetHandlesInteractive(has_handles and is_selected)
        if has_handles:
            display.SetFillOpacity(0)
            display.SetRotationHandleVisibility(True)
            display.SetTranslationHandleVisibility(True)
            display.SetScaleHandleVisibility(True)
            display.SetRotationHandleComponentVisibility(True, True, True, False)
            display.SetOutlineOpacity(1 if is_selected else 0.4)
        if part.kind == "slots":
            display.SetNormalVisibility(False)


def style_insertion(line: Any) -> None:
    """Makes the insertion line the two ends by which its arrow is dragged."""
    if display := line.GetDisplayNode():
        with slicer.util.NodeModify(display):
            _style(display, WHITE)
            display.SetPropertiesLabelVisibility(False)
            display.SetOccludedVisibility(True)
            display.SetVisibility2D(False)


def _style(display: Any, colour: Colour) -> None:
    display.SetSelectedColor(colour)
    display.SetColor(colour)
    display.SetActiveColor(1, 1, 0.5)
    display.SetPointLabelsVisibility(False)
    display.SetGlyphScale(2.5)
    display.SetTextScale(2.5)
    display.SetOccludedOpacity(0.7)
    if display.GetMarkupsNode().IsA(LINE) and display.GetActiveControlPoint() != 0:
        # Slicer would put a dragged end on whatever surface lies over it. placing.py does that for a sleeve's entry.
        display.SetSnapMode(display.SnapModeUnconstrained)


def colour_of(part: Part, report: dict[str, Any]) -> Colour:
    """Returns the colour in which a part is drawn.

    A tool with a finding is red, or orange once that is accepted. One that the report does not know is grey.
    """
    if part.kind in TOOLS and all(tool["name"] != part.title for tool in report.get("tools", ())):
        return UNCHECKED_COLOUR
    for identity in segments_of(part):
        if segment := part.node.GetSegmentation().GetSegment(identity):
            colour: Colour = segment.GetColor()
            return colour
    for key, colour in ("findings", FINDING_COLOUR), ("accepted", ACCEPTED_COLOUR):
        if part.kind in TOOLS and any(one.get("tool") == part.title for one in report.get(key, ())):
            return colour
    return KINDS[part.kind].colour


def segments_of(part: Part) -> list[str]:
    """Returns the IDs of the segments that a protected part or a keep-out stands for."""
    return list(part.settings["segments"]) if part.node.IsA(SEGMENTATION) else []
