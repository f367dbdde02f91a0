# The Debian package that `cpack` makes of the full build: the programs, the libraries and their headers.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME dexelmorphology)
set(CPACK_PACKAGE_CONTACT "DexelMorphology developers" CACHE STRING "The maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Grow, shrink, open, close and hollow anatomy by exact millimetres")
set(CPACK_PACKAGE_DESCRIPTION "The program dexel works on label images, meshes and DICOM structures.
The package also has the C++ libraries and their ITK filters.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)

# dpkg-shlibdeps lists what the programs need. Only a project that links the libraries needs the rest.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libhwy-dev, libinsighttoolkit5-dev, libtbb-dev, libvtk9-dev")

set(documents "${CMAKE_INSTALL_DATAROOTDIR}/doc/${CPACK_PACKAGE_NAME}")
install(FILES LICENSE DESTINATION "${documents}" RENAME copyright)
install(FILES NOTICE.md DESTINATION "${documents}")
dexel_install_notices(DESTINATION "${documents}/licenses" COMPONENT Unspecified)
include(CPack)
