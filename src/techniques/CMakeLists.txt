# The techniques that ask the GPU are a library of their own, so that all others link without OpenGL.
set(with_gl "lod/samples|occlusion/(queries|chc|hiz|gpu|hom|vob|shared)")
sightline_layer(techniques WITHOUT "(${with_gl})"
    PUBLIC sightline_culling
    PRIVATE third_party::highway third_party::qhull third_party::meshoptimizer)
sightline_layer(techniques_gl ONLY "(${with_gl})" PUBLIC sightline_techniques sightline_render)

# Its loops over corners, edges and lanes must be unrolled, so that their vectors stay in registers.
set_source_files_properties(occlusion/raster/kernels.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
