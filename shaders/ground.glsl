// A level ground for models that have none. It writes no depth, and shows only where the model does not.
const vec3 kGroundColour = vec3(0.60, 0.61, 0.57);  // In sRGB.

// At a position in pixels; 0 or less where there is none.
float groundDepth(vec2 pixel) { return dot(frame.groundPlane.xyz, vec3(pixel, 1.0)); }
