# One test program a layer: tests/NAME/*.cpp becomes NAME_tests. A folder's own extra.cmake may add libraries to it.
# Files named *_gl_test.cpp become NAME_gl_tests instead, so that techniques_tests links and runs without OpenGL.
# A file named *_posix_test.cpp needs a shell, a device or a signal, and is left out on Windows.

include(GoogleTest)

# Test code is not hot, and optimising it is most of what it costs to compile.
add_compile_options(-O1 -Wall -Wextra -Wno-missing-field-initializers)
# At -O1, GCC 12 sees overflows in the short-string branch of joins that never take it.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-array-bounds;-Wno-stringop-overflow;-Wno-stringop-overread>")

add_library(test_support OBJECT support/files.cpp support/main.cpp support/sanitizers.cpp support/shapes.cpp)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
set_source_files_properties(support/files.cpp PROPERTIES
    COMPILE_DEFINITIONS
    "SIGHTLINE_TEST_DATA=\"${CMAKE_CURRENT_SOURCE_DIR}/data\";SIGHTLINE_SHADER_CACHE=\"${PROJECT_BINARY_DIR}/shader-cache\"")
target_link_libraries(test_support PUBLIC sightline_scene third_party::googletest PRIVATE third_party::tbb)
# These headers are most of what a test file has to parse.
target_precompile_headers(test_support PRIVATE <gmock/gmock.h> <fmt/format.h> <glm/glm.hpp> <filesystem> <random>)

add_library(ray_caster STATIC support/ray_caster.cpp)
target_include_directories(ray_caster PRIVATE .)
target_link_libraries(ray_caster PRIVATE sightline_geometry $<TARGET_NAME_IF_EXISTS:third_party::embree>)

function(sightline_tests name label)
    add_executable(${name}_tests ${ARGN})
    target_link_libraries(${name}_tests PRIVATE sightline_${label} test_support ray_caster)
    target_precompile_headers(${name}_tests REUSE_FROM test_support)
    gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
        PROPERTIES LABELS ${label} TIMEOUT 600)
endfunction()

foreach(layer IN LISTS SIGHTLINE_LAYERS)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
    if(WIN32)
        list(FILTER sources EXCLUDE REGEX "_posix_test\\.cpp$")
    endif()
    file(GLOB_RECURSE with_gl CONFIGURE_DEPENDS ${layer}/*_gl_test.cpp)
    if(with_gl)
        list(REMOVE_ITEM sources ${with_gl})
        sightline_tests(${layer}_gl ${layer} ${with_gl})
        target_link_libraries(${layer}_gl_tests PRIVATE sightline_gl $<TARGET_NAME_IF_EXISTS:sightline_${layer}_gl>)
    endif()
    if(sources)
        sightline_tests(${layer} ${layer} ${sources})
    endif()
    include(${CMAKE_CURRENT_SOURCE_DIR}/${layer}/extra.cmake OPTIONAL)
endforeach()

add_test(NAME Shaders.PassTheReferenceCompiler COMMAND ${SIGHTLINE_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/shaders/validate.py)
set_tests_properties(Shaders.PassTheReferenceCompiler PROPERTIES SKIP_RETURN_CODE 77)
