// One triangle that covers the screen at depth 0, from three vertices with no attributes.
out vec2 ndc;

void main() {
    ndc = vec2(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0);
#ifdef CLIP_CONTROL
    gl_Position = vec4(ndc, 0.0, 1.0);
#else
    gl_Position = vec4(ndc, -1.0, 1.0);
#endif
}
