// Plays views in OpenSceneGraph. Its headers bring their own OpenGL declarations, and so stay out of this one.
#pragma once

#include <span>
#include <vector>

#include "culling/view.h"

namespace sightline {

struct OsgQueries {
    unsigned interval = 0;     ///< Each query node asks every so many frames; 0 for none.
    size_t leafTriangles = 0;  ///< A group with no more is asked about as a whole, as with our `query-leaf`.
};

struct OsgPass {
    std::vector<double> frameMs;  ///< From the start of the viewer's frame to the end of glFinish.
    Image lastPicture;
};

/// From fresh state, in a compatibility context of its own on the current EGL display. See makeOsgGraph().
OsgPass playInOsg(const Scene& scene, const vec3& toSun, const vec3& background, std::span<const View> views,
                  size_t warmUpFrames, const OsgQueries& queries);

}  // namespace sightline
