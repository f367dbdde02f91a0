# The build as an ITK module. Include this before itk_module_impl, which reads the variables that it sets, and which
# then builds src/ and test/.
include(DexelDependencies)
option(DexelMorphology_USE_VTK "Build the vtkPolyData filters" OFF)
dexel_provide_libraries()

# What was downloaded becomes part of the library. What was installed must be found again by the module's users.
set(DEXEL_FIND_CODE "")
set(DEXEL_PRIVATE_LIBRARIES "")
set(DEXEL_ABSORBED_LIBRARIES "")
foreach(package IN ITEMS TBB hwy)
  string(TOLOWER "${package}" library)
  if(TARGET ${library})
    list(APPEND DEXEL_ABSORBED_LIBRARIES ${library})
  else()
    list(APPEND DEXEL_PRIVATE_LIBRARIES ${package}::${library})
    string(APPEND DEXEL_FIND_CODE "find_package(${package} REQUIRED CONFIG)\n")
  endif()
endforeach()

set(DEXEL_LIBRARY_MODULES Core Geometry Pictures Guides Pipeline Filtering)
set(DEXEL_PUBLIC_LIBRARIES "")
if(DexelMorphology_USE_VTK)
  list(APPEND DEXEL_LIBRARY_MODULES Surface)
  set(DEXEL_PUBLIC_LIBRARIES VTK::CommonCore VTK::CommonDataModel)
  set(find_vtk "if(NOT TARGET VTK::CommonDataModel)
  find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel)\nendif()\n")
  cmake_language(EVAL CODE "${find_vtk}")
  string(APPEND DEXEL_FIND_CODE "${find_vtk}")
endif()

list(TRANSFORM DEXEL_LIBRARY_MODULES PREPEND "${PROJECT_SOURCE_DIR}/Modules/" OUTPUT_VARIABLE DEXEL_FOLDERS)
list(TRANSFORM DEXEL_FOLDERS APPEND /include OUTPUT_VARIABLE patterns)
# Not every module has public headers.
file(GLOB DexelMorphology_INCLUDE_DIRS ${patterns})
set(DexelMorphology_LIBRARIES DexelMorphology)
set(DexelMorphology_EXPORT_CODE_INSTALL "${DEXEL_FIND_CODE}")
# ITK loads this code while it configures itself too, when the packages have been found already.
set(DexelMorphology_EXPORT_CODE_BUILD "if(NOT ITK_BINARY_DIR)\n${DEXEL_FIND_CODE}endif()\n")
