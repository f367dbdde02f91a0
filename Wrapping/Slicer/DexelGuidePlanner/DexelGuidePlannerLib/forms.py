"""The small widgets that the planner's panel is built from.

`SettingsForm` and `SegmentList` each show a `Choice`, which is a node and its settings as the scene stores them. They
write the user's changes straight back to it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import ctk
import qt
import slicer

from DexelSupport import tr as _

from .kinds import SEGMENTATION, Setting
from .parameters import Choice

# The spin boxes of lengths, in millimetres.
STEP = 0.1
LONGEST_LENGTH = 1000
DECIMALS = 3

# The greatest heights of lists, in pixels. They show about four and five rows.
SHORT_LIST_HEIGHT = 90
LONG_LIST_HEIGHT = 110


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


def section(layout: Any, title: str) -> Any:
    """Adds a collapsible section to `layout`, and returns the form layout inside it."""
    box = ctk.ctkCollapsibleButton()
    box.text = title
    layout.addWidget(box)
    return qt.QFormLayout(box)


def row(*widgets: Any) -> Any:
    """Returns a layout that holds the widgets side by side."""
    layout = qt.QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def label(name: str) -> Any:
    """Returns a label that wraps its text. The text is never read as HTML, because the names of nodes appear in it."""
    widget = named(qt.QLabel(), name)
    widget.setTextFormat(qt.Qt.PlainText)
    widget.wordWrap = True
    return widget


def selector(name: str, classes: tuple[str, ...], none: str, tip: str = "") -> Any:
    """Returns a combo box of the nodes of these classes. `none` is the text of the entry that chooses no node."""
    widget = named(slicer.qMRMLNodeComboBox(), name, tip)
    widget.nodeTypes = list(classes)
    widget.noneEnabled, widget.noneDisplay = True, none
    widget.addEnabled = widget.removeEnabled = widget.showChildNodeTypes = False
    widget.setMRMLScene(slicer.mrmlScene)
    return widget


def listing(name: str, height: int) -> Any:
    """Returns an empty list widget that is at most `height` pixels high."""
    widget = named(qt.QListWidget(), name)
    widget.maximumHeight, widget.wordWrap = height, True
    return widget


def fill(widget: Any, texts: list[str]) -> None:
    """Puts the texts into a list widget. If it has them already it is left alone, and so keeps its selection and
    scrolling.
    """
    if texts != [widget.item(index).text() for index in range(widget.count)]:
        with silent(widget):
            widget.clear()
            widget.addItems(texts)


class SettingsForm:
    """A control for each setting. `choice` returns the Choice that they edit at the moment, or None."""

    def __init__(self, name: str, settings: tuple[Setting, ...], choice: Callable[[], Choice | None]) -> None:
        self.widget, self._choice = qt.QWidget(), choice
        self._controls = {setting: self._control(setting) for setting in settings}
        form = qt.QFormLayout(self.widget)
        form.setContentsMargins(0, 0, 0, 0)
        for setting, control in self._controls.items():
            form.addRow(setting.label, named(control, f"{name}.{setting.key}", setting.tip))

    def _control(self, setting: Setting) -> Any:
        if isinstance(setting.default, bool):
            control = qt.QCheckBox()
            control.connect("toggled(bool)", partial(self._store, setting))
            return control
        control = qt.QDoubleSpinBox()
        control.decimals = DECIMALS
        control.singleStep = STEP
        control.maximum = LONGEST_LENGTH
        control.suffix = _(" mm")
        # The minimum stands for a length that is left out, and Qt shows the special text there.
        control.minimum = -STEP if setting.may_be_zero else 0
        control.specialValueText = setting.unset
        control.keyboardTracking = False
        control.connect("valueChanged(double)", partial(self._store, setting))
        return control

    def _store(self, setting: Setting, value: float) -> None:
        at_minimum = value < 0 if setting.may_be_zero else value == 0
        left_out = setting.unset and at_minimum
        if choice := self._choice():
            choice.update(**{setting.key: None if left_out else value})

    def show(self, values: dict[str, Any]) -> None:
        """Sets the controls to these values, without storing anything."""
        for setting, control in self._controls.items():
            value = values[setting.key]
            with silent(control):
                if isinstance(setting.default, bool):
                    control.checked = value
                    continue
                if value is None:
                    value = control.minimum
                # Setting the same value again would wipe out what the user is typing.
                if control.value != value:
                    control.value = value


class SegmentList:
    """A check box for each segment of a segmentation. `choice` returns the Choice that they edit at the moment.

    The list is hidden while the chosen node is not a segmentation.
    """

    def __init__(self, name: str, choice: Callable[[], Choice | None]) -> None:
        self.widget, self._choice = listing(name, SHORT_LIST_HEIGHT), choice
        self._segments: list[str] = []
        self.widget.connect("itemChanged(QListWidgetItem*)", self._store)

    def _store(self) -> None:
        ticks = [self.widget.item(index).checkState() == qt.Qt.Checked for index in range(self.widget.count)]
        if choice := self._choice():
            choice.update(segments=[segment for segment, tick in zip(self._segments, ticks, strict=True) if tick])

    def show(self) -> None:
        """Brings the list up to date with the segmentation and its ticked segments."""
        choice = self._choice()
        if not (choice and choice.node and choice.node.IsA(SEGMENTATION)):
            self.widget.hide()
            return
        segmentation = choice.node.GetSegmentation()
        self._segments = list(segmentation.GetSegmentIDs())
        fill(self.widget, [segmentation.GetSegment(segment).GetName() for segment in self._segments])
        with silent(self.widget):
            for index, segment in enumerate(self._segments):
                chosen = segment in choice.settings["segments"]
                self.widget.item(index).setCheckState(qt.Qt.Checked if chosen else qt.Qt.Unchecked)
        self.widget.show()
