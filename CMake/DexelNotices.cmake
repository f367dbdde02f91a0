# Ships the licence notices of other people's code that a build contains. They are taken from the very copies that are
# built in: from a download's own files, or from the package that installed the library.
include_guard(GLOBAL)

# Says that the library `name` is built in. `place` is the folder of its sources, or one of its installed files.
function(dexel_record_notice name place)
  set_property(GLOBAL APPEND PROPERTY DEXEL_BUILT_IN "${name}=${place}")
endfunction()

# dexel_install_notices(DESTINATION folder COMPONENT name [CARRIED_BY module])
# Installs the notices of all that has been recorded. With a module, it adds those of the shared libraries that the
# module loads, since repairing a wheel copies them into it.
function(dexel_install_notices)
  cmake_parse_arguments(PARSE_ARGV 0 given "" "DESTINATION;COMPONENT;CARRIED_BY" "")
  get_property(built_in GLOBAL PROPERTY DEXEL_BUILT_IN)
  # These have only headers, so they are built in even if they were installed. A download has been recorded already.
  foreach(name IN ITEMS CLI11 Eigen3 nlohmann_json)
    file(GLOB package_file "${${name}_DIR}/${name}Config.cmake")
    if(package_file AND NOT built_in MATCHES "(^|;)${name}=")
      list(APPEND built_in "${name}=${package_file}")
    endif()
  endforeach()
  set(module "")
  if(given_CARRIED_BY)
    set(module "$<TARGET_FILE:${given_CARRIED_BY}>")
  endif()
  install(CODE "
    set(built_in [[${built_in}]])
    set(module [[${module}]])
    set(destination \"\${CMAKE_INSTALL_PREFIX}/${given_DESTINATION}\")
    include([[${CMAKE_CURRENT_FUNCTION_LIST_DIR}/DexelCopyNotices.cmake]])"
    COMPONENT ${given_COMPONENT})
endfunction()
