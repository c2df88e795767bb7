sightline_layer(ui PUBLIC sightline_measure PRIVATE sightline_generate third_party::imgui)
