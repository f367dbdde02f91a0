dexel_add_tests(Geometry DexelGeometry)
dexel_use_internals(DexelGeometryTests Core Geometry)
target_compile_definitions(DexelGeometryTests PRIVATE DEXEL_PLANS_DIR="${CMAKE_CURRENT_SOURCE_DIR}/Plans")
