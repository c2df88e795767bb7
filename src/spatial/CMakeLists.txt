sightline_layer(spatial PUBLIC sightline_scene PRIVATE TBB::tbb PkgConfig::qhull)
