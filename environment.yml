# A conda-forge environment in which everything builds without root. docs/install.md has the commands.
name: dexelmorphology
channels:
  - conda-forge
dependencies:
  # Building
  - c-compiler
  - cxx-compiler
  - cmake >=3.24
  - ninja
  - pkg-config
  # The library. CMake downloads stb and the font.
  - eigen
  - libhwy
  - libitk-devel >=5.4
  - nlohmann_json
  - tbb-devel
  - vtk >=9.3
  # The program
  - bzip2
  - cli11
  - dcmtk
  - expat
  - isa-l
  - libiconv
  - libjpeg-turbo
  - libpng
  - libtiff
  - libzip
  - openjpeg
  - zlib
  # The Python package
  - python >=3.11
  - numpy
  - pip
  # Tests and benchmarks
  - benchmark
  - gtest
