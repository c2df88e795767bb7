// Writes the solid surfaces' materials, which lighting.frag then lights once for each pixel.
#include "surface_material.glsl"

layout(location = 0) out vec4 packedColour;
layout(location = 1) out vec4 packedNormal;
layout(location = 2) out vec4 packedEmission;

void main() {
    packMaterial(surfaceMaterial(surfaceColour().rgb), packedColour, packedNormal, packedEmission);
}
