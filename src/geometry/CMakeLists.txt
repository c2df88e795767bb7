sightline_layer(geometry PUBLIC glm::glm)
