"""The entry point of the Dexel Guide Planner, a Slicer module that plans a surgical guide on a model or on segments.

Slicer imports this file as it starts, when dexelmorph may not be installed yet. So the planner itself, in
DexelGuidePlannerLib, is imported only when the user opens the module.
"""

from __future__ import annotations

import sys
from typing import Any

import qt
import slicer
from slicer.ScriptedLoadableModule import (
    ScriptedLoadableModule,
    ScriptedLoadableModuleTest,
    ScriptedLoadableModuleWidget,
)

# DexelSupport has the same fallback, but its folder may not be on the path yet.
try:
    from slicer.i18n import tr as _
except ImportError:
    _ = str


class DexelGuidePlanner(ScriptedLoadableModule):  # type: ignore[misc]
    """The module's name, category and help text."""

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        parent.title = _("Dexel Guide Planner")
        parent.categories = ["Surface Models"]
        parent.dependencies = ["Markups", "Models", "SegmentEditorDexelMargin"]
        parent.contributors = ["DexelMorphology contributors"]
        parent.helpText = _(
            "Choose the anatomy, click on it to place the tools and a pad, and make a guide that can be printed. "
            "This is not a certified medical device."
        )
        parent.acknowledgementText = ""
        slicer.app.connect("startupCompleted()", self.watchScene)

    def watchScene(self) -> None:
        """Has a loaded scene show its anatomy, even if the planner that had hidden it is never opened."""
        from DexelGuidePlannerLib.covering import cover

        slicer.mrmlScene.AddObserver(slicer.mrmlScene.EndImportEvent, lambda *unused: cover(None))


class DexelGuidePlannerWidget(ScriptedLoadableModuleWidget):  # type: ignore[misc]
    """Shows the panel once dexelmorph can be imported. Until then it shows why not, and a button to try again."""

    def setup(self) -> None:
        super().setup()
        self.logic: Any = None
        self.panel: Any = None
        self.obstacle = qt.QLabel()
        self.obstacle.objectName = "Obstacle"
        self.obstacle.wordWrap = True
        self.retry = qt.QPushButton(_("Try again"))
        self.retry.objectName = "Retry"
        self.retry.connect("clicked()", self.onRetry)
        self.layout.addWidget(self.obstacle)
        self.layout.addWidget(self.retry)
        self.start()
        # After a reload the module is open already, and Slicer does not call `enter`.
        if getattr(self.parent, "isEntered", False):
            self.enter()

    def start(self) -> None:
        """Offers to install dexelmorph if it is missing, and builds the panel if it is there."""
        from DexelSupport.install import require_dexelmorph

        try:
            require_dexelmorph()
        except RuntimeError as error:
            self.obstacle.text = str(error)
            return
        from DexelGuidePlannerLib.logic import DexelGuidePlannerLogic
        from DexelGuidePlannerLib.panel import Panel

        self.obstacle.hide()
        self.retry.hide()
        self.logic = DexelGuidePlannerLogic()
        self.panel = Panel(self.logic)
        self.layout.addWidget(self.panel.widget, 1)

    def onRetry(self) -> None:
        self.start()
        self.enter()

    def enter(self) -> None:
        if self.panel:
            self.panel.enter()

    def exit(self) -> None:
        if self.panel:
            self.panel.exit()

    def cleanup(self) -> None:
        if self.panel:
            self.panel.close()

    def onReload(self) -> None:
        """Has the planner's own files read again too, when a developer reloads the module."""
        for name in [name for name in sys.modules if name.startswith("DexelGuidePlannerLib")]:
            del sys.modules[name]
        super().onReload()


class DexelGuidePlannerTest(ScriptedLoadableModuleTest):  # type: ignore[misc]
    """The self-test, which "Reload and Test" runs. It closes the scene, and then works the planner with the mouse."""

    def setUp(self) -> None:
        from DexelSupport.install import require_dexelmorph

        require_dexelmorph()
        from DexelGuidePlannerLib.selftest import SelfTest

        self.steps = SelfTest(self.delayDisplay)

    def test_implant_guide(self) -> None:
        self.steps.implantGuide()

    def test_cutting_guide(self) -> None:
        self.steps.cuttingGuide()
