// The data of a PLY file. These are the inner loop of reading one, hence inline.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "geometry/math.h"
#include "import/file_limits.h"
#include "import/line_reader.h"
#include "import/polygons/ply_header.h"
#include "import/text.h"

namespace sightline {

/// The values after the header, one by one, whichever way they are stored.
class PlyValues {
public:
    /// For a text file `bytes` is all of it, decoded.
    PlyValues(std::string_view bytes, const PlyHeader& header, const std::string& file)
        : text_(header.encoding == PlyEncoding::Text),
          swap_((header.encoding == PlyEncoding::BigEndian) != (std::endian::native == std::endian::big)),
          size_(bytes.size()),
          data_(bytes.substr(text_ ? 0 : header.size)),
          lines_(bytes, file) {
        while (text_ && lines_.nextLine() && !equalsIgnoringCase(lines_.word(), "end_header")) {
        }
    }

    void beginRecord() {
        if (!text_) return;
        do {
            if (!lines_.nextLine()) failCutShort();
        } while (lines_.atLineEnd() || equalsIgnoringCase(lines_.peekWord(), "comment"));
    }

    double next(PlyType type) {
        if (text_) return lines_.number();
        switch (type) {
            case PlyType::Int8:
                return take<int8_t>();
            case PlyType::Uint8:
                return take<uint8_t>();
            case PlyType::Int16:
                return take<int16_t>();
            case PlyType::Uint16:
                return take<uint16_t>();
            case PlyType::Int32:
                return take<int32_t>();
            case PlyType::Uint32:
                return take<uint32_t>();
            case PlyType::Int64:
                return take<int64_t>();
            case PlyType::Uint64:
                return take<uint64_t>();
            case PlyType::Float:
                return take<float>();
            case PlyType::Double:
                break;
        }
        return take<double>();
    }

    /// Refuses a count that the rest of the file cannot hold, before memory is set aside for it.
    void expect(const PlyElement& element) const {
        size_t leastBytes = 0;
        for (const PlyProperty& p : element.properties)
            leastBytes += text_ ? 1 : sizeOf(p.isList ? p.countType : p.type);
        if (static_cast<double>(element.count) * static_cast<double>(leastBytes) > static_cast<double>(bytesLeft()))
            failCutShort();
    }

    size_t bytesLeft() const { return text_ ? lines_.bytesLeft() : data_.size(); }
    double fractionRead() const { return 1 - static_cast<double>(bytesLeft()) / static_cast<double>(size_); }

    [[noreturn]] static void failCutShort() { throw BadModel("is cut short: it has less data than its header says"); }

private:
    template <typename T>
    double take() {
        if (data_.size() < sizeof(T)) failCutShort();
        std::array<char, sizeof(T)> bytes;
        std::memcpy(bytes.data(), data_.data(), sizeof(T));
        data_.remove_prefix(sizeof(T));
        if (swap_) std::reverse(bytes.begin(), bytes.end());
        return static_cast<double>(std::bit_cast<T>(bytes));
    }

    bool text_;
    bool swap_;
    size_t size_;
    std::string_view data_;
    LineReader lines_;
};

/// The values of one vertex, face or edge. A column is the index of a property, or kNone if there is no such.
class PlyRecord {
public:
    explicit PlyRecord(const PlyElement& element)
        : properties_(element.properties), scalars_(properties_.size()), lists_(properties_.size()) {}

    uint32_t column(std::initializer_list<std::string_view> names, bool isList = false) const {
        for (uint32_t i = 0; i < properties_.size(); ++i) {
            const bool named = std::find(names.begin(), names.end(), properties_[i].name) != names.end();
            if (named && properties_[i].isList == isList) return i;
        }
        return kNone;
    }

    void read(PlyValues& values) {
        values.beginRecord();
        for (size_t i = 0; i < properties_.size(); ++i) {
            const PlyProperty& property = properties_[i];
            scalars_[i] = values.next(property.isList ? property.countType : property.type);
            if (!property.isList) continue;
            if (!(scalars_[i] >= 0 && scalars_[i] <= static_cast<double>(values.bytesLeft())))
                PlyValues::failCutShort();
            lists_[i].resize(static_cast<size_t>(scalars_[i]));
            for (double& item : lists_[i]) item = values.next(property.type);
        }
    }

    double operator[](uint32_t column) const { return column != kNone ? scalars_[column] : 0; }
    const std::vector<double>& list(uint32_t column) const { return lists_[column]; }
    PlyType type(uint32_t column) const { return properties_[column].type; }

private:
    const std::vector<PlyProperty>& properties_;
    std::vector<double> scalars_;
    std::vector<std::vector<double>> lists_;
};

}  // namespace sightline
