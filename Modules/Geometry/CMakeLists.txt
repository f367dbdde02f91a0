find_package(hwy 1.0 REQUIRED CONFIG)

dexel_add_module(Geometry)
dexel_use_internals(DexelGeometry Core)
target_link_libraries(DexelGeometry PUBLIC DexelCore PRIVATE hwy::hwy)

# Only headers, so users of the installed library need none of it.
find_package(nlohmann_json 3.9 REQUIRED CONFIG)
target_link_libraries(DexelGeometry PRIVATE "$<BUILD_INTERFACE:nlohmann_json::nlohmann_json>")
