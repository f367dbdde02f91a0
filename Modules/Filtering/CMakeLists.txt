dexel_add_module(Filtering)
target_link_libraries(DexelFiltering PUBLIC DexelPipeline ITKCommon)
# ITK 5's targets do not carry their include folders.
target_include_directories(DexelFiltering SYSTEM PUBLIC "$<BUILD_INTERFACE:${ITK_INCLUDE_DIRS}>")
