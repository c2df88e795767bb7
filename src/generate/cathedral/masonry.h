// Gothic stonework. What belongs on a wall is modelled on the plane z = 0, faces +z and is centred on x = 0.
#pragma once

#include "generate/kit/arch.h"

namespace sightline::generate {

inline const vec3 kLimestone = rgb(0xeadfc8);
inline const vec3 kWeathered = rgb(0xb4a488);

/// A four-part rib vault over a bay around the origin, springing from y = 0. `size` is length, rise and width.
ModelMesh makeVault(const vec3& size, float ribRadius, const vec3& webColour);

/// A bundle of shafts against a wall, from y = 0 up to the springing of a vault.
ModelMesh makePier(float height, float radius);

/// A stout free-standing column.
ModelMesh makeColumn(float height);

/// The shafts and mouldings around an opening. They reach at most 0.5 m into the wall.
ModelMesh makeArchivolt(const Arch& arch);

/// A blind arcade 7 m long and 4 m high.
ModelMesh makeTriforium();

/// Mullions, sub-arches and foiled circles. Behind them is stained glass if `glass` is its material, dark panes as
/// seen from outside if it is kMatte, and nothing if it is kNone.
ModelMesh makeWindow(const Arch& arch, int lights, uint32_t glass);

/// A rose over five lancets, for the end wall of a vessel 13 m wide.
ModelMesh makeRoseWindow(uint32_t glass);

/// Stands at the origin, 7.5 m out from the wall that it props, which lies towards -z.
ModelMesh makeFlyingButtress();

/// A tower 10 m square with a spire.
ModelMesh makeTower();

}  // namespace sightline::generate
