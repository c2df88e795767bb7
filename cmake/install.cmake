# What is installed and packaged. The shaders and the built-in scenes are in the program.

if(WIN32)
    include(${CMAKE_CURRENT_LIST_DIR}/install_windows.cmake)
    set(licences licenses)
else()
    include(${CMAKE_CURRENT_LIST_DIR}/install_posix.cmake)
    set(licences ${CMAKE_INSTALL_DATADIR}/doc/sightline/licenses)
endif()

# A library that was built from its pinned release is part of the program, so its licence goes along.
get_property(fetched GLOBAL PROPERTY SIGHTLINE_FETCHED)
foreach(name IN LISTS fetched)
    FetchContent_GetProperties(${name} SOURCE_DIR source)
    file(GLOB texts LIST_DIRECTORIES false ${source}/LICENSE* ${source}/COPYING* ${source}/copying*)
    install(FILES ${texts} DESTINATION ${licences}/${name})
endforeach()

set(CPACK_PACKAGE_NAME sightline)
set(CPACK_STRIP_FILES ON)
include(CPack)
