sightline_layer(prepare PUBLIC sightline_spatial PRIVATE TBB::tbb PkgConfig::qhull meshoptimizer::meshoptimizer)
