target_link_libraries(techniques_tests PRIVATE third_party::highway)

# These compare pictures, and so go through whole pipelines.
target_link_libraries(techniques_gl_tests PRIVATE sightline_measure sightline_generate third_party::highway)
