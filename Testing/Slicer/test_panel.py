"""The effect's panel. Qt and Slicer's effect class are stand-ins, so this checks our wiring and not their behaviour;
the scene and the editing behind them are real."""

import contextlib
import dataclasses
import importlib
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import numpy as np
import pytest
import slicer

from DexelMarginLogic.settings import Settings
from mrml import Editor


class Effect:
    """Has only members that qSlicerSegmentEditorAbstractEffect makes invokable."""

    def __init__(self, editor):
        self.parameters = {}
        self.parameter = self.parameters.get
        self.setParameter = self.parameters.__setitem__
        self.setParameterDefault = self.parameters.setdefault
        self.addOptionsWidget = self.addLabeledOptionsWidget = lambda *_: MagicMock()
        self.confirmCurrentSegmentVisible = lambda: 1
        self.parameterSetNode = lambda: editor.node
        self.referenceGeometryImage = editor.reference
        self.saveStateForUndo = editor.logic.SaveStateForUndo
        self.modifySegmentByLabelmap = lambda *given: editor.logic.ModifySegmentByLabelmap(*given, True, False)


class Base:
    def __init__(self, scriptedEffect):
        self.scriptedEffect = scriptedEffect


@pytest.fixture
def editor(scene):
    return Editor.of_masks(scene, [np.pad(np.ones((1, 1, 1), bool), 8)])


@pytest.fixture
def panel(editor, monkeypatch):
    widgets = dict.fromkeys(["QComboBox", "QDoubleSpinBox", "QCheckBox", "QPushButton"], lambda *_: MagicMock())
    monkeypatch.setitem(sys.modules, "qt", SimpleNamespace(**widgets))
    monkeypatch.setitem(sys.modules, "SegmentEditorEffects", SimpleNamespace(AbstractScriptedSegmentEditorEffect=Base))
    monkeypatch.setattr(slicer, "qSlicerSegmentEditorAbstractEffect", type(editor.logic), raising=False)
    monkeypatch.setattr(slicer.util, "tryWithErrorDisplay", lambda *_, **__: contextlib.nullcontext(), raising=False)
    panel = importlib.import_module("SegmentEditorDexelMarginLib.SegmentEditorEffect").SegmentEditorEffect(
        Effect(editor)
    )
    panel.setupOptionsFrame()
    panel.setMRMLDefaults()
    panel.updateGUIFromMRML()
    return panel


def choose(panel, **values):
    for name, value in values.items():
        widget, attribute = panel.controls[name]
        setattr(widget, attribute, value)
        widget.connect.call_args.args[1](value)


def shown(panel):
    return {name for name, (widget, _) in panel.controls.items() if widget.setVisible.call_args.args[0]}


def test_every_setting_has_a_control_that_shows_when_it_applies(panel):
    assert set(panel.controls) == set(dataclasses.asdict(Settings()))
    assert panel.settings() == Settings()
    assert shown(panel) == {"operation", "size", "by_side", "all_visible", "outside_is_empty"}
    choose(panel, by_side=True, left=0.25)
    assert panel.settings() == Settings(by_side=True, left=0.25)
    assert {"left", "size"} & shown(panel) == {"left"}
    choose(panel, operation="Hollow")
    assert shown(panel) == {"operation", "wall", "size", "all_visible", "outside_is_empty"}


def test_apply_button_grows_and_shrinks(panel, editor):
    click = panel.applyButton.connect.call_args.args[1]
    choose(panel, size=2.0)
    click()
    assert editor.masks().sum() == 33
    choose(panel, operation="Shrink")
    click()
    assert editor.masks().sum() == 1
