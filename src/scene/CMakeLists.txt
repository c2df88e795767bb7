sightline_layer(scene PUBLIC sightline_base sightline_geometry PRIVATE TBB::tbb meshoptimizer::meshoptimizer)
