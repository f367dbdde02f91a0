# DexelDicomLibraries.cmake has found the libraries.
dexel_add_module(DicomFiles)
dexel_use_internals(DexelDicomFiles Core Geometry PlainFiles)
set_source_files_properties(src/Segmentations/dexelDicomSegments.cxx
  PROPERTIES COMPILE_DEFINITIONS DEXEL_VERSION="${PROJECT_VERSION}")
target_include_directories(DexelDicomFiles SYSTEM PRIVATE ${DCMTK_INCLUDE_DIR} ${OPENJPEG_INCLUDE_DIR})
target_link_libraries(DexelDicomFiles
  PUBLIC DexelPlainFiles
  PRIVATE ${DEXEL_DCMTK_LIBRARIES} Iconv::Iconv ${OPENJPEG_LIBRARY})
