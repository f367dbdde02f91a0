# Each <Name>Fuzzer.cxx is replayed, as a test, on the files in <Name>Inputs/. To look for new inputs instead:
#   cmake --preset sanitize -B build/fuzz -DDexelMorphology_FUZZ=ON -DCMAKE_BUILD_TYPE=Fuzz \
#     -DCMAKE_CXX_FLAGS_FUZZ=-fsanitize=fuzzer-no-link
#   cmake --build build/fuzz --target DexelPlanFuzzer
#   mkdir build/fuzz/found && build/fuzz/bin/DexelPlanFuzzer build/fuzz/found Testing/Fuzz/PlanInputs -max_total_time=60
option(DexelMorphology_FUZZ "Link the fuzzers to libFuzzer, which needs clang" OFF)

# The other arguments are the modules that it links, with their internals.
function(dexel_add_fuzzer name)
  set(target Dexel${name}Fuzzer)
  add_executable(${target} ${name}Fuzzer.cxx)
  dexel_configure(${target})
  dexel_use_internals(${target} ${ARGN})
  list(TRANSFORM ARGN PREPEND Dexel OUTPUT_VARIABLE libraries)
  target_link_libraries(${target} PRIVATE ${libraries})
  if(DexelMorphology_FUZZ)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(${target} PRIVATE Replay.cxx)
  endif()
  file(GLOB inputs CONFIGURE_DEPENDS ${name}Inputs/*)
  add_test(NAME Fuzz.${name}InputsAreHandled COMMAND ${target} ${inputs})
endfunction()

dexel_add_fuzzer(Plan Guides Geometry Core)
target_compile_definitions(DexelPlanFuzzer PRIVATE DEXEL_PLANS_DIR="${PROJECT_SOURCE_DIR}/Testing/Guides/Plans")

dexel_add_fuzzer(Triangle Guides Geometry Core)
target_include_directories(DexelTriangleFuzzer PRIVATE ../Support)

# The fuzzers of the program's own parsers.
if(DEXEL_FULL_BUILD)
  dexel_add_fuzzer(Option CommandLine Core)
  dexel_add_fuzzer(Segment PlainFiles Core)
  # Fuzz this one with -detect_leaks=0, as VTK leaks a few bytes when it is stopped. Seed it from ../Files, and with
  # small DICOM files joined by cat.
  dexel_add_fuzzer(File DicomFiles OtherFiles PlainFiles Core)
  file(GLOB samples CONFIGURE_DEPENDS ../Files/*)
  add_test(NAME Fuzz.SampleFilesAreHandled COMMAND DexelFileFuzzer ${samples})
endif()
