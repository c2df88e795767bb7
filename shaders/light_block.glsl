// What Effects knows of the light: see render/effects/light_block.h, and frame.glsl for the two ways that it takes.

// Shadow maps from one direction; render/effects/cascades.h lays them out.
struct Cascades {
    vec4 axes[3];  // Two across the light, with the eye's place along them; one towards it, with the eye's depth.
    vec4 levels;   // Where the drawn levels begin and end, in first reaches; the depth in a unit; a texel's share.
    vec4 whole;    // The eye's place in the map of the whole world, and 1 over its width, or 0; 1 over the first reach.
};

struct Light {
    mat4 relativeFromPixel;  // From a position in pixels and a depth.
    vec4 sun;                // The lights are linear. w: the brightness above which tone mapping compresses.
    vec4 sky;                // w: how much brighter a surface is for facing the eye.
    vec4 ground;
    vec4 fill;               // Ambient light is stronger from this side, so that two walls of a room differ. w undoes the
                             // exposure in an sRGB colour.
    Cascades kept;           // From the sun.
    Cascades sampled;        // From one direction of the sky or of the sun's disc, while a still is refined.
};

#if defined(SOFTWARE_DRIVER) && defined(SCREEN_PASS)
flat in Light passedLight;
#define light passedLight
#else
layout(std140) uniform LightBlock { Light light; };
#endif
