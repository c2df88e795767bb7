#if defined(EMISSION_MAP) || defined(NORMAL_MAP) || defined(ROUGHNESS_MAP) || defined(METALNESS_MAP) || defined(OCCLUSION_MAP)
#define MAPPED
#endif
