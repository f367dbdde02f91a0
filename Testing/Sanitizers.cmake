# What the sanitize preset builds, as the target DexelSanitizedTests, and how it keeps that build short. The preset itself
# has the compiler's flags, and chooses the tests to run.

add_custom_target(DexelSanitizedTests)
get_property(fuzzers DIRECTORY Fuzz PROPERTY BUILDSYSTEM_TARGETS)
add_dependencies(DexelSanitizedTests ${fuzzers})

# Parsing these headers would take a good part of each source's time. The release build has no precompiled header, so it
# still shows an include that is missing.
set(standard_headers algorithm array atomic cmath filesystem functional map memory mutex numeric optional set sstream
  string variant vector)
list(TRANSFORM standard_headers REPLACE ".+" "<\\0>")

# The filters are left out. They are thin, and ITK's templates make their tests slow to compile.
set(modules ${DEXEL_MODULES})
list(REMOVE_ITEM modules Filtering Surface)
foreach(module IN LISTS modules)
  set(targets Dexel${module})
  target_precompile_headers(Dexel${module} PRIVATE ${standard_headers})
  if(TARGET Dexel${module}Tests)
    list(APPEND targets Dexel${module}Tests)
    target_precompile_headers(Dexel${module}Tests PRIVATE ${standard_headers} <gtest/gtest.h>)
    # Undefined behaviour in a test's own code gives a stack trace and no message, which compiles faster.
    target_compile_options(Dexel${module}Tests PRIVATE -fsanitize-trap=undefined,float-cast-overflow)
    add_dependencies(DexelSanitizedTests Dexel${module}Tests)
  endif()
  # These modules only route requests or read small files, so optimising them would take longer than it saves.
  if(module MATCHES "^(Pipeline|PlainFiles|DicomFiles|OtherFiles|CommandLine)$")
    foreach(target IN LISTS targets)
      target_compile_options(${target} PRIVATE -O0)
    endforeach()
  endif()
endforeach()

# The vector code is compiled and tested for each width of vector. SSSE3 has the same width and source as SSE4.
target_compile_definitions(DexelCore PUBLIC HWY_DISABLED_TARGETS=HWY_SSSE3)

# The code that reads and writes plans is not optimised either, as the JSON library's templates take a minute. The
# precompiled header is of no use to a source that has another level of optimisation.
file(GLOB plan_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/Modules/Guides/src/Plan/*.cxx")
set_source_files_properties(${plan_sources} TARGET_DIRECTORY DexelGuides
  PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
