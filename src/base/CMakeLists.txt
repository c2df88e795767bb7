sightline_layer(base PUBLIC sightline_platform third_party::fmt Threads::Threads
    PRIVATE third_party::fast_float third_party::xxhash third_party::tbb)
