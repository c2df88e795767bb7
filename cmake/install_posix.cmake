# `cmake --install` and the Debian package that `cpack` makes.

include(GNUInstallDirs)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)

configure_file(${packaging}/sightline.1.in sightline.1 @ONLY)
file(ARCHIVE_CREATE OUTPUT ${PROJECT_BINARY_DIR}/sightline.1.gz PATHS ${PROJECT_BINARY_DIR}/sightline.1
     FORMAT raw COMPRESSION GZip)

install(TARGETS sightline)
if(TARGET sightline-ifc)
    install(TARGETS sightline-ifc DESTINATION libexec/sightline)
endif()
install(FILES ${PROJECT_BINARY_DIR}/sightline.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${packaging}/sightline.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES ${packaging}/sightline.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
install(FILES ${packaging}/sightline.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME sightline)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/assets/ DESTINATION ${CMAKE_INSTALL_DATADIR}/sightline)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/sightline)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/sightline)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Sightline developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Sightline opens a city or a building and lets you walk through it, drawing
little more than what you can see. It shows what each culling technique saves,
what it costs, and whether it changed the picture.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What is opened at run time, and so is not seen by dpkg-shlibdeps: the drivers and the overlay's font.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libgl1, libegl-mesa0, libgl1-mesa-dri, fonts-dejavu-core")
if(TARGET sightline-ifc)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libifcplusplus")  # Its libraries have no version in their names.
endif()
