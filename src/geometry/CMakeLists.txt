sightline_layer(geometry PUBLIC third_party::glm PRIVATE third_party::tbb)
