sightline_layer(spatial PUBLIC sightline_scene PRIVATE third_party::tbb third_party::qhull)
