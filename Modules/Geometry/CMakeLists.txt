find_package(hwy 1.0 REQUIRED CONFIG)

dexel_add_module(Geometry)
dexel_use_internals(DexelGeometry Core)
target_link_libraries(DexelGeometry PUBLIC DexelCore PRIVATE hwy::hwy)

# Only headers, so users of the installed library need none of it.
find_package(Eigen3 3.3 REQUIRED CONFIG)
target_link_libraries(DexelGeometry PRIVATE "$<BUILD_INTERFACE:Eigen3::Eigen>")
