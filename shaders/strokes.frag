in vec4 strokeColour;
out vec4 pixel;

void main() {
    pixel = strokeColour;
}
