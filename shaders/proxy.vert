// The corners of bounding volumes, relative to the eye.
#include "frame.glsl"

layout(location = 0) in vec3 position;

void main() {
    gl_Position = toClip(position);
}
