// Anti-aliasing from the finished picture alone, in the manner of FXAA (Lottes, 2009): a pixel on an edge looks along it
// for the nearest step, and takes on as much of its neighbour as the true edge would cover. Green stands for brightness.
uniform sampler2D picture;

out vec4 pixel;

const float kLeastContrast = 0.03;
const int kFarthestTap = 4;

float brightnessAt(ivec2 place) { return texelFetch(picture, place, 0).g; }

void main() {
    ivec2 size = textureSize(picture, 0);
    ivec2 here = ivec2(gl_FragCoord.xy);
    ivec2 place = clamp(here, ivec2(kFarthestTap), size - 1 - kFarthestTap);
    vec3 own = texelFetch(picture, here, 0).rgb;

    // The edge runs between this pixel and the neighbour that differs most.
    vec2 sides = vec2(brightnessAt(place - ivec2(1, 0)), brightnessAt(place + ivec2(1, 0))) - own.g;
    vec2 ends = vec2(brightnessAt(place - ivec2(0, 1)), brightnessAt(place + ivec2(0, 1))) - own.g;
    bool level = abs(ends.x) + abs(ends.y) >= abs(sides.x) + abs(sides.y);
    vec2 crossing = level ? ends : sides;
    ivec2 along = level ? ivec2(1, 0) : ivec2(0, 1);
    bool before = abs(crossing.x) > abs(crossing.y);
    vec3 neighbour = texelFetch(picture, before ? place - along.yx : place + along.yx, 0).rgb;
    float contrast = neighbour.g - own.g;

    // How far this pixel's own row has become like the neighbour, at one, two and four pixels to either side.
    vec2 one = (level ? sides : ends) * contrast;
    vec2 two = (vec2(brightnessAt(place - 2 * along), brightnessAt(place + 2 * along)) - own.g) * contrast;
    vec2 four = (vec2(brightnessAt(place - 4 * along), brightnessAt(place + 4 * along)) - own.g) * contrast;
    vec3 changes = vec3(max(one.x, one.y), max(two.x, two.y), max(four.x, four.y));
    vec3 shares = step(0.5 * contrast * contrast, changes) * vec3(0.4, 0.24, 0.09);

    bool onEdge = place == here && abs(contrast) > kLeastContrast;
    pixel = vec4(onEdge ? mix(own, neighbour, max(shares.x, max(shares.y, shares.z))) : own, 1.0);
}
