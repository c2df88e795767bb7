# The tests pack their own gzip, meshopt and WebP data.
target_link_libraries(import_tests PRIVATE third_party::fmt third_party::meshoptimizer third_party::webp third_party::zlib)
if(TARGET sightline-ifc)
    add_dependencies(import_tests sightline-ifc)
endif()
