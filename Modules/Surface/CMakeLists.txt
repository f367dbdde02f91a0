find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel)

dexel_add_module(Surface)
dexel_use_internals(DexelSurface Core Geometry)
target_link_libraries(DexelSurface PUBLIC DexelGeometry DexelFiltering VTK::CommonCore VTK::CommonDataModel)
