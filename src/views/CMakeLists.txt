sightline_layer(views PUBLIC sightline_render PRIVATE TBB::tbb)
