# What every way of building shares.

# Results must not depend on whether an instruction set fuses a multiply and an add.
set(DEXEL_COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off;-fno-math-errno;-Wall;-Wextra>")
# Else GCC inlines no exported function in position-independent code.
list(APPEND DEXEL_COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>")
# Comparisons are joined by & where a branch would keep a loop from being vectorised.
list(APPEND DEXEL_COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-bitwise-instead-of-logical>")

# The settings of all our own targets.
function(dexel_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} PRIVATE ${DEXEL_COMPILE_OPTIONS})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  if(WIN32)
    target_compile_definitions(${target} PRIVATE NOMINMAX)
    target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:MSVC>:/bigobj;/permissive-;/utf-8>")
  endif()
  if(DexelMorphology_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# The static library Dexel<name>, from the calling folder's include/ and src/.
function(dexel_add_module name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cxx)
  add_library(Dexel${name} STATIC ${sources})
  dexel_configure(Dexel${name})
  target_include_directories(Dexel${name} PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>" PRIVATE src)
endfunction()

# Lets a target include the headers that the named modules keep in src/.
function(dexel_use_internals target)
  foreach(name IN LISTS ARGN)
    target_include_directories(${target} PRIVATE "${DexelMorphology_SOURCE_DIR}/Modules/${name}/src")
  endforeach()
endfunction()
