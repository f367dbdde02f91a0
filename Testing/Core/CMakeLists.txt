dexel_add_tests(Core DexelPipeline hwy::hwy)
dexel_use_internals(DexelCoreTests Core)
