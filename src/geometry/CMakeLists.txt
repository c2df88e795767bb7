sightline_layer(geometry PUBLIC third_party::glm)
