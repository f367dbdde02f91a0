# Only for the build as an ITK module, whose macros look here: one library, from the sources in Modules/.
list(TRANSFORM DEXEL_FOLDERS APPEND /src/*.cxx OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
itk_module_add_library(DexelMorphology ${sources})
dexel_configure(DexelMorphology)
if(BUILD_SHARED_LIBS)
  # As on Windows, so that a missing DEXEL_EXPORT shows on every system.
  set_target_properties(DexelMorphology PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endif()
dexel_use_internals(DexelMorphology ${DEXEL_LIBRARY_MODULES})
dexel_add_lettering(DexelMorphology)
target_link_libraries(DexelMorphology PUBLIC ${DEXEL_PUBLIC_LIBRARIES} PRIVATE ${DEXEL_PRIVATE_LIBRARIES})

# These are used without being linked, so that the exported target does not name them.
foreach(library IN ITEMS Eigen3::Eigen nlohmann_json::nlohmann_json ${DEXEL_ABSORBED_LIBRARIES})
  target_include_directories(DexelMorphology SYSTEM PRIVATE "$<TARGET_PROPERTY:${library},INTERFACE_INCLUDE_DIRECTORIES>")
  target_compile_definitions(DexelMorphology PRIVATE "$<TARGET_PROPERTY:${library},INTERFACE_COMPILE_DEFINITIONS>")
endforeach()
foreach(library IN LISTS DEXEL_ABSORBED_LIBRARIES)
  target_sources(DexelMorphology PRIVATE "$<TARGET_OBJECTS:${library}>")
  target_link_libraries(DexelMorphology PRIVATE ${CMAKE_DL_LIBS})
endforeach()
if(tbb IN_LIST DEXEL_ABSORBED_LIBRARIES)
  target_compile_definitions(DexelMorphology PRIVATE __TBB_NO_IMPLICIT_LINKAGE)
endif()

foreach(folder IN LISTS DexelMorphology_INCLUDE_DIRS)
  target_include_directories(DexelMorphology PUBLIC "$<BUILD_INTERFACE:${folder}>")
  install(DIRECTORY "${folder}/" DESTINATION "${DexelMorphology_INSTALL_INCLUDE_DIR}" COMPONENT Development)
endforeach()
if(DexelMorphology-targets)
  # ITK installs an external module's targets one folder above the place where it then looks for them.
  install(EXPORT ${DexelMorphology-targets} DESTINATION "${ITK_INSTALL_PACKAGE_DIR}/Modules/Targets" COMPONENT Development)
endif()
