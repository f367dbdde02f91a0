"""The effect's panel, on real Qt widgets over a real scene."""

import dataclasses

import numpy as np
import pytest
from PySide6 import QtCore, QtTest, QtWidgets

import DexelSupport
from application import ScriptedEffect
from DexelMarginLogic.settings import Settings
from mrml import Editor
from SegmentEditorDexelMarginLib import SegmentEditorEffect


@pytest.fixture
def editor(scene):
    return Editor.of_masks(scene, [np.pad(np.ones((1, 1, 1), bool), 8)])


class Panel:
    def __init__(self, editor):
        self.effect = SegmentEditorEffect.SegmentEditorEffect(ScriptedEffect(editor))
        self.effect.setupOptionsFrame()
        self.effect.setMRMLDefaults()
        self.effect.updateGUIFromMRML()
        self.frame = self.effect.scriptedEffect.frame
        self.frame.show()

    def __getitem__(self, name):
        return self.frame.findChild(QtWidgets.QWidget, f"DexelMargin{name}")

    def shown(self):
        return {name for name, (widget, _) in self.effect.controls.items() if widget.visible}

    def apply(self):
        QtTest.QTest.mouseClick(self["Apply"], QtCore.Qt.LeftButton)


def test_every_setting_has_a_control_that_shows_when_it_applies(app, editor):
    panel = Panel(editor)
    assert set(panel.effect.controls) == set(dataclasses.asdict(Settings()))
    assert panel.effect.settings() == Settings()
    of_offsets = {"operation", "size", "all_visible", "outside_is_empty", "from_surface"}
    assert panel.shown() == of_offsets | {"by_side", "round_outward"}
    panel["Operation"].setCurrentText("Close")
    assert panel.shown() == of_offsets | {"by_side"}
    panel["Operation"].setCurrentText("Grow")
    panel["BySide"].click()
    panel["Left"].setValue(0.25)
    assert panel.effect.settings() == Settings(by_side=True, left=0.25)
    assert {"left", "size"} & panel.shown() == {"left"}
    panel["Operation"].setCurrentText("Hollow")
    assert panel.shown() == of_offsets | {"wall", "round_outward"}
    panel["Operation"].setCurrentText("Keep largest islands")
    panel["Largest"].setValue(3)
    assert (panel.shown(), panel.effect.settings().largest) == ({"operation", "largest", "diagonal", "all_visible"}, 3)


def test_apply_button_grows_and_shrinks(app, editor):
    panel = Panel(editor)
    panel["Size"].setValue(2)
    panel.apply()
    assert editor.masks().sum() == 33
    panel["Operation"].setCurrentText("Shrink")
    panel.apply()
    assert editor.masks().sum() == 1


def test_cancel_leaves_the_segments_and_the_undo_stack_alone(app, editor):
    def cancel():
        dialog = app.qt.activeModalWidget()
        QtTest.QTest.mouseClick(dialog.findChild(QtWidgets.QPushButton), QtCore.Qt.LeftButton)

    panel = Panel(editor)
    QtCore.QTimer.singleShot(0, cancel)
    panel.apply()
    assert (editor.masks().sum(), editor.logic.CanUndo()) == (1, False)
    assert (app.statuses, app.messages) == (["Cancelled; nothing has changed."], [])
    assert not app.qt.activeModalWidget()


def test_all_text_is_translated_and_the_scene_stores_none_of_it(app, editor, monkeypatch):
    monkeypatch.setattr(SegmentEditorEffect, "_", lambda text: f"«{text}»")
    panel = Panel(editor)
    texts = [
        widget.text() for kind in (QtWidgets.QLabel, QtWidgets.QPushButton) for widget in panel.frame.findChildren(kind)
    ]
    texts += [box.itemText(i) for box in panel.frame.findChildren(QtWidgets.QComboBox) for i in range(box.count())]
    assert {text[0] for text in texts} == {"«"}
    panel["Operation"].setCurrentText("«Close»")
    assert panel.effect.scriptedEffect.parameter("operation") == "Close"


def test_old_slicer_is_told_so(app, editor, monkeypatch):
    monkeypatch.setattr(DexelSupport, "OLDEST_PYTHON", (99, 0))
    panel = Panel(editor)
    assert not panel["Apply"].isEnabled()
    assert "5.10 or later" in panel.frame.findChildren(QtWidgets.QLabel)[-1].text()
