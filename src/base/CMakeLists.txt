sightline_layer(base PUBLIC fmt::fmt Threads::Threads PRIVATE PkgConfig::xxhash TBB::tbb)
