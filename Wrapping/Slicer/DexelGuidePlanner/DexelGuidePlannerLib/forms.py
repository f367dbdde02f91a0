"""The small widgets that the planner's panel is built from.

None holds any state of the plan. Each is told what to show, and passes the user's changes straight on.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import ctk
import qt

from DexelSupport import tr as _

from .kinds import Colour, Setting

DECIMALS = 2

# Lists are as high as their rows, up to this many.
MOST_ROWS = 6

# The side of the square of colour beside a row, in pixels.
SWATCH = 12


@contextmanager
def silent(widget: Any) -> Iterator[Any]:
    """Keeps a widget from sending signals, so that a change by the program is not taken for one by the user."""
    blocked = widget.blockSignals(True)
    try:
        yield widget
    finally:
        widget.blockSignals(blocked)


def named(widget: Any, name: str, tip: str = "") -> Any:
    """Gives a widget its tooltip, and the name by which scripts and tests find it. Returns the widget."""
    widget.objectName, widget.toolTip = name, tip
    return widget


def column(*items: Any) -> Any:
    """Returns a widget that holds the items one above the other."""
    return _holder(qt.QVBoxLayout, items)


def row(*items: Any) -> Any:
    """Returns a widget that holds the items side by side."""
    return _holder(qt.QHBoxLayout, items)


def _holder(kind: Any, items: Sequence[Any]) -> Any:
    widget = qt.QWidget()
    layout = kind(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    for item in items:
        layout.addWidget(item)
    return widget


def labelled(text: str, control: Any) -> Any:
    """Returns a widget that holds a label, and a control that takes the rest of the width."""
    widget = row(qt.QLabel(text), control)
    widget.layout().setStretch(1, 1)
    return widget


def folded(name: str, title: str, *items: Any) -> Any:
    """Returns a box that shows the items only once the user has opened it."""
    box = named(ctk.ctkCollapsibleGroupBox(), name)
    box.title = title
    qt.QVBoxLayout(box).addWidget(column(*items))
    box.collapsed = True
    return box


def page(*items: Any) -> Any:
    """Returns a page for a tab, which scrolls if its items need more room than there is."""
    content, area = column(*items), qt.QScrollArea()
    content.layout().setContentsMargins(6, 6, 6, 6)
    content.layout().addStretch(1)
    area.widgetResizable = True
    area.setFrameShape(qt.QFrame.NoFrame)
    area.setWidget(content)
    return area


def label(name: str, text: str = "") -> Any:
    """Returns a label that wraps its text. The text is never read as HTML, because the names of nodes appear in it."""
    widget = named(qt.QLabel(text), name)
    widget.setTextFormat(qt.Qt.PlainText)
    widget.wordWrap = True
    return widget


def heading(text: str) -> Any:
    """Returns a label in bold."""
    widget = label("", text)
    widget.styleSheet = "font-weight: bold; margin-top: 6px"
    return widget


def listing(name: str) -> Any:
    """Returns an empty list widget whose rows wrap."""
    widget = named(qt.QListWidget(), name)
    widget.wordWrap = True
    widget.setHorizontalScrollBarPolicy(qt.Qt.ScrollBarAlwaysOff)
    return widget


def fill(widget: Any, texts: list[str]) -> None:
    """Puts the texts into a list widget. If it has them already it is left alone, and so keeps its selection and
    scrolling.
    """
    if texts != [widget.item(index).text() for index in range(widget.count)]:
        with silent(widget):
            widget.clear()
            widget.addItems(texts)


def swatch(colour: Colour) -> Any:
    """Returns an icon that is a square of one colour."""
    square = qt.QPixmap(SWATCH, SWATCH)
    square.fill(qt.QColor.fromRgbF(*colour))
    return qt.QIcon(square)


def fit(widget: Any) -> None:
    """Makes a list as high as its rows, and hides it if it has none."""
    widget.visible = bool(widget.count)
    if widget.count:
        widget.setFixedHeight(min(widget.count, MOST_ROWS) * widget.sizeHintForRow(0) + 2 * widget.frameWidth + 2)


class Chooser:
    """A combo box of things that have names, such as nodes. `chosen` is called with the one that the user picks.

    Slicer's own node selector would not do. It cannot list segments beside models, and when its node is deleted it
    moves on to the next.
    """

    def __init__(self, name: str, none: str, chosen: Callable[[Any], object] | None = None, tip: str = "") -> None:
        self.widget, self._none = named(qt.QComboBox(), name, tip), none
        self.widget.setSizeAdjustPolicy(qt.QComboBox.AdjustToMinimumContentsLengthWithIcon)
        self._things: list[Any] = [None]
        if chosen:
            self.widget.connect("activated(int)", lambda index: chosen(self._things[index]))

    @property
    def current(self) -> Any:
        """The thing that is shown, or None."""
        return self._things[max(self.widget.currentIndex, 0)]

    def show(self, things: list[tuple[str, Any]], current: Any) -> None:
        """Lists things, each after its name, and shows `current` if it is among them."""
        texts, self._things = [self._none, *(text for text, _thing in things)], [None, *(one for _text, one in things)]
        if texts != [self.widget.itemText(index) for index in range(self.widget.count)]:
            self.widget.clear()
            self.widget.addItems(texts)
        self.widget.currentIndex = self._things.index(current) if current in self._things else 0


class SettingsForm:
    """A control for each setting. `store` is called with the key and the value of one that the user changes.

    `widget` holds the common settings. `rare` holds the others, for the caller to fold away.
    """

    def __init__(self, name: str, settings: tuple[Setting, ...], store: Callable[[str, Any], object]) -> None:
        self.widget, self.rare, self._store = qt.QWidget(), qt.QWidget(), store
        layouts = {rare: qt.QFormLayout(self.rare if rare else self.widget) for rare in (False, True)}
        self._controls = {setting: self._control(setting) for setting in settings}
        self._shown: dict[str, Any] = {}
        for layout in layouts.values():
            layout.setContentsMargins(0, 0, 0, 0)
        for setting, control in self._controls.items():
            layouts[setting.rare].addRow(f"{setting.label}:", named(control, f"{name}.{setting.key}", setting.tip))

    def _control(self, setting: Setting) -> Any:
        if isinstance(setting.default, bool):
            control = qt.QCheckBox()
            control.connect("toggled(bool)", partial(self._storeValue, setting))
            return control
        if isinstance(setting.default, str):
            control = qt.QLineEdit()
            control.connect("editingFinished()", lambda: self._storeText(setting))
            return control
        control = qt.QDoubleSpinBox()
        control.decimals = 3 if setting.key in ("tolerance", "spacing") else DECIMALS
        control.singleStep = setting.step
        control.setRange(setting.least, setting.most)
        control.suffix = setting.unit
        # The minimum stands for a number that is left out, and Qt shows the special text there.
        control.specialValueText = setting.unset
        control.keyboardTracking = False
        control.connect("valueChanged(double)", partial(self._storeValue, setting))
        return control

    def _storeValue(self, setting: Setting, value: Any) -> None:
        is_left_out = setting.unset and (value < 0 or value == setting.least)
        self._store(setting.key, None if is_left_out else value)

    def _storeText(self, setting: Setting) -> None:
        # Qt also says that editing has finished when the control only loses the focus.
        if (text := self._controls[setting].text) != self._shown.get(setting.key):
            self._shown[setting.key] = text
            self._store(setting.key, text)

    def show(self, values: dict[str, Any], version: int = 2) -> None:
        """Sets the controls to these values, without storing anything. Those that the version lacks are disabled."""
        for setting, control in self._controls.items():
            value, control.enabled = values[setting.key], setting.since <= version
            with silent(control):
                # Setting the same value again would wipe out what the user is typing.
                if isinstance(setting.default, bool):
                    control.checked = value
                elif isinstance(setting.default, str):
                    if self._shown.get(setting.key) != value:
                        control.text = self._shown[setting.key] = value
                elif control.value != (number := round(setting.least if value is None else value, control.decimals)):
                    control.value = number


class SegmentList:
    """A check box for each segment of a segmentation, under a title. `store` is called with the IDs that are ticked."""

    def __init__(self, name: str, title: str, store: Callable[[list[str]], object]) -> None:
        self._list, self._store = listing(name), store
        self.widget = column(label("", title), self._list)
        self._segments: list[str] = []
        self._list.connect("itemChanged(QListWidgetItem*)", self._onTick)

    def _onTick(self) -> None:
        ticks = [self._list.item(index).checkState() == qt.Qt.Checked for index in range(self._list.count)]
        self._store([segment for segment, tick in zip(self._segments, ticks, strict=True) if tick])

    def show(self, node: Any, ticked: Sequence[str], guarded: Collection[str] = ()) -> None:
        """Lists the segments of a segmentation, and marks those that are guarded. With None, the list is hidden."""
        self.widget.visible = bool(node)
        self._segments = list(node.GetSegmentation().GetSegmentIDs()) if node else []
        names = {segment: node.GetSegmentation().GetSegment(segment).GetName() for segment in self._segments}
        fill(self._list, [name + (_("  (protected)") if one in guarded else "") for one, name in names.items()])
        with silent(self._list):
            for index, segment in enumerate(self._segments):
                self._list.item(index).setCheckState(qt.Qt.Checked if segment in ticked else qt.Qt.Unchecked)
                self._list.item(index).setIcon(swatch(node.GetSegmentation().GetSegment(segment).GetColor()))
        fit(self._list)


MORE = _("More settings")
