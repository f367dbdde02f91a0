SlicerMacroBuildScriptedCLI(NAME DexelOffsetModel)
SlicerMacroBuildScriptedCLI(NAME DexelSurgicalGuide)

# The two scripts import this package from beside themselves.
set(folder "${CMAKE_BINARY_DIR}/${Slicer_CLIMODULES_BIN_DIR}")
if(CMAKE_CONFIGURATION_TYPES)
  string(APPEND folder "/$<CONFIG>")
endif()
add_custom_target(DexelModelsLib ALL
  COMMAND "${CMAKE_COMMAND}" -E copy_directory "${CMAKE_CURRENT_SOURCE_DIR}/DexelModelsLib" "${folder}/DexelModelsLib")
install(FILES DexelModelsLib/__init__.py
  DESTINATION "${Slicer_INSTALL_CLIMODULES_BIN_DIR}/DexelModelsLib" COMPONENT Runtime)
