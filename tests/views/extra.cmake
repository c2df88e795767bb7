# A view is applied to the frame of a pipeline.
target_link_libraries(views_tests PRIVATE sightline_measure sightline_generate)
