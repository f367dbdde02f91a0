"""The part of the panel that shows a report."""

from collections.abc import Callable
from typing import Any

import qt

from DexelSupport import tr as _

from . import forms

Visit = Callable[[dict[str, Any]], None]


class _Messages:
    """A list of findings or of notes, which is hidden while it is empty."""

    def __init__(self, form: Any, name: str, colour: str, visit: Visit) -> None:
        self._items: list[dict[str, Any]] = []
        self._list = forms.listing(name, 110)
        self._list.styleSheet = f"color: {colour}"
        self._list.connect("itemClicked(QListWidgetItem*)", lambda: visit(self._items[self._list.currentRow]))
        form.addRow(self._list)

    def show(self, items: list[dict[str, Any]], keep_outs: list[str]) -> None:
        self._items = items
        texts = [item["message"] for item in items]
        for index, name in enumerate(keep_outs):
            texts = [text.replace(f'"keep_out[{index}]"', f'"{name}"') for text in texts]
        forms.fill(self._list, texts)
        self._list.visible = bool(items)


class Results:
    """`visit` gets the finding or note that is clicked."""

    def __init__(self, form: Any, visit: Visit) -> None:
        self._findings = _Messages(form, "Findings", "#d03030", visit)
        self._notes = _Messages(form, "Notes", "#b86e00", visit)
        self._figures = forms.label("Figures")
        self._figures.setTextInteractionFlags(qt.Qt.TextSelectableByMouse)
        form.addRow(self._figures)

    def show(self, report: dict[str, Any], keep_outs: list[str], *, measured: bool) -> None:
        """`keep_outs` are the names of the plan's, which has only their places."""
        self._findings.show(report.get("findings", []), keep_outs)
        self._notes.show(report.get("notes", []), keep_outs)
        self._figures.text = "\n".join(_describe(report)) if measured else ""


def _describe(report: dict[str, Any]) -> list[str]:
    whole = _("Smallest gap {smallest_clearance:.3f} mm, seat {seating_area:.0f} mm², volume {volume:.0f} mm³")
    lines = [whole.format(**report)]
    for tool in report["tools"]:
        figures = [_("guided over {guided_length:.1f} mm").format(**tool)]
        if tool["stop_height"]:
            figures.append(_("stop at {0:.2f} to {1:.2f} mm").format(*tool["stop_height"]))
        length = _("{working_length:.1f} mm from stop to tip") if tool["working_length"] else _("no depth given")
        figures.append(length.format(**tool))
        figures.append(_("play unbounded") if tool["play"] is None else _("play {play:.2f} mm").format(**tool))
        if tool["keep_out_distance"] is not None:
            figures.append(_("{keep_out_distance:.1f} mm from a keep-out").format(**tool))
        lines.append(f"{tool['name']}: {', '.join(figures)}")
    return lines
