// Reads cascaded shadow maps. The constants are those of render/effects/cascades.h.
const int kMostLevels = 6;
const float kLevelRatio = 3.0;
const float kWidthOverReach = 2.25;

// x is the share of the light that reaches a point, and y falls from 1 to 0 where the maps end.
vec2 lightThrough(Cascades cascades, sampler2DArrayShadow depths, vec3 position, vec3 normal) {
    mat3 toLight = mat3(cascades.axes[0].xyz, cascades.axes[1].xyz, cascades.axes[2].xyz);
    vec3 p = position * toLight;
    vec3 n = normal * toLight;

    // The finest level that reaches the point, or else the map of the whole world.
    float aside = max(max(abs(p.x), abs(p.y)) * cascades.whole.w, cascades.levels.x);
    float layer = 1.0;
    float overReach = 1.0;
    for (int i = 0; i < kMostLevels - 1; ++i) {
        bool beyond = aside > pow(kLevelRatio, float(i));
        layer = beyond ? float(i + 2) : layer;
        overReach = beyond ? pow(kLevelRatio, float(-1 - i)) : overReach;
    }
    bool whole = aside > cascades.levels.y;
    float perUnit = whole ? cascades.whole.z : cascades.whole.w * overReach * (1.0 / kWidthOverReach);
    vec2 eye = whole ? cascades.whole.xy : vec2(cascades.axes[0].w, cascades.axes[1].w) * perUnit;

    // A step along the normal lifts the filter's footprint clear of the surface, which so cannot shadow itself. Unlike a
    // step towards the light, it does not pass through a thin wall.
    p += n * (cascades.levels.w / max(perUnit, 1e-20) * (0.4 + 1.4 * (abs(n.x) + abs(n.y))));
    vec2 place = eye + p.xy * perUnit;
    float depth = max(cascades.axes[2].w + p.z * cascades.levels.z + 1e-6, 0.0);
    float share = texture(depths, vec4(place, whole ? 0.0 : layer, depth));
    if (whole && (perUnit == 0.0 || max(abs(place.x - 0.5), abs(place.y - 0.5)) > 0.5)) share = 1.0;
    return vec2(share, cascades.whole.z > 0.0 ? 1.0 : clamp(6.0 - 6.0 * aside / max(cascades.levels.y, 0.1), 0.0, 1.0));
}
