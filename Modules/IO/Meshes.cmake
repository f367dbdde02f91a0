# VTK's mesh readers. Nothing is rendered by VTK, so the program needs no display.
find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel IOGeometry IOLegacy IOPLY IOXML)

dexel_use_internals(DexelIO Geometry Surface)
target_link_libraries(DexelIO PUBLIC DexelGeometry PRIVATE DexelSurface ${VTK_LIBRARIES})
