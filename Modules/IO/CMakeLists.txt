find_package(ITK 5.2 REQUIRED COMPONENTS ITKMetaIO ITKNIFTI ITKNrrdIO ITKIOBMP ITKIOGIPL ITKIOJPEG ITKIOMRC ITKIOPNG)
find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(OPENJPEG REQUIRED IMPORTED_TARGET libopenjp2)
pkg_check_modules(TINYOBJ REQUIRED IMPORTED_TARGET tinyobjloader)
# DCMTK's package file names libraries that only its own build needs.
find_path(DCMTK_INCLUDE_DIR dcmtk/dcmdata/dcfilefo.h REQUIRED)
set(libraries)
foreach(name IN ITEMS dcmiod dcmjpeg dcmjpls dcmdata oflog ofstd)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  list(APPEND libraries ${${name}_LIBRARY})
endforeach()
# Only VTK's readers and writers. Nothing is rendered by VTK, so the program needs no display.
find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel IOLegacy IOXML)

dexel_add_module(IO)
dexel_use_internals(DexelIO Core Geometry Pictures Surface)
# ITK has an openjpeg.h of its own, which must come second.
target_include_directories(DexelIO SYSTEM PRIVATE
  ${OPENJPEG_INCLUDE_DIRS} ${ITK_INCLUDE_DIRS} ${DCMTK_INCLUDE_DIR})
target_compile_definitions(DexelIO PRIVATE DEXEL_VERSION="${PROJECT_VERSION}")
target_link_libraries(DexelIO
  PUBLIC DexelPipeline DexelPictures DexelPlainFiles
  PRIVATE DexelSurface ${ITK_LIBRARIES} ${VTK_LIBRARIES} ${libraries} BZip2::BZip2 EXPAT::EXPAT Iconv::Iconv
    JPEG::JPEG PNG::PNG TIFF::TIFF ZLIB::ZLIB PkgConfig::ISAL PkgConfig::LIBZIP PkgConfig::OPENJPEG PkgConfig::TINYOBJ)
