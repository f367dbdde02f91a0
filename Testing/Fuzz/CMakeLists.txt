# Each <Name>Fuzzer.cxx is replayed, as a test, on the files in <Name>Inputs/. To look for new inputs instead:
#   CXX=clang++ cmake --preset sanitize -B build/fuzz -DDexelMorphology_FUZZ=ON \
#     -DCMAKE_CXX_FLAGS="-O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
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
if(TARGET DexelCommandLine)
  dexel_add_fuzzer(Option CommandLine Core)
  dexel_add_fuzzer(Segment IO Core)
  # To fuzz this one, add -DDexelMorphology_USE_ITK=ON, and "-include $PWD/Utilities/itkUnderClang.h" to the flags.
  # Run it with -detect_leaks=0, as VTK leaks a few bytes when it is stopped. Seed it from ../Files, and with small DICOM
  # files joined by cat.
  dexel_add_fuzzer(File IO Core)
  file(GLOB samples CONFIGURE_DEPENDS ../Files/*)
  add_test(NAME Fuzz.SampleFilesAreHandled COMMAND DexelFileFuzzer ${samples})
elseif(DexelMorphology_FUZZ)
  # Debian's ITK rejects clang, so they take only the sources that they need.
  find_package(CLI11 2.1 REQUIRED CONFIG)
  set(modules "${PROJECT_SOURCE_DIR}/Modules")
  file(GLOB Option_sources "${modules}/CommandLine/src/dexelOption*.cxx")
  file(GLOB Segment_sources "${modules}/IO/src/Segmentations/dexelSegment*.cxx")
  foreach(name IN ITEMS Option Segment)
    dexel_add_fuzzer(${name} Core)
    target_sources(Dexel${name}Fuzzer PRIVATE ${${name}_sources} "${modules}/IO/src/dexelFiles.cxx")
    target_include_directories(Dexel${name}Fuzzer PRIVATE "${modules}/IO/include" "${modules}/CommandLine/src")
  endforeach()
  target_compile_definitions(DexelOptionFuzzer PRIVATE DEXEL_VERSION="${PROJECT_VERSION}")
  target_link_libraries(DexelOptionFuzzer PRIVATE CLI11::CLI11)
endif()
