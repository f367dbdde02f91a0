"""What the planner does, without any widgets: it keeps a draft, a guide and a map of undercuts in step with the scene.

A draft is a coarse, unchecked guide that is quick enough to follow the mouse. An undercut is a part of the anatomy that
is hidden as seen along the insertion, so that a rigid guide cannot rest on it.

A script gets the logic from slicer.util.getModuleLogic("DexelGuidePlanner").
"""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import slicer
import vtk
from slicer.ScriptedLoadableModule import ScriptedLoadableModuleLogic
from vtkmodules.util import numpy_support

import dexelmorph
from DexelSupport import tr as _

from . import markups, plans, sample, world
from .kinds import MODEL, SEGMENTATION
from .parameters import Parameters
from .worker import Job, Progress, Worker

# The exceptions that bad input raises. Their messages are meant for the user.
REFUSALS = ValueError, OSError, MemoryError

# Colours, as red, green and blue.
BONE_COLOUR = 0.91, 0.85, 0.74
DRAFT_COLOUR = 0.68, 0.76, 0.84
GUIDE_COLOUR = 0.34, 0.63, 0.87
WHITE, YELLOW, RED = (1, 1, 1), (1, 0.75, 0.1), (0.75, 0.1, 0.1)

# The colour at each depth of undercut, in millimetres. The first 0.1 mm stays plain, since depths are only that exact.
UNDERCUT_COLOURS = {0: BONE_COLOUR, 0.1: BONE_COLOUR, 0.25: YELLOW, 2: RED}

# Undercuts are measured with this many rays along the anatomy's longest side, which is enough for a picture.
UNDERCUT_RAYS = 400


class DexelGuidePlannerLogic(ScriptedLoadableModuleLogic):  # type: ignore[misc]
    """The planner's state and actions.

    The methods whose names begin with "start" only queue their work. Call `wait` after them, or call `poll` until
    `worker.job` is None.

    guide: The finished guide, or None if there is none or the scene has changed since it was made.
    report: The report of that guide, or else of the draft. It is empty if there is neither.
    problem: A sentence that says why the scene gives no guide, or an empty string.
    """

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker()
        self._surfaces = world.Surfaces()
        # The last anatomy, and the planner that has been prepared for it.
        self._planner: tuple[dexelmorph.Mesh, dexelmorph.GuidePlanner] | None = None
        # What the scene asked for at the last update, and whether a draft was to follow it then.
        self._request: plans.Request | None = None
        self._following = True
        # The anatomy and the insertion whose undercuts are shown, or are being measured.
        self._undercutsOf: object = None
        self.guide: dexelmorph.Guide | None = None
        self.report: dict[str, Any] = {}
        self.problem = ""

    def getParameterNode(self) -> Parameters:
        """Returns the user's choices, as the scene stores them."""
        return Parameters(super().getParameterNode())

    def close(self) -> None:
        """Stops all work for good."""
        self.worker.close()

    def forget(self) -> None:
        """Drops all that is known about the scene, after it was closed or loaded. A guide that came with it stays
        shown.
        """
        self.worker.cancel()
        self._surfaces = world.Surfaces()
        self._planner = self._request = self._undercutsOf = self.guide = None
        self._following = True
        self.report = {}
        self.problem = ""
        if self.getParameterNode().output("Guide"):
            # Otherwise the next update would see a change, and mark the loaded guide as out of date.
            with contextlib.suppress(*REFUSALS):
                self._request = plans.read_request(self.getParameterNode(), self._surfaces)

    def update(self) -> None:
        """Catches up with the scene. If the plan has changed, the guide is marked as out of date and a new draft is
        started.
        """
        parameters, request = self.getParameterNode(), None
        try:
            request = plans.read_request(parameters, self._surfaces)
        except REFUSALS as error:
            self.problem = str(error)
        follow = parameters.view.settings["follow"]
        began_following = follow and not self._following
        self._following = follow
        lacks_draft = began_following and not self.guide and not self.worker.job
        if request != self._request or lacks_draft:
            self._request, self.guide = request, None
            self.worker.cancel("guide", "insertion")
            if model := parameters.output("Guide"):
                model.SetName(_("Guide (out of date)"))
                model.SetDisplayVisibility(False)
            if request:
                self.problem = ""
            if request and follow:
                self._start("draft", request, lambda planner: planner.draft, self._showDraft)
            else:
                self._dropDraft()
        self._updateUndercuts(parameters)

    def poll(self, seconds: float = 0.01) -> None:
        """Lets the queued work go on for up to `seconds`. If it is refused, the reason is put in `problem`."""
        try:
            self.worker.poll(seconds)
        except REFUSALS as error:
            self.problem = str(error) or _("Out of memory; choose a larger spacing")
            self._dropDraft()

    def wait(self) -> None:
        """Waits until all queued work is done, and raises what that work raised."""
        while self.worker.job:
            self.worker.poll(1)

    def startGuide(self) -> None:
        """Queues the making and checking of the guide. Raises ValueError if the scene does not make a plan yet."""
        self.update()
        self.worker.cancel("draft")
        request = plans.read_request(self.getParameterNode(), self._surfaces)
        self._start("guide", request, lambda planner: planner.make, self._showGuide)

    def startProposal(self) -> None:
        """Queues a search for the insertion with the largest stable contact area, which is then drawn as a line."""
        self.update()
        request = plans.read_request(self.getParameterNode(), self._surfaces, search=True)

        def draw(direction: Any) -> None:
            markups.set_insertion(self.getParameterNode(), direction, request.plan)

        self._start("insertion", request, lambda planner: planner.propose_insertion, draw)

    def exportGuide(self, path: str | os.PathLike[str]) -> None:
        """Writes the guide as an STL file in LPS. Raises ValueError if there is no guide for the present plan."""
        world.write_stl(self._currentGuide().mesh, Path(path))

    def exportReport(self, path: str | os.PathLike[str]) -> None:
        """Writes the guide's report. Raises ValueError if there is no guide for the present plan."""
        self._currentGuide().save_report(path)

    def savePlan(self, path: str | os.PathLike[str]) -> None:
        """Writes the plan as JSON, in world coordinates.

        If the anatomy is a segmentation or is under a transform, its surface is written beside the plan. Its own file
        would not give the dexel program the same anatomy.
        """
        parameters, path = self.getParameterNode(), Path(path)
        anatomy, plan = plans.read_request(parameters, self._surfaces)
        plans.write_plan(plan, path)
        if parameters.anatomy.node.GetParentTransformNode() or parameters.anatomy.node.IsA(SEGMENTATION):
            world.write_stl(anatomy, path.with_name(f"{path.stem}-anatomy.stl"))

    def openPlan(self, path: str | os.PathLike[str]) -> None:
        """Replaces the present parts and sizes by those of a JSON plan. If that is refused, nothing changes."""
        markups.show_plan(self.getParameterNode(), dexelmorph.read_plan(path))

    def loadSample(self) -> None:
        """Adds a made-up jaw to the scene, and replaces the present plan by one for that jaw."""
        anatomy, plan = sample.make_case()
        parameters, model = self.getParameterNode(), markups.new_node(MODEL, _("Sample jaw"))
        world.show_mesh(model, anatomy)
        model.GetDisplayNode().SetColor(BONE_COLOUR)
        parameters.anatomy.node = model
        markups.show_plan(parameters, plan)
        self.goTo(anatomy.vertices.mean(axis=0))

    def goTo(self, place: Any) -> None:
        """Centres every slice view and every camera on a point, which is given in LPS."""
        point = world.flip(place)
        for view in slicer.util.getNodesByClass("vtkMRMLSliceNode"):
            view.JumpSliceByCentering(*point)
        for camera in slicer.util.getNodesByClass("vtkMRMLCameraNode"):
            camera.SetPosition((point + np.subtract(camera.GetPosition(), camera.GetFocalPoint())).tolist())
            camera.SetFocalPoint(point.tolist())
            camera.ResetClippingRange()

    def offsetModel(
        self, function: Callable[..., dexelmorph.Mesh], output: Any, *arguments: Any, **options: Any
    ) -> None:
        """Calls a function of dexelmorph on models as they are shown, and puts its result into the model `output`.

        For instance offsetModel(dexelmorph.dilate, grown, bone, 2), or offsetModel(dexelmorph.subtract, rest, a, b).
        A direction is in LPS, as everywhere in dexelmorph.
        """
        given = [world.read_mesh(one) if isinstance(one, slicer.vtkMRMLModelNode) else one for one in arguments]
        world.show_mesh(output, function(*given, **options))

    def _currentGuide(self) -> dexelmorph.Guide:
        self.update()
        if not self.guide:
            raise ValueError(_("Make the guide first: there is none for the plan as it is now"))
        return self.guide

    def _plannerFor(self, anatomy: dexelmorph.Mesh) -> dexelmorph.GuidePlanner:
        """Returns a planner for this anatomy. A new one copies the anatomy, so call this on the worker's thread."""
        # The main thread may reset the attribute at any moment, so it is read only once.
        known = self._planner
        if not known or known[0] is not anatomy:
            known = self._planner = anatomy, dexelmorph.GuidePlanner(anatomy)
        return known[1]

    def _start(
        self, name: str, request: plans.Request, method: Callable[[Any], Any], done: Callable[[Any], None]
    ) -> None:
        """Queues a job under this name.

        `method` picks the method of dexelmorph's planner that is called with the plan, and `done` receives its result.
        """

        def work(progress: Progress) -> Any:
            return method(self._plannerFor(request.anatomy))(request.plan, progress=progress)

        def finish(result: Any) -> None:
            self.problem = ""
            done(result)

        self.worker.submit(Job(name, work, finish))

    def _show(self, name: str, title: str, mesh: dexelmorph.Mesh, colour: tuple[float, float, float]) -> Any:
        """Shows a mesh in the output model `name`, which the user sees as `title`. Returns the model."""
        model = self.getParameterNode().require_output(name)
        model.SetName(title)
        world.show_mesh(model, mesh)
        model.GetDisplayNode().SetColor(colour)
        model.GetDisplayNode().SetVisibility2D(True)
        model.SetDisplayVisibility(True)
        return model

    def _showDraft(self, draft: dexelmorph.Guide) -> None:
        self.report = draft.report
        self._show("Draft", _("Draft, not for printing"), draft.mesh, DRAFT_COLOUR).SetSaveWithScene(False)

    def _dropDraft(self) -> None:
        """Stops and removes the draft, and its report with it."""
        self.worker.cancel("draft")
        self.report = self.guide.report if self.guide else {}
        self._remove("Draft")

    def _remove(self, name: str) -> None:
        if model := self.getParameterNode().output(name):
            slicer.mrmlScene.RemoveNode(model)

    def _noteOverlaps(self, guide: dexelmorph.Guide) -> None:
        """Adds a note to the guide's report for each segment that is not ticked and that the guide runs into."""
        anatomy = self.getParameterNode().anatomy
        if not anatomy.node.IsA(SEGMENTATION):
            return
        segmentation = anatomy.node.GetSegmentation()
        others = [one for one in segmentation.GetSegmentIDs() if one not in anatomy.settings["segments"]]
        if others and segmentation.IsSourceRepresentationImageData():
            names = {label: segmentation.GetSegment(one).GetName() for label, one in enumerate(others, 1)}
            guide.note_overlaps(world.sample_segments(anatomy.node, others, guide.mesh), names)

    def _showGuide(self, guide: dexelmorph.Guide) -> None:
        self._noteOverlaps(guide)
        self.guide = guide
        self._dropDraft()
        self._show("Guide", _("Guide"), guide.mesh, GUIDE_COLOUR)

    def _updateUndercuts(self, parameters: Parameters) -> None:
        """Measures the undercuts again if they are out of date, or removes them if they are no longer wanted."""
        wanted = None
        if parameters.view.settings["undercuts"]:
            with contextlib.suppress(*REFUSALS):
                insertion = plans.read_insertion(parameters) or self.report.get("insertion")
                if insertion:
                    wanted = plans.read_anatomy(parameters, self._surfaces), insertion
        if wanted and wanted != self._undercutsOf:
            anatomy, insertion = wanted
            spacing = float(np.ptp(anatomy.vertices, axis=0).max()) / UNDERCUT_RAYS

            def work(progress: Progress) -> Any:
                return self._plannerFor(anatomy).undercuts(insertion, spacing, progress=progress)

            self.worker.submit(Job("undercuts", work, lambda depths: self._showUndercuts(anatomy, depths)))
        elif not wanted:
            self.worker.cancel("undercuts")
            self._uncover()
            self._remove("Undercuts")
        self._undercutsOf = wanted

    def _uncover(self) -> None:
        """Shows the anatomy again, if the model of undercuts was standing in for it."""
        model = self.getParameterNode().output("Undercuts")
        if covered := model and model.GetNodeReference("Covers"):
            covered.SetVisibility3D(True)

    def _showUndercuts(self, anatomy: dexelmorph.Mesh, depths: Any) -> None:
        """Colours a copy of the anatomy, which stands in for it in the 3D views. The user's data is not changed."""
        self._uncover()
        model = self._show("Undercuts", _("Undercuts"), anatomy, WHITE)
        array = numpy_support.numpy_to_vtk(depths, deep=True)
        array.SetName("Undercut")
        model.GetPolyData().GetPointData().AddArray(array)
        model.SetSelectable(True)
        display = model.GetDisplayNode()
        display.SetActiveScalar("Undercut", vtk.vtkAssignAttribute.POINT_DATA)
        display.SetAndObserveColorNodeID(self._undercutColours().GetID())
        display.SetScalarRangeFlag(display.UseColorNodeScalarRange)
        display.SetScalarVisibility(True)
        if covered := self.getParameterNode().anatomy.node.GetDisplayNode():
            covered.SetVisibility3D(False)
            model.SetNodeReferenceID("Covers", covered.GetID())

    def _undercutColours(self) -> Any:
        """Returns the colour node for depths of undercut, after adding it to the scene if there is none."""
        store = self.getParameterNode().store
        if not store.GetNodeReference("UndercutColours"):
            node = slicer.mrmlScene.AddNewNodeByClass("vtkMRMLProceduralColorNode", _("Undercut depth"))
            ramp = node.GetColorTransferFunction()
            for depth, colour in UNDERCUT_COLOURS.items():
                ramp.AddRGBPoint(depth, *colour)
            store.SetNodeReferenceID("UndercutColours", node.GetID())
        return store.GetNodeReference("UndercutColours")
