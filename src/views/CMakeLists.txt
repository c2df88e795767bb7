sightline_layer(views PUBLIC sightline_render PRIVATE third_party::tbb)
