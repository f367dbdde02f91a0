# Each scratch folder lies beside the build folder, so that the compiler cache sees the same relative paths in both.
foreach(way IN ITEMS FindPackage FetchContent)
  add_test(NAME Package.AnOutsideProjectBuildsBy${way}
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/consume" ${way} "${PROJECT_BINARY_DIR}" "${PROJECT_BINARY_DIR}-${way}")
endforeach()

# Never built: it tells clang-tidy how the outside project's source compiles.
add_library(DexelConsumerForLint OBJECT EXCLUDE_FROM_ALL Consumer/Consumer.cxx)
target_link_libraries(DexelConsumerForLint PRIVATE DexelMorphology::DexelMorphology)
