"""What the planner does, with no widgets. From a script: slicer.util.getModuleLogic("DexelGuidePlanner")."""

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

# What bad input raises.
REFUSALS = ValueError, OSError, MemoryError
DEEPEST_UNDERCUT = 2.0


class DexelGuidePlannerLogic(ScriptedLoadableModuleLogic):  # type: ignore[misc]
    """Methods named start... only queue their work: call `poll` until `worker.job` is None, or call `wait`.

    guide: The last that was made in full, for as long as the scene matches it.
    report: That guide's, or a draft's.
    problem: Why the scene gives no guide, or "".
    """

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker()
        self._surfaces = world.Surfaces()
        self._planner: tuple[dexelmorph.Mesh, dexelmorph.GuidePlanner] | None = None
        self._request: plans.Request | None = None
        self._surveyed: object = None
        self._following = True
        self.guide: dexelmorph.Guide | None = None
        self.report: dict[str, Any] = {}
        self.problem = ""

    def getParameterNode(self) -> Parameters:
        return Parameters(super().getParameterNode())

    def close(self) -> None:
        self.worker.close()

    def forget(self) -> None:
        """For a scene that was closed or loaded. A guide that came with the scene is left as it is."""
        self.worker.cancel()
        self._surfaces, self._planner, self._request, self._surveyed = world.Surfaces(), None, None, None
        self.guide, self.report, self.problem, self._following = None, {}, "", True
        if self.getParameterNode().output("Guide"):
            with contextlib.suppress(*REFUSALS):
                self._request = plans.read_request(self.getParameterNode(), self._surfaces)

    def update(self) -> None:
        """Catches up with the scene: a change outdates the guide, and starts a draft if those are wanted."""
        parameters, request = self.getParameterNode(), None
        try:
            request = plans.read_request(parameters, self._surfaces)
        except REFUSALS as error:
            self.problem = str(error)
        follow = parameters.view.settings["follow"]
        began, self._following = follow and not self._following, follow
        if request != self._request or (began and not self.guide and not self.worker.job):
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
        try:
            self.worker.poll(seconds)
        except REFUSALS as error:
            self.problem = str(error) or _("Out of memory; choose a larger spacing")
            self._dropDraft()

    def wait(self) -> None:
        """Until all work is done. It raises what the work raised."""
        while self.worker.job:
            self.worker.poll(1)

    def startGuide(self) -> None:
        self.update()
        self.worker.cancel("draft")
        request = plans.read_request(self.getParameterNode(), self._surfaces)
        self._start("guide", request, lambda planner: planner.make, self._showGuide)

    def startProposal(self) -> None:
        """Draws the insertion line where it leaves the largest stable seat."""
        self.update()
        request = plans.read_request(self.getParameterNode(), self._surfaces, search=True)

        def draw(direction: Any) -> None:
            markups.set_insertion(self.getParameterNode(), direction, request.plan)

        self._start("insertion", request, lambda planner: planner.propose_insertion, draw)

    def exportGuide(self, path: str | os.PathLike[str]) -> None:
        world.write_stl(self._currentGuide().mesh, Path(path))

    def exportReport(self, path: str | os.PathLike[str]) -> None:
        self._currentGuide().save_report(path)

    def savePlan(self, path: str | os.PathLike[str]) -> None:
        """In world coordinates. Segments or a transformed model are saved beside it, since their own file would not
        give the same anatomy."""
        parameters, path = self.getParameterNode(), Path(path)
        anatomy, plan = plans.read_request(parameters, self._surfaces)
        plans.write_plan(plan, path)
        if parameters.anatomy.node.GetParentTransformNode() or parameters.anatomy.node.IsA(SEGMENTATION):
            world.write_stl(anatomy, path.with_name(f"{path.stem}-anatomy.stl"))

    def openPlan(self, path: str | os.PathLike[str]) -> None:
        markups.show_plan(self.getParameterNode(), dexelmorph.read_plan(path))

    def loadSample(self) -> None:
        anatomy, plan = sample.make_case()
        parameters, model = self.getParameterNode(), markups.new_node(MODEL, _("Sample jaw"))
        world.show_mesh(model, anatomy)
        model.GetDisplayNode().SetColor(0.91, 0.85, 0.74)
        parameters.anatomy.node = model
        markups.show_plan(parameters, plan)
        self.goTo(anatomy.vertices.mean(axis=0))

    def goTo(self, place: Any) -> None:
        """Centres every slice and camera on a point in LPS."""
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
        """On the worker's thread, since it copies the anatomy."""
        known = self._planner
        if not known or known[0] is not anatomy:
            known = self._planner = anatomy, dexelmorph.GuidePlanner(anatomy)
        return known[1]

    def _start(
        self, name: str, request: plans.Request, method: Callable[[Any], Any], done: Callable[[Any], None]
    ) -> None:
        def work(progress: Progress) -> Any:
            return method(self._plannerFor(request.anatomy))(request.plan, progress=progress)

        def finish(result: Any) -> None:
            self.problem = ""
            done(result)

        self.worker.submit(Job(name, work, finish))

    def _show(self, name: str, title: str, mesh: dexelmorph.Mesh, colour: tuple[float, float, float]) -> Any:
        model = self.getParameterNode().require_output(name)
        model.SetName(title)
        world.show_mesh(model, mesh)
        model.GetDisplayNode().SetColor(colour)
        model.GetDisplayNode().SetVisibility2D(True)
        model.SetDisplayVisibility(True)
        return model

    def _showDraft(self, draft: dexelmorph.Guide) -> None:
        self.report = draft.report
        self._show("Draft", _("Draft, not for printing"), draft.mesh, (0.68, 0.76, 0.84)).SetSaveWithScene(False)

    def _dropDraft(self) -> None:
        self.worker.cancel("draft")
        self.report = self.guide.report if self.guide else {}
        self._remove("Draft")

    def _remove(self, name: str) -> None:
        if model := self.getParameterNode().output(name):
            slicer.mrmlScene.RemoveNode(model)

    def _showGuide(self, guide: dexelmorph.Guide) -> None:
        anatomy = self.getParameterNode().anatomy
        if anatomy.node.IsA(SEGMENTATION) and anatomy.node.GetSegmentation().IsSourceRepresentationImageData():
            all_of = anatomy.node.GetSegmentation()
            if others := [one for one in all_of.GetSegmentIDs() if one not in anatomy.settings["segments"]]:
                names = {label: all_of.GetSegment(one).GetName() for label, one in enumerate(others, 1)}
                guide.note_overlaps(world.sample_segments(anatomy.node, others, guide.mesh), names)
        self.guide = guide
        self._dropDraft()
        self._show("Guide", _("Guide"), guide.mesh, (0.34, 0.63, 0.87))

    def _updateUndercuts(self, parameters: Parameters) -> None:
        wanted = None
        if parameters.view.settings["undercuts"]:
            with contextlib.suppress(*REFUSALS):
                insertion = plans.read_insertion(parameters) or self.report.get("insertion")
                wanted = (plans.read_anatomy(parameters, self._surfaces), insertion) if insertion else None
        if wanted and wanted != self._surveyed:
            anatomy, insertion = wanted
            spacing = float(np.ptp(anatomy.vertices, axis=0).max()) / 400

            def work(progress: Progress) -> Any:
                return self._plannerFor(anatomy).undercuts(insertion, spacing, progress=progress)

            self.worker.submit(Job("undercuts", work, lambda depths: self._showUndercuts(anatomy, depths)))
        elif not wanted:
            self.worker.cancel("undercuts")
            self._uncover()
            self._remove("Undercuts")
        self._surveyed = wanted

    def _uncover(self) -> None:
        model = self.getParameterNode().output("Undercuts")
        if covered := model and model.GetNodeReference("Covers"):
            covered.SetVisibility3D(True)

    def _showUndercuts(self, anatomy: dexelmorph.Mesh, depths: Any) -> None:
        """On a copy that stands in for the anatomy in the 3D views, so that the user's own data is not changed."""
        self._uncover()
        model = self._show("Undercuts", _("Undercuts"), anatomy, (1, 1, 1))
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
        store = self.getParameterNode().store
        if not store.GetNodeReference("UndercutColours"):
            node = slicer.mrmlScene.AddNewNodeByClass("vtkMRMLProceduralColorNode", _("Undercut depth"))
            ramp = node.GetColorTransferFunction()
            for stop in (
                (0, 0.91, 0.85, 0.74),
                (0.1, 0.91, 0.85, 0.74),
                (0.25, 1, 0.75, 0.1),
                (DEEPEST_UNDERCUT, 0.75, 0.1, 0.1),
            ):
                ramp.AddRGBPoint(*stop)
            store.SetNodeReferenceID("UndercutColours", node.GetID())
        return store.GetNodeReference("UndercutColours")
