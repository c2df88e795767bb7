# Language level, optimisation and warnings for the whole project.

if(MSVC)
    message(FATAL_ERROR "Sightline is built with GCC or Clang. On Windows, run.cmd uses MinGW-w64.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# The hot loops are written in SIMD by hand, so -O3 would add only build time.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
add_compile_options(-fno-math-errno)

# Neighbouring triangles must round their shared edge alike, and a stored table must be the same on every machine. A
# compiler that fuses multiplies and adds where it likes, as it does on ARM, would break both.
add_compile_options(-ffp-contract=off)

if(MINGW)
    enable_language(RC)
    # The zip is one file that needs no runtime beside it. Deep node trees need the stack that they have on Linux.
    add_link_options(-static -Wl,--stack,8388608)
    add_compile_definitions(_WIN32_WINNT=0x0A00)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # GCC spills AVX registers with aligned moves, but does not align the stack on Windows (GCC bug 54412).
        add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wa,-muse-unaligned-vector-move,-mbig-obj>")
    endif()
endif()

set(SIGHTLINE_WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
    -Woverloaded-virtual -Wimplicit-fallthrough -Wno-missing-field-initializers)
if(SIGHTLINE_WERROR)
    list(APPEND SIGHTLINE_WARNINGS -Werror)
endif()
