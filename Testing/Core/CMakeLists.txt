dexel_add_tests(Core DexelCore hwy::hwy)
dexel_use_internals(DexelCoreTests Core)
