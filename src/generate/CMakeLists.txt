sightline_layer(generate PUBLIC sightline_scene PRIVATE third_party::stb third_party::fmt)
