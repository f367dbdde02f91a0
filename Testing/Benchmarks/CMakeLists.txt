find_package(benchmark REQUIRED)
find_package(ITK 5.2 REQUIRED COMPONENTS ITKDistanceMap ITKBinaryMathematicalMorphology ITKThresholding)

# Built by `Utilities/run bench` alone, since the peers' templates take minutes to compile.
file(GLOB sources CONFIGURE_DEPENDS *.cxx)
add_executable(DexelBenchmarks EXCLUDE_FROM_ALL ${sources})
dexel_configure(DexelBenchmarks)
dexel_use_internals(DexelBenchmarks Core Geometry)
target_link_libraries(DexelBenchmarks PRIVATE DexelMorphology DexelSuite ${ITK_LIBRARIES} benchmark::benchmark)

find_package(ZLIB REQUIRED)
target_link_libraries(DexelBenchmarks PRIVATE ZLIB::ZLIB)
target_compile_definitions(DexelBenchmarks PRIVATE DEXEL_PROGRAM="$<TARGET_FILE:dexel>")
add_dependencies(DexelBenchmarks dexel)
add_subdirectory(Peers)
