// Above its darkest ten values, sRGB is a power law with an offset: encoded = 1.055 * linear^(1/2.4) - 0.055.
// Call linear^(1/2.4) the gain. Multiplying linear colours multiplies their gains, so light is worked out for each
// vertex and a pixel pays one multiply-add for correct sRGB, textured or not.
vec3 gainOfLinear(vec3 linear) { return pow(max(linear, 1e-8), vec3(1.0 / 2.4)); }
vec3 linearOfGain(vec3 gain) { return pow(max(gain, 1e-8), vec3(2.4)); }
vec3 gainOfSrgb(vec3 encoded) { return encoded * (1.0 / 1.055) + 0.055 / 1.055; }
vec3 srgbOfGain(vec3 gain) { return gain * 1.055 - 0.055; }
vec3 linearOfSrgb(vec3 encoded) { return linearOfGain(gainOfSrgb(encoded)); }
vec3 srgbOfLinear(vec3 linear) { return srgbOfGain(gainOfLinear(linear)); }
