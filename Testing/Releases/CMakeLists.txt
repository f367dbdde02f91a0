# Each release has a program in Functions/ that takes the address of all its public functions. The check is that it
# compiles and links, so it is not optimised. Testing/Python/test_manual.py runs the rest of this folder.
file(GLOB sources CONFIGURE_DEPENDS Functions/*.cxx)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM release)
  set(target DexelFunctionsOf${release})
  add_executable(${target} ${source})
  dexel_configure(${target})
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU,Clang>:-O0>")
  target_include_directories(${target} PRIVATE ../Support)
  target_link_libraries(${target} PRIVATE DexelMorphology::DexelMorphology)
  add_test(NAME Releases.FunctionsOf${release}AreUnchanged COMMAND ${target})
endforeach()
