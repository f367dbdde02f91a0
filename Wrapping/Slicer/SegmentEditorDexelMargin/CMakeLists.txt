slicerMacroBuildScriptedModule(
  NAME SegmentEditorDexelMargin
  SCRIPTS
    SegmentEditorDexelMargin.py
    SegmentEditorDexelMarginLib/SegmentEditorEffect.py
    DexelMarginLogic/__init__.py
    DexelMarginLogic/changes.py
    DexelMarginLogic/scene.py
    DexelMarginLogic/settings.py
  RESOURCES SegmentEditorDexelMarginLib/SegmentEditorEffect.png
  WITH_GENERIC_TESTS)
