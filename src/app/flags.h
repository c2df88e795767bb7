// The table of flags. The parser, the help and the suggestions all come from it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "app/options.h"

namespace sightline {

struct Flag {
    std::string_view name;      ///< With its dashes.
    std::string_view value;     ///< What the help calls its value; empty for a switch.
    std::string_view commands;  ///< Those that take it, with spaces between.
    std::string_view help;

    /// Throws UsageError, with a message that goes on from the flag's name.
    void (*apply)(Options& options, const std::string& text) = nullptr;
    std::string_view shortName;

    bool takenBy(std::string_view command) const { return commands.find(command) != std::string_view::npos; }
};

const std::vector<Flag>& flags();

}  // namespace sightline
