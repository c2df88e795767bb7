# The tests pack their own meshopt and WebP data.
target_link_libraries(import_tests PRIVATE fmt::fmt meshoptimizer::meshoptimizer PkgConfig::webp)
