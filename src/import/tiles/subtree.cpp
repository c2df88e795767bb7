#include "import/tiles/subtree.h"

#include "import/tiles/bytes.h"

namespace sightline::tiles {

Subtree::Subtree(std::string file, Sources& sources) : file_(std::move(file)), sources_(sources) {
    constexpr uint64_t kHeaderBytes = 24;
    const std::string bytes = sources.read(file_);
    std::string_view json = bytes;
    if (bytes.starts_with("subt")) {
        json = partOf(bytes, kHeaderBytes, valueAt<uint64_t>(bytes, 8));
        binary_ = partOf(bytes, kHeaderBytes + json.size(), valueAt<uint64_t>(bytes, 16));
    }
    tree_.parse(decodeText(json), "subtree");
}

bool Subtree::hasContent(uint64_t tile, size_t content) {
    // In the extension to version 1.0 it is not a list.
    const Json availability = tree_.root()["contentAvailability"];
    return isSet(availability.isList() ? availability.item(content) : availability, tile);
}

std::string_view Subtree::buffer(uint64_t index) {
    const std::string_view uri = tree_.root()["buffers"].at(index)["uri"].text();
    if (uri.empty()) return binary_;
    if (!external_.contains(index)) {
        const std::string path = sources_.find(uri, file_, Search::InPlace);
        if (path.empty()) throw BadModel("its data file " + excerpt(uri) + " is not found");
        external_[index] = sources_.read(path);
    }
    return external_[index];
}

bool Subtree::isSet(const Json& availability, uint64_t index) {
    const Json stream = availability["bitstream"] ? availability["bitstream"] : availability["bufferView"];
    if (!stream) return availability["constant"].integer(0) == 1;
    const Json view = tree_.root()["bufferViews"].at(stream);
    const std::string_view bits =
        partOf(buffer(view["buffer"].integer()), view["byteOffset"].integer(0), view["byteLength"].integer());
    return (valueAt<uint8_t>(bits, index / 8) >> index % 8 & 1) != 0;
}

}  // namespace sightline::tiles
