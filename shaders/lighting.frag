// Lights the G-buffer. Variants: EMISSIVE, SHADOWS, SOFT_SHADOWS, OCCLUSION, GATHERED, SKY_LIGHT, EDGES.
#include "gbuffer.glsl"

// From occlusion_blur.frag or, with GATHERED, from gather.frag.
uniform sampler2D ambient;

out vec4 pixel;

// The share of the ambient light that arrives.
float opennessOf(ivec2 place, vec3 normal) {
#if defined(GATHERED)
    // Each sum starts with a little of "open", for what has had few samples or none.
    vec4 sums = texelFetch(ambient, place, 0) + 0.02;
    float openness = sums.x / sums.y;
#ifdef SKY_LIGHT
    // Light bounces, and eyes adapt: a room with no window keeps most of its light, and a little sky adds much. What
    // faces down is lit from below.
    float sky = mix(0.8, 1.08, sqrt(sums.z / sums.w));
    openness *= mix(0.9, sky, clamp(1.0 + 1.2 * dot(normal, frame.up.xyz), 0.0, 1.0));
#endif
    return openness;
#elif defined(OCCLUSION)
    return textureLod(ambient, (vec2(place) + 1.0) / vec2(2 * textureSize(ambient, 0)), 0.0).r;
#else
    return 1.0;
#endif
}

// How sharply the surface bends or ends at a pixel, along one axis, from 0 to 1. Across a plane depth runs evenly. A
// crease lies between two pixels, and each takes its share of the angle, so the line is one pixel wide and smooth.
float bendAt(ivec2 place, ivec2 axis, float depth, float slopePerDepth) {
    float before = (depth - depthAt(place - axis)) * slopePerDepth;
    float after = (depthAt(place + axis) - depth) * slopePerDepth;
    float sine = (before - after) * inversesqrt((1.0 + before * before) * (1.0 + after * after));
    float gentler = min(abs(before), abs(after));
    // An outline is drawn on its nearer side alone.
    bool outline = abs(before - after) > 6.0 + 2.0 * gentler;
    return outline ? step(after, before) : smoothstep(0.2, 0.9, abs(sine));
}

void main() {
    ivec2 place = ivec2(gl_FragCoord.xy);
    Point point = pointAt(place);
    vec3 normal = point.material.normal;

    float sunlight = 1.0;
#ifdef SHADOWS
    sunlight = keptSunlight(point.position, normal);
#endif
#ifdef SOFT_SHADOWS
    vec2 through = lightThrough(light.sampled, sampledDepths, point.position, normal);
    sunlight = mix(sunlight, through.x, through.y);
#endif
    vec3 colour = litColour(point.material, point.position, sunlight, opennessOf(place, normal));

#ifdef EDGES
    float slopePerDepth = light.ground.w / mix(length(transpose(frame.clipFromRelative)[2].xyz), max(point.depth, 1e-9), frame.eyeRay.w);
    ivec2 inner = clamp(place, ivec2(1), textureSize(depths, 0) - 2);
    float bend = max(bendAt(place, ivec2(1, 0), point.depth, slopePerDepth),
                     bendAt(place, ivec2(0, 1), point.depth, slopePerDepth));
    if (point.material.outlined && inner == place) colour *= 1.0 - 0.3 * bend;
#endif
    if (point.depth <= 0.0) discard;
    pixel = vec4(hazed(colour, point.depth / frame.clipFromRelative[3].z), 1.0);
}
