find_package(ITK 5.2 REQUIRED COMPONENTS ITKIONRRD)
find_package(VTK 9.1 REQUIRED COMPONENTS IOGeometry)

file(GLOB sources CONFIGURE_DEPENDS *.cxx)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  dexel_configure(${name})
  target_include_directories(${name} SYSTEM PRIVATE ${ITK_INCLUDE_DIRS})
  target_link_libraries(${name} PRIVATE DexelMorphology::DexelMorphology ${ITK_LIBRARIES} VTK::IOGeometry)

  # The others may read the phantom.
  add_test(NAME Examples.${name} COMMAND ${name})
  if(name STREQUAL "MakePhantom")
    set_tests_properties(Examples.${name} PROPERTIES FIXTURES_SETUP Phantom)
  else()
    set_tests_properties(Examples.${name} PROPERTIES FIXTURES_REQUIRED Phantom)
  endif()
endforeach()
