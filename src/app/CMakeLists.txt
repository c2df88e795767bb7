add_executable(sightline main.cpp)
target_compile_options(sightline PRIVATE ${SIGHTLINE_WARNINGS})
target_link_libraries(sightline PRIVATE sightline_measure sightline_generate CLI11::CLI11)
