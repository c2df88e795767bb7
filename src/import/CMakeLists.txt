sightline_layer(import
    PUBLIC sightline_scene
    PRIVATE PkgConfig::assimp PkgConfig::stb PkgConfig::webp TBB::tbb fmt::fmt meshoptimizer::meshoptimizer
            nlohmann_json::nlohmann_json)
