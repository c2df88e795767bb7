// The light of the qualities good and best. It follows frame.glsl, gain.glsl and material.glsl.
#include "light_block.glsl"
#include "shadows.glsl"

uniform sampler2DArrayShadow keptDepths;
uniform sampler2DArrayShadow sampledDepths;

float keptSunlight(vec3 position, vec3 normal) {
    vec2 through = lightThrough(light.kept, keptDepths, position, normal);
    return mix(1.0, through.x, through.y);
}

vec3 ambientOn(vec3 normal, float facingEye) {
    vec3 even = mix(light.ground.rgb, light.sky.rgb, 0.5 + 0.5 * dot(normal, frame.up.xyz));
#ifdef BAKED
    return even;
#else
    return even * (1.0 + dot(normal, light.fill.xyz) + light.sky.w * (facingEye - 0.5));
#endif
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

// Colours up to the knee stay as they are. Brighter ones are compressed, keep their hue, and pale a little.
vec3 toneMapped(vec3 colour) {
    float knee = light.sun.w;
    float peak = max(max(colour.r, colour.g), max(colour.b, 1e-6));
    float over = max(peak - knee, 0.0);
    float mapped = knee + (1.0 - knee) * over / max(1.0 - knee + over, 1e-6);
    return colour * min(mapped / peak, 1.0) + min(0.04 * over * over, 0.3);
}

// Fitted to the powers of gain.glsl, within two steps of 255. On a CPU those would be a third of the lighting.
vec3 quickLinear(vec3 encoded) {
    vec3 gain = gainOfSrgb(encoded);
    return gain * gain * (0.3364 + gain * (1.0169 - 0.3611 * gain));
}
vec3 quickSrgb(vec3 linear) {
    vec3 root = sqrt(linear);
    return max(srgbOfGain(0.27669 * sqrt(root) + 0.79724 * root - 0.05518 * linear - 0.01937), 0.0);
}

// In sRGB. `sunlight` and `openness` are the shares of the sun and of the ambient light that arrive.
vec3 litColour(Material material, vec3 position, float sunlight, float openness) {
    vec3 n = material.normal;
    vec3 toEye = -normalize(mix(frame.eyeRay.xyz, position, frame.eyeRay.w));
    float facingEye = clamp(dot(n, toEye), 0.0, 1.0);
    float facingSun = max(dot(n, frame.toSun.xyz), 0.0);
    vec3 albedo = quickLinear(material.colour);
    vec3 ambient = ambientOn(n, facingEye);
    vec3 direct = albedo;
#ifdef MATTE
    ambient *= albedo;
#else
    // A rough surface scatters what a smooth one would mirror. That holds for metals too, which are so never black.
    float gloss = 1.0 - material.roughness * material.roughness;
    float grazing = (1.0 - facingEye) * (1.0 - facingEye);
    vec3 mirrored = gloss * mix(vec3(0.04), albedo, material.metalness);
    vec3 scattered = albedo * (1.0 - gloss * material.metalness);
    vec3 atThisAngle = mix(mirrored, vec3(1.0), gloss * (1.0 - material.roughness) * 0.6 * grazing * grazing);
    vec3 halfway = toEye + frame.toSun.xyz;
    float facingHalfway = clamp(dot(n, halfway) * inversesqrt(max(dot(halfway, halfway), 1e-9)), 0.0, 1.0);
    ambient = ambient * scattered + atThisAngle * surroundings(2.0 * facingEye * n - toEye, material.roughness);
    direct = scattered + mirrored * highlight(material.roughness, facingHalfway, facingSun, facingEye);
#endif
    vec3 colour = ambient * (openness * material.occlusion) + direct * light.sun.rgb * (facingSun * sunlight);
    return material.unlit ? material.colour : quickSrgb(clamp(toneMapped(colour + material.emission), 0.0, 1.0));
}
