// Map coordinates stay as they are. Degrees and earth-centred metres become local east, north and up.
#pragma once

#include <string_view>

#include "import/centres.h"
#include "import/earth.h"

namespace sightline::city {

class Projection {
public:
    /// `system` names an EPSG code, or is empty. There is no database of them here, so the model's extent decides too.
    Projection(std::string_view system, bool latitudeFirst, const Extent& extent, LocalFrame& frame);

    dvec3 operator()(const dvec3& position) const;

    /// From the axes of a template that stands at this position.
    dmat4 frameAt(const dvec3& position) const;

    double metresPerUnit() const { return metresPerUnit_; }

private:
    enum class Kind : uint8_t { Map, Degrees, EarthCentred };

    dvec3 toEarth(const dvec3& position) const;

    Kind kind_ = Kind::Map;
    bool latitudeFirst_;
    dmat4 fromEarth_{1};
    double metresPerUnit_ = 1;
};

}  // namespace sightline::city
