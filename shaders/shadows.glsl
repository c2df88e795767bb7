// Cascaded shadow maps around the eye. render/effects/cascades.h lays them out.
const int kMostCascades = 6;

struct Cascades {
    vec4 axes[3];                // Two across the light, and one towards it. The first w is the last cascade's reach.
    vec4 scales[kMostCascades];  // The map's units in one of the world's, across and in depth; a texel's size; the reach.
    vec4 origins[kMostCascades];  // Where the eye is in the map, and the map's layer.
};

// x is the share of the light that reaches a point, and y falls from 1 to 0 where the maps end.
vec2 lightThrough(Cascades cascades, sampler2DArrayShadow depths, vec3 position, vec3 normal) {
    mat3 toLight = mat3(cascades.axes[0].xyz, cascades.axes[1].xyz, cascades.axes[2].xyz);
    vec3 p = position * toLight;
    vec3 n = normal * toLight;
    float aside = max(abs(p.x), abs(p.y));
    vec4 scale = cascades.scales[0];
    vec4 origin = cascades.origins[0];
    for (int i = 1; i < kMostCascades; ++i) {
        bool beyond = aside > cascades.scales[i - 1].w;
        scale = beyond ? cascades.scales[i] : scale;
        origin = beyond ? cascades.origins[i] : origin;
    }

    // A step along the normal lifts the filter's footprint clear of the surface, which so cannot shadow itself. Unlike a
    // step towards the light, it does not pass through a thin wall.
    p += n * (scale.z * (0.4 + 1.4 * (abs(n.x) + abs(n.y))));
    vec3 place = origin.xyz + p * scale.xxy;
    float light = texture(depths, vec4(place.xy, origin.w, max(place.z + 1e-6, 0.0)));
    return vec2(light, clamp(8.0 - 8.0 * aside / cascades.axes[0].w, 0.0, 1.0));
}
