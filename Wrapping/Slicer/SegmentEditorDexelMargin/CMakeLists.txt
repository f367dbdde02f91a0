file(GLOB wheels CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" DexelSupport/Wheels/*.whl)

slicerMacroBuildScriptedModule(
  NAME SegmentEditorDexelMargin
  SCRIPTS
    SegmentEditorDexelMargin.py
    SegmentEditorDexelMarginLib/SegmentEditorEffect.py
    DexelMarginLogic/__init__.py
    DexelMarginLogic/changes.py
    DexelMarginLogic/scene.py
    DexelMarginLogic/settings.py
    DexelSupport/__init__.py
    DexelSupport/install.py
    DexelSupport/observers.py
    DexelSupport/transforms.py
  RESOURCES SegmentEditorDexelMarginLib/SegmentEditorEffect.png ${wheels}
  WITH_GENERIC_TESTS)
