# ITK's own readers and writers stand on the other side of every file.
find_package(ITK 5.2 REQUIRED COMPONENTS ITKGDCM ITKIOGDCM ITKIOMeta ITKIONIFTI ITKIONRRD ITKIOTIFF)
find_package(nlohmann_json 3 REQUIRED CONFIG)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)

dexel_add_tests(CommandLine DexelCommandLine DexelDicomFiles DexelOtherFiles ${ITK_LIBRARIES}
  nlohmann_json::nlohmann_json PNG::PNG TIFF::TIFF ZLIB::ZLIB)
target_include_directories(DexelCommandLineTests SYSTEM PRIVATE ${ITK_INCLUDE_DIRS})
target_compile_definitions(DexelCommandLineTests PRIVATE
  DEXEL_PROGRAM="$<TARGET_FILE:dexel>" DEXEL_PLANS_DIR="${PROJECT_SOURCE_DIR}/Testing/Guides/Plans")
dexel_use_internals(DexelCommandLineTests CommandLine Core Geometry Guides)
add_dependencies(DexelCommandLineTests dexel)
