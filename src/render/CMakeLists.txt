sightline_layer(render PUBLIC sightline_culling sightline_gl PRIVATE third_party::tbb)
