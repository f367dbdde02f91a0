# The build as an ITK module: one library, made by ITK's own macros. Include this before itk_module_impl, which reads
# the variables that it sets, and call dexel_add_itk_library after.
option(DexelMorphology_USE_VTK "Build the vtkPolyData filters" OFF)

set(DEXEL_LIBRARY_MODULES Core Geometry Guides Filtering)
set(DEXEL_PUBLIC_LIBRARIES "")
set(DEXEL_FIND_CODE "find_package(TBB 2021 REQUIRED CONFIG)\nfind_package(hwy 1.0 REQUIRED CONFIG)\n")
if(DexelMorphology_USE_VTK)
  list(APPEND DEXEL_LIBRARY_MODULES Surface)
  set(DEXEL_PUBLIC_LIBRARIES VTK::CommonCore VTK::CommonDataModel)
  string(APPEND DEXEL_FIND_CODE "if(NOT TARGET VTK::CommonDataModel)
  find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel)\nendif()\n")
endif()
# Only headers, so an installed library needs none of it. The targets of a build tree still name it.
set(DEXEL_BUILD_FIND_CODE "${DEXEL_FIND_CODE}find_package(nlohmann_json 3.9 REQUIRED CONFIG)
find_package(Eigen3 3.3 REQUIRED CONFIG)\n")
cmake_language(EVAL CODE "${DEXEL_BUILD_FIND_CODE}")

list(TRANSFORM DEXEL_LIBRARY_MODULES PREPEND "${PROJECT_SOURCE_DIR}/Modules/" OUTPUT_VARIABLE DEXEL_FOLDERS)
list(TRANSFORM DEXEL_FOLDERS APPEND /include OUTPUT_VARIABLE DexelMorphology_INCLUDE_DIRS)
set(DexelMorphology_LIBRARIES DexelMorphology)
set(DexelMorphology_EXPORT_CODE_INSTALL "${DEXEL_FIND_CODE}")
# ITK loads this code while it configures itself too, when the packages have been found already.
set(DexelMorphology_EXPORT_CODE_BUILD "if(NOT ITK_BINARY_DIR)\n${DEXEL_BUILD_FIND_CODE}endif()\n")

macro(dexel_add_itk_library)
  list(TRANSFORM DEXEL_FOLDERS APPEND /src/*.cxx OUTPUT_VARIABLE DEXEL_PATTERNS)
  file(GLOB_RECURSE DEXEL_SOURCES CONFIGURE_DEPENDS ${DEXEL_PATTERNS})
  itk_module_add_library(DexelMorphology ${DEXEL_SOURCES})
  dexel_configure(DexelMorphology)
  dexel_use_internals(DexelMorphology ${DEXEL_LIBRARY_MODULES})
  set_target_properties(DexelMorphology PROPERTIES WINDOWS_EXPORT_ALL_SYMBOLS ON)
  target_link_libraries(DexelMorphology
    PUBLIC ${DEXEL_PUBLIC_LIBRARIES}
    PRIVATE TBB::tbb hwy::hwy "$<BUILD_INTERFACE:Eigen3::Eigen;nlohmann_json::nlohmann_json>")

  foreach(folder IN LISTS DEXEL_FOLDERS)
    target_include_directories(DexelMorphology PUBLIC "$<BUILD_INTERFACE:${folder}/include>")
    install(DIRECTORY "${folder}/include/" DESTINATION "${DexelMorphology_INSTALL_INCLUDE_DIR}" COMPONENT Development)
  endforeach()
  if(DexelMorphology-targets)
    # An external module exports its own targets, which ITK does only for one that has a src/CMakeLists.txt.
    install(EXPORT ${DexelMorphology-targets} DESTINATION "${ITK_INSTALL_PACKAGE_DIR}/Modules/Targets" COMPONENT Development)
  endif()
endmacro()
