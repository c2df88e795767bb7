#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "import/polygons/soup.h"

namespace sightline {

/// The materials that an OBJ file names, and the libraries that define them, in whichever order they come.
class ObjMaterials {
public:
    /// The draft's material for a name; "" is that of faces without one.
    uint32_t indexOf(std::string_view name);

    /// What follows `mtllib`: one file name, which may hold spaces, or several.
    void addLibrary(std::string_view names) { libraries_.emplace_back(names); }

    /// Reads the libraries, and gives the draft its materials and the soup their texture transforms. What is missing
    /// is grey, with a warning.
    void apply(PolygonSoup& soup, const std::string& file, Draft& draft, Reading& reading) const;

private:
    std::vector<std::string> libraries_;
    std::vector<std::string> names_;
    std::unordered_map<std::string, uint32_t> indices_;
};

}  // namespace sightline
