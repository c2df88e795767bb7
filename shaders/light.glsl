// The light of the qualities good and best. It follows frame.glsl, gain.glsl and material.glsl.
#include "shadows.glsl"

layout(std140) uniform LightBlock {
    mat4 relativeFromPixel;  // From a position in pixels and a depth.
    vec4 sun;                // The lights are linear. w: the brightness above which tone mapping compresses.
    vec4 sky;                // w: how much brighter a surface is for facing the eye.
    vec4 ground;             // w: pixels that one unit spans at a distance of 1.
    vec4 fill;               // Ambient light is stronger from this side, so that two walls of a room differ. w: a metre.
    Cascades kept;           // From the sun.
    Cascades sampled;        // From one direction of the sky or of the sun's disc, while a still is refined.
} light;

uniform sampler2DArrayShadow keptDepths;
uniform sampler2DArrayShadow sampledDepths;

float keptSunlight(vec3 position, vec3 normal) {
    vec2 through = lightThrough(light.kept, keptDepths, position, normal);
    return mix(1.0, through.x, through.y);
}

vec3 ambientOn(vec3 normal) {
    return mix(light.ground.rgb, light.sky.rgb, 0.5 + 0.5 * dot(normal, frame.up.xyz)) * (1.0 + dot(normal, light.fill.xyz));
}

// What a mirror shows along a direction: a bright horizon between sky and ground, which roughness blurs away.
vec3 surroundings(vec3 direction, float roughness) {
    float height = dot(direction, frame.up.xyz);
    float above = clamp(0.5 + height / (0.1 + 2.0 * roughness), 0.0, 1.0);
    return mix(light.ground.rgb, light.sky.rgb, above) * (1.0 + (1.0 - roughness) * (above * (1.6 - height) - 0.3));
}

// GGX with Smith's masking, times pi, since a light of 1 shows a matte surface at its own colour.
float highlight(float roughness, float facingHalfway, float facingSun, float facingEye) {
    float a = max(roughness * roughness, 0.02);
    float spread = facingHalfway * facingHalfway * (a * a - 1.0) + 1.0;
    return 0.5 * a * a / (spread * spread * (mix(2.0 * facingSun * facingEye, facingSun + facingEye, a) + 1e-4));
}

// Colours up to the knee stay as they are. Brighter ones approach white, and keep their hue on the way.
vec3 toneMapped(vec3 colour) {
    float knee = light.sun.w;
    float peak = max(max(colour.r, colour.g), max(colour.b, 1e-6));
    float over = max(peak - knee, 0.0);
    float room = max(1.0 - knee, 1e-6);
    float mapped = min(peak, knee) + room * over / (room + over);
    return mix(colour * (mapped / peak), vec3(mapped), over * over / (over * over + 12.0));
}

// In sRGB. `sunlight` and `openness` are the shares of the sun and of the ambient light that arrive.
vec3 litColour(Material material, vec3 position, float sunlight, float openness) {
    vec3 n = material.normal;
    vec3 toEye = -normalize(mix(frame.eyeRay.xyz, position, frame.eyeRay.w));
    float facingEye = clamp(dot(n, toEye), 0.0, 1.0);
    float facingSun = max(dot(n, frame.toSun.xyz), 0.0);
    vec3 halfway = toEye + frame.toSun.xyz;
    float facingHalfway = clamp(dot(n, halfway) * inversesqrt(max(dot(halfway, halfway), 1e-9)), 0.0, 1.0);

    // A rough surface scatters what a smooth one would mirror. That holds for metals too, which are so never black.
    vec3 albedo = linearOfSrgb(material.colour);
    float gloss = 1.0 - material.roughness * material.roughness;
    float grazing = (1.0 - facingEye) * (1.0 - facingEye);
    vec3 mirrored = gloss * mix(vec3(0.04), albedo, material.metalness);
    vec3 scattered = albedo * (1.0 - gloss * material.metalness);
    vec3 atThisAngle = mix(mirrored, vec3(1.0), gloss * (1.0 - material.roughness) * 0.6 * grazing * grazing);

    vec3 ambient = scattered * ambientOn(n) * (1.0 + light.sky.w * (facingEye - 0.5)) +
                   atThisAngle * surroundings(2.0 * facingEye * n - toEye, material.roughness);
    vec3 direct = scattered + mirrored * highlight(material.roughness, facingHalfway, facingSun, facingEye);
    vec3 colour = ambient * (openness * material.occlusion) +
                  direct * light.sun.rgb * (facingSun * sunlight) + material.emission;
    return material.unlit ? material.colour : max(srgbOfLinear(toneMapped(colour)), 0.0);
}
