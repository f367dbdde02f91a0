"""The panel's small widgets. Each shows a `Choice`, and writes to it what the user changes."""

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

STEP = 0.1


@contextmanager
def silent(widget: Any) -> Iterator[Any]:
    blocked = widget.blockSignals(True)
    try:
        yield widget
    finally:
        widget.blockSignals(blocked)


def named(widget: Any, name: str, tip: str = "") -> Any:
    widget.objectName, widget.toolTip = name, tip
    return widget


def section(layout: Any, title: str) -> Any:
    box = ctk.ctkCollapsibleButton()
    box.text = title
    layout.addWidget(box)
    return qt.QFormLayout(box)


def row(*widgets: Any) -> Any:
    layout = qt.QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def label(name: str) -> Any:
    """Plain, since names of nodes appear in it."""
    widget = named(qt.QLabel(), name)
    widget.setTextFormat(qt.Qt.PlainText)
    widget.wordWrap = True
    return widget


def selector(name: str, classes: tuple[str, ...], none: str, tip: str = "") -> Any:
    widget = named(slicer.qMRMLNodeComboBox(), name, tip)
    widget.nodeTypes = list(classes)
    widget.noneEnabled, widget.noneDisplay = True, none
    widget.addEnabled = widget.removeEnabled = widget.showChildNodeTypes = False
    widget.setMRMLScene(slicer.mrmlScene)
    return widget


def listing(name: str, height: int) -> Any:
    widget = named(qt.QListWidget(), name)
    widget.maximumHeight, widget.wordWrap = height, True
    return widget


def fill(widget: Any, texts: list[str]) -> None:
    """Leaves a list alone if it is right, so that its selection and scrolling stay."""
    if texts != [widget.item(index).text() for index in range(widget.count)]:
        with silent(widget):
            widget.clear()
            widget.addItems(texts)


class SettingsForm:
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
        control.decimals, control.singleStep, control.maximum, control.suffix = 3, STEP, 1000, _(" mm")
        # Qt shows the special text at the minimum.
        control.minimum, control.specialValueText = -STEP if setting.may_be_zero else 0, setting.unset
        control.keyboardTracking = False
        control.connect("valueChanged(double)", partial(self._store, setting))
        return control

    def _store(self, setting: Setting, value: float) -> None:
        unset = setting.unset and (value < 0 if setting.may_be_zero else value == 0)
        if choice := self._choice():
            choice.update(**{setting.key: None if unset else value})

    def show(self, values: dict[str, Any]) -> None:
        for setting, control in self._controls.items():
            value = values[setting.key]
            with silent(control):
                if isinstance(setting.default, bool):
                    control.checked = value
                elif control.value != (value := control.minimum if value is None else value):
                    # Setting the same value would wipe out what the user is typing.
                    control.value = value


class SegmentList:
    """Ticks the chosen segments, and is hidden for a node that is no segmentation."""

    def __init__(self, name: str, choice: Callable[[], Choice | None]) -> None:
        self.widget, self._choice = listing(name, 90), choice
        self._segments: list[str] = []
        self.widget.connect("itemChanged(QListWidgetItem*)", self._store)

    def _store(self) -> None:
        ticks = [self.widget.item(index).checkState() == qt.Qt.Checked for index in range(self.widget.count)]
        if choice := self._choice():
            choice.update(segments=[segment for segment, tick in zip(self._segments, ticks, strict=True) if tick])

    def show(self) -> None:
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
