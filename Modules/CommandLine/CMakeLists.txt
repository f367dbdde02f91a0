find_package(CLI11 2.1 REQUIRED CONFIG)
find_package(nlohmann_json 3 REQUIRED CONFIG)

dexel_add_module(CommandLine)
dexel_use_internals(DexelCommandLine Core)
target_compile_definitions(DexelCommandLine PRIVATE DEXEL_VERSION="${PROJECT_VERSION}")
target_link_libraries(DexelCommandLine PUBLIC DexelIO PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(dexel dexel.cxx)
dexel_configure(dexel)
dexel_use_internals(dexel CommandLine)
target_link_libraries(dexel PRIVATE DexelCommandLine)
install(TARGETS dexel)
