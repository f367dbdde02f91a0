cmake_minimum_required(VERSION 3.21)
project(DexelMorphology)

# "Utilities/python-tasks extension --publish" fills in the three addresses.
set(EXTENSION_HOMEPAGE "")
set(EXTENSION_CONTRIBUTORS "DexelMorphology contributors")
set(EXTENSION_DESCRIPTION "Exact margins for segments and models, and surgical guides from markups")
set(EXTENSION_ICONURL "")
set(EXTENSION_SCREENSHOTURLS "")
set(EXTENSION_DEPENDS "NA")

find_package(Slicer REQUIRED)
include(${Slicer_USE_FILE})

add_subdirectory(DexelGuidePlanner)
add_subdirectory(DexelModels)
add_subdirectory(SegmentEditorDexelMargin)

include(${Slicer_EXTENSION_GENERATE_CONFIG})
include(${Slicer_EXTENSION_CPACK})
