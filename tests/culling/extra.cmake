target_link_libraries(culling_tests PRIVATE third_party::highway)
