sightline_layer(culling PUBLIC sightline_prepare PRIVATE TBB::tbb PkgConfig::hwy)
