# Finds what DICOM needs, and sets DEXEL_HAS_DICOM. The full build fails without it, and any other goes on.
set(DEXEL_HAS_DICOM ON)
set(DEXEL_DCMTK_LIBRARIES "")

# DCMTK's package file names libraries that only its own build needs.
find_path(DCMTK_INCLUDE_DIR dcmtk/dcmdata/dcfilefo.h)
foreach(name IN ITEMS dcmiod dcmjpeg dcmjpls dcmdata oflog ofstd)
  find_library(${name}_LIBRARY ${name})
  list(APPEND DEXEL_DCMTK_LIBRARIES ${${name}_LIBRARY})
endforeach()
find_package(Iconv QUIET)

# OpenJPEG's own descriptions cannot be trusted: conda's ITK overwrites the one for pkg-config with empty paths.
set(openjpeg_folders 2.7 2.6 2.5 2.4 2.3)
list(TRANSFORM openjpeg_folders PREPEND openjpeg-)
find_path(OPENJPEG_INCLUDE_DIR openjpeg.h PATH_SUFFIXES ${openjpeg_folders})
find_library(OPENJPEG_LIBRARY openjp2)

if(NOT DCMTK_INCLUDE_DIR OR DEXEL_DCMTK_LIBRARIES MATCHES NOTFOUND OR NOT Iconv_FOUND OR NOT OPENJPEG_INCLUDE_DIR
    OR NOT OPENJPEG_LIBRARY)
  set(DEXEL_HAS_DICOM OFF)
  set(remedy "apt-get install libdcmtk-dev libopenjp2-7-dev")
  if(DEXEL_FULL_BUILD)
    message(FATAL_ERROR "DICOM needs DCMTK, OpenJPEG and iconv: ${remedy}")
  endif()
  message(STATUS "DICOM is left out. To have it: ${remedy}")
endif()
