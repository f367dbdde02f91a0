dexel_add_module(Pictures)
dexel_use_internals(DexelPictures Core Geometry)
target_link_libraries(DexelPictures PUBLIC DexelGeometry)

# Only headers, so users of the installed library need none of it.
find_package(Eigen3 3.3 REQUIRED CONFIG)
target_link_libraries(DexelPictures PRIVATE "$<BUILD_INTERFACE:Eigen3::Eigen>")

include(DexelDependencies)
dexel_add_lettering(DexelPictures)
