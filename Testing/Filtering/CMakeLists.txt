find_package(ITK 5.2 REQUIRED COMPONENTS ITKIONIFTI ITKIONRRD)

# One reader, for these tests and the benchmarks: each unit that instantiates ITK's takes long to compile.
add_library(DexelSuite STATIC ../Support/dexelSuite.cxx)
dexel_configure(DexelSuite)
target_include_directories(DexelSuite PUBLIC ../Support)
target_include_directories(DexelSuite SYSTEM PUBLIC ${ITK_INCLUDE_DIRS})
target_link_libraries(DexelSuite PUBLIC ${ITK_LIBRARIES})

dexel_add_tests(Filtering DexelFiltering DexelSuite)

# The filters' side of Testing/Python/test_front_ends.py.
if(TARGET DexelSurface)
  add_executable(DexelRunFilters Driver/dexelRunFilters.cxx)
  dexel_configure(DexelRunFilters)
  target_link_libraries(DexelRunFilters PRIVATE DexelSurface DexelSuite)
endif()
