find_package(GTest REQUIRED)
find_package(hwy REQUIRED CONFIG)

# The program Dexel<name>Tests, from the calling folder's *.cxx, linked to the given libraries.
function(dexel_add_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cxx)
  add_executable(Dexel${name}Tests ${sources})
  dexel_configure(Dexel${name}Tests)
  target_include_directories(Dexel${name}Tests PRIVATE "${PROJECT_SOURCE_DIR}/Testing/Support")
  target_link_libraries(Dexel${name}Tests PRIVATE ${ARGN} GTest::gtest_main)
  # Optimising the assertions further takes longer than running them.
  target_compile_options(Dexel${name}Tests PRIVATE "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>")
  gtest_discover_tests(Dexel${name}Tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST)
endfunction()
include(GoogleTest)

set(tested ${DEXEL_MODULES})
if(NOT DEXEL_FULL_BUILD)
  list(REMOVE_ITEM tested CommandLine)
endif()
foreach(module IN LISTS tested)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${module}/CMakeLists.txt")
    add_subdirectory(${module})
  endif()
endforeach()

add_subdirectory(Fuzz)

if(DEXEL_FULL_BUILD)
  add_subdirectory(Benchmarks)
  add_subdirectory(Package)
  add_subdirectory(Releases)
endif()

if(CMAKE_BUILD_TYPE STREQUAL "Sanitize")
  include(Sanitizers.cmake)
endif()
