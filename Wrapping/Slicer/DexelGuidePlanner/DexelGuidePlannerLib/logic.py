"""What the planner does, without any widgets: it keeps a draft, a guide and all that is drawn in step with the scene.

A draft is a coarse, unmeasured guide that is quick enough to follow the mouse. An undercut is a part of the anatomy
that is hidden as seen along the insertion, so that a rigid guide cannot rest on it.

A script gets the logic from slicer.util.getModuleLogic("DexelGuidePlanner").
"""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import slicer
from slicer.ScriptedLoadableModule import ScriptedLoadableModuleLogic

import dexelmorph
from DexelSupport import tr as _

from . import display, markups, plans, sample, segments, tools, views, wording, world
from .anatomy import Anatomy, read_anatomy, read_labels
from .covering import cover
from .kinds import STRUCTURES, TOOLS
from .parameters import Parameters, Part
from .worker import Job, Progress, Worker

# The exceptions that bad input raises. Their messages are meant for the user.
REFUSALS = ValueError, OSError, MemoryError

# Undercuts are measured with this many rays along the anatomy's longest side, which is enough for a picture.
UNDERCUT_RAYS = 400


class Outcome(NamedTuple):
    """A draft or a guide, with the request that it answers and each tool's envelope by the tool's name."""

    request: plans.Request
    mesh: dexelmorph.Mesh
    report: dict[str, Any]
    envelopes: dict[str, dexelmorph.Mesh]

    @classmethod
    def of(cls, request: plans.Request, guide: dexelmorph.Guide) -> "Outcome":
        """Returns the outcome of a request. Of a trial it keeps only what is said about the tools themselves."""
        report = guide.report
        if request.is_trial:
            report = report | {
                key: [one for one in report[key] if one.get("tool") and one["code"] != "tool-detached"]
                for key in ("findings", "notes")
            }

        def rank(finding: dict[str, Any]) -> tuple[bool, bool]:
            """What a tool cuts or grazes comes first, and what only stands in its way comes last."""
            return tools.blocked_from(finding, report) is not None, not finding["code"].startswith("near-")

        report = report | {"findings": sorted(report["findings"], key=rank)}
        names = [tool["name"] for tool in report["tools"]]
        return cls(request, guide.mesh, report, dict(zip(names, guide.envelopes(), strict=True)))


class DexelGuidePlannerLogic(ScriptedLoadableModuleLogic):  # type: ignore[misc]
    """The planner's state and actions.

    The methods whose names begin with "start" only queue their work. Call `wait` after them, or call `poll` until
    `worker.job` is None.

    anatomy: The anatomy at the last update, or None.
    guide: The finished guide, or None if there is none or the scene has changed since it was made.
    problem: A sentence that says why the scene gives no guide, or an empty string.
    """

    def __init__(self) -> None:
        super().__init__()
        self.worker, self.display = Worker(), display.Display()
        self._reset()

    def _reset(self) -> None:
        self._cache = world.Cache()
        # The last anatomy that was worked on, and the planner that has been prepared for it.
        self._planner: tuple[Anatomy, dexelmorph.GuidePlanner] | None = None
        # What the scene asked for at the last update, and whether a draft was to follow it then.
        self._request: plans.Request | None = None
        self._following = True
        self._outcome: Outcome | None = None
        # The anatomy and the insertion whose undercuts are wanted, and their depths once they are measured.
        self._undercutsOf: object = None
        self._undercuts: Any = None
        self.anatomy: Anatomy | None = None
        self.guide: dexelmorph.Guide | None = None
        self.problem = ""
        # The last problem that came from work which was refused.
        self._failure: str | None = None

    @property
    def has_failed(self) -> bool:
        """Whether `problem` tells of a plan that was refused, and not merely of one that is not finished."""
        return self.problem == self._failure

    @property
    def report(self) -> dict[str, Any]:
        """The report of the guide, or else of the last draft. It is empty if there is neither."""
        return self._outcome.report if self._outcome else {}

    def notes(self) -> list[dict[str, Any]]:
        """Returns the notes of the report, after the planner's own about the choices and the anatomy's surface."""
        parameters, notes = self.getParameterNode(), []
        for part in parameters.parts(*TOOLS) if parameters.version > 1 else ():
            for identity in sorted(parameters.guarded & set(part.settings.get("segments", ()))):
                if segment := parameters.labelled.GetSegmentation().GetSegment(identity):
                    message = _('"{tool}" may cut "{name}", although that is protected; untick it unless that is meant')
                    notes.append(
                        {"message": message.format(tool=part.title, name=segment.GetName()), "tool": part.title}
                    )
        if self.guide and not self.report["tools"]:
            notes.append({"message": _("The guide has no drill and no saw cut")})
        notes += [{"message": text} for text in (self.anatomy.remarks if self.anatomy else ())]
        return [*notes, *self.report.get("notes", ())]

    def getParameterNode(self) -> Parameters:
        """Returns the user's choices, as the scene stores them."""
        return Parameters(super().getParameterNode())

    def readAnatomy(self) -> Anatomy:
        """Returns the anatomy as it is chosen now. Raises ValueError if there is none."""
        return read_anatomy(self.getParameterNode(), self._cache)

    def translate(self, message: str) -> str:
        """Returns a message of dexelmorph's about the present plan, in the panel's words."""
        return wording.translate(message, self._request.titles if self._request else {})

    def close(self) -> None:
        """Stops all work for good, and removes what the planner has drawn."""
        self.worker.close()
        self.display.clear()

    def forget(self) -> None:
        """Drops all that is known about the scene, after it was closed or loaded.

        A guide that came with it stays shown. It has no report, so the next update starts a draft for the findings.
        """
        self.worker.cancel()
        self.display.clear()
        self._reset()
        parameters = self.getParameterNode()
        parameters.drop_old_aids()
        if parameters.guide:
            # Otherwise the next update would see a change, and mark the loaded guide as out of date.
            with contextlib.suppress(*REFUSALS):
                self._request, self._following = self._read(), False

    def update(self) -> None:
        """Catches up with the scene.

        If the plan has changed, the guide is marked as out of date and a draft is started.
        """
        parameters, request = self.getParameterNode(), None
        try:
            request = self._read()
        except REFUSALS as error:
            self.problem = wording.translate(str(error), {})
        follow = parameters.view.settings["follow"]
        began_following = follow and not self._following
        self._following = follow
        lacks_draft = began_following and not self.guide and not self.worker.job
        has_changed = request != self._request
        if has_changed or lacks_draft:
            if self.guide or not (request and follow):
                self._dropDraft()
                self._outcome = None
            self._request, self.guide = request, None
            self.worker.cancel("guide", "insertion")
            if has_changed and (model := parameters.guide):
                model.SetName(_("Guide (out of date)"))
                model.SetDisplayVisibility(False)
            if request:
                self.problem = plans.NO_PAD if request.is_trial else ""
            if request and follow:
                self._start("draft", request, lambda planner: planner.draft, self._takeDraft)
        self._updateUndercuts(parameters)

    def draw(self, selected: str = "") -> None:
        """Brings all that the planner draws up to date. `selected` is the name of the part that gets handles."""
        parameters = self.getParameterNode()
        self.display.show(self._aids(parameters))
        cover(self.anatomy and parameters.anatomy.node)
        for part in parameters.parts():
            display.style_markup(part, display.colour_of(part, self.report), part.name == selected)
        if parameters.insertion.node:
            display.style_insertion(parameters.insertion.node)
        if self.guide and parameters.guide:
            parameters.guide.SetDisplayVisibility(parameters.view.settings["guide"])

    def poll(self, seconds: float = 0.01) -> None:
        """Lets the queued work go on for up to `seconds`. If it is refused, the reason is put in `problem`."""
        try:
            self.worker.poll(seconds)
        except REFUSALS as error:
            self.problem = self.translate(str(error)) or _('Out of memory; choose a coarser "Resolution"')
            self._failure = self.problem
            self._dropDraft()

    def wait(self) -> None:
        """Waits until all queued work is done, and raises what that work raised."""
        while self.worker.job:
            self.worker.poll(1)

    def startGuide(self) -> None:
        """Queues the making and checking of the guide. Raises ValueError if the scene does not make a plan yet."""
        self.update()
        request = self._readWhole()
        self.worker.cancel("draft")
        self._start("guide", request, lambda planner: planner.make, self._takeGuide)

    def startProposal(self) -> None:
        """Queues a search for the insertion with the largest stable contact area, which is then drawn as an arrow."""
        self.update()

        def take(request: plans.Request, direction: Any) -> None:
            markups.set_insertion(self.getParameterNode(), direction, request.plan)

        self._start("insertion", self._read(search=True), lambda planner: planner.propose_insertion, take)

    def setInsertion(self, direction: Any) -> None:
        """Draws the insertion's arrow along a direction in LPS. Raises ValueError if there is no pad yet."""
        markups.set_insertion(self.getParameterNode(), direction, self._read(search=True).plan)

    def likelyCuts(self, pose: tools.Pose) -> list[str]:
        """Returns the ID of the segment that a new tool is taken to be meant for, in a list that may be empty."""
        parameters = self.getParameterNode()
        if not (labels := read_labels(parameters, self._cache)):
            return []
        chosen = (
            parameters.anatomy.settings["segments"] if parameters.labelled is parameters.anatomy.node else labels.of
        )
        return tools.likely_cuts(pose, labels, [segment for segment in chosen if segment not in parameters.guarded])

    def adopt(self, kind: str, node: Any, **settings: Any) -> Part:
        """Adds a part that a node of the scene stands for. Raises ValueError if the node does not suit the kind."""
        if kind in TOOLS:
            pose = tools.read_pose(node)
            tools.write_pose(node, pose)
            settings |= {"sized": True, "segments": self.likelyCuts(pose)}
        return self.getParameterNode().add(kind, node, **settings)

    def upgrade(self) -> None:
        """Brings the plan to version 2.

        Each tool gets the depth that is drawn, and may cut the segment that it is in.
        """
        self.update()
        parameters = self.getParameterNode()
        for part in parameters.parts(*TOOLS):
            part.update(open_depth=False, segments=self.likelyCuts(tools.read_pose(part.node)))
        parameters.version = 2

    def accept(self, finding: dict[str, Any], reason: str) -> None:
        """Accepts a finding of the report, for its tool and its segment only, and until the design changes.

        Raises ValueError if there is no reason.
        """
        parameters, entry = self.getParameterNode(), {"code": finding["code"], "reason": " ".join(reason.split())}
        if not entry["reason"]:
            raise ValueError(_("A finding can be accepted only with a reason"))
        for part in parameters.parts(*TOOLS):
            if part.title == finding.get("tool"):
                entry["part"] = part.name
        if labels := read_labels(parameters, self._cache):
            for segment, label in labels.of.items():
                if label == finding.get("label"):
                    entry["segment"] = segment
        parameters.accepted = [*(one for one in parameters.accepted if not self.hasLapsed(one)), entry]
        self.update()

    def hasLapsed(self, accepted: dict[str, Any]) -> bool:
        """Returns whether the design has changed since an acceptance was given, so that it no longer counts."""
        return bool(self._request and accepted.get("design", self._request.design) != self._request.design)

    def lineUp(self, part: Part) -> None:
        """Lines the slice views up with a tool's axis, over the CT. It does nothing for any other part."""
        if part.kind not in TOOLS or not (pose := tools.find_pose(part.node)):
            return
        if scan := self.getParameterNode().scan.node:
            views.show_scan(scan)
        lengthwise = pose.normal
        if lengthwise is None and self.anatomy:
            lengthwise = self.anatomy.lengthwise(pose.entry, pose.direction)
        views.line_up(pose, world.square_to(pose.direction, (0, 1, 0) if lengthwise is None else lengthwise))

    def exportGuide(self, path: str | os.PathLike[str]) -> None:
        """Writes the guide as an STL file in LPS. Raises ValueError if there is no guide for the present plan."""
        world.write_stl(self._currentGuide().mesh, Path(path))

    def exportReport(self, path: str | os.PathLike[str]) -> None:
        """Writes the guide's report. Raises ValueError if there is no guide for the present plan.

        Its checksum of the guide is that of the file which `exportGuide` writes, so that anyone can check the file.
        """
        guide = self._currentGuide()
        with tempfile.TemporaryDirectory() as folder:
            part, report = Path(folder, "guide.stl"), Path(folder, Path(path).name)
            world.write_stl(guide.mesh, part)
            guide.save_report(report)
            of_mesh, of_file = guide.report["sha256"]["guide"], hashlib.sha256(part.read_bytes()).hexdigest()
            Path(path).write_bytes(report.read_bytes().replace(of_mesh.encode(), of_file.encode()))

    def savePlan(self, path: str | os.PathLike[str]) -> None:
        """Writes the plan as JSON, in world coordinates.

        If the anatomy is a segmentation or is under a transform, its surface is written beside the plan, and so are the
        labels that a plan of version 2 names. Its own file would not give the dexel program the same anatomy.
        """
        node, path, request = self.getParameterNode().anatomy.node, Path(path), self._readWhole()
        plans.write_plan(request.plan, path)
        if request.anatomy.labels and request.plan["version"] > 1:
            segments.write_labels(request.anatomy.labels, path.with_name(f"{path.stem}-anatomy.seg.nrrd"))
        elif node.GetParentTransformNode() or not isinstance(node, slicer.vtkMRMLModelNode):
            world.write_stl(request.anatomy.surface, path.with_name(f"{path.stem}-anatomy.stl"))

    def openPlan(self, path: str | os.PathLike[str]) -> None:
        """Replaces the present parts and sizes by those of a JSON plan. If that is refused, nothing changes."""
        markups.show_plan(self.getParameterNode(), dexelmorph.read_plan(path))
        self.update()

    def loadSample(self) -> None:
        """Adds a made-up CT of a jaw and its segments, and replaces the present plan by one for that jaw."""
        parameters = self.getParameterNode()
        parameters.scan.node, parameters.anatomy.node = sample.add_case()
        parameters.scan.update(refine=True, level=sample.LEVEL)
        parameters.anatomy.update(segments=sample.BEARING)
        markups.show_plan(parameters, sample.PLAN)
        views.hide_box()
        views.frame(sample.SIGHT, sample.LOOKING)

    def offsetModel(
        self, function: Callable[..., dexelmorph.Mesh], output: Any, *arguments: Any, **options: Any
    ) -> None:
        """Calls a function of dexelmorph on models as they are shown, and puts its result into the model `output`.

        For instance offsetModel(dexelmorph.dilate, grown, bone, 2), or offsetModel(dexelmorph.subtract, rest, a, b).
        A direction is in LPS, as everywhere in dexelmorph.
        """
        given = [world.read_mesh(one) if isinstance(one, slicer.vtkMRMLModelNode) else one for one in arguments]
        world.show_mesh(output, function(*given, **options))

    def _read(self, *, search: bool = False) -> plans.Request:
        """Returns what the scene asks for, after readying its markups."""
        parameters = self.getParameterNode()
        for part in parameters.parts(*TOOLS):
            if not part.settings.get("sized") and tools.find_pose(part.node):
                tools.size_markup(part, plans.read_insertion(parameters))
        self.anatomy = None
        self.anatomy = self.readAnatomy()
        for part in parameters.parts("curve"):
            if part.settings.get("on_surface"):
                self.display.lay(part.node, self.anatomy)
        request = plans.read_request(parameters, self._cache, search=search)
        # An acceptance that is new, or came with a plan, is for the design as it is now.
        if not search and any("design" not in one for one in parameters.accepted):
            parameters.accepted = [{"design": request.design} | one for one in parameters.accepted]
        return request

    def _readWhole(self) -> plans.Request:
        request = self._read()
        if request.is_trial:
            raise ValueError(plans.NO_PAD)
        return request

    def _currentGuide(self) -> dexelmorph.Guide:
        self.update()
        if not self.guide:
            raise ValueError(_("Make the guide first: there is none for the plan as it is now"))
        return self.guide

    def _plannerFor(self, anatomy: Anatomy) -> dexelmorph.GuidePlanner:
        """Returns a planner for this anatomy. A new one copies the anatomy, so call this on the worker's thread."""
        # The main thread may reset the attribute at any moment, so it is read only once.
        known = self._planner
        if not known or known[0] is not anatomy:
            known = self._planner = anatomy, anatomy.make_planner()
        return known[1]

    def _start(
        self,
        name: str,
        request: plans.Request,
        method: Callable[[Any], Any],
        done: Callable[[plans.Request, Any], None],
    ) -> None:
        """Queues a job under this name.

        `method` picks the method of dexelmorph's planner that is called with the plan. `done` receives the request and
        the result.
        """

        def work(progress: Progress) -> Any:
            return method(self._plannerFor(request.anatomy))(request.plan, progress=progress)

        def finish(result: Any) -> None:
            self.problem = plans.NO_PAD if request.is_trial else ""
            done(request, result)

        self.worker.submit(Job(name, work, finish))

    def _takeDraft(self, request: plans.Request, draft: dexelmorph.Guide) -> None:
        self._outcome = Outcome.of(request, draft)

    def _dropDraft(self) -> None:
        """Stops and removes the draft, and its report with it."""
        self.worker.cancel("draft")
        if not self.guide:
            self._outcome = None

    def _takeGuide(self, request: plans.Request, guide: dexelmorph.Guide) -> None:
        self.guide, self._outcome = guide, Outcome.of(request, guide)
        parameters = self.getParameterNode()
        parameters.guide = display.show_guide(parameters.guide, guide.mesh)

    def _aids(self, parameters: Parameters) -> Iterator[display.Aid]:
        """Yields all that is to be drawn. A part that is not finished is left out; `problem` tells of it."""
        view, outcome = parameters.view.settings, self._outcome
        if self.anatomy:
            yield display.anatomy_aid(self.anatomy, self._undercuts, view["see_through"])
        for part in parameters.parts(*STRUCTURES):
            for segment in display.segments_of(part):
                with contextlib.suppress(*REFUSALS):
                    yield display.segment_aid(part.node, segment, self._cache)
        for part in parameters.parts(*TOOLS):
            if pose := tools.find_pose(part.node):
                colour = display.colour_of(part, self.report)
                yield display.path_aid(part, pose, plans.tool_sizes(part, parameters.version), colour)
                findings = [one for one in self.report.get("findings", ()) if one.get("tool") == part.title]
                if reach := max((tools.blocked_from(one, self.report) or 0 for one in findings), default=0):
                    yield display.approach_aid(part, pose, reach)
                # The last draft's envelope would lag behind a tool that is being dragged.
                if outcome and outcome.request == self._request and part.title in outcome.envelopes:
                    yield display.envelope_aid(part, outcome.envelopes[part.title], colour)
        is_whole = outcome and not outcome.request.is_trial
        shows_guide = self.guide or (parameters.guide and parameters.guide.GetDisplayVisibility())
        if outcome and is_whole and not shows_guide and view["guide"]:
            yield display.draft_aid(outcome.mesh)
        if parameters.insertion.node:
            if pose := tools.find_pose(parameters.insertion.node):
                yield display.arrow_aid(pose.entry, pose.tip)
        elif outcome and is_whole:
            yield display.arrow_aid(*markups.insertion_ends(outcome.report["insertion"], outcome.request.plan))

    def _updateUndercuts(self, parameters: Parameters) -> None:
        """Measures the undercuts again if they are out of date, or drops them if they are no longer wanted."""
        wanted = None
        if parameters.view.settings["undercuts"] and self.anatomy:
            with contextlib.suppress(*REFUSALS):
                drawn = plans.read_insertion(parameters)
                if insertion := self.report.get("insertion") if drawn is None else drawn.tolist():
                    wanted = self.anatomy.surface, insertion
        if wanted == self._undercutsOf:
            return
        self.worker.cancel("undercuts")
        self._undercutsOf, self._undercuts = wanted, None
        if wanted:
            surface, insertion = wanted
            spacing = float(np.ptp(surface.vertices, axis=0).max()) / UNDERCUT_RAYS

            def work(progress: Progress) -> Any:
                return dexelmorph.GuidePlanner(surface).undercuts(insertion, spacing, progress=progress)

            self.worker.submit(Job("undercuts", work, lambda depths: setattr(self, "_undercuts", depths)))
