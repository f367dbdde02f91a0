add_library(DexelReference MODULE EXCLUDE_FROM_ALL dexelReference.cxx)
dexel_configure(DexelReference)
target_link_libraries(DexelReference PRIVATE DexelPipeline)
set_target_properties(DexelReference PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
