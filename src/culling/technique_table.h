// How a technique describes itself: a row with its name and its maker, and a row for each of its settings.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "culling/technique.h"

namespace sightline {

class Settings;
class SideTables;
class WorkerPool;

/// What a technique is made from. All of it outlives the technique.
struct TechniqueContext {
    const Hierarchy& hierarchy;
    World& world;  ///< The hierarchy's, for attaching levels of detail.
    const Settings& settings;
    SideTables& sideTables;
    WorkerPool& workers;
};

struct TechniqueRow {
    std::string_view name;
    Stage stage = Stage::Frustum;
    std::string_view help;  ///< One line, for somebody who has not met the technique.

    /// Makes an Occlusion for the occlusion stage, a LevelSelector for that of lod, and a Filter for those before it.
    /// Null for the prepass.
    std::unique_ptr<Technique> (*make)(const TechniqueContext&) = nullptr;

    bool lossy = false;        ///< Whatever its settings.
    bool orthographic = true;  ///< False if it needs an eye at a point; it is then shown as off.
    bool sealsCracks = false;  ///< It takes a wall to be watertight where the driver leaks a pixel at a T-junction.
    bool needsStencil = false;
    bool replacesTraversal =
        false;  ///< It makes the tests of the frustum, detail and back faces itself. The other stages sit out.
};

/// Whether a technique sits out beside one that replaces the traversal.
inline bool needsTraversal(const TechniqueRow* row) {
    return row->stage == Stage::Cells || row->stage == Stage::Lod || row->stage == Stage::Prepass;
}

struct SettingRow {
    enum class Kind : uint8_t { Switch, Integer, Number, Choice };

    std::string_view name;
    std::vector<std::string_view> techniques;  ///< Those that read it; none if it belongs to the scene's trees.
    std::string_view help;
    Kind kind = Kind::Number;
    double initial = 0;  ///< A switch is 0 or 1, and a choice its place in `choices`.
    double min = 0;
    double max = 1;
    std::vector<std::string_view> choices;

    /// If set, whether a value makes its techniques lossy.
    bool (*lossyAt)(double value) = nullptr;
};

struct Table {
    std::vector<TechniqueRow> techniques;  ///< In the order of their stages; the first of each is its usual one.
    std::vector<SettingRow> settings;

    const TechniqueRow* findTechnique(std::string_view name) const;
    const SettingRow* findSetting(std::string_view name) const;
};

/// A value for every setting in a table, by name. Asking for a name that is not there is a logic_error.
class Settings {
public:
    /// Each setting has its initial value. The table must outlive this.
    explicit Settings(const Table& table);

    double number(std::string_view name) const;
    int integer(std::string_view name) const { return static_cast<int>(number(name)); }
    uint32_t count(std::string_view name) const { return static_cast<uint32_t>(number(name)); }
    bool on(std::string_view name) const { return number(name) != 0; }
    void set(std::string_view name, double value);

    /// For an enum whose values are in the order of the row's choices.
    template <typename Enum>
    Enum choice(std::string_view name) const {
        return static_cast<Enum>(integer(name));
    }

    bool operator==(const Settings&) const = default;

private:
    size_t placeOf(std::string_view name) const;

    const Table* table_;
    std::vector<double> values_;
};

}  // namespace sightline
