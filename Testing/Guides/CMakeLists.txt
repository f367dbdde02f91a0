dexel_add_tests(Guides DexelGuides)
dexel_use_internals(DexelGuidesTests Core Geometry)
target_compile_definitions(DexelGuidesTests PRIVATE DEXEL_PLANS_DIR="${CMAKE_CURRENT_SOURCE_DIR}/Plans")
