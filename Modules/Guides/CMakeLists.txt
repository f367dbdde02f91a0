dexel_add_module(Guides)
dexel_use_internals(DexelGuides Core Geometry Pictures)
target_link_libraries(DexelGuides PUBLIC DexelGeometry PRIVATE DexelPictures)

# Only headers, so users of the installed library need none of them.
find_package(Eigen3 3.3 REQUIRED CONFIG)
find_package(nlohmann_json 3.9 REQUIRED CONFIG)
target_link_libraries(DexelGuides PRIVATE "$<BUILD_INTERFACE:Eigen3::Eigen;nlohmann_json::nlohmann_json>")
