# The extension module of dexelmorph, and its program. pip runs this file, through pyproject.toml.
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
set(DEXEL_FOR_PYTHON ON)
option(DexelMorphology_USE_ITK "" OFF)
option(DexelMorphology_BUILD_PROGRAM "Put dexel on the path" ${UNIX})
dexel_provide_libraries()
dexel_provide_file_libraries()
add_subdirectory(../.. DexelMorphology EXCLUDE_FROM_ALL)

file(GLOB sources CONFIGURE_DEPENDS src/*.cxx)
# From Python 3.12 on, this is one module for all later versions. With 3.11, nanobind ignores STABLE_ABI.
nanobind_add_module(_core STABLE_ABI NB_SUPPRESS_WARNINGS ${sources})
dexel_configure(_core)
target_include_directories(_core PRIVATE ../../Modules/Core/src)
target_link_libraries(_core PRIVATE DexelPipeline DexelGuides DexelPlainFiles)
if(TARGET DexelDicomFiles)
  set_source_files_properties(src/dexelFileBinding.cxx PROPERTIES COMPILE_DEFINITIONS DEXEL_HAS_DICOM=1)
  target_link_libraries(_core PRIVATE DexelDicomFiles)
  # Some builds of DCMTK read their dictionaries from files, which the machine that gets the wheel may lack.
  file(STRINGS "${DCMTK_INCLUDE_DIR}/dcmtk/config/osconfig.h" setting REGEX "^#define DCM_DICT_DEFAULT_PATH ")
  string(REGEX MATCHALL "/[^:\"]+[.]dic" dictionaries "${setting}")
  install(FILES ${dictionaries} DESTINATION dexelmorph/bin COMPONENT python OPTIONAL)
endif()

# Until the wheel is repaired, it uses the shared libraries that it was built with, wherever they are.
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core LIBRARY DESTINATION dexelmorph COMPONENT python)

if(DexelMorphology_BUILD_PROGRAM)
  get_directory_property(version DIRECTORY ../.. DEFINITION PROJECT_VERSION)
  set_target_properties(dexel PROPERTIES OUTPUT_NAME dexel-${version})
  foreach(program IN ITEMS dexel dexel-full)
    if(TARGET ${program})
      install(TARGETS ${program} DESTINATION dexelmorph/bin COMPONENT python)
    endif()
  endforeach()

  add_executable(DexelLauncher dexelLauncher.cxx)
  dexel_configure(DexelLauncher)
  target_compile_definitions(DexelLauncher PRIVATE DEXEL_VERSION="${version}")
  target_include_directories(DexelLauncher PRIVATE ../../Modules/CommandLine)
  target_link_options(DexelLauncher PRIVATE "$<$<PLATFORM_ID:Linux>:LINKER:--as-needed>")
  add_dependencies(DexelLauncher dexel)
  install(PROGRAMS "$<TARGET_FILE:DexelLauncher>" DESTINATION "${SKBUILD_SCRIPTS_DIR}" RENAME dexel COMPONENT python)
endif()

# nanobind's own notice is in the metadata of its package, and that of its hash map at the top of the map's header.
file(GLOB nanobind_notices "${nanobind_DIR}/../../nanobind-*.dist-info/licenses")
dexel_record_notice(nanobind "${nanobind_notices}")
install(FILES "${nanobind_DIR}/../ext/robin_map/include/tsl/robin_map.h" DESTINATION dexelmorph/licenses/robin-map
  COMPONENT python OPTIONAL)
dexel_install_notices(DESTINATION dexelmorph/licenses COMPONENT python CARRIED_BY _core)
