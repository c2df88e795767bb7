# The zip that `cpack` makes: one folder, which runs from wherever it is unpacked.

install(TARGETS sightline DESTINATION .)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION .)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/assets ${PROJECT_SOURCE_DIR}/docs DESTINATION .)

set(CPACK_GENERATOR ZIP)
