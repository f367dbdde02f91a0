cmake_minimum_required(VERSION 3.21)
project(DexelMorphology)

set(DexelMorphology_URL "" CACHE STRING "Where the files of this folder are published")

set(EXTENSION_HOMEPAGE "${DexelMorphology_URL}")
set(EXTENSION_CONTRIBUTORS "DexelMorphology contributors")
set(EXTENSION_DESCRIPTION "Exact margins for segments and models, and surgical guides from markups")
set(EXTENSION_ICONURL "${DexelMorphology_URL}/DexelMorphology.png")
set(EXTENSION_SCREENSHOTURLS "")
set(EXTENSION_DEPENDS "NA")

find_package(Slicer REQUIRED)
include(${Slicer_USE_FILE})

add_subdirectory(DexelModels)
add_subdirectory(SegmentEditorDexelMargin)

include(${Slicer_EXTENSION_GENERATE_CONFIG})
include(${Slicer_EXTENSION_CPACK})
