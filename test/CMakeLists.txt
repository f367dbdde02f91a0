# Only for the build as an ITK module: those tests of Testing/ that use the installed headers alone.
itk_module_test()

set(testing "${DexelMorphology_SOURCE_DIR}/Testing")
set(tests "${testing}/Filtering/itkDexelFiltersTest.cxx" "${testing}/Guides/dexelGuidePicturesTest.cxx")
creategoogletestdriver(DexelMorphology "${DexelMorphology-Test_LIBRARIES}" "${tests}")
target_include_directories(DexelMorphologyGTestDriver PRIVATE "${testing}/Support")
