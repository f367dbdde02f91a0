find_package(ITK 5.2 REQUIRED COMPONENTS ITKGDCM ITKIOGDCM ITKMetaIO ITKNIFTI ITKNrrdIO)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)

dexel_add_module(IO)
dexel_use_internals(DexelIO Core)
target_include_directories(DexelIO SYSTEM PRIVATE ${ITK_INCLUDE_DIRS})
target_link_libraries(DexelIO PUBLIC DexelCore PRIVATE ${ITK_LIBRARIES} PNG::PNG TIFF::TIFF ZLIB::ZLIB PkgConfig::ISAL)

include(Meshes.cmake OPTIONAL)
