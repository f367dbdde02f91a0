"""The part of the panel that shows a report."""

from collections.abc import Callable
from typing import Any

import qt

from DexelSupport import tr as _

from . import forms


class Results:
    """`visit` gets the finding that is clicked."""

    def __init__(self, form: Any, visit: Callable[[dict[str, Any]], None]) -> None:
        self._findings: list[dict[str, Any]] = []
        self._list, self._figures = forms.listing("Findings", 110), forms.label("Figures")
        self._list.styleSheet = "color: #d03030"
        self._list.connect("itemClicked(QListWidgetItem*)", lambda: visit(self._findings[self._list.currentRow]))
        self._figures.setTextInteractionFlags(qt.Qt.TextSelectableByMouse)
        form.addRow(self._list)
        form.addRow(self._figures)

    def show(self, report: dict[str, Any], *, measured: bool) -> None:
        self._findings = report.get("findings", [])
        forms.fill(self._list, [finding["message"] for finding in self._findings])
        self._list.visible = bool(self._findings)
        self._figures.text = "\n".join(_describe(report)) if measured else ""


def _describe(report: dict[str, Any]) -> list[str]:
    whole = _("Smallest gap {smallest_clearance:.3f} mm, seat {seating_area:.0f} mm², volume {volume:.0f} mm³")
    lines = [whole.format(**report)]
    for tool in report["tools"]:
        figures = [_("guided over {guided_length:.1f} mm").format(**tool)]
        if tool["stop_height"]:
            figures.append(_("stop at {0:.2f} to {1:.2f} mm").format(*tool["stop_height"]))
        figures.append(_("play unbounded") if tool["play"] is None else _("play {play:.2f} mm").format(**tool))
        if tool["keep_out_distance"] is not None:
            figures.append(_("{keep_out_distance:.1f} mm from a keep-out").format(**tool))
        lines.append(f"{tool['name']}: {', '.join(figures)}")
    return lines
