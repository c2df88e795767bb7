sightline_layer(spatial PUBLIC sightline_scene third_party::tbb PRIVATE third_party::qhull)
