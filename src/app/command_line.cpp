#include "app/command_line.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>

#include "app/commands/commands.h"
#include "app/flags.h"
#include "base/suggest.h"
#include "base/words.h"
#include "platform/paths.h"

namespace sightline {
namespace {

bool isWindow(const Command& command) {
    return &command == &commands().front();
}

std::string titleOf(const Command& command) {
    return isWindow(command) ? "sightline" : fmt::format("sightline {}", command.name);
}

std::string helpFor(const Command& command) {
    std::vector<std::vector<std::string>> usage;
    for (const Command& other : commands()) {
        if (!isWindow(command) && &other != &command) continue;
        usage.push_back({fmt::format("  {} {}", titleOf(other), other.arguments), std::string(other.help)});
    }
    std::vector<std::vector<std::string>> options;
    for (const Flag& flag : flags()) {
        if (!flag.takenBy(command.name)) continue;
        options.push_back(
            {fmt::format("  {}{}{} {}", flag.shortName, flag.shortName.empty() ? "" : ", ", flag.name, flag.value),
             std::string(flag.help)});
    }
    options.push_back(
        {"  -h, --help", isWindow(command) ? "This text; after a command, that command's options" : "This text"});
    options.push_back({"  --version", "The version"});

    return fmt::format(
        "{}Usage:\n{}\n{}Options:\n{}\n"
        "Exit status: 0 done; 1 wrong pixels in an exact pipeline; 2 bad usage; 3 unreadable input or unwritable\n"
        "output; 4 no usable OpenGL.\n",
        isWindow(command) ? "Sightline walks through large models and compares culling techniques.\n\n" : "",
        alignColumns(usage, 2),
        command.arguments.empty()
            ? ""
            : "SCENE is one or more files, or a built-in scene: city (default), cathedral or offices.\n\n",
        alignColumns(options, 2));
}

const Command* findCommand(std::string_view name) {
    const auto found = std::ranges::find(commands().begin() + 1, commands().end(), name, &Command::name);
    return found != commands().end() ? &*found : nullptr;
}

/// The window takes any word for a scene, so a word that is no scene may have been meant for a command.
void refuseMistypedCommand(const std::string& word) {
    std::error_code ignored;
    if (word.find_first_of("./") != std::string::npos || std::filesystem::exists(platform::toPath(word), ignored))
        return;
    if (findCommand(word) != nullptr) throw UsageError(fmt::format("The command comes first: sightline {} ...", word));
    std::vector<std::string> names = builtInScenes();
    if (std::ranges::find(names, word) != names.end()) return;
    for (const Command& command : commands()) {
        if (!isWindow(command)) names.emplace_back(command.name);
    }
    throw UsageError(
        fmt::format("There is no command, file or built-in scene \"{}\".{} `sightline --help` lists the commands.",
                    word, didYouMean(word, names)));
}

[[noreturn]] void failOnArgument(const Command& command, const std::string& argument) {
    const std::string name = argument.substr(0, argument.find('='));
    std::vector<std::string> names = {"--help", "--version"};
    for (const Flag& flag : flags()) {
        if (flag.takenBy(command.name)) {
            names.emplace_back(flag.name);
        } else if (name == flag.name || (!name.empty() && name == flag.shortName)) {
            throw UsageError(
                fmt::format("`{}` does not take {}, which is for: {}.", titleOf(command), name, flag.commands));
        }
    }
    throw UsageError(fmt::format("There is no {0} \"{1}\".{2} `{3} --help` lists the options.",
                                 name.starts_with('-') ? "option" : "use for the argument", name,
                                 didYouMean(name, names), titleOf(command)));
}

void addFlag(CLI::App& parser, const Flag& flag, Options& options) {
    const CLI::callback_t apply = [&flag, &options](const CLI::results_t& values) {
        try {
            for (const std::string& value : values) flag.apply(options, value);
        } catch (const UsageError& error) {
            throw UsageError(fmt::format("{} {}", flag.name, error.what()));
        }
        return true;
    };
    const std::string names = fmt::format("{}{}{}", flag.shortName, flag.shortName.empty() ? "" : ",", flag.name);
    CLI::Option* option = parser.add_option(names, apply)->type_name(std::string(flag.value));
    option->expected(flag.value.empty() ? 0 : 1)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (flag.value.empty()) option->disable_flag_override();
}

/// Applies the command's flags, and returns the other arguments.
std::vector<std::string> applyFlags(const Command& command, std::vector<std::string> arguments, Options& options) {
    CLI::App parser;
    parser.set_help_flag();
    parser.allow_extras();
    for (const Flag& flag : flags()) {
        if (flag.takenBy(command.name)) addFlag(parser, flag, options);
    }
    std::ranges::reverse(arguments);  // CLI11 takes them from the back.
    try {
        parser.parse(arguments);
    } catch (const CLI::ParseError& error) {
        throw UsageError(fmt::format("{}. `{} --help` lists the options.", error.what(), titleOf(command)));
    }
    return parser.remaining();
}

}  // namespace

const std::vector<Command>& commands() {
    static const std::vector<Command> kCommands = {
        {"window", "[SCENE]", "Open the window", runViewer},
        {"render", "SCENE -o FILE.png", "Draw one view, or the frames of a path", runRender},
        {"bench", "SCENE", "Time pipelines along a path; give --cull for each", runBench},
        {"verify", "SCENE", "Count wrong pixels along a path; give --cull for each pipeline", runVerify},
        {"info", "SCENE", "Show counts, bounds, trees, cells and warnings", runInfo},
        {"generate", "NAME -o FILE.glb", "Write a built-in scene", runGenerate},
        {"bake", "SCENE", "Compute cells, portals and visible sets ahead of time", runBake},
        {"techniques", "", "List the techniques, settings and views", runTechniques}};
    return kCommands;
}

Invocation parseCommandLine(std::vector<std::string> arguments) {
    if (!arguments.empty() && arguments.front() == "help") {
        arguments.erase(arguments.begin());
        arguments.emplace_back("--help");
    }
    const Command* named = arguments.empty() ? nullptr : findCommand(arguments.front());
    if (named != nullptr) arguments.erase(arguments.begin());
    const Command& command = named != nullptr ? *named : commands().front();

    // Whatever follows "--" is a file, even if it looks like a flag.
    const auto dashes = std::ranges::find(arguments, "--");
    const std::vector<std::string> files(dashes + (dashes != arguments.end() ? 1 : 0), arguments.end());
    arguments.erase(dashes, arguments.end());

    Invocation invocation{&command};
    std::vector<std::string> words = applyFlags(command, arguments, invocation.options);
    for (const std::string& word : words) {
        if (word == "--help" || word == "-h") return {.reply = helpFor(command)};
        if (word == "--version") return {.reply = "sightline " SIGHTLINE_VERSION "\n"};
    }
    if (isWindow(command) && !words.empty() && !words.front().starts_with('-')) refuseMistypedCommand(words.front());
    for (const std::string& word : words) {
        if (word.starts_with('-')) failOnArgument(command, word);
    }

    words.insert(words.end(), files.begin(), files.end());
    if (command.arguments.empty() && !words.empty()) failOnArgument(command, words.front());
    if (command.arguments.starts_with("NAME") && words.size() != 1) {
        throw UsageError(fmt::format("Name one built-in scene: {} {}", titleOf(command), command.arguments));
    }
    if (!words.empty()) invocation.options.scene.names = words;
    return invocation;
}

}  // namespace sightline
