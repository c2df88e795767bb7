// The text of --view: a name, then any OPTION=on|off of its method, with commas between.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "views/view_method.h"

namespace sightline {

struct ViewChoice {
    const ViewRow* row = &findView("shaded");
    std::vector<std::pair<std::string, bool>> switches;

    /// The view's method with its switches set, or null if it has none. Needs the GL context. Throws UsageError if the
    /// method lacks one of the switches.
    std::unique_ptr<ViewMethod> makeMethod() const;
};

/// Throws UsageError.
ViewChoice parseView(std::string_view text);

}  // namespace sightline
