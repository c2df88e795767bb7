// Coloured points in the world: a model's lines and points, and debug drawings.
#include "frame.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 colour;

uniform vec3 eyeHigh;  // The eye in two floats, which together have the precision of a double.
uniform vec3 eyeLow;

out vec4 strokeColour;

void main() {
    gl_Position = toClip(position - eyeHigh - eyeLow);
    strokeColour = colour;
}
