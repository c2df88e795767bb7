target_link_libraries(generate_tests PRIVATE sightline_import third_party::embree)
target_compile_definitions(generate_tests PRIVATE SIGHTLINE_ASSETS="${PROJECT_SOURCE_DIR}/assets")
