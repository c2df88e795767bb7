// The text of an IFC file: ISO 10303-21, "STEP physical files".
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace sightline::ifc {

using EntityId = uint64_t;

/// One argument of an entity, as text. One that is absent or of another type gives zero, or nothing.
class Value {
public:
    Value() = default;
    explicit Value(std::string_view text) : text_(text) {}

    std::string_view raw() const { return text_; }
    EntityId id() const;

    /// Also from within a type, as in IFCREAL(2.5).
    double number(double fallback = 0) const;

    /// UTF-8, from a string with its escapes.
    std::string text() const;

    /// Of a list, or of a list within a type.
    std::vector<Value> items() const;

private:
    std::string_view text_;
};

struct Entity {
    EntityId id = 0;
    std::string_view type;       ///< In capitals.
    std::string_view arguments;  ///< With their parentheses.

    Value operator[](size_t index) const;
};

class StepFile {
public:
    /// Drops comments and blanks, and reads a * where nothing is derived as the $ that was meant. Throws BadModel.
    explicit StepFile(std::string_view bytes);
    StepFile(const StepFile&) = delete;
    StepFile& operator=(const StepFile&) = delete;

    /// Such as IFC2X3, IFC4 or IFC4X3_ADD2.
    const std::string& schema() const { return schema_; }

    const std::vector<Entity>& entities() const { return entities_; }

    /// One with no type and no arguments, if there is no such.
    Entity operator[](EntityId id) const;
    Entity operator[](const Value& reference) const { return (*this)[reference.id()]; }

    EntityId largestId() const { return largestId_; }
    bool isCutShort() const { return cutShort_; }

private:
    void index();

    std::string text_;
    std::string schema_;
    std::vector<Entity> entities_;
    std::unordered_map<EntityId, uint32_t> byId_;
    EntityId largestId_ = 0;
    bool cutShort_ = true;
};

}  // namespace sightline::ifc
