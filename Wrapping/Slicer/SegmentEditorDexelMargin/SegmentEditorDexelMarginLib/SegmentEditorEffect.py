"""The panel of the Dexel margin effect in the Segment Editor.

Slicer loads this file as a module that has the name of its folder, so other files in that folder could not be imported.
That is why the logic lives apart, in DexelMarginLogic.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import qt
import slicer
from SegmentEditorEffects import AbstractScriptedSegmentEditorEffect

from DexelMarginLogic.settings import OPERATIONS, SIDES, SLICES, WALLS, Settings
from DexelSupport import too_old
from DexelSupport import tr as _
from DexelSupport.install import require_dexelmorph

# The limits of the spin boxes. They are far above any size that anatomy calls for.
LONGEST_LENGTH = 1000
LARGEST_VOLUME = 1e7
MOST_ISLANDS = 10000
DECIMALS = 3

# How long the notes about a result stay in the status bar.
STATUS_MILLISECONDS = 15000


@contextmanager
def progress_dialog() -> Iterator[Callable[[float], None]]:
    """Shows a progress dialog, and yields a function that sets its fraction, or raises if the user cancelled."""
    dialog = slicer.util.createProgressDialog(windowTitle=_("Dexel margin"), autoClose=False, autoReset=False)
    # The segments must not be edited while events are handled.
    dialog.setWindowModality(qt.Qt.ApplicationModal)

    def report(fraction: float) -> None:
        dialog.value = round(100 * fraction)
        slicer.app.processEvents()
        if dialog.wasCanceled:
            raise CancelledError

    try:
        dialog.show()
        yield report
    finally:
        dialog.close()
        dialog.deleteLater()


class SegmentEditorEffect(AbstractScriptedSegmentEditorEffect):  # type: ignore[misc]
    """The effect, with the methods that the Segment Editor calls.

    Each field of Settings has one control, and one parameter of the same name in the scene.
    """

    def __init__(self, scriptedEffect: Any) -> None:
        scriptedEffect.name = "Dexel margin"
        with suppress(AttributeError):  # An effect has no title before Slicer 5.6.
            scriptedEffect.title = _("Dexel margin")
        super().__init__(scriptedEffect)
        # By the name of each setting: its widget with the widget's property that holds the value, and its label.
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
        summary = _("Grow, shrink, open, close or hollow segments by exact millimetres, or clear islands and holes.")
        details = _(
            "The size may be smaller than the gap between slices, and may differ toward each side of the patient. "
            "When all visible segments grow, each empty voxel goes to the nearest."
        )
        return f"<html>{summary}<br><p>{details}</p></html>"

    def createCursor(self, widget: Any) -> Any:
        return slicer.util.mainWindow().cursor

    def setupOptionsFrame(self) -> None:
        # The texts are written out, in the order of their tables, so that the tools for translation find them.
        operations = _("Grow"), _("Shrink"), _("Open"), _("Close"), _("Hollow")
        cleanings = _("Keep largest islands"), _("Remove small islands"), _("Fill holes")
        slices = _("The volume"), _("Axial slices"), _("Coronal slices"), _("Sagittal slices")
        walls = _("Inside the surface"), _("Around the surface"), _("Outside the surface")
        sides = _("Left:"), _("Right:"), _("Anterior:"), _("Posterior:"), _("Superior:"), _("Inferior:")
        self.addChoice("operation", _("Operation:"), OPERATIONS, operations + cleanings)
        self.addChoice("wall", _("Wall lies:"), WALLS, walls)
        self.addLength("size", _("Size:"))
        self.addSwitch("by_side", _("Size by side:"), _("Give a margin toward each side of the patient."))
        for index, side in enumerate(SIDES):
            self.addLength(side, sides[index])
        self.addSwitch(
            "from_surface",
            _("Measure from the surface:"),
            _("The size is then right on average, even on thick slices. Otherwise it lies between voxel centres."),
        )
        self.addSwitch(
            "round_outward",
            _("Round outward:"),
            _("Every voxel that the margin enters changes, so that no side gets less than the size."),
        )
        count = qt.QSpinBox()
        count.minimum, count.maximum = 1, MOST_ISLANDS
        self.addControl("largest", _("Islands to keep:"), count, "value", "valueChanged(int)")
        self.addVolume("min_volume", _("Smallest to keep:"))
        self.addVolume("max_volume", _("Largest to fill:"), _("Any"))
        self.addChoice("slices", _("Holes in:"), SLICES, slices)
        self.addSwitch("diagonal", _("Diagonals connect:"), _("Otherwise voxels are joined only by their faces."))
        self.addSwitch("all_visible", _("All visible segments:"), _("Otherwise only the selected segment changes."))
        self.addSwitch(
            "outside_is_empty",
            _("Empty outside the volume:"),
            _("Segments then grow past the edge of the volume, and shrink away from it."),
        )
        self.applyButton = qt.QPushButton(_("Apply"))
        self.applyButton.objectName = "DexelMarginApply"
        self.applyButton.connect("clicked()", self.onApply)
        self.scriptedEffect.addOptionsWidget(self.applyButton)
        if message := too_old():
            self.applyButton.enabled = False
            self.scriptedEffect.addOptionsWidget(qt.QLabel(message))

    def addChoice(self, name: str, label: str, choices: dict[str, Any], texts: tuple[str, ...]) -> None:
        """Adds a combo box that shows the translated `texts`. The scene stores the untranslated key of `choices`."""
        widget = qt.QComboBox()
        for index, choice in enumerate(choices):
            widget.addItem(texts[index], choice)
        self.addControl(name, label, widget, "currentData", "currentIndexChanged(int)")

    def addLength(self, name: str, label: str) -> None:
        self.addNumber(name, label, LONGEST_LENGTH, _(" mm"))

    def addVolume(self, name: str, label: str, zero: str = "") -> None:
        self.addNumber(name, label, LARGEST_VOLUME, _(" mm³"), zero)

    def addNumber(self, name: str, label: str, maximum: float, unit: str, zero: str = "") -> None:
        """Adds a spin box. It shows the text `zero` in place of 0, if there is such a text."""
        widget = qt.QDoubleSpinBox()
        widget.decimals = DECIMALS
        widget.maximum = maximum
        widget.suffix = unit
        widget.specialValueText = zero
        widget.keyboardTracking = False
        self.addControl(name, label, widget, "value", "valueChanged(double)")

    def addSwitch(self, name: str, label: str, tip: str) -> None:
        widget = qt.QCheckBox()
        widget.setToolTip(tip)
        self.addControl(name, label, widget, "checked", "toggled(bool)")

    def addControl(self, name: str, label: str, widget: Any, attribute: str, signal: str) -> None:
        """Adds the widget of the setting `name`. Its property `attribute` holds the value, and `signal` tells of a
        change.
        """
        widget.objectName = "DexelMargin" + name.title().replace("_", "")
        self.controls[name] = (widget, attribute)
        self.labels[name] = self.scriptedEffect.addLabeledOptionsWidget(label, widget)
        widget.connect(signal, self.updateMRMLFromGUI)

    def settings(self) -> Settings:
        """Returns the settings that the scene holds."""
        return Settings.from_text(self.scriptedEffect.parameter)

    def setMRMLDefaults(self) -> None:
        for name, value in dataclasses.asdict(Settings()).items():
            self.scriptedEffect.setParameterDefault(name, str(value))

    def updateGUIFromMRML(self) -> None:
        """Sets each control from the scene, and hides those that the chosen operation does not use."""
        settings = self.settings()
        for name, (widget, attribute) in self.controls.items():
            blocked = widget.blockSignals(True)
            if attribute == "currentData":
                widget.currentIndex = widget.findData(getattr(settings, name))
            else:
                setattr(widget, attribute, getattr(settings, name))
            widget.blockSignals(blocked)
            widget.setVisible(settings.uses(name))
            self.labels[name].setVisible(settings.uses(name))

    def updateMRMLFromGUI(self, *unused: object) -> None:
        """Stores the value of each control in the scene."""
        # Setting a parameter refreshes every control, so all are read first.
        values = {name: getattr(widget, attribute) for name, (widget, attribute) in self.controls.items()}
        for name, value in values.items():
            self.scriptedEffect.setParameter(name, str(value))
        self.updateGUIFromMRML()

    def onApply(self) -> None:
        """Changes the segments. A refusal appears in a message box, and any notes in the status bar."""
        effect, settings = self.scriptedEffect, self.settings()
        if not settings.all_visible and not effect.confirmCurrentSegmentVisible():
            return
        with slicer.util.tryWithErrorDisplay(_("The Dexel margin was not applied.")):
            require_dexelmorph()
            # This imports dexelmorph, which may have been installed just now.
            from DexelMarginLogic.scene import apply

            editor, reference = effect.parameterSetNode(), effect.referenceGeometryImage()
            try:
                with progress_dialog() as progress:
                    notes = apply(settings, editor, reference, effect.saveStateForUndo, self.edit, progress)
            except CancelledError:
                notes = [_("Cancelled; nothing has changed.")]
            if notes:
                slicer.util.showStatusMessage(" ".join(notes), STATUS_MILLISECONDS)

    def edit(self, segmentation: Any, segmentId: str, labelmap: Any, add: bool) -> None:
        """Adds a labelmap to a segment or removes it, under the Segment Editor's masking settings."""
        modes = slicer.qSlicerSegmentEditorAbstractEffect
        mode = modes.ModificationModeAdd if add else modes.ModificationModeRemove
        self.scriptedEffect.modifySegmentByLabelmap(segmentation, segmentId, labelmap, mode)
