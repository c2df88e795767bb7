// What stays the same through a frame. Positions are in the world, relative to the eye.
struct Frame {
    vec4 eyeRay;  // The view axis; w is 1 in perspective and 0 for an orthographic camera.
    vec4 up;      // w: the distance at which haze takes half the colour.
    vec4 toSun;
    vec4 sun;  // These three lights are linear.
    vec4 sky;
    vec4 ground;
    vec4 zenith;  // These two colours are sRGB.
    vec4 horizon;
    vec4 groundPlane;  // For groundDepth().
    vec4 lens;         // View's nearDistance, depthPerUnit and focal, then a metre.
};

// llvmpipe gathers a uniform for every fragment anew, at the cost of a texel. So on software drivers, the passes over the
// whole screen get theirs from screen.vert. A fragment shader asks for that with SCREEN_PASS.
#if defined(SOFTWARE_DRIVER) && defined(SCREEN_PASS)
flat in Frame passedFrame;
#define frame passedFrame
#else
layout(std140) uniform FrameBlock {
    mat4 clipFromRelative;
    Frame frame;
};

// Depth is 1 at the near plane and 0 at infinity, with or without clip control.
vec4 toClip(vec3 relative) {
    vec4 clip = clipFromRelative * vec4(relative, 1.0);
#ifndef CLIP_CONTROL
    clip.z = 2.0 * clip.z - clip.w;
#endif
    return clip;
}
#endif

// Haze takes distance / (distance + half distance) of a colour, which is in sRGB.
vec3 hazed(vec3 colour, float inverseDistance) {
    return mix(colour, frame.horizon.rgb, frame.eyeRay.w / (1.0 + frame.up.w * inverseDistance));
}
