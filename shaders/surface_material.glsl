// Reads a surface's material, for the fragment shaders that follow scene.vert with PER_PIXEL.
#include "surface.glsl"
#include "material.glsl"

in vec3 relativePosition;
in vec3 vertexNormal;
flat in vec2 roughnessAndMetalness;

uniform sampler2D normalMap;
uniform sampler2D roughnessMap;
uniform sampler2D metalnessMap;
uniform sampler2D occlusionMap;

vec3 unit(vec3 v) { return v * inversesqrt(max(dot(v, v), 1e-37)); }

// Along the face, from this pixel to the next, scaled so that their products fit a float at any size of scene.
vec3 stepRight() { return dFdx(relativePosition) * gl_FragCoord.w; }
vec3 stepUp() { return dFdy(relativePosition) * gl_FragCoord.w; }

#ifdef NORMAL_MAP
// The tangents come from how the coordinates change across the screen, so the vertices need none.
vec3 mappedNormal(vec3 n) {
    vec2 uv = mapCoord(1);
    vec3 texel = (texture(normalMap, uv).xyz * 255.0 - 128.0) / 127.0;
    vec2 right = dFdx(uv);
    vec2 up = dFdy(uv);
    float side = sign(right.x * up.y - right.y * up.x);
    vec3 alongU = side * (up.y * stepRight() - right.y * stepUp());
    vec3 alongV = side * (right.x * stepUp() - up.x * stepRight());
    // Green points to the top of the image, where v is least.
    vec3 tilt = texel.x * unit(alongU - n * dot(n, alongU)) - texel.y * unit(alongV - n * dot(n, alongV));
    return unit(mapStrength(1) * tilt + max(texel.z, 0.05) * n);
}
#endif

// `colour` is from surfaceColour().
Material surfaceMaterial(vec3 colour) {
    Material material = Material(max(colour, 0.0), unit(vertexNormal), vec3(0.0), 1.0, 0.0, 1.0, false, true);
#ifdef TWO_SIDED
    if (dot(material.normal, cross(stepRight(), stepUp())) < 0.0) material.normal = -material.normal;
#endif
#ifndef MATTE
    material.roughness = roughnessAndMetalness.x;
    material.metalness = roughnessAndMetalness.y;
#endif
#ifdef UNLIT
    material.unlit = true;
#endif
#if defined(TEXTURED) || defined(UNLIT)
    material.outlined = false;
#endif
#if defined(EMISSION_MAP)
    material.emission = mappedEmission();
#elif defined(EMISSIVE) && defined(TEXTURED)
    material.emission = emission * linearOfSrgb(texture(image, texCoord).rgb);
#elif defined(EMISSIVE)
    material.emission = emission;
#endif
#ifdef NORMAL_MAP
    material.normal = mappedNormal(material.normal);
#endif
#ifdef ROUGHNESS_MAP
    material.roughness *= texture(roughnessMap, mapCoord(2)).g;
#endif
#ifdef METALNESS_MAP
    material.metalness *= texture(metalnessMap, mapCoord(3)).b;
#endif
#ifdef OCCLUSION_MAP
    material.occlusion = clamp(mix(1.0, texture(occlusionMap, mapCoord(4)).r, mapStrength(4)), 0.0, 1.0);
#endif
    return material;
}
