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
        if(dispatched)
            set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
        else()
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${SIGHTLINE_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# sightline_layer(NAME [WITHOUT|ONLY subfolders] [PUBLIC libs...] [PRIVATE libs...]) makes the library sightline_NAME from
# every source file in and below the current folder, except main.cpp. `subfolders` is a regular expression.
function(sightline_layer name)
    cmake_parse_arguments(LAYER "" "WITHOUT;ONLY" "PUBLIC;PRIVATE" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    if(LAYER_WITHOUT)
        list(FILTER sources EXCLUDE REGEX "/src/${name}/${LAYER_WITHOUT}/")
    endif()
    if(LAYER_ONLY)
        list(FILTER sources INCLUDE REGEX "/src/[a-z]+/${LAYER_ONLY}/")
    endif()
    add_library(sightline_${name} STATIC ${sources})
    sightline_unity(sightline_${name})
    target_include_directories(sightline_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    target_compile_options(sightline_${name} PRIVATE ${SIGHTLINE_WARNINGS})
    target_link_libraries(sightline_${name} PUBLIC ${LAYER_PUBLIC} PRIVATE ${LAYER_PRIVATE})

    # The layers from `scene` on share the headers that nearly all their files need. Lint reads the files without them.
    if(SIGHTLINE_UNITY AND name STREQUAL "scene")
        target_precompile_headers(sightline_scene PRIVATE <algorithm> <array> <atomic> <chrono> <cmath> <functional> <map>
            <memory> <mutex> <numeric> <optional> <span> <string> <thread> <unordered_map> <variant> <vector>
            <fmt/format.h> <glm/glm.hpp> <glm/gtc/quaternion.hpp>)
    elseif(SIGHTLINE_UNITY AND TARGET sightline_scene)
        target_precompile_headers(sightline_${name} REUSE_FROM sightline_scene)
    endif()
endfunction()
