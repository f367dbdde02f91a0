"""A hidden module that sets the extension up once Slicer has started.

It adds the Dexel margin effect to the Segment Editor. It also starts the watcher that keeps the command-line modules
from running on nodes that are under a transform.
"""

from pathlib import Path
from typing import Any

import slicer
from slicer.ScriptedLoadableModule import ScriptedLoadableModule

from DexelSupport import tr as _
from DexelSupport.transforms import TransformWatcher


class SegmentEditorDexelMargin(ScriptedLoadableModule):  # type: ignore[misc]
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        parent.title = _("Dexel margin")
        parent.categories = ["Segmentation"]
        parent.dependencies = ["Segmentations"]
        parent.contributors = ["DexelMorphology contributors"]
        parent.helpText = __doc__
        parent.hidden = True
        slicer.app.connect("startupCompleted()", self.registerEditorEffect)
        slicer.app.connect("startupCompleted()", self.watchTransforms)

    def watchTransforms(self) -> None:
        self.watcher = TransformWatcher(slicer.mrmlScene)

    def registerEditorEffect(self) -> None:
        import qSlicerSegmentationsEditorEffectsPythonQt as effects

        source = Path(__file__).parent / "SegmentEditorDexelMarginLib" / "SegmentEditorEffect.py"
        effect = effects.qSlicerSegmentEditorScriptedEffect(None)
        effect.setPythonSource(source.as_posix())
        effect.self().register()
