// Colours are sRGB throughout, and blend as they are.
uniform sampler2D picture;

in vec2 texel;
in vec4 tint;
out vec4 pixel;

void main() {
    pixel = tint * texture(picture, texel);
}
