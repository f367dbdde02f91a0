# Only for the build as an ITK module: those tests of Testing/ that use the installed headers alone.
itk_module_test()

set(testing "${DexelMorphology_SOURCE_DIR}/Testing")
add_executable(DexelMorphologyGTestDriver "${testing}/Filtering/itkDexelFiltersTest.cxx" "${testing}/Guides/dexelGuidePicturesTest.cxx")
target_include_directories(DexelMorphologyGTestDriver PRIVATE "${testing}/Support")
target_link_libraries(DexelMorphologyGTestDriver PRIVATE ${DexelMorphology-Test_LIBRARIES} GTest::gtest_main)
itk_module_target_label(DexelMorphologyGTestDriver)

include(GoogleTest)
gtest_discover_tests(DexelMorphologyGTestDriver TEST_PREFIX DexelMorphology. DISCOVERY_MODE PRE_TEST)
