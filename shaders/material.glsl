// What a surface is made of at one pixel, and how the G-buffer holds that.
struct Material {
    vec3 colour;    // In sRGB.
    vec3 normal;    // A unit vector in the world.
    vec3 emission;  // Linear.
    float roughness;
    float metalness;
    float occlusion;  // 1 where ambient light reaches it freely.
    bool unlit;
    bool outlined;  // Its creases and outline get a line.
};

// Emission is stored as a square root, and up to this.
const float kMostEmission = 4.0;

// The alphas hold six bits of occlusion with the two flags, and five of roughness with three of metalness.
void packMaterial(Material material, out vec4 colour, out vec4 normal, out vec4 emission) {
    float flags = (material.unlit ? 128.0 : 0.0) + (material.outlined ? 64.0 : 0.0);
    colour = vec4(material.colour, (flags + floor(63.0 * material.occlusion + 0.5)) / 255.0);
    float finish = 32.0 * floor(7.0 * material.metalness + 0.5) + floor(31.0 * material.roughness + 0.5);
    normal = vec4((material.normal * 127.0 + 128.0) / 255.0, finish / 255.0);
    emission = vec4(sqrt(material.emission / kMostEmission), 1.0);
}

vec3 unpackNormal(vec4 normal) {
    vec3 n = normal.xyz * 255.0 - 128.0;
    return n * inversesqrt(max(dot(n, n), 1.0));
}

Material unpackMaterial(vec4 colour, vec4 normal, vec4 emission) {
    int flags = int(colour.a * 255.0 + 0.5);
    int finish = int(normal.a * 255.0 + 0.5);
    return Material(colour.rgb, unpackNormal(normal), kMostEmission * emission.rgb * emission.rgb,
                    float(finish & 31) / 31.0, float(finish >> 5) / 7.0, float(flags & 63) / 63.0, flags >= 128,
                    (flags & 64) != 0);
}
