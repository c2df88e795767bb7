sightline_layer(base PUBLIC third_party::fmt Threads::Threads PRIVATE third_party::xxhash third_party::tbb)
