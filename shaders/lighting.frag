// Lights the G-buffer. Variants: BAKED, MATTE, EMISSIVE, SHADOWS, SOFT_SHADOWS, OCCLUSION, GATHERED, SKY_LIGHT, EDGES.
#include "gbuffer.glsl"

// From occlusion_blur.frag or, with GATHERED, from gather.frag.
uniform sampler2D ambient;

out vec4 pixel;

// Towards the pixel from its left and lower neighbours, and on from it to the right and upper ones. Across a plane
// depth runs evenly. A slope of 1 is 45 degrees away from facing the eye.
struct Slopes {
    vec2 before;
    vec2 after;
};

Slopes slopesAt(ivec2 place, float depth) {
    float perDepth = frame.lens.z / mix(frame.lens.y, max(depth, 1e-9), frame.eyeRay.w);
    return Slopes((depth - vec2(depthAt(place - ivec2(1, 0)), depthAt(place - ivec2(0, 1)))) * perDepth,
                  (vec2(depthAt(place + ivec2(1, 0)), depthAt(place + ivec2(0, 1))) - depth) * perDepth);
}

// 1 along the axes where the surface ends at this pixel.
vec2 breaksOf(Slopes slopes) {
    return step(6.0 + 2.0 * min(abs(slopes.before), abs(slopes.after)), abs(slopes.before - slopes.after));
}

// The share of the ambient light that arrives.
float opennessOf(ivec2 place, vec3 normal, Slopes slopes) {
#if defined(GATHERED)
    // Each sum starts with a little of a guess, for what has had few samples or none.
    vec4 sums = texelFetch(ambient, place, 0) + vec4(0.02, 0.02, 0.1, 0.2);
    float openness = sums.x / sums.y;
#ifdef SKY_LIGHT
    // Light bounces, and eyes adapt: a room with no window keeps most of its light, and a little sky adds much. What
    // faces down is lit from below.
    float hidden = 1.0 - sums.z / sums.w;
    float sky = mix(1.06, 0.84, hidden * hidden);
    openness *= mix(0.9, sky, clamp(1.0 + 1.2 * dot(normal, frame.up.xyz), 0.0, 1.0));
#endif
    return openness;
#elif defined(OCCLUSION)
    // An odd pixel lies between two samples. At an outline it takes only the one of its own surface.
    vec2 aside = vec2(place & 1) * breaksOf(slopes) * sign(abs(slopes.before) - abs(slopes.after));
    return textureLod(ambient, (vec2(place) + 1.0 + aside) / vec2(2 * textureSize(ambient, 0)), 0.0).r;
#else
    return 1.0;
#endif
}

// How sharply the surface bends or ends, from 0 to 1. A crease lies between two pixels, and each takes its share of the
// angle, so the line is one pixel wide and smooth. An outline is drawn on its nearer side alone.
float bendOf(Slopes slopes) {
    vec2 sines = (slopes.before - slopes.after) *
                 inversesqrt((1.0 + slopes.before * slopes.before) * (1.0 + slopes.after * slopes.after));
    vec2 bends = mix(smoothstep(0.2, 0.9, abs(sines)), step(slopes.after, slopes.before), breaksOf(slopes));
    return max(bends.x, bends.y);
}

void main() {
    ivec2 place = ivec2(gl_FragCoord.xy);
    Point point = pointAt(place);
    vec3 normal = point.material.normal;
    Slopes slopes = slopesAt(place, point.depth);

    float sunlight = 1.0;
#ifdef SHADOWS
    sunlight = keptSunlight(point.position, normal);
#endif
#ifdef SOFT_SHADOWS
    vec2 through = lightThrough(light.sampled, sampledDepths, point.position, normal);
    sunlight = mix(sunlight, through.x, through.y);
#endif
    vec3 colour = litColour(point.material, point.position, sunlight, opennessOf(place, normal, slopes));

#ifdef EDGES
    bool atRim = place != clamp(place, ivec2(1), textureSize(depths, 0) - 2);
    if (point.material.outlined && !atRim) colour *= 1.0 - 0.3 * bendOf(slopes);
#endif
    if (point.depth <= 0.0) discard;
    pixel = vec4(hazed(colour, point.depth / frame.lens.x), 1.0);
}
