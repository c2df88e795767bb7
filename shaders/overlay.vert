uniform vec2 screen;  // In pixels.

layout(location = 0) in vec2 position;  // In pixels from the top left.
layout(location = 1) in vec2 uv;
layout(location = 2) in vec4 colour;

out vec2 texel;
out vec4 tint;

void main() {
    texel = uv;
    tint = colour;
    gl_Position = vec4((position / screen * 2.0 - 1.0) * vec2(1.0, -1.0), 0.5, 1.0);
}
