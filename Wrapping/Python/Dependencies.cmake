# So that pip needs only a compiler: a library that the machine lacks is downloaded, and linked statically. The modules'
# own find_package calls are then answered from the download.
include(FetchContent)

# Sets `fetched`.
macro(dexel_find_or_fetch name version debian url)
  find_package(${name} ${version} QUIET CONFIG)
  set(fetched FALSE)
  if(NOT ${name}_FOUND)
    message(STATUS "${name} is not installed, so it is downloaded. To avoid that: apt-get install ${debian}")
    FetchContent_Declare(${name} URL ${url} DOWNLOAD_EXTRACT_TIMESTAMP ON SOURCE_SUBDIR none OVERRIDE_FIND_PACKAGE)
    FetchContent_MakeAvailable(${name})

    # The override sets <name>_DIR, and oneTBB builds nothing when it sees that.
    FetchContent_GetProperties(${name} SOURCE_DIR source BINARY_DIR binary)
    set(${name}_DIR "")
    add_subdirectory("${source}" "${binary}" EXCLUDE_FROM_ALL)
    unset(${name}_DIR)
    set(fetched TRUE)
  endif()
endmacro()

set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
set(CMAKE_POLICY_VERSION_MINIMUM 3.5)

set(TBB_TEST OFF)
set(TBB_STRICT OFF)
set(TBBMALLOC_BUILD OFF)
dexel_find_or_fetch(TBB 2021 libtbb-dev https://github.com/uxlfoundation/oneTBB/archive/refs/tags/v2021.13.0.tar.gz)

foreach(part IN ITEMS CONTRIB EXAMPLES INSTALL TESTS)
  set(HWY_ENABLE_${part} OFF CACHE BOOL "")
endforeach()
dexel_find_or_fetch(hwy 1.0 libhwy-dev https://github.com/google/highway/archive/refs/tags/1.0.3.tar.gz)
if(fetched AND NOT TARGET hwy::hwy)
  add_library(hwy::hwy ALIAS hwy)
endif()

dexel_find_or_fetch(nlohmann_json 3.9 nlohmann-json3-dev
  https://github.com/nlohmann/json/releases/download/v3.11.2/json.tar.xz)
