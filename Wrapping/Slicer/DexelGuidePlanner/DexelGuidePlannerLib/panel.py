"""The planner's panel: a tab for each step of the work, over the findings, which are always in sight.

A control only writes to the scene. Any change to the parameter node, or to a node that the plan uses, starts a timer.
The timer then brings the logic and the panel up to date, so that a burst of events from the scene costs one update.
It keeps running for as long as the logic has work under way.
"""

import textwrap
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import qt
import slicer
import vtk

from DexelSupport import tr as _
from DexelSupport.observers import Observers

from . import forms, markups, results, tools, views
from .kinds import CASE, KINDS, LIMITS, MODEL, PADS, SCAN, SEGMENTATION, SIZES, STRUCTURES, TOOLS, VIEW, VOLUME, Setting
from .logic import REFUSALS, DexelGuidePlannerLogic
from .parameters import Part
from .parts import PartList
from .placing import Dragger, Placer

TIMER_MILLISECONDS = 5

# The kinds of part on the tab of the pads that are not pads.
EXTRAS = "bridges", "windows", "marks"

# The events that can change the plan, by the class of the node that sends them.
EVENTS = {
    "vtkMRMLNode": [vtk.vtkCommand.ModifiedEvent],
    "vtkMRMLTransformableNode": [slicer.vtkMRMLTransformableNode.TransformModifiedEvent],
    "vtkMRMLMarkupsNode": [
        slicer.vtkMRMLMarkupsNode.PointModifiedEvent,
        slicer.vtkMRMLMarkupsNode.PointAddedEvent,
        slicer.vtkMRMLMarkupsNode.PointRemovedEvent,
        slicer.vtkMRMLMarkupsNode.PointPositionDefinedEvent,
    ],
    MODEL: [slicer.vtkMRMLModelNode.MeshModifiedEvent],
    VOLUME: [slicer.vtkMRMLVolumeNode.ImageDataModifiedEvent],
    SEGMENTATION: [
        slicer.vtkSegmentation.SourceRepresentationModified,
        slicer.vtkSegmentation.SegmentAdded,
        slicer.vtkSegmentation.SegmentRemoved,
        slicer.vtkSegmentation.SegmentModified,
        slicer.vtkSegmentation.ContainedRepresentationNamesModified,
    ],
}


class Panel:
    """All widgets of the planner, inside `widget`. Call `enter` and `exit` as the module is shown and hidden."""

    def __init__(self, logic: DexelGuidePlannerLogic) -> None:
        self.logic, self.parameters = logic, logic.getParameterNode
        self.entered = False  # Whether the module is the one that Slicer shows.
        self.changed = False  # Whether something has changed since the last update.
        self.selected = ""  # The name of the part whose settings are shown.
        self.linedUp = ""  # The name of the tool that the slice views were last lined up with.
        self.refusal = ""  # Why the last click in a view placed nothing.
        self.folder = Path.home()  # Where the last file was saved.
        self.placer, self.dragger = Placer(logic), Dragger(logic, self.onGrab, self.onRelease)
        self.lists: list[PartList] = []
        self.forms: list[tuple[forms.SettingsForm, str]] = []
        self.adders: dict[str, Any] = {}
        self.probes: list[Any] = []  # Slicer's Data Probe, while it is folded away for the panel's sake.

        self.tabs = forms.named(qt.QTabWidget(), "Steps")
        # Slicer makes the panel as narrow as it may be, which would hide the last steps.
        self.tabs.usesScrollButtons = False
        self.tabs.addTab(self.anatomyPage(), _("1 Anatomy"))
        self.tabs.addTab(self.toolsPage(), _("2 Tools"))
        self.tabs.addTab(self.padsPage(), _("3 Pads"))
        self.tabs.addTab(self.checkPage(), _("4 Check"))
        self.tabs.addTab(self.exportPage(), _("5 Export"))
        self.widget = forms.column(self.versionNotice(), self.tabs, self.footer())
        self.widget.layout().setStretch(1, 1)
        self.timer = qt.QTimer(self.widget)
        self.timer.interval = TIMER_MILLISECONDS
        self.timer.connect("timeout()", self.onTimer)

        scene, self.ofScene, self.ofPlan = slicer.mrmlScene, Observers(), Observers()
        events = {
            scene.StartCloseEvent: self.onClosing,
            scene.EndCloseEvent: self.onNewScene,
            scene.EndImportEvent: self.onNewScene,
        }
        self.ofScene.replace((scene, event, function) for event, function in events.items())
        self.logic.forget()
        self.showParameters()

    # Building the widgets

    def act(self, action: Callable[..., object], *arguments: Any) -> None:
        """Calls `action`, shows any refusal in a message box, and then updates the panel."""
        self.refusal = ""
        try:
            action(*arguments)
        except REFUSALS as error:
            slicer.util.errorDisplay(self.logic.translate(str(error)))
        self.onChange()

    def button(self, name: str, text: str, action: Callable[[], object], tip: str = "") -> Any:
        """Returns a button that passes `action` to `act`."""
        widget = forms.named(qt.QPushButton(text), name, tip)
        widget.connect("clicked()", lambda: self.act(action))
        return widget

    def form(self, choice: str, settings: tuple[Setting, ...]) -> forms.SettingsForm:
        """Returns a form for some settings of the attribute `choice` of the parameters."""

        def store(key: str, value: Any) -> None:
            getattr(self.parameters(), choice).update(**{key: value})

        self.forms.append((forms.SettingsForm(choice.capitalize(), settings, store), choice))
        return self.forms[-1][0]

    def partList(self, name: str, kinds: tuple[str, ...]) -> Any:
        """Returns the widget that lists the parts of these kinds."""
        remove = self.button(f"{name}.Remove", _("Remove"), self.onRemove)
        self.lists.append(PartList(name, kinds, self.parameters, self.select, remove))
        return self.lists[-1].widget

    def addButtons(self, *kinds: str) -> Any:
        """Returns a row with a button for each kind, which stays pressed while a part of that kind is being placed."""
        for kind in kinds:
            self.adders[kind] = self.button(
                f"Add.{kind}", f"+ {KINDS[kind].label}", partial(self.onAdd, kind), KINDS[kind].tip
            )
            self.adders[kind].checkable = True
        return forms.row(*(self.adders[kind] for kind in kinds))

    def versionNotice(self) -> Any:
        text = _("This plan is of version 1. It does not say what its tools may cut, so fewer things are checked.")
        self.notice = forms.row(forms.label("Notice", text), self.button("Upgrade", _("Upgrade"), self.logic.upgrade))
        self.notice.layout().setStretch(0, 1)
        return self.notice

    def anatomyPage(self) -> Any:
        self.anatomy = forms.Chooser(
            "Anatomy", _("Choose a segmentation or a model"), partial(self.act, self.onAnatomy)
        )
        self.bearing = forms.SegmentList("Segments", _("The guide rests on:"), self.onBearing)
        tip = _(
            "If the model is a surface scan: the segmented CT, registered to it, that the tools are checked against."
        )
        self.bone = forms.Chooser("Bone", _("None"), partial(self.act, self.onBone), tip)
        self.boneRow = forms.labelled(_("Bone under the scan:"), self.bone.widget)
        self.scan = forms.Chooser("Scan", _("None"), partial(self.act, self.onScan), _("The slice views show it."))
        self.refine = self.form("scan", SCAN).widget
        self.structure = forms.Chooser("Structure", _("Choose a structure"))
        for kind, text in zip(STRUCTURES, (_("Protect"), _("Keep out")), strict=True):
            self.adders[kind] = self.button(f"Add.{kind}", text, partial(self.onGuard, kind), KINDS[kind].tip)
        guard = forms.row(self.structure.widget, *(self.adders[kind] for kind in STRUCTURES))
        guard.layout().setStretch(0, 1)
        return forms.page(
            forms.row(
                self.button("Sample", _("Load a sample case"), self.onSample),
                self.button("OpenPlan", _("Open plan..."), self.onOpenPlan),
            ),
            forms.labelled(_("Anatomy:"), self.anatomy.widget),
            self.bearing.widget,
            self.boneRow,
            forms.labelled(_("CT:"), self.scan.widget),
            self.refine,
            forms.heading(_("Keep a margin from nerves, teeth and vessels")),
            guard,
            self.partList("Structures", STRUCTURES),
        )

    def toolsPage(self) -> Any:
        return forms.page(self.addButtons(*TOOLS), self.partList("Tools", TOOLS))

    def padsPage(self) -> Any:
        sizes = self.form("body", SIZES)
        self.automatic = self.button(
            "Automatic", _("Automatic"), lambda: markups.remove_insertion(self.parameters()), _("Found at each change.")
        )
        self.automatic.checkable = True
        propose = self.button(
            "Propose", _("Search once"), self.logic.startProposal, _("Finds the best direction now, and keeps it.")
        )
        from_view = self.button(
            "FromView",
            _("Along the view"),
            lambda: self.logic.setInsertion(views.looking_direction()),
            _("The guide goes on in the direction in which the 3D view looks."),
        )
        self.source = forms.Chooser("Source", _("Choose a markup or a model, and its use"))
        adopt = forms.row(self.source.widget, self.button("Adopt", _("Use"), self.onAdopt))
        adopt.layout().setStretch(0, 1)
        return forms.page(
            self.addButtons(*PADS),
            self.addButtons(*EXTRAS),
            self.partList("Pads", (*PADS, *EXTRAS, "add", "cut")),
            forms.heading(_("Insertion: the way that the guide goes on")),
            forms.row(self.automatic, propose, from_view),
            forms.heading(_("The whole guide")),
            sizes.widget,
            forms.folded("Body.More", forms.MORE, sizes.rare),
            forms.folded("Source.More", _("Use a node of the scene"), adopt),
        )

    def checkPage(self) -> Any:
        view = self.form("view", VIEW)
        self.figures, self.unchecked = forms.label("Figures"), forms.label("Unchecked")
        self.figures.setTextInteractionFlags(qt.Qt.TextSelectableByMouse)
        self.acceptances = forms.listing("Accepted")
        withdraw = self.button("Withdraw", _("Withdraw the selected acceptance"), self.onWithdraw)
        self.accepted = forms.column(forms.heading(_("Accepted findings")), self.acceptances, withdraw)
        return forms.page(
            view.widget,
            forms.heading(_("Measured")),
            self.figures,
            forms.heading(_("Not checked")),
            self.unchecked,
            self.accepted,
            forms.folded("Check.More", forms.MORE, self.form("body", LIMITS).rare, view.rare),
        )

    def exportPage(self) -> Any:
        self.exports = [
            self.button("ExportGuide", _("Export the guide as STL..."), self.onExportGuide),
            self.button("ExportReport", _("Export the report to sign..."), self.onExportReport),
        ]
        case = forms.SettingsForm("Body", CASE, lambda _key, text: self.act(self.onCase, text))
        self.forms.append((case, "body"))
        return forms.page(
            case.widget,
            *self.exports,
            self.button("SavePlan", _("Save the plan..."), self.onSavePlan, _("For Open plan, and the dexel program.")),
            forms.label("", _("This is not a certified medical device. Whoever uses a guide must verify it.")),
        )

    def footer(self) -> Any:
        self.findings = results.Findings(self.logic, self.onFinding)
        self.make = self.button("Make", _("Make the guide"), self.logic.startGuide)
        self.accept = self.button(
            "Accept", _("Accept..."), self.onAccept, _("Accepts the selected finding, with a reason.")
        )
        self.exports.append(self.button("Export", _("Export..."), self.onExportGuide, _("Writes the guide as STL.")))
        self.progress = forms.named(qt.QProgressBar(), "Progress")
        self.cancel = self.button("Cancel", _("Cancel"), self.logic.worker.cancel)
        return forms.column(
            self.findings.widget,
            forms.row(self.make, self.accept, self.exports[-1]),
            forms.row(self.progress, self.cancel),
        )

    # Following the scene

    def enter(self) -> None:
        """Starts to follow the scene. The Data Probe is folded away, since it takes a fifth of a screen's height."""
        self.entered = True
        for probe in slicer.util.findChildren(name="DataProbeCollapsibleWidget"):
            if not probe.collapsed:
                probe.collapsed = True
                self.probes.append(probe)
        self.onChange()

    def exit(self) -> None:
        """Stops following the scene. Work that is under way goes on, but nothing new starts."""
        self.entered = False
        self.placer.cancel()
        self.ofPlan.replace()
        self.logic.display.hide()
        while self.probes:
            self.probes.pop().collapsed = False

    def close(self) -> None:
        """Stops the timer and all work for good."""
        self.exit()
        self.timer.stop()
        self.ofScene.replace()
        self.logic.close()

    def onClosing(self, *unused: object) -> None:
        self.placer.cancel()
        self.ofPlan.replace()

    def onNewScene(self, *unused: object) -> None:
        self.selected = self.linedUp = self.refusal = ""
        self.logic.forget()
        # The choosers let go of the old nodes here, even while another module is shown.
        self.showParameters()
        self.onChange()

    def onChange(self, *unused: object) -> None:
        """Asks for an update at the next tick of the timer."""
        self.changed = True
        if not self.timer.active:
            self.timer.start()

    def onTimer(self) -> None:
        """Updates the logic and the controls if something has changed, and collects the results of finished work."""
        if slicer.mrmlScene.IsBatchProcessing():
            return
        changed, self.changed = self.changed, False
        if changed and self.entered:
            self.finishPlacing()
            self.logic.update()
            self.logic.draw(self.selected)
            self.watch()
            self.showParameters()
        job = self.logic.worker.job
        self.logic.poll()
        # The result of a job must be drawn, and may call for another. A new insertion changes the undercuts, for
        # example.
        if job is not self.logic.worker.job:
            self.changed = True
        if changed or self.changed:
            self.showResults()
        self.showProgress()
        if not self.changed and not self.logic.worker.job:
            self.timer.stop()

    def finishPlacing(self) -> None:
        try:
            if part := self.placer.finish():
                self.select(part)
        except REFUSALS as error:
            self.refusal = str(error)

    def watch(self) -> None:
        """Observes the nodes that the plan uses now, and no others."""
        scene, parameters = slicer.mrmlScene, self.parameters()
        wanted = [(scene, scene.NodeAddedEvent), (scene, scene.NodeRemovedEvent)]
        nodes = [parameters.store, *parameters.inputs()]
        if self.placer.markup:
            nodes += [self.placer.markup, scene.GetNodeByID("vtkMRMLInteractionNodeSingleton")]
        for node in nodes:
            wanted += [(node, event) for kind, events in EVENTS.items() if node.IsA(kind) for event in events]
        self.ofPlan.replace([*self.dragger.observers(), *((node, event, self.onChange) for node, event in wanted)])

    # Showing the state

    def nodes(self, *classes: str) -> list[tuple[str, Any]]:
        """Returns the name and the node of each of the user's nodes of these classes. The guide is not among them."""
        found = [node for kind in classes for node in slicer.util.getNodesByClass(kind) if node.GetClassName() == kind]
        guide = self.parameters().guide
        return [(node.GetName(), node) for node in found if not node.GetHideFromEditors() and node is not guide]

    def showParameters(self) -> None:
        """Sets every control to what the scene holds."""
        parameters, version = self.parameters(), self.parameters().version
        anatomy = parameters.anatomy.node
        has_segments = bool(anatomy and anatomy.IsA(SEGMENTATION))
        self.notice.visible = version == 1
        self.anatomy.show(self.nodes(SEGMENTATION, MODEL), anatomy)
        self.bearing.show(anatomy if has_segments else None, parameters.anatomy.settings["segments"])
        self.bone.show(self.nodes(SEGMENTATION), parameters.bone.node)
        self.boneRow.visible = bool(anatomy) and not has_segments and version > 1
        self.scan.show(self.nodes(VOLUME), parameters.scan.node)
        self.refine.visible = has_segments and anatomy is parameters.labelled
        self.structure.show(self.listStructures(), self.structure.current)
        self.source.show(self.listSources(), self.source.current)
        self.automatic.checked = not parameters.insertion.node
        for form, choice in self.forms:
            form.show(getattr(parameters, choice).settings, version)
        for kind, button in self.adders.items():
            button.enabled, button.checked = KINDS[kind].since <= version, kind == self.placer.kind
        for parts in self.lists:
            parts.show(self.selected, self.logic.report)
        texts = [self.describeAcceptance(one) for one in parameters.accepted]
        forms.fill(self.acceptances, texts)
        forms.fit(self.acceptances)
        self.accepted.visible = bool(texts)

    def describeAcceptance(self, accepted: dict[str, Any]) -> str:
        """Returns the tool and the segment that an acceptance is for, its code and its reason."""
        parameters = self.parameters()
        names = [part.title for part in parameters.parts(*TOOLS) if part.name == accepted.get("part")]
        node = parameters.labelled
        if node and (segment := node.GetSegmentation().GetSegment(accepted.get("segment", ""))):
            names.append(segment.GetName())
        text = f"{', '.join([*names, accepted['code']])}: {accepted['reason']}"
        return str(_("Lapsed after a change: ")) + text if self.logic.hasLapsed(accepted) else text

    def listStructures(self) -> list[tuple[str, Any]]:
        """Returns what can still be protected. Each is a node with a list of segments, which is empty for a model."""
        parameters, found = self.parameters(), []
        for name, node in self.nodes(SEGMENTATION):
            for segment in node.GetSegmentation().GetSegmentIDs():
                title = node.GetSegmentation().GetSegment(segment).GetName()
                found.append((title if node is parameters.labelled else f"{title} ({name})", (node, [segment])))
        found += [(name, (node, [])) for name, node in self.nodes(MODEL) if node is not parameters.anatomy.node]
        taken = [(part.node, part.settings.get("segments", [])) for part in parameters.parts(*STRUCTURES)]
        return [(title, structure) for title, structure in found if structure not in taken]

    def listSources(self) -> list[tuple[str, Any]]:
        """Returns each use that can be made of a node that the plan does not have yet, as a kind with that node."""
        parameters = self.parameters()
        used = [*parameters.inputs(), self.placer.markup]
        kinds = [kind for kind in KINDS if kind not in STRUCTURES and KINDS[kind].since <= parameters.version]
        uses = [(kind, name, node) for kind in kinds for name, node in self.nodes(*KINDS[kind].classes)]
        return [(f"{KINDS[kind].label}: {name}", (kind, node)) for kind, name, node in uses if node not in used]

    def showResults(self) -> None:
        """Shows the state of the guide, and its report."""
        logic = self.logic
        self.findings.show(KINDS[self.placer.kind].tip if self.placer.kind else self.refusal)
        self.figures.text = (
            logic.translate(results.describe(logic.report)) if logic.guide else _("Make the guide first.")
        )
        self.unchecked.text = "\n".join(f"• {logic.translate(text)}" for text in logic.report.get("unchecked", ()))
        self.accept.enabled = bool(self.findings.selected) and self.parameters().version > 1
        for button in self.exports:
            button.enabled = bool(logic.guide)

    def showProgress(self) -> None:
        job = self.logic.worker.job
        self.progress.value = round(100 * job.fraction) if job else 0
        self.progress.textVisible = self.cancel.enabled = bool(job)

    # What the user does

    def part(self) -> Part | None:
        """Returns the part that is selected, or None."""
        return next((part for part in self.parameters().parts() if part.name == self.selected), None)

    def select(self, part: Part) -> None:
        """Shows a part's settings and handles, and lines the slice views up with it if it is a tool."""
        self.onGrab(part)
        if part.kind in TOOLS:
            self.linedUp = part.name
            self.logic.lineUp(part)

    def onGrab(self, part: Part) -> None:
        """Selects a part and turns to its tab. The views stay as they are, since the user may be dragging in one."""
        self.selected, self.refusal = part.name, ""
        self.tabs.currentIndex = next(index for index, parts in enumerate(self.lists) if part.kind in parts.kinds)
        self.onChange()

    def onRelease(self, part: Part) -> None:
        """Has the slice views follow a tool that was dragged. If they showed another, they are lined up afresh."""
        if part.name != self.linedUp:
            self.select(part)
        elif pose := tools.find_pose(part.node):
            views.follow(pose)

    def onAnatomy(self, node: Any) -> None:
        parameters = self.parameters()
        parameters.anatomy.node = node
        self.findScan(node)
        self.showAnatomy()

    def onBearing(self, ticked: list[str]) -> None:
        parameters = self.parameters()
        parameters.anatomy.update(segments=ticked)
        # Once there is a tool or a pad, the views are where the user wants them.
        if not parameters.parts(*TOOLS, *PADS):
            self.showAnatomy()

    def showAnatomy(self) -> None:
        """Zooms all views to the surface that the guide rests on."""
        with slicer.util.WaitCursor():
            self.logic.update()
        if self.logic.anatomy:
            views.hide_box()
            views.frame(self.logic.anatomy.surface.vertices)
            views.frame_slices(self.logic.anatomy.surface.vertices)

    def onBone(self, node: Any) -> None:
        self.parameters().bone.node = node
        self.findScan(node)

    def findScan(self, node: Any) -> None:
        """Chooses as the CT the volume that was segmented, or the only one if none is chosen yet."""
        volumes = [volume for _name, volume in self.nodes(VOLUME)]
        is_segmentation = node and node.IsA(SEGMENTATION)
        segmented = node.GetNodeReference(node.GetReferenceImageGeometryReferenceRole()) if is_segmentation else None
        if segmented in volumes:
            self.onScan(segmented)
        elif len(volumes) == 1 and not self.parameters().scan.node:
            self.onScan(volumes[0])

    def onScan(self, volume: Any) -> None:
        self.parameters().scan.node = volume
        if volume:
            views.show_scan(volume)

    def onGuard(self, kind: str) -> None:
        if not self.structure.current:
            raise ValueError(_("First choose the structure, in the list beside this button"))
        node, segments = self.structure.current
        self.select(self.logic.adopt(kind, node, segments=segments))

    def onAdd(self, kind: str) -> None:
        """Starts to place a part of this kind, or stops if that is under way."""
        if kind == self.placer.kind:
            self.placer.cancel()
        elif part := self.placer.start(kind):
            self.select(part)

    def onAdopt(self) -> None:
        if not self.source.current:
            raise ValueError(_("First choose the node, in the list beside this button"))
        self.select(self.logic.adopt(*self.source.current))

    def onRemove(self) -> None:
        if part := self.part():
            self.parameters().remove(part)

    def onFinding(self, finding: dict[str, Any]) -> None:
        """Selects the tool that a finding or note concerns, and centres the views on its place."""
        for part in self.parameters().parts(*TOOLS):
            if part.title == finding.get("tool"):
                self.select(part)
        if "at" in finding:
            views.go_to(finding["at"])
        self.onChange()

    def onAccept(self) -> None:
        """Asks why the selected finding is meant, and accepts it. A finished guide is then made again."""
        if not (finding := self.findings.selected):
            return
        question = textwrap.fill(self.logic.translate(finding["message"]), 80)
        question += "\n\n" + _("Why is this safe? The report prints your reason. Any change to the guide undoes this.")
        # PythonQt returns an empty text if the dialog is cancelled.
        if reason := qt.QInputDialog.getText(self.widget, _("Accept a finding"), question):
            had_guide = bool(self.logic.guide)
            self.logic.accept(finding, reason)
            if had_guide:
                self.logic.startGuide()

    def onCase(self, text: str) -> None:
        """Stores the text for the report. That changes the plan, so a finished guide is made again."""
        had_guide = bool(self.logic.guide)
        self.parameters().body.update(case=text)
        if had_guide:
            self.logic.startGuide()

    def onWithdraw(self) -> None:
        parameters, row = self.parameters(), max(self.acceptances.currentRow, 0 if self.acceptances.count == 1 else -1)
        parameters.accepted = [one for index, one in enumerate(parameters.accepted) if index != row]

    def mayReplaceParts(self) -> bool:
        """Returns whether the present parts may be replaced, after asking the user if there are any."""
        question = _("This replaces the present pads, tools and sizes, and deletes their markups.")
        return not self.parameters().parts() or bool(slicer.util.confirmOkCancelDisplay(question))

    def onSample(self) -> None:
        if self.mayReplaceParts():
            self.placer.cancel()
            with slicer.util.WaitCursor():
                self.logic.loadSample()
                self.logic.update()
            self.select(self.parameters().parts(*TOOLS)[0])

    def onOpenPlan(self) -> None:
        path = qt.QFileDialog.getOpenFileName(self.widget, _("Open plan"), "", _("Plan") + " (*.json)")
        if path and self.mayReplaceParts():
            self.placer.cancel()
            try:
                self.logic.openPlan(path)
            except REFUSALS as error:
                # This message is about the file, so it keeps the file's own keys.
                slicer.util.errorDisplay(str(error))

    def save(self, title: str, name: str, write: Callable[[Path], None]) -> None:
        """Asks the user for a file name, proposing `name` and enforcing its suffix, and calls `write` with it."""
        suffix = Path(name).suffix
        if not (chosen := qt.QFileDialog.getSaveFileName(self.widget, title, str(self.folder / name), f"*{suffix}")):
            return
        path = Path(chosen if chosen.lower().endswith(suffix) else chosen + suffix)
        self.folder = path.parent
        # The dialog has asked about replacing the name that was typed, but not about that name with its suffix.
        question = _("Replace {path}?").format(path=path)
        if path == Path(chosen) or not path.exists() or slicer.util.confirmOkCancelDisplay(question):
            with slicer.util.WaitCursor():
                write(path)
            slicer.util.showStatusMessage(_("Wrote {path}").format(path=path), 10000)

    def onSavePlan(self) -> None:
        self.save(_("Save plan"), "plan.json", self.logic.savePlan)

    def onExportGuide(self) -> None:
        has_remarks = self.logic.report.get("findings") or self.logic.notes()
        question = _("This guide has findings or notes, and may be unsafe. Export it all the same?")
        if not has_remarks or slicer.util.confirmOkCancelDisplay(question):
            self.save(_("Export the guide"), "guide.stl", self.logic.exportGuide)

    def onExportReport(self) -> None:
        self.save(_("Export the report"), "report.html", self.logic.exportReport)
