// A Scene as an OpenSceneGraph graph, arranged as an expert user of that library would arrange it.
#pragma once

#include <osg/Group>

#include "osg_player.h"

namespace sightline {

/// Shared indexed geometry in buffer objects, with small neighbours already merged, under a spatialised hierarchy. It
/// is shaded as by `--view plain --faces one`, but for textures that cut holes; the uniform `toSun` is in eye space.
osg::ref_ptr<osg::Group> makeOsgGraph(const Scene& scene, const OsgQueries& queries);

}  // namespace sightline
