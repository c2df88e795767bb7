sightline_layer(measure PUBLIC sightline_pipeline sightline_import PRIVATE nlohmann_json::nlohmann_json TBB::tbb)
