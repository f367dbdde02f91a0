foreach(way IN ITEMS FindPackage FetchContent)
  add_test(NAME Package.AnOutsideProjectBuildsBy${way}
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/consume" ${way} "${PROJECT_BINARY_DIR}" "${CMAKE_CURRENT_BINARY_DIR}/${way}")
endforeach()
