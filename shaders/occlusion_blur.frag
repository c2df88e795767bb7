// Averages three by three pixels of occlusion.frag, as far as they lie on one surface. It runs twice.
// Variants: AGAIN, which leaves the depth in for the second time.
uniform usampler2D samples;

#ifdef AGAIN
out uint depthAndOpenness;
#else
out vec4 pixel;
#endif

// The depth, and the openness.
vec2 sampleAt(ivec2 offset) {
    ivec2 cell = clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), textureSize(samples, 0) - 1);
    uint bits = texelFetch(samples, cell, 0).r;
    return vec2(uintBitsToFloat(bits & ~255u), float(int(bits & 255u)) / 255.0);
}

// The sum of two opposite samples, and their number. Depth runs evenly across a plane, however steep that is.
vec2 pairAt(ivec2 offset, float depth) {
    vec2 a = sampleAt(offset);
    vec2 b = sampleAt(-offset);
    vec2 away = vec2(a.x, b.x) - depth;
    vec2 taken = step(min(abs(away), abs(away.x + away.y)), vec2(0.02 * depth));
    return vec2(dot(taken, vec2(a.y, b.y)), taken.x + taken.y);
}

void main() {
    vec2 own = sampleAt(ivec2(0));
    vec2 sum = vec2(own.y, 1.0) + pairAt(ivec2(1, 0), own.x) + pairAt(ivec2(0, 1), own.x) + pairAt(ivec2(1, 1), own.x) +
               pairAt(ivec2(1, -1), own.x);
#ifdef AGAIN
    depthAndOpenness = floatBitsToUint(own.x) | uint(sum.x / sum.y * 255.0 + 0.5);
#else
    pixel = vec4(sum.x / sum.y);
#endif
}
