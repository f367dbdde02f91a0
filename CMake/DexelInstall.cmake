# The installed package: the libraries, their headers, and DexelMorphology::DexelMorphology to link them all.
include(CMakePackageConfigHelpers)

set(DEXEL_INCLUDE_DIR "${CMAKE_INSTALL_INCLUDEDIR}/DexelMorphology")
set(DEXEL_PACKAGE_DIR "${CMAKE_INSTALL_LIBDIR}/cmake/DexelMorphology")

install(TARGETS DexelMorphology EXPORT DexelMorphologyTargets INCLUDES DESTINATION "${DEXEL_INCLUDE_DIR}")
foreach(module IN LISTS DEXEL_LIBRARY_MODULES)
  install(TARGETS Dexel${module} EXPORT DexelMorphologyTargets)
  if(EXISTS "${PROJECT_SOURCE_DIR}/Modules/${module}/include")
    install(DIRECTORY Modules/${module}/include/ DESTINATION "${DEXEL_INCLUDE_DIR}")
  endif()
endforeach()
install(EXPORT DexelMorphologyTargets NAMESPACE DexelMorphology:: DESTINATION "${DEXEL_PACKAGE_DIR}")

configure_file(CMake/DexelMorphologyConfig.cmake.in Package/DexelMorphologyConfig.cmake @ONLY)
write_basic_package_version_file(Package/DexelMorphologyConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY "${PROJECT_BINARY_DIR}/Package/" DESTINATION "${DEXEL_PACKAGE_DIR}")
