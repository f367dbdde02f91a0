# What the libraries need, taken from the machine or else downloaded. Offline, FETCHCONTENT_SOURCE_DIR_<NAME> names a
# local copy.
include_guard(GLOBAL)
include(FetchContent)
include("${CMAKE_CURRENT_LIST_DIR}/DexelNotices.cmake")

# Sets `source` and `binary`.
macro(dexel_download name debian url sha256)
  message(STATUS "${name} is not installed, so it is downloaded. To avoid that: apt-get install ${debian}")
  if(POLICY CMP0135)
    cmake_policy(SET CMP0135 NEW)
  endif()
  FetchContent_Declare(${name} URL ${url} URL_HASH SHA256=${sha256} SOURCE_SUBDIR none ${ARGN})
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR source BINARY_DIR binary)
  dexel_record_notice(${name} "${source}")
endmacro()

# Makes `target`. A download is built as a static library or, given the folder of its headers, not built at all. Later
# calls of find_package are answered from it, which takes CMake 3.24.
function(dexel_find_or_fetch name version target debian url sha256)
  find_package(${name} ${version} QUIET CONFIG)
  if(${name}_FOUND)
    return()
  endif()
  dexel_download(${name} ${debian} ${url} ${sha256} OVERRIDE_FIND_PACKAGE)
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
    https://github.com/uxlfoundation/oneTBB/archive/refs/tags/v2021.13.0.tar.gz
    3ad5dd08954b39d113dc5b3f8a8dc6dc1fd5250032b7c491eb07aed5c94133e1)
  dexel_find_or_fetch(hwy 1.0 hwy::hwy libhwy-dev https://github.com/google/highway/archive/refs/tags/1.0.3.tar.gz
    566fc77315878473d9a6bd815f7de78c73734acdcb745c3dde8579560ac5440e)
  dexel_find_or_fetch(nlohmann_json 3.9 nlohmann_json::nlohmann_json nlohmann-json3-dev
    https://github.com/nlohmann/json/releases/download/v3.11.2/json.tar.xz
    8c4b26bf4b422252e13f332bc5e388ec0ab5c3443d24399acb675e68278d341f include)
  dexel_find_or_fetch(Eigen3 3.3 Eigen3::Eigen libeigen3-dev
    https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz
    8586084f71f9bde545ee7fa6d00288b264a2b7ac3607b974e54d13e7162c1c72 .)
endfunction()

# For the wheel, which also reads files and has the program.
function(dexel_provide_file_libraries)
  if(DexelMorphology_BUILD_PROGRAM)
    dexel_find_or_fetch(CLI11 2.1 CLI11::CLI11 libcli11-dev https://github.com/CLIUtils/CLI11/archive/refs/tags/v2.3.2.tar.gz
      aac0ab42108131ac5d3344a9db0fdf25c4db652296641955720a4fbe52334e22 include)
  endif()
  find_package(ZLIB QUIET)
  if(NOT ZLIB_FOUND)
    # zlib's own CMake files would rename a header among its sources, and build a shared library too.
    dexel_download(zlib zlib1g-dev https://github.com/madler/zlib/releases/download/v1.3.1/zlib-1.3.1.tar.gz
      9a93b2b7dfdac77ceba5a558a580e74667dd6fede4585b91eefb60f03b72df23)
    set(parts adler32 crc32 deflate inffast inflate inftrees trees zutil)
    list(TRANSFORM parts REPLACE ".+" "${source}/\\0.c")
    add_library(DexelZlib STATIC EXCLUDE_FROM_ALL ${parts})
    target_include_directories(DexelZlib SYSTEM PUBLIC "${source}")
    set_target_properties(DexelZlib PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
    add_library(ZLIB::ZLIB ALIAS DexelZlib)
  endif()
endfunction()

# Gives a target stb's headers, and DejaVu Sans as the array dexel::detail::FontFile, so that pictures are lettered the
# same on a machine with no fonts.
function(dexel_add_lettering target)
  find_path(DexelMorphology_STB_DIR stb_truetype.h PATH_SUFFIXES stb)
  set(source "${DexelMorphology_STB_DIR}")
  if(NOT source)
    dexel_download(stb libstb-dev https://github.com/nothings/stb/archive/31c1ad37456438565541f4919958214b6e762fb4.tar.gz
      e4e3bba9c572a4a4148373a914d88ea0f0d11de8cc2c66739926e7eca0223319)
  else()
    dexel_record_notice(stb "${source}/stb_truetype.h")
  endif()
  target_include_directories(${target} SYSTEM PRIVATE "${source}")

  find_file(DexelMorphology_FONT DejaVuSans.ttf PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts dejavu TTF)
  set(font "${DexelMorphology_FONT}")
  if(NOT font)
    dexel_download(dejavu fonts-dejavu-core
      https://github.com/dejavu-fonts/dejavu-fonts/releases/download/version_2_37/dejavu-sans-ttf-2.37.zip
      5c6e497a2f36552cb5ffb112c413a6af39c0f3c47653662b90b4fa6499822fd7)
    set(font "${source}/ttf/DejaVuSans.ttf")
  else()
    dexel_record_notice(dejavu "${font}")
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
