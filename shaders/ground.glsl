// A level ground for models that have none. It writes no depth, and shows only where the model does not.
const vec3 kGroundColour = vec3(0.64, 0.66, 0.63);  // In sRGB.

// At a position in pixels; 0 or less where there is none.
float groundDepth(vec2 pixel) { return dot(frame.groundPlane.xyz, vec3(pixel, 1.0)); }
