// What all of Sightline's JSON documents share.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "measure/report.h"

namespace sightline {

using OrderedJson = nlohmann::ordered_json;

OrderedJson sceneAsJson(const SceneSummary& scene);

/// Indented text. Bytes that are not UTF-8 become U+FFFD.
std::string jsonText(const OrderedJson& document);

}  // namespace sightline
