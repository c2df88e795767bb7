target_link_libraries(culling_tests PRIVATE PkgConfig::hwy)
