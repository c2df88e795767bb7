// Lays an opaque picture of stand-ins over the scene's. Only their nearest layer shows, so they never pile up into fog.
uniform sampler2D ghostColour;
uniform sampler2D ghostDepth;
uniform sampler2D sceneDepth;
uniform vec3 opacity;  // Over nothing, in front of the scene, and behind it.
uniform float paleness;

out vec4 pixel;

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy);
    float depth = texelFetch(ghostDepth, here, 0).r;
    if (depth == 0.0) discard;

    // Across a plane, depth is linear on the screen. Where it is not, there is an edge to outline.
    ivec2 inner = clamp(here, ivec2(1), max(textureSize(ghostDepth, 0) - 2, 1));
    float around = texelFetch(ghostDepth, inner + ivec2(1, 0), 0).r + texelFetch(ghostDepth, inner - ivec2(1, 0), 0).r +
                   texelFetch(ghostDepth, inner + ivec2(0, 1), 0).r + texelFetch(ghostDepth, inner - ivec2(0, 1), 0).r;
    float edge = here == inner ? clamp((4.0 - around / depth) * 120.0, 0.0, 1.0) : 0.0;

    float scene = texelFetch(sceneDepth, here, 0).r;
    float alpha = scene == 0.0 ? opacity.x : depth > scene ? opacity.y : opacity.z;
    vec3 colour = mix(texelFetch(ghostColour, here, 0).rgb, vec3(1.0), paleness);
    pixel = vec4(colour * (1.0 - 0.4 * edge), alpha * (1.0 + 0.25 * edge));
}
