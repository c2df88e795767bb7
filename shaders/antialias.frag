// Anti-aliasing from the finished picture alone, in the manner of FXAA (Lottes, 2009): a pixel on an edge looks along it
// for the next step, and takes on as much of its neighbour as the true edge would cover.
uniform sampler2D picture;

out vec4 pixel;

const float kLeastContrast = 0.04;

float lumaOf(vec4 colour) { return dot(colour.rgb, vec3(0.3, 0.55, 0.15)); }
vec4 colourAt(vec2 position) { return textureLod(picture, position / vec2(textureSize(picture, 0)), 0.0); }
float lumaBeside(ivec2 offset) {
    return lumaOf(texelFetch(picture, clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), textureSize(picture, 0) - 1), 0));
}

// From a point on the edge: how far it runs, and how the brightness changes where it ends.
vec2 endOfEdge(vec2 start, vec2 along, float luma, float tolerance) {
    float near = lumaOf(colourAt(start + 1.5 * along)) - luma;
    float far = lumaOf(colourAt(start + 4.5 * along)) - luma;
    return abs(near) > tolerance ? vec2(1.0, near) : abs(far) > tolerance ? vec2(3.5, far) : vec2(8.0, 0.0);
}

void main() {
    float own = lumaBeside(ivec2(0));
    vec2 sides = vec2(lumaBeside(ivec2(-1, 0)), lumaBeside(ivec2(1, 0))) - own;
    vec2 ends = vec2(lumaBeside(ivec2(0, -1)), lumaBeside(ivec2(0, 1))) - own;
    bool level = abs(ends.x) + abs(ends.y) >= abs(sides.x) + abs(sides.y);
    vec2 steps = level ? ends : sides;
    float contrast = abs(steps.x) > abs(steps.y) ? steps.x : steps.y;
    vec2 across = (level ? vec2(0.0, 1.0) : vec2(1.0, 0.0)) * (abs(steps.x) > abs(steps.y) ? -1.0 : 1.0);

    vec2 start = gl_FragCoord.xy + 0.5 * across;
    vec2 one = endOfEdge(start, across.yx, own + 0.5 * contrast, 0.2 * abs(contrast));
    vec2 other = endOfEdge(start, -across.yx, own + 0.5 * contrast, 0.2 * abs(contrast));
    vec2 nearer = one.x < other.x || (one.x == other.x && one.y * contrast > 0.0) ? one : other;
    float share = nearer.y * contrast > 0.0 ? max(0.5 - (nearer.x - 0.5) / (one.x + other.x), 0.2) : 0.0;
    pixel = vec4(colourAt(gl_FragCoord.xy + (abs(contrast) > kLeastContrast ? share : 0.0) * across).rgb, 1.0);
}
