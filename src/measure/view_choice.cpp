#include "measure/view_choice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.h"
#include "base/suggest.h"

namespace sightline {

std::unique_ptr<ViewMethod> ViewChoice::makeMethod() const {
    std::unique_ptr<ViewMethod> method = row->make != nullptr ? row->make() : nullptr;
    const std::span<ViewMethod::Switch> offered = method ? method->switches() : std::span<ViewMethod::Switch>();
    std::vector<std::string> names;
    for (const ViewMethod::Switch& option : offered) names.emplace_back(option.name);

    for (const auto& [name, on] : switches) {
        const auto found = std::ranges::find(names, name);
        if (names.empty()) throw UsageError(fmt::format("The view {} has no options.", row->name));
        if (found == names.end()) {
            throw UsageError(fmt::format("The view {} has no option \"{}\".{} It has: {}.", row->name, name,
                                         didYouMean(name, names), fmt::join(names, ", ")));
        }
        offered[found - names.begin()].on = on;
    }
    return method;
}

ViewChoice parseView(std::string_view text) {
    size_t end = text.find(',');
    ViewChoice choice{&findView(text.substr(0, end))};
    while (end != std::string_view::npos) {
        text.remove_prefix(end + 1);
        end = text.find(',');
        const std::string_view item = text.substr(0, end);
        const size_t equals = std::min(item.size(), item.find('='));
        if (item.substr(equals) != "=on" && item.substr(equals) != "=off") {
            throw UsageError(fmt::format("A view's option is written OPTION=on or OPTION=off, not \"{}\".", item));
        }
        choice.switches.emplace_back(item.substr(0, equals), item.ends_with("=on"));
    }
    return choice;
}

}  // namespace sightline
