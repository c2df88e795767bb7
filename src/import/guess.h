// The up axis and the unit of a model whose file does not state them, from what buildings and land are like.
#pragma once

#include "scene/model.h"

namespace sightline {

/// Y, unless the geometry speaks for Z.
UpAxis guessUpAxis(const Model& model);

/// Metres, unless walls or the whole model are too high for that: then centimetres or millimetres.
double guessMetresPerUnit(const Model& model, UpAxis up);

}  // namespace sightline
