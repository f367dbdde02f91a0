"""The panel of the Dexel margin effect. Slicer loads this file under its folder's name, so the logic lives apart."""

import dataclasses
import importlib.util
from pathlib import Path
from typing import Any

import qt
import slicer
from SegmentEditorEffects import AbstractScriptedSegmentEditorEffect

from DexelMarginLogic.settings import OPERATIONS, SIDES, WALLS, Settings


class SegmentEditorEffect(AbstractScriptedSegmentEditorEffect):  # type: ignore[misc]
    """Each field of Settings has one control, and one parameter of the same name in the scene."""

    def __init__(self, scriptedEffect: Any) -> None:
        scriptedEffect.name = "Dexel margin"
        scriptedEffect.title = "Dexel margin"
        super().__init__(scriptedEffect)
        self.controls: dict[str, tuple[Any, str]] = {}
        self.labels: dict[str, Any] = {}

    def clone(self) -> Any:
        import qSlicerSegmentationsEditorEffectsPythonQt as effects

        effect = effects.qSlicerSegmentEditorScriptedEffect(None)
        effect.setPythonSource(Path(__file__).as_posix())
        return effect

    def icon(self) -> Any:
        return qt.QIcon(str(Path(__file__).with_suffix(".png")))

    def helpText(self) -> str:
        return (
            "<html>Grow, shrink, open, close or hollow segments by exact millimetres.<br><p>"
            "The size may be smaller than the gap between slices, and may differ toward each side of the patient. "
            "When all visible segments grow, each empty voxel goes to the nearest.</p></html>"
        )

    def createCursor(self, widget: Any) -> Any:
        return slicer.util.mainWindow().cursor

    def setupOptionsFrame(self) -> None:
        self.addChoice("operation", "Operation:", OPERATIONS)
        self.addChoice("wall", "Wall lies:", WALLS)
        self.addLength("size", "Size:")
        self.addSwitch("by_side", "Size by side:", "Give a margin toward each side of the patient.")
        for side in SIDES:
            self.addLength(side, f"{side.capitalize()}:")
        self.addSwitch("all_visible", "All visible segments:", "Otherwise only the selected segment changes.")
        self.addSwitch(
            "outside_is_empty",
            "Empty outside the volume:",
            "Segments then grow past the edge of the volume, and shrink away from it.",
        )
        self.applyButton = qt.QPushButton("Apply")
        self.applyButton.connect("clicked()", self.onApply)
        self.scriptedEffect.addOptionsWidget(self.applyButton)

    def addChoice(self, name: str, label: str, choices: dict[str, Any]) -> None:
        widget = qt.QComboBox()
        for choice in choices:
            widget.addItem(choice)
        self.addControl(name, label, widget, "currentText", "currentIndexChanged(int)")

    def addLength(self, name: str, label: str) -> None:
        widget = qt.QDoubleSpinBox()
        widget.decimals, widget.maximum, widget.suffix = 3, 1000, " mm"
        widget.keyboardTracking = False
        self.addControl(name, label, widget, "value", "valueChanged(double)")

    def addSwitch(self, name: str, label: str, tip: str) -> None:
        widget = qt.QCheckBox()
        widget.setToolTip(tip)
        self.addControl(name, label, widget, "checked", "toggled(bool)")

    def addControl(self, name: str, label: str, widget: Any, attribute: str, signal: str) -> None:
        self.controls[name] = (widget, attribute)
        self.labels[name] = self.scriptedEffect.addLabeledOptionsWidget(label, widget)
        widget.connect(signal, self.updateMRMLFromGUI)

    def settings(self) -> Settings:
        return Settings.from_text(self.scriptedEffect.parameter)

    def setMRMLDefaults(self) -> None:
        for name, value in dataclasses.asdict(Settings()).items():
            self.scriptedEffect.setParameterDefault(name, str(value))

    def updateGUIFromMRML(self) -> None:
        settings = self.settings()
        for name, (widget, attribute) in self.controls.items():
            blocked = widget.blockSignals(True)
            setattr(widget, attribute, getattr(settings, name))
            widget.blockSignals(blocked)
            widget.setVisible(settings.uses(name))
            self.labels[name].setVisible(settings.uses(name))

    def updateMRMLFromGUI(self, *_: object) -> None:
        # Setting a parameter refreshes every control, so all are read first.
        values = {name: getattr(widget, attribute) for name, (widget, attribute) in self.controls.items()}
        for name, value in values.items():
            self.scriptedEffect.setParameter(name, str(value))
        self.updateGUIFromMRML()

    def onApply(self) -> None:
        effect, settings = self.scriptedEffect, self.settings()
        if not settings.all_visible and not effect.confirmCurrentSegmentVisible():
            return
        with slicer.util.tryWithErrorDisplay("The Dexel margin was not applied.", waitCursor=True):
            if not importlib.util.find_spec("dexelmorph"):
                raise RuntimeError("Install the dexelmorph package in Slicer's Python; docs/slicer.md says how")
            from DexelMarginLogic.scene import apply

            notes = apply(
                settings, effect.parameterSetNode(), effect.referenceGeometryImage(), effect.saveStateForUndo, self.edit
            )
            if notes:
                slicer.util.showStatusMessage(" ".join(notes), 15000)

    def edit(self, segmentation: Any, segmentId: str, labelmap: Any, add: bool) -> None:
        modes = slicer.qSlicerSegmentEditorAbstractEffect
        mode = modes.ModificationModeAdd if add else modes.ModificationModeRemove
        self.scriptedEffect.modifySegmentByLabelmap(segmentation, segmentId, labelmap, mode)
