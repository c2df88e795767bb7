sightline_layer(render PUBLIC sightline_culling sightline_gl PRIVATE TBB::tbb)
