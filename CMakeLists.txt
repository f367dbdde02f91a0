cmake_minimum_required(VERSION 3.21)
project(DexelMorphology VERSION 0.3.0 LANGUAGES C CXX)

list(APPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_SOURCE_DIR}/CMake")
include(DexelModules)

if(ITK_SOURCE_DIR AND "${itk-module}" STREQUAL "DexelMorphology")
  # A remote module inside ITK's own build.
  include(DexelAsITKModule)
  itk_module_impl()
  return()
endif()

option(DexelMorphology_USE_ITK "Build the ITK filters; without them, only the modules that need no ITK" ON)
if(DexelMorphology_USE_ITK)
  find_package(ITK 5.2 REQUIRED COMPONENTS ITKCommon)
endif()

if(PROJECT_IS_TOP_LEVEL AND DexelMorphology_USE_ITK AND EXISTS "${ITK_CMAKE_DIR}/ITKModuleExternal.cmake")
  option(DexelMorphology_AS_ITK_MODULE "Build as an external module of the ITK build tree" ON)
endif()

if(DexelMorphology_AS_ITK_MODULE)
  list(APPEND CMAKE_MODULE_PATH "${ITK_CMAKE_DIR}")
  include(DexelAsITKModule)
  include(ITKModuleExternal)
else()
  include(DexelStandalone)
endif()
