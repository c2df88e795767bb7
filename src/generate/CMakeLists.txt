sightline_layer(generate PUBLIC sightline_scene PRIVATE PkgConfig::stb fmt::fmt)
