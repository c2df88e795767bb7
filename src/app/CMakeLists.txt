sightline_layer(app
    PUBLIC sightline_ui sightline_generate
    PRIVATE third_party::json third_party::cli11)
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_DEFINITIONS SIGHTLINE_VERSION="${PROJECT_VERSION}")

add_executable(sightline main.cpp)
target_compile_options(sightline PRIVATE ${SIGHTLINE_WARNINGS})
target_link_libraries(sightline PRIVATE sightline_app)
if(WIN32)
    target_sources(sightline PRIVATE ${PROJECT_SOURCE_DIR}/packaging/sightline.rc)
endif()
if(TARGET sightline-ifc)
    add_dependencies(sightline sightline-ifc)
endif()
