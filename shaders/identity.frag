// Which triangle owns the pixel: its draw's tag, and its place in that draw. Variants: those of scene.frag; TAGGED.
#include "surface.glsl"

out uvec2 owner;

void main() {
    surfaceColour();
#ifdef TAGGED
    owner = uvec2(drawTag, uint(gl_PrimitiveID));
#else
    owner = uvec2(0u);
#endif
}
