find_package(ITK 5.2 REQUIRED COMPONENTS ITKGDCM ITKIOGDCM ITKMetaIO ITKNIFTI ITKNrrdIO)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
# Only VTK's mesh readers. Nothing is rendered by VTK, so the program needs no display.
find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel IOGeometry IOLegacy IOPLY IOXML)

dexel_add_module(IO)
dexel_use_internals(DexelIO Core Geometry Guides Surface)
target_include_directories(DexelIO SYSTEM PRIVATE ${ITK_INCLUDE_DIRS})
target_link_libraries(DexelIO
  PUBLIC DexelGuides
  PRIVATE DexelSurface ${ITK_LIBRARIES} ${VTK_LIBRARIES} PNG::PNG TIFF::TIFF ZLIB::ZLIB PkgConfig::ISAL)
