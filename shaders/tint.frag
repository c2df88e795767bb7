// Gives each draw the colour in its tag (see tintTag()), keeping the surface's own light and dark. Needs TAGGED.
#include "surface.glsl"

// A plane in window coordinates; what is on its negative side is cut away. All zeros cut nothing.
uniform vec4 cut;

out vec4 pixel;

void main() {
    float brightness = dot(surfaceColour().rgb, vec3(0.3, 0.5, 0.2));
    if (dot(cut, vec4(gl_FragCoord.xyz, 1.0)) < 0.0) discard;
    vec4 tint = vec4((uvec4(drawTag) >> uvec4(0u, 8u, 16u, 24u)) & 255u) / 255.0;
    pixel = vec4(tint.rgb * (0.45 + 0.7 * brightness), 1.0);

    // A cut opens solids. Their insides are dark, like the walls on a floor plan.
    if (!gl_FrontFacing && tint.a == 0.0) pixel.rgb = tint.rgb * 0.25;
}
