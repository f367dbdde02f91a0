"""The planner's panel.

A control only writes to the parameter node. Any change to that node, or to a node that the plan uses, starts a timer.
The timer then brings the logic and the panel up to date, so that a burst of events from the scene costs one update.
It keeps running for as long as the logic has work under way.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import qt
import slicer
import vtk
from slicer.util import VTKObservationMixin

from DexelSupport import tr as _

from . import forms, markups
from .kinds import BODY, KINDS, LINE, MODEL, SEGMENTATION, Setting
from .logic import REFUSALS, DexelGuidePlannerLogic
from .parameters import Choice
from .results import Results

TIMER_MILLISECONDS = 5

# The settings that change what is shown, and not the guide.
VIEW = (
    Setting("follow", _("Draft follows the markups:"), True, _("A coarse guide, made again at each change.")),
    Setting("undercuts", _("Colour undercuts:"), False, _("Yellow, then red at 2 mm. The guide cannot rest there.")),
)

# The signal of a node selector that the user has made a choice. currentNodeChanged would not do: a selector whose node
# is deleted moves on to the next node, so a sleeve's line would become the insertion.
CHOSEN = "nodeActivated(vtkMRMLNode*)"

# The events that can change the plan, by the class of the node that sends them.
EVENTS = {
    "vtkMRMLNode": [vtk.vtkCommand.ModifiedEvent],
    "vtkMRMLTransformableNode": [slicer.vtkMRMLTransformableNode.TransformModifiedEvent],
    "vtkMRMLMarkupsNode": [
        slicer.vtkMRMLMarkupsNode.PointModifiedEvent,
        slicer.vtkMRMLMarkupsNode.PointAddedEvent,
        slicer.vtkMRMLMarkupsNode.PointRemovedEvent,
    ],
    MODEL: [slicer.vtkMRMLModelNode.MeshModifiedEvent],
    SEGMENTATION: [
        slicer.vtkSegmentation.SourceRepresentationModified,
        slicer.vtkSegmentation.SegmentAdded,
        slicer.vtkSegmentation.SegmentRemoved,
        slicer.vtkSegmentation.SegmentModified,
    ],
}


def _title(part: Choice) -> str:
    """Returns a part's text in the list: its name, followed by its kind unless the name tells that."""
    name, kind = part.node.GetName(), KINDS[part.settings["kind"]].label
    if name.startswith(kind):
        return str(name)
    return f"{name}  ({kind})"


def _contents(part: Choice) -> str:
    """Returns the name of a part's model, or the names of its ticked segments."""
    if not part.node.IsA(SEGMENTATION):
        return str(part.node.GetName())
    segments = map(part.node.GetSegmentation().GetSegment, part.settings["segments"])
    return ", ".join(segment.GetName() for segment in segments if segment)


class Panel(VTKObservationMixin):  # type: ignore[misc]
    """All widgets of the planner, inside `widget`. Call `enter` and `exit` as the module is shown and hidden."""

    def __init__(self, logic: DexelGuidePlannerLogic) -> None:
        super().__init__()
        self.logic, self.widget = logic, qt.QWidget()
        self.parameters = logic.getParameterNode
        self.entered = False  # Whether the module is the one that Slicer shows.
        self.changed = False  # Whether something has changed since the last update.
        self.selected = ""  # The name of the part whose settings are shown.
        self.keepOuts: list[str] = []  # The names by which the user knows the plan's keep-outs.
        self.timer = qt.QTimer(self.widget)
        self.timer.interval = TIMER_MILLISECONDS
        self.timer.connect("timeout()", self.onTimer)

        layout = qt.QVBoxLayout(self.widget)
        layout.setContentsMargins(0, 0, 0, 0)
        self.addCase(forms.section(layout, _("Case")))
        self.addParts(forms.section(layout, _("Pads and tools")))
        self.body = forms.SettingsForm("Body", BODY, lambda: self.parameters().body)
        forms.section(layout, _("Sizes")).addRow(self.body.widget)
        self.addGuide(forms.section(layout, _("Guide")))
        layout.addStretch(1)

        scene = slicer.mrmlScene
        self.addObserver(scene, scene.EndCloseEvent, self.onNewScene)
        self.addObserver(scene, scene.EndImportEvent, self.onNewScene)
        self.logic.forget()
        self.showParameters()

    def button(self, name: str, text: str, action: Callable[[], object], tip: str = "") -> Any:
        """Returns a button that calls `action`, shows any refusal in a message box, and then updates the panel."""

        def run() -> None:
            try:
                action()
            except REFUSALS as error:
                slicer.util.errorDisplay(str(error))
            self.onChange()

        widget = forms.named(qt.QPushButton(text), name, tip)
        widget.connect("clicked()", run)
        return widget

    def addCase(self, form: Any) -> None:
        """Adds the controls for the plan file, the anatomy and the insertion."""
        sample = self.button("Sample", _("Load a sample case"), self.onSample)
        opening = self.button("OpenPlan", _("Open plan..."), self.onOpenPlan)
        form.addRow(forms.row(sample, opening, self.button("SavePlan", _("Save plan..."), self.onSavePlan)))
        self.anatomy = forms.selector("Anatomy", (MODEL, SEGMENTATION), _("Choose a model or a segmentation"))
        self.anatomy.connect(CHOSEN, lambda node: self.choose(self.parameters().anatomy, node))
        self.segments = forms.SegmentList("Segments", lambda: self.parameters().anatomy)
        tip = _("A line that points the way the guide moves as it is seated.")
        self.insertion = forms.selector("Insertion", (LINE,), _("Automatic"), tip)
        self.insertion.connect(CHOSEN, lambda node: self.choose(self.parameters().insertion, node))
        draw = self.button("DrawInsertion", _("Draw"), self.onDrawInsertion, tip)
        propose = self.button("Propose", _("Propose"), self.logic.startProposal, _("For the largest stable seat."))
        form.addRow(_("Anatomy:"), self.anatomy)
        form.addRow(self.segments.widget)
        form.addRow(_("Insertion:"), forms.row(self.insertion, draw, propose))

    def addParts(self, form: Any) -> None:
        """Adds the list of parts, the buttons that add and remove them, and a form for each kind of part."""
        self.kind = forms.named(qt.QComboBox(), "Kind")
        for key, kind in KINDS.items():
            self.kind.addItem(kind.label, key)
        self.kind.connect("currentIndexChanged(int)", self.onChange)
        # Each kind has its own selector of nodes, and only that of the chosen kind is visible.
        self.sources = {}
        for key, kind in KINDS.items():
            none = _("Choose") if MODEL in kind.classes else _("Draw new")
            self.sources[key] = forms.selector(f"Source.{key}", kind.classes, none, kind.tip)
        add, self.remove = self.button("Add", _("Add"), self.onAdd), self.button("Remove", _("Remove"), self.onRemove)
        form.addRow(forms.row(self.kind, *self.sources.values(), add, self.remove))
        self.hint = forms.label("Hint")
        form.addRow(self.hint)
        self.parts = forms.listing("Parts", forms.LONG_LIST_HEIGHT)
        self.parts.connect("currentRowChanged(int)", self.onSelect)
        form.addRow(self.parts)
        self.partSegments = forms.SegmentList("PartSegments", self.part)
        form.addRow(self.partSegments.widget)
        self.partForms = {key: forms.SettingsForm(key, kind.settings, self.part) for key, kind in KINDS.items()}
        stack = qt.QVBoxLayout()
        for one in self.partForms.values():
            stack.addWidget(one.widget)
        form.addRow(stack)

    def addGuide(self, form: Any) -> None:
        """Adds the controls that make, show and export the guide."""
        self.view = forms.SettingsForm("View", VIEW, lambda: self.parameters().view)
        form.addRow(self.view.widget)
        self.progress = forms.named(qt.QProgressBar(), "Progress")
        self.cancel = self.button("Cancel", _("Cancel"), self.logic.worker.cancel)
        form.addRow(
            forms.row(self.button("Make", _("Make the guide"), self.logic.startGuide), self.progress, self.cancel)
        )
        self.status = forms.label("Status")
        form.addRow(self.status)
        self.results = Results(form, self.onFinding)
        self.exports = (
            self.button("ExportGuide", _("Export STL..."), self.onExportGuide),
            self.button("ExportReport", _("Export report..."), self.onExportReport),
        )
        form.addRow(forms.row(*self.exports))

    def enter(self) -> None:
        """Starts to follow the scene."""
        self.entered = True
        self.onChange()

    def exit(self) -> None:
        """Stops following the scene. Work that is under way goes on, but nothing new starts."""
        self.entered = False
        self.removeObservers(self.onChange)

    def close(self) -> None:
        """Stops the timer and all work for good."""
        self.timer.stop()
        self.removeObservers()
        self.logic.close()

    def onNewScene(self, *unused: object) -> None:
        self.logic.forget()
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
            self.logic.update()
            self.watch()
            self.showParameters()
        job = self.logic.worker.job
        self.logic.poll()
        # The result of one job may call for another. For example, a new insertion changes the undercuts.
        if job is not self.logic.worker.job:
            self.changed = True
        self.showResults()
        if not self.changed and not self.logic.worker.job:
            self.timer.stop()

    def watch(self) -> None:
        """Observes the nodes that the plan uses now, and no others."""
        self.removeObservers(self.onChange)
        self.addObserver(slicer.mrmlScene, slicer.mrmlScene.NodeRemovedEvent, self.onChange)
        for node in {self.parameters().store, *self.parameters().inputs()}:
            for event in {event for kind, events in EVENTS.items() if node.IsA(kind) for event in events}:
                self.addObserver(node, event, self.onChange)

    def part(self) -> Choice | None:
        """Returns the part that is selected in the list, or None."""
        return next((part for part in self.parameters().parts() if part.name == self.selected), None)

    def showParameters(self) -> None:
        """Sets every control to what the parameter node holds."""
        parameters, part = self.parameters(), self.part()
        for selector, choice in (self.anatomy, parameters.anatomy), (self.insertion, parameters.insertion):
            with forms.silent(selector):
                selector.setCurrentNode(choice.node)
        self.segments.show()
        self.body.show(parameters.body.settings)
        self.view.show(parameters.view.settings)
        for key, source in self.sources.items():
            source.visible = key == self.kind.currentData
        self.hint.text = KINDS[self.kind.currentData].tip

        parts = parameters.parts()
        forms.fill(self.parts, [_title(one) for one in parts])
        self.keepOuts = [_contents(one) for one in parameters.parts("keep_out")]
        with forms.silent(self.parts):
            self.parts.currentRow = [one.name for one in parts].index(part.name) if part else -1
        self.remove.enabled = bool(part)
        self.partSegments.show()
        for key, form in self.partForms.items():
            form.widget.visible = bool(part and part.settings["kind"] == key)
        if part:
            self.partForms[part.settings["kind"]].show(part.settings)

    def showResults(self) -> None:
        """Shows the progress of the work, the state of the guide and its report."""
        logic, job = self.logic, self.logic.worker.job
        self.progress.value = round(100 * job.fraction) if job else 0
        self.progress.textVisible = self.cancel.enabled = bool(job)
        if logic.problem:
            self.status.text = logic.problem
        elif logic.guide and logic.report["findings"]:
            self.status.text = _("Do not use this guide as it is:")
        elif logic.guide and logic.report["notes"]:
            self.status.text = _("No findings, but check these notes:")
        elif logic.guide:
            self.status.text = _("No findings.")
        else:
            self.status.text = _("Not checked yet. Make the guide to measure it, and to export it.")
        self.results.show(logic.report, self.keepOuts, measured=bool(logic.guide))
        for button in self.exports:
            button.enabled = bool(logic.guide)

    def choose(self, choice: Choice, node: Any) -> None:
        """Stores the node that the user has picked in a selector."""
        # While a scene is closed or loaded, a selector that loses its node signals as if the user had chosen.
        if self.entered and not slicer.mrmlScene.IsBatchProcessing():
            choice.node = node

    def onSelect(self, row: int) -> None:
        parts = self.parameters().parts()
        self.selected = parts[row].name if 0 <= row < len(parts) else ""
        self.onChange()

    def onAdd(self) -> None:
        """Adds a part of the chosen kind, from the node chosen beside it, or else from a newly drawn markup."""
        key = self.kind.currentData
        node = self.sources[key].currentNode()
        if not node and MODEL not in KINDS[key].classes:
            node = markups.new_node(KINDS[key].classes[0], KINDS[key].label)
            markups.start_placing(node)
        part, anatomy = self.parameters().add(key, node), self.parameters().anatomy
        if node is anatomy.node and node.IsA(SEGMENTATION):
            # Keeping out part of the anatomy's own segmentation most likely means the segments that are not ticked.
            part.update(segments=[one for one in part.settings["segments"] if one not in anatomy.settings["segments"]])
        self.selected = part.name
        self.sources[key].setCurrentNode(None)

    def onRemove(self) -> None:
        if part := self.part():
            self.parameters().remove(part)

    def onDrawInsertion(self) -> None:
        line = markups.require_insertion_line(self.parameters())
        line.RemoveAllControlPoints()
        markups.start_placing(line)

    def onFinding(self, finding: dict[str, Any]) -> None:
        """Centres the views on a finding or note, and selects the tool that it concerns."""
        if "at" in finding:
            self.logic.goTo(finding["at"])
        for part in self.parameters().parts("sleeves", "slots"):
            if part.node.GetName() == finding.get("tool"):
                self.selected = part.name
                self.onChange()

    def mayReplaceParts(self) -> bool:
        """Returns whether the present parts may be replaced, after asking the user if there are any."""
        question = _("This replaces the present pads, tools and sizes. Their markups stay in the scene.")
        return not self.parameters().parts() or bool(slicer.util.confirmOkCancelDisplay(question))

    def onSample(self) -> None:
        if self.mayReplaceParts():
            self.logic.loadSample()

    def onOpenPlan(self) -> None:
        path = qt.QFileDialog.getOpenFileName(self.widget, _("Open plan"), "", _("Plan") + " (*.json)")
        if path and self.mayReplaceParts():
            self.logic.openPlan(path)

    def save(self, title: str, name: str, write: Callable[[Path], None]) -> None:
        """Asks the user for a file name, proposing `name` and enforcing its suffix, and calls `write` with it."""
        suffix = Path(name).suffix
        if not (chosen := qt.QFileDialog.getSaveFileName(self.widget, title, name, f"*{suffix}")):
            return
        path = Path(chosen if chosen.lower().endswith(suffix) else chosen + suffix)
        # The dialog has asked about replacing the name that was typed, but not about that name with its suffix.
        question = _("Replace {path}?").format(path=path)
        if path == Path(chosen) or not path.exists() or slicer.util.confirmOkCancelDisplay(question):
            with slicer.util.WaitCursor():
                write(path)

    def onSavePlan(self) -> None:
        self.save(_("Save plan"), "plan.json", self.logic.savePlan)

    def onExportGuide(self) -> None:
        report = self.logic.report
        question = _("This guide has findings or notes, and may be unsafe. Export it all the same?")
        if not (report.get("findings") or report.get("notes")) or slicer.util.confirmOkCancelDisplay(question):
            self.save(_("Export the guide"), "guide.stl", self.logic.exportGuide)

    def onExportReport(self) -> None:
        self.save(_("Export the report"), "report.html", self.logic.exportReport)
