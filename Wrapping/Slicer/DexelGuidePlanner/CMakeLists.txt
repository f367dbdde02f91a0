file(GLOB library CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" DexelGuidePlannerLib/*.py)

slicerMacroBuildScriptedModule(
  NAME DexelGuidePlanner
  SCRIPTS DexelGuidePlanner.py ${library}
  RESOURCES Resources/Icons/DexelGuidePlanner.png
  WITH_GENERIC_TESTS)
