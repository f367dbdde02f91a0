find_package(ITK 5.2 REQUIRED COMPONENTS ITKIOBMP ITKIOGIPL ITKIOJPEG ITKIOMRC ITKIOPNG)
find_package(EXPAT REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
# Only VTK's readers and writers. Nothing is rendered by VTK, so the program needs no display.
find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel IOLegacy IOXML)

dexel_add_module(OtherFiles)
dexel_use_internals(DexelOtherFiles Core Geometry PlainFiles Surface)
target_include_directories(DexelOtherFiles SYSTEM PRIVATE ${ITK_INCLUDE_DIRS})
target_link_libraries(DexelOtherFiles
  PUBLIC DexelPlainFiles
  PRIVATE DexelSurface ${ITK_LIBRARIES} ${VTK_LIBRARIES} EXPAT::EXPAT JPEG::JPEG PNG::PNG TIFF::TIFF PkgConfig::LIBZIP)
