# sightline_layer(NAME [PUBLIC libs...] [PRIVATE libs...]) makes the library sightline_NAME from every source file in
# and below the current folder, except main.cpp.
function(sightline_layer name)
    cmake_parse_arguments(LAYER "" "" "PUBLIC;PRIVATE" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    add_library(sightline_${name} STATIC ${sources})
    target_include_directories(sightline_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    target_compile_options(sightline_${name} PRIVATE ${SIGHTLINE_WARNINGS})
    target_link_libraries(sightline_${name} PUBLIC ${LAYER_PUBLIC} PRIVATE ${LAYER_PRIVATE})
endfunction()
