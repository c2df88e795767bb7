# Draco comes with assimp, which depends on it.
pkg_check_modules(draco REQUIRED IMPORTED_TARGET draco)

sightline_layer(import
    PUBLIC sightline_scene
    PRIVATE PkgConfig::assimp PkgConfig::draco PkgConfig::stb PkgConfig::webp TBB::tbb fmt::fmt
            meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json)
