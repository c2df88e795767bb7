// Each sampler of the scene's and the effects' shaders has a texture unit of its own, whatever the program.
#pragma once

#include "gl/program.h"
#include "scene/model.h"

namespace sightline {

enum TextureUnit : uint8_t {
    kImageUnit,
    kInstanceRowsUnit,
    kFirstMapUnit,  ///< Then the others, in the order of MapKind.
    kKeptShadowsUnit = kFirstMapUnit + uint8_t{kMapKinds},
    kSampledShadowsUnit,
    kDepthsUnit,
    kColoursUnit,
    kNormalsUnit,
    kEmissionsUnit,
    kInputUnit,  ///< What the pass before has left.
};

/// Uses the program, and tells its samplers their units.
inline void assignTextureUnits(const gl::Program& program) {
    program.use();
    program.set<"instanceRows">(int{kInstanceRowsUnit});
    program.set<"emissionMap">(kFirstMapUnit + int{kEmissionMap});
    program.set<"normalMap">(kFirstMapUnit + int{kNormalMap});
    program.set<"roughnessMap">(kFirstMapUnit + int{kRoughnessMap});
    program.set<"metalnessMap">(kFirstMapUnit + int{kMetalnessMap});
    program.set<"occlusionMap">(kFirstMapUnit + int{kOcclusionMap});
    program.set<"keptDepths">(int{kKeptShadowsUnit});
    program.set<"sampledDepths">(int{kSampledShadowsUnit});
    program.set<"depths">(int{kDepthsUnit});
    program.set<"colours">(int{kColoursUnit});
    program.set<"normals">(int{kNormalsUnit});
    program.set<"emissions">(int{kEmissionsUnit});
    program.set<"ambient">(int{kInputUnit});
    program.set<"samples">(int{kInputUnit});
    program.set<"picture">(int{kInputUnit});
}

/// Leaves unit 0 active, as everybody expects it.
inline void bindTexture(GLuint unit, GLuint texture, GLuint sampler = 0, GLenum kind = GL_TEXTURE_2D) {
    if (unit != 0) glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(kind, texture);
    glBindSampler(unit, sampler);
    if (unit != 0) glActiveTexture(GL_TEXTURE0);
}

}  // namespace sightline
