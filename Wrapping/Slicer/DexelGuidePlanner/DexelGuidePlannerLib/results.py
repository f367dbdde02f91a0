"""The part of the panel that shows a guide's report.

A report has figures, findings and notes. A finding is a reason not to use the guide as it is. A note points out
something that may be meant, but is more often a slip.
"""

from collections.abc import Callable
from typing import Any

import qt

from DexelSupport import tr as _

from . import forms

# Receives the finding or note that the user clicked.
Visit = Callable[[dict[str, Any]], None]

FINDING_COLOUR = "#d03030"  # Red.
NOTE_COLOUR = "#b86e00"  # Amber.


class _Messages:
    """A list of findings or of notes, which is hidden while it is empty."""

    def __init__(self, form: Any, name: str, colour: str, visit: Visit) -> None:
        self._items: list[dict[str, Any]] = []
        self._list = forms.listing(name, forms.LONG_LIST_HEIGHT)
        self._list.styleSheet = f"color: {colour}"
        self._list.connect("itemClicked(QListWidgetItem*)", lambda: visit(self._items[self._list.currentRow]))
        form.addRow(self._list)

    def show(self, items: list[dict[str, Any]], keep_outs: list[str]) -> None:
        self._items = items
        texts = [item["message"] for item in items]
        # The report knows a keep-out only by its position in the plan, and the user only by its name.
        for index, name in enumerate(keep_outs):
            texts = [text.replace(f'"keep_out[{index}]"', f'"{name}"') for text in texts]
        forms.fill(self._list, texts)
        self._list.visible = bool(items)


class Results:
    """Adds the findings, the notes and the figures to `form`. `visit` is called with the finding or note that is
    clicked.
    """

    def __init__(self, form: Any, visit: Visit) -> None:
        self._findings = _Messages(form, "Findings", FINDING_COLOUR, visit)
        self._notes = _Messages(form, "Notes", NOTE_COLOUR, visit)
        self._figures = forms.label("Figures")
        self._figures.setTextInteractionFlags(qt.Qt.TextSelectableByMouse)
        form.addRow(self._figures)

    def show(self, report: dict[str, Any], keep_outs: list[str], *, measured: bool) -> None:
        """Shows a report, which may be empty.

        keep_outs: The names of the plan's keep-outs, in order.
        measured: Whether the report is that of a finished guide. That of a draft has no figures.
        """
        self._findings.show(report.get("findings", []), keep_outs)
        self._notes.show(report.get("notes", []), keep_outs)
        self._figures.text = "\n".join(_describe(report)) if measured else ""


def _describe(report: dict[str, Any]) -> list[str]:
    """Returns one line of figures for the whole guide, and then one for each tool."""
    whole = _("Smallest gap {smallest_clearance:.3f} mm, seat {seating_area:.0f} mm², volume {volume:.0f} mm³")
    return [whole.format(**report), *map(_describe_tool, report["tools"])]


def _describe_tool(tool: dict[str, Any]) -> str:
    figures = [_("guided over {guided_length:.1f} mm").format(**tool)]
    if tool["stop_height"]:
        figures.append(_("stop at {0:.2f} to {1:.2f} mm").format(*tool["stop_height"]))
    if tool["working_length"]:
        figures.append(_("{working_length:.1f} mm from stop to tip").format(**tool))
    else:
        figures.append(_("no depth given"))
    # Play is how far the tool can shift sideways because the guide can move within its clearance.
    if tool["play"] is None:
        figures.append(_("play unbounded"))
    else:
        figures.append(_("play {play:.2f} mm").format(**tool))
    if tool["keep_out_distance"] is not None:
        figures.append(_("{keep_out_distance:.1f} mm from a keep-out").format(**tool))
    return f"{tool['name']}: {', '.join(figures)}"
