// One value for every fragment: for passes that want only depth, or that count fragments.
#include "surface.glsl"

uniform vec4 value;
out vec4 pixel;

void main() {
    surfaceColour();
    pixel = value;
}
