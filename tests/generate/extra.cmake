target_link_libraries(generate_tests PRIVATE sightline_import)
target_compile_definitions(generate_tests PRIVATE SIGHTLINE_ASSETS="${PROJECT_SOURCE_DIR}/assets")
