sightline_layer(measure PUBLIC sightline_pipeline sightline_import PRIVATE third_party::json third_party::tbb)
