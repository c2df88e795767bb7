sightline_layer(prepare PUBLIC sightline_spatial PRIVATE third_party::tbb third_party::qhull third_party::meshoptimizer)
