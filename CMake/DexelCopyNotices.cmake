# Runs at installation, for dexel_install_notices, which sets `built_in`, `module` and `destination`.

# Sets `notices` to the licence files of a folder of sources, or of the package that installed a file.
function(find_notices place)
  file(REAL_PATH "${place}" place)
  set(found "")
  if(IS_DIRECTORY "${place}")
    file(GLOB found LIST_DIRECTORIES false "${place}/LICEN[CS]E*" "${place}/COPYING*" "${place}/NOTICE*")
  elseif(place MATCHES "^(.*/Cellar/[^/]+/[^/]+)/")
    # Homebrew keeps them at the top of each package's folder.
    find_notices("${CMAKE_MATCH_1}")
    set(found "${notices}")
  else()
    # Debian's database may know a file by its path from before /lib was merged into /usr.
    string(REGEX REPLACE "^/usr" "" unmerged "${place}")
    execute_process(COMMAND dpkg-query --search "${place}" "${unmerged}" OUTPUT_VARIABLE owner ERROR_QUIET)
    execute_process(COMMAND rpm --query --licensefiles --file "${place}"
      OUTPUT_VARIABLE listed RESULT_VARIABLE status ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(owner MATCHES "^([^:, ]+)")
      file(GLOB found "/usr/share/doc/${CMAKE_MATCH_1}/copyright")
    elseif(status EQUAL 0)
      string(REPLACE "\n" ";" found "${listed}")
    endif()
  endif()
  set(notices "${found}" PARENT_SCOPE)
endfunction()

# Copies the notices of a library, with the texts that a notice of Debian's only refers to.
function(copy_notices name place)
  find_notices("${place}")
  if(NOT notices)
    message(WARNING "No licence notice was found for ${name} (${place}). Add it before you pass this build on.")
  endif()
  foreach(notice IN LISTS notices)
    file(READ "${notice}" text)
    string(REGEX MATCHALL "/usr/share/common-licenses/[-A-Za-z0-9.]*[A-Za-z0-9]" mentioned "${text}")
    foreach(file IN LISTS notice mentioned)
      if(EXISTS "${file}")
        file(REAL_PATH "${file}" file)
        file(INSTALL "${file}" DESTINATION "${destination}/${name}" MESSAGE_NEVER)
      endif()
    endforeach()
  endforeach()
endfunction()

foreach(entry IN LISTS built_in)
  string(REGEX MATCH "^([^=]+)=(.*)" parts "${entry}")
  copy_notices("${CMAKE_MATCH_1}" "${CMAKE_MATCH_2}")
endforeach()

# On Windows the wheel has no shared library. The excluded ones are part of every system, and are never copied.
if(module AND NOT WIN32)
  file(GET_RUNTIME_DEPENDENCIES MODULES "${module}"
    RESOLVED_DEPENDENCIES_VAR libraries UNRESOLVED_DEPENDENCIES_VAR unknown CONFLICTING_DEPENDENCIES_PREFIX conflicting
    PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+|z)\\.so" "^/usr/lib/" "^/System/")
  foreach(library IN LISTS libraries)
    cmake_path(GET library STEM name)
    copy_notices("${name}" "${library}")
  endforeach()
endif()
