# The extension module of dexelmorph. pip runs this file, through pyproject.toml.
cmake_minimum_required(VERSION 3.24)
project(dexelmorph LANGUAGES C CXX)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind REQUIRED CONFIG)

set(BUILD_SHARED_LIBS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# On Linux the linker hides our symbols, so that a compiler cache can reuse the objects of the release preset.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_link_options(LINKER:--exclude-libs,ALL)
else()
  set(CMAKE_CXX_VISIBILITY_PRESET hidden)
endif()
include(../../CMake/DexelDependencies.cmake)
dexel_provide_libraries()

option(DexelMorphology_USE_ITK "" OFF)
add_subdirectory(../.. DexelMorphology EXCLUDE_FROM_ALL)

file(GLOB sources CONFIGURE_DEPENDS src/*.cxx)
# From Python 3.12 on, this is one module for all later versions. With 3.11, nanobind ignores STABLE_ABI.
nanobind_add_module(_core STABLE_ABI NB_SUPPRESS_WARNINGS ${sources})
dexel_configure(_core)
target_include_directories(_core PRIVATE ../../Modules/Core/src)
target_link_libraries(_core PRIVATE DexelPipeline DexelGuides DexelPlainFiles)

# Until the wheel is repaired, it uses the oneTBB and Highway that it was built with, wherever they are.
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core LIBRARY DESTINATION dexelmorph COMPONENT python)
