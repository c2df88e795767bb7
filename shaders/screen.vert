// One triangle that covers the screen at depth 0, from three vertices with no attributes. Variants: LIT, SKY.
#include "frame.glsl"
#ifdef LIT
#include "light_block.glsl"
#endif

#if defined(SOFTWARE_DRIVER) && (defined(LIT) || defined(SKY))
#define PASSES_FRAME
flat out Frame passedFrame;
#endif
#if defined(SOFTWARE_DRIVER) && defined(LIT)
flat out Light passedLight;
#endif
#ifdef SKY
uniform vec3 right;  // From the middle of the screen to its edges, at one unit along the view axis.
uniform vec3 top;
out vec3 skyRay;
#endif

void main() {
    vec2 ndc = vec2(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0);
#ifdef PASSES_FRAME
    passedFrame = frame;
#endif
#if defined(SOFTWARE_DRIVER) && defined(LIT)
    passedLight = light;
#endif
#ifdef SKY
    skyRay = frame.eyeRay.xyz + ndc.x * right + ndc.y * top;
#endif
#ifdef CLIP_CONTROL
    gl_Position = vec4(ndc, 0.0, 1.0);
#else
    gl_Position = vec4(ndc, -1.0, 1.0);
#endif
}
