# What the libraries need, taken from the machine or else downloaded. Offline, FETCHCONTENT_SOURCE_DIR_<NAME> names a
# local copy.
include_guard(GLOBAL)
include(FetchContent)

# Sets `source` and `binary`.
macro(dexel_download name debian url)
  message(STATUS "${name} is not installed, so it is downloaded. To avoid that: apt-get install ${debian}")
  if(POLICY CMP0135)
    cmake_policy(SET CMP0135 NEW)
  endif()
  FetchContent_Declare(${name} URL ${url} SOURCE_SUBDIR none ${ARGN})
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR source BINARY_DIR binary)
endmacro()

# Makes `target`. A download is built as a static library or, given the folder of its headers, not built at all. Later
# calls of find_package are answered from it, which takes CMake 3.24.
function(dexel_find_or_fetch name version target debian url)
  find_package(${name} ${version} QUIET CONFIG)
  if(${name}_FOUND)
    return()
  endif()
  dexel_download(${name} ${debian} ${url} OVERRIDE_FIND_PACKAGE)
  if(ARGN)
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_include_directories(${target} INTERFACE "${source}/${ARGN}")
    return()
  endif()
  set(BUILD_SHARED_LIBS OFF)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  set(CMAKE_CXX_VISIBILITY_PRESET hidden)
  # The override sets <name>_DIR, and oneTBB builds nothing when it sees that.
  set(${name}_DIR "")
  add_subdirectory("${source}" "${binary}" EXCLUDE_FROM_ALL)
  if(NOT TARGET ${target})
    add_library(${target} ALIAS ${name})
  endif()
endfunction()

# For the wheel and the ITK module, which must build with only a compiler.
function(dexel_provide_libraries)
  set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
  set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
  foreach(part IN ITEMS TBB_TEST TBB_STRICT TBB_INSTALL TBB_ENABLE_IPO TBBMALLOC_BUILD)
    set(${part} OFF)
  endforeach()
  foreach(part IN ITEMS CONTRIB EXAMPLES INSTALL TESTS)
    set(HWY_ENABLE_${part} OFF CACHE BOOL "")
  endforeach()
  dexel_find_or_fetch(TBB 2021 TBB::tbb libtbb-dev
    https://github.com/uxlfoundation/oneTBB/archive/refs/tags/v2021.13.0.tar.gz)
  dexel_find_or_fetch(hwy 1.0 hwy::hwy libhwy-dev https://github.com/google/highway/archive/refs/tags/1.0.3.tar.gz)
  dexel_find_or_fetch(nlohmann_json 3.9 nlohmann_json::nlohmann_json nlohmann-json3-dev
    https://github.com/nlohmann/json/releases/download/v3.11.2/json.tar.xz include)
  dexel_find_or_fetch(Eigen3 3.3 Eigen3::Eigen libeigen3-dev
    https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz .)
endfunction()

# Gives a target stb's headers, and DejaVu Sans as the array dexel::detail::FontFile, so that pictures are lettered the
# same on a machine with no fonts.
function(dexel_add_lettering target)
  find_path(DexelMorphology_STB_DIR stb_truetype.h PATH_SUFFIXES stb)
  set(source "${DexelMorphology_STB_DIR}")
  if(NOT source)
    dexel_download(stb libstb-dev https://github.com/nothings/stb/archive/31c1ad37456438565541f4919958214b6e762fb4.tar.gz)
  endif()
  target_include_directories(${target} SYSTEM PRIVATE "${source}")

  find_file(DexelMorphology_FONT DejaVuSans.ttf PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts dejavu TTF)
  set(font "${DexelMorphology_FONT}")
  if(NOT font)
    dexel_download(dejavu fonts-dejavu-core
      https://github.com/dejavu-fonts/dejavu-fonts/releases/download/version_2_37/dejavu-sans-ttf-2.37.zip
      URL_HASH SHA256=5c6e497a2f36552cb5ffb112c413a6af39c0f3c47653662b90b4fa6499822fd7)
    set(font "${source}/ttf/DejaVuSans.ttf")
  endif()
  set(array "${CMAKE_CURRENT_BINARY_DIR}/dexelFontFile.cxx")
  if("${font}" IS_NEWER_THAN "${array}")
    file(READ "${font}" bytes HEX)
    string(REPEAT "." 64 line)
    string(REGEX REPLACE "${line}" "\\0\n" bytes "${bytes}")
    string(REGEX REPLACE "[0-9a-f][0-9a-f]" "0x\\0," bytes "${bytes}")
    file(WRITE "${array}" "namespace dexel::detail {\nextern const unsigned char FontFile[] = {\n${bytes}};\n}\n")
  endif()
  target_sources(${target} PRIVATE "${array}")
endfunction()
