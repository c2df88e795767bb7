// IFC 2x3, 4 and 4x3 (ISO 16739). We read what its objects are; IFC++, IfcConvert or assimp makes their shapes.
#pragma once

#include <string>

#include "import/draft.h"

namespace sightline::ifc {

/// In metres with Y up, as assimp delivers it. Throws BadModel, FileError or Cancelled.
Draft read(const std::string& file, Reading& reading);

/// Which readers are installed, as text. A scene that was read with others is read again.
std::string installedReaders();

}  // namespace sightline::ifc
