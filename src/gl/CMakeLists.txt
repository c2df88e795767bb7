sightline_layer(gl PUBLIC sightline_scene glad PRIVATE third_party::glfw)
if(TARGET third_party::egl)
    target_link_libraries(sightline_gl PRIVATE third_party::egl)
    target_compile_definitions(sightline_gl PRIVATE SIGHTLINE_HAS_EGL)
endif()

file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/shaders.inc)
add_custom_command(
    OUTPUT ${embedded}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/shaders -DOUTPUT=${embedded}
            -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${shaders} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    COMMENT "Embedding the shaders"
    VERBATIM)
target_sources(sightline_gl PRIVATE ${embedded})
target_include_directories(sightline_gl SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
