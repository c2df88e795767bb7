sightline_layer(culling PUBLIC sightline_prepare PRIVATE third_party::tbb third_party::highway)

# Its loops over corners, edges and lanes must be unrolled, so that their vectors stay in registers.
set_source_files_properties(raster/kernels.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
