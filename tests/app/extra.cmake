# These tests run the real program.
add_dependencies(app_tests sightline)
target_compile_definitions(app_tests PRIVATE SIGHTLINE_PROGRAM="$<TARGET_FILE:sightline>"
                                             SIGHTLINE_SOURCES="${PROJECT_SOURCE_DIR}")
target_link_libraries(app_tests PRIVATE third_party::json)
