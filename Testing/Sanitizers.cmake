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
    add_dependencies(DexelSanitizedTests Dexel${module}Tests)
  endif()
  # The files of these tests are small, so optimising the code that reads them would take longer than it saves.
  if(module MATCHES "^(IO|CommandLine)$")
    foreach(target IN LISTS targets)
      target_compile_options(${target} PRIVATE -O0)
    endforeach()
  endif()
endforeach()

# The vector code is compiled and tested for each width of vector. SSSE3 has the same width and source as SSE4.
target_compile_definitions(DexelCore PUBLIC HWY_DISABLED_TARGETS=HWY_SSSE3)
