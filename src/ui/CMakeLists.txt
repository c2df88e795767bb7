sightline_layer(ui PUBLIC sightline_measure third_party::imgui PRIVATE sightline_generate)
