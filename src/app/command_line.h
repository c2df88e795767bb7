#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "app/options.h"

namespace sightline {

struct Command {
    std::string_view name;
    std::string_view arguments;  ///< As the help shows them. SCENE is one or more, and NAME exactly one.
    std::string_view help;
    int (*run)(const Options& options) = nullptr;
};

/// The first is the window, which is what runs when no command is named.
const std::vector<Command>& commands();

struct Invocation {
    const Command* command = nullptr;  ///< Null if `reply` is all that was asked for.
    Options options;
    std::string reply;  ///< To --help or --version.
};

/// The arguments are those after the program's name. Throws UsageError.
Invocation parseCommandLine(std::vector<std::string> arguments);

}  // namespace sightline
