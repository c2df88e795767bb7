sightline_layer(scene PUBLIC sightline_base sightline_geometry PRIVATE third_party::tbb third_party::meshoptimizer)
