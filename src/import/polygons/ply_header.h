#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace sightline {

enum class PlyType : uint8_t { Int8, Uint8, Int16, Uint16, Int32, Uint32, Int64, Uint64, Float, Double };
enum class PlyEncoding : uint8_t { Text, LittleEndian, BigEndian };

size_t sizeOf(PlyType type);

struct PlyProperty {
    std::string name;  ///< In lower case.
    PlyType type = PlyType::Float;
    bool isList = false;
    PlyType countType = PlyType::Uint8;
};

struct PlyElement {
    std::string name;  ///< In lower case.
    uint64_t count = 0;
    std::vector<PlyProperty> properties;
};

struct PlyHeader {
    PlyEncoding encoding = PlyEncoding::Text;
    std::vector<PlyElement> elements;
    std::vector<std::string> comments;
    size_t size = 0;  ///< In bytes: where binary data begins.
};

/// The header may be in any eight-bit encoding, with any line ends. Throws FileError.
PlyHeader readPlyHeader(std::string_view bytes, const std::string& file);

}  // namespace sightline
