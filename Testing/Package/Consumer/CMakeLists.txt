# A project outside this one. It fetches the module if it is given a git URL, and finds an installed one otherwise.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES C CXX)

if(DEXEL_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(DexelMorphology GIT_REPOSITORY "${DEXEL_GIT_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(DexelMorphology)
else()
  find_package(DexelMorphology 0.1 REQUIRED)
endif()

add_executable(Consumer Consumer.cxx)
target_link_libraries(Consumer PRIVATE DexelMorphology::DexelMorphology)
