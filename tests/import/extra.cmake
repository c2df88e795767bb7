# The tests pack their own meshopt and WebP data.
target_link_libraries(import_tests PRIVATE third_party::fmt third_party::meshoptimizer third_party::webp)
