# Compiles the target's sources folder by folder, each folder as one unit. Most of what a file costs is its headers and
# their templates, which a unit pays for once. So private names must be unique within a folder.
function(sightline_unity target)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
        string(MAKE_C_IDENTIFIER ${folder} group)
        # Highway includes a kernel's file again for each instruction set.
        file(STRINGS ${source} dispatched REGEX "hwy/foreach_target.h")
        if(NOT dispatched)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${SIGHTLINE_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# sightline_layer(NAME [WITHOUT subfolder] [PUBLIC libs...] [PRIVATE libs...]) makes the library sightline_NAME from
# every source file in and below the current folder, except main.cpp.
function(sightline_layer name)
    cmake_parse_arguments(LAYER "" "WITHOUT" "PUBLIC;PRIVATE" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    if(LAYER_WITHOUT)
        list(FILTER sources EXCLUDE REGEX "/src/${name}/${LAYER_WITHOUT}/")
    endif()
    add_library(sightline_${name} STATIC ${sources})
    sightline_unity(sightline_${name})
    target_include_directories(sightline_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    target_compile_options(sightline_${name} PRIVATE ${SIGHTLINE_WARNINGS})
    target_link_libraries(sightline_${name} PUBLIC ${LAYER_PUBLIC} PRIVATE ${LAYER_PRIVATE})
endfunction()
