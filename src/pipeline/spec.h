// A pipeline as the user describes it: the text of --cull, and the overlay's switches.
#pragma once

#include <string>
#include <vector>

#include "pipeline/table.h"

namespace sightline {

struct PipelineSpec {
    /// In the table's order. With `automatic`, these are the pinned ones, and their stages are not chosen for.
    std::vector<const TechniqueRow*> techniques;
    Settings settings{table()};
    bool automatic = false;
    bool oracle = false;  ///< Not a pipeline that can run: `bench` times it by itself.

    bool operator==(const PipelineSpec&) const = default;

    bool has(const TechniqueRow& row) const;

    /// The first technique of a stage, or null.
    const TechniqueRow* inStage(Stage stage) const;

    /// Replaces the stage's technique, except among `cells`, which combine.
    void add(const TechniqueRow& row);
    void remove(const TechniqueRow& row);

    /// Whether it promises the picture of `none`.
    bool exact() const;
    bool needsStencil() const;
    bool isLossy(const TechniqueRow& row) const;
};

struct Preset {
    std::string_view name;
    std::string_view help;
};

const std::vector<Preset>& presets();

/// Applies comma-separated presets, technique names and setting=value, from left to right. Throws UsageError.
PipelineSpec parsePipeline(std::string_view text);

/// The shortest plain text that parses back to the same spec.
std::string formatPipeline(const PipelineSpec& spec);

/// A setting's value as --cull writes it.
std::string formatSetting(const SettingRow& row, double value);

}  // namespace sightline
