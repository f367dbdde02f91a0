"""The parts of the panel that show a guide's report.

A report has figures, findings and notes. A finding is a reason not to use the guide as it is. A note points out
something that may be meant, but is more often a slip.
"""

from collections.abc import Callable
from typing import Any

import qt

from DexelSupport import tr as _

from . import forms
from .logic import DexelGuidePlannerLogic
from .plans import NO_PAD

# Red, amber and green. They can be read on Slicer's light and dark backgrounds.
FINDING_COLOUR, NOTE_COLOUR, SOUND_COLOUR = "#e03030", "#c47800", "#209040"

# The height of the list of findings, in lines of text. It is fixed, so that no control moves under the mouse.
LINES = 10


class Findings:
    """The state of the guide, and a list of its findings and notes. `visit` is called with the one that is clicked."""

    def __init__(self, logic: DexelGuidePlannerLogic, visit: Callable[[dict[str, Any]], object]) -> None:
        self._logic = logic
        self._remarks: list[dict[str, Any]] = []
        self._status, self._list = forms.label("Status"), forms.listing("Findings")
        self._list.setFixedHeight(LINES * self._list.fontMetrics().lineSpacing())
        self._list.setVerticalScrollMode(qt.QAbstractItemView.ScrollPerPixel)
        self._list.connect("itemClicked(QListWidgetItem*)", lambda: visit(self._remarks[self._list.currentRow]))
        self.widget = forms.column(self._status, self._list)

    @property
    def selected(self) -> dict[str, Any] | None:
        """The finding that is selected, or the only one. A note is no finding."""
        findings, row = self._logic.report.get("findings", []), self._list.currentRow
        if row < 0:
            return findings[0] if len(findings) == 1 else None
        return findings[row] if row < len(findings) else None

    def show(self, instruction: str) -> None:
        """Shows the logic's state. An `instruction` takes the place of the status."""
        logic, report = self._logic, self._logic.report
        notes = logic.notes()
        rows = [(one, _("Finding: "), FINDING_COLOUR) for one in report.get("findings", [])]
        rows += [(one, _("Note: "), NOTE_COLOUR) for one in notes]
        rows += [(one, _("Accepted: "), NOTE_COLOUR) for one in report.get("accepted", [])]
        self._remarks = [remark for remark, _prefix, _colour in rows]
        forms.fill(self._list, [prefix + logic.translate(remark["message"]) for remark, prefix, _colour in rows])
        for row, (_remark, _prefix, colour) in enumerate(rows):
            self._list.item(row).setForeground(qt.QBrush(qt.QColor(colour)))
        text, colour = (instruction, "") if instruction else self._state(bool(notes))
        style = f"font-weight: bold; color: {colour}" if colour else "font-weight: bold"
        self._status.text = text
        if self._status.styleSheet != style:
            self._status.styleSheet = style

    def _state(self, has_notes: bool) -> tuple[str, str]:
        """Returns a sentence and its colour. Only a finished guide is ever said to have no findings."""
        logic, job, has_findings = self._logic, self._logic.worker.job, self._logic.report.get("findings")
        if job and job.name == "guide":
            return _("Making and checking the guide..."), ""
        if logic.problem == NO_PAD and has_findings:
            return _("There is no pad yet, and the tools have findings:"), FINDING_COLOUR
        if logic.problem:
            return logic.problem, FINDING_COLOUR if logic.has_failed else ""
        if not logic.guide and has_findings:
            return _("The draft has findings:"), FINDING_COLOUR
        if not logic.guide:
            return _("Not checked in full yet. Make the guide to check it."), ""
        if has_findings:
            return _("Do not use this guide as it is:"), FINDING_COLOUR
        if has_notes:
            return _("No findings, but check these notes:"), NOTE_COLOUR
        if logic.report["accepted"]:
            return _("No findings but those accepted."), NOTE_COLOUR
        return _("No findings."), SOUND_COLOUR


def describe(report: dict[str, Any]) -> str:
    """Returns a finished guide's figures: a paragraph for each tool, and then one for the whole guide."""
    whole = _("Smallest gap {smallest_clearance:.3f} mm, seat {seating_area:.0f} mm², volume {volume:.0f} mm³")
    return "\n\n".join([*map(_describe_tool, report["tools"]), whole.format(**report)])


def _describe_tool(tool: dict[str, Any]) -> str:
    figures = [_("guided over {guided_length:.1f} mm").format(**tool)]
    if tool["working_length"]:
        figures.append(_("{working_length:.1f} mm from stop to tip").format(**tool))
    else:
        figures.append(_("no depth given"))
    # Play is how far the tool can shift sideways because the guide can move within its clearance.
    figures.append(_("play unbounded") if tool["play"] is None else _("play {play:.2f} mm").format(**tool))
    if tool["bone_left"] is not None:
        figures.append(_("{bone_left:.1f} mm of bone beyond the tip").format(**tool))
    lines = [f"{tool['name']}: {', '.join(figures)}"]
    lines += [_("    in {name} from {enters:.1f} to {leaves:.1f} mm").format(**one) for one in tool["passes"]]
    near = _('    {path:.1f} mm from "{name}" as planned, and {envelope:.1f} mm at worst')
    return "\n".join(lines + [near.format(**one) for one in tool["distances"]])
