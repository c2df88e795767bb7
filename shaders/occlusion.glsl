// Screen-space ambient occlusion, by the surfaces that the depth buffer holds around a point.
const int kOcclusionTaps = 8;

// `pattern` turns the spiral of taps and slides them along it, both from 0 to 1. The result is 1 in the open.
float opennessAt(ivec2 pixel, Point point, vec2 pattern) {
    // An arm's length nearby. From afar that would be a few pixels, so there it takes in a street.
    float pixelSize = pixelSizeAt(point.position);
    float height = float(textureSize(depths, 0).y);
    float pixels = clamp(1.3 * frame.lens.w / pixelSize, 0.04 * height, 0.12 * height);
    float radius = pixels * pixelSize;

    const vec2 kGoldenTurn = vec2(-0.737369, 0.675490);
    vec2 way = vec2(cos(6.283185 * pattern.x), sin(6.283185 * pattern.x));
    float hidden = 0.0;
    for (int i = 0; i < kOcclusionTaps; ++i) {
        ivec2 other = pixel + ivec2(way * (2.0 + pixels * (float(i) + pattern.y) / float(kOcclusionTaps)));
        other = clamp(other, ivec2(0), textureSize(depths, 0) - 1);
        vec3 offset = (positionOf(vec2(other) + 0.5, depthAt(other)) - point.position) / radius;
        float squared = dot(offset, offset) + 1e-4;
        float elevation = dot(offset, point.material.normal) * inversesqrt(squared);
        // The bias spares smooth surfaces that are made of flat faces. What is far off casts no halo.
        hidden += max(elevation - 0.15, 0.0) * max(1.0 - 0.35 * squared, 0.0);
        way = vec2(way.x * kGoldenTurn.x - way.y * kGoldenTurn.y, way.x * kGoldenTurn.y + way.y * kGoldenTurn.x);
    }
    return 1.0 / (1.0 + 4.5 * hidden / float(kOcclusionTaps));
}
