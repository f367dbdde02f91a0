# A project outside this one. It fetches the module if it is given its sources, and finds an installed one otherwise.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES C CXX)

if(FETCHCONTENT_SOURCE_DIR_DEXELMORPHOLOGY)
  include(FetchContent)
  FetchContent_Declare(DexelMorphology GIT_REPOSITORY DexelMorphology.git GIT_TAG main)
  FetchContent_MakeAvailable(DexelMorphology)
else()
  find_package(DexelMorphology 0.1 REQUIRED)
endif()

add_executable(Consumer Consumer.cxx)
target_link_libraries(Consumer PRIVATE DexelMorphology::DexelMorphology)
