"""The list of one step's parts, such as the tools, with the settings of the part that is selected."""

from collections.abc import Callable
from typing import Any

from DexelSupport import tr as _

from . import display, forms, tools
from .kinds import KINDS, STRUCTURES, TOOLS
from .parameters import Parameters, Part


class PartList:
    """Lists the parts of some kinds in `widget`.

    parameters: Returns the user's choices.
    select: Is called with the part that the user clicks.
    remove: The button that removes the selected part.
    """

    def __init__(
        self,
        name: str,
        kinds: tuple[str, ...],
        parameters: Callable[[], Parameters],
        select: Callable[[Part], object],
        remove: Any,
    ) -> None:
        self.kinds, self._parameters, self._select, self._remove = kinds, parameters, select, remove
        self._selected = ""
        self._list = forms.listing(name)
        self._list.connect("currentRowChanged(int)", self._onRow)
        # A click on the row that is selected already must line the views up again.
        self._list.connect("itemClicked(QListWidgetItem*)", lambda: self._onRow(self._list.currentRow))
        self._hint = forms.label(f"{name}.Hint")
        self._cuts = forms.SegmentList(f"{name}.Cuts", _("May cut:"), lambda ticked: self._store("segments", ticked))
        self._forms = {kind: forms.SettingsForm(kind, KINDS[kind].settings, self._store) for kind in kinds}
        self._more = forms.folded(f"{name}.More", forms.MORE, *(form.rare for form in self._forms.values()))
        top = forms.row(self._hint, remove)
        top.layout().setStretch(0, 1)
        self._details = forms.column(
            top, *(form.widget for form in self._forms.values()), self._cuts.widget, self._more
        )
        self.widget = forms.column(self._list, self._details)

    def _part(self) -> Part | None:
        return next((part for part in self._parameters().parts(*self.kinds) if part.name == self._selected), None)

    def _onRow(self, row: int) -> None:
        parts = self._parameters().parts(*self.kinds)
        if 0 <= row < len(parts):
            self._select(parts[row])

    def _store(self, key: str, value: Any) -> None:
        if (part := self._part()) and part.kind in TOOLS:
            tools.change(part, key, value)
        elif part:
            part.update(**{key: value})

    def show(self, selected: str, report: dict[str, Any]) -> None:
        """Lists the parts, and shows the settings of that which has the name `selected`, if it is among them."""
        self._selected, parameters = selected, self._parameters()
        parts, part = parameters.parts(*self.kinds), self._part()
        forms.fill(self._list, [_describe(one) for one in parts])
        with forms.silent(self._list):
            for row, one in enumerate(parts):
                self._list.item(row).setIcon(forms.swatch(display.colour_of(one, report)))
            self._list.currentRow = [one.name for one in parts].index(part.name) if part else -1
        forms.fit(self._list)
        self._details.visible = bool(part)
        if not part:
            return
        is_tool = part.kind in TOOLS
        is_ready = not is_tool or bool(tools.find_pose(part.node))
        self._hint.text = KINDS[part.kind].handling
        for kind, form in self._forms.items():
            form.widget.visible = form.rare.visible = is_ready and kind == part.kind
        if is_ready:
            self._forms[part.kind].show(tools.settings_of(part) if is_tool else part.settings, parameters.version)
        self._more.visible = any(setting.rare for setting in KINDS[part.kind].settings)
        has_cuts = is_tool and parameters.version > 1
        self._cuts.show(
            parameters.labelled if has_cuts else None, part.settings.get("segments", ()), parameters.guarded
        )


def _describe(part: Part) -> str:
    """Returns a part's text in the list: its name, and then its kind unless the name tells that."""
    kind = KINDS[part.kind].label
    if part.kind in STRUCTURES:
        return f"{part.title}  ({kind}, {part.settings['distance']:g} mm)"
    return part.title if part.title.startswith(kind) else f"{part.title}  ({kind})"
