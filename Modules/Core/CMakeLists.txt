find_package(TBB 2021 REQUIRED CONFIG)
find_package(hwy 1.0 REQUIRED CONFIG)

dexel_add_module(Core)
target_link_libraries(DexelCore PRIVATE TBB::tbb hwy::hwy)
