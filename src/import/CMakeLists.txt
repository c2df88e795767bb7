sightline_layer(import
    PUBLIC sightline_scene
    PRIVATE third_party::assimp third_party::draco third_party::stb third_party::webp third_party::tbb third_party::fmt
            third_party::meshoptimizer third_party::json)
