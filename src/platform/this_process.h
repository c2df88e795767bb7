// The running program: its arguments, its environment, and what it does when it is somebody's child.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace sightline::platform {

/// The arguments of main() after the program's name, in UTF-8.
std::vector<std::string> programArguments(int argc, char** argv);

/// A closed pipe or a limit on file size then fails the write, instead of ending the program.
void ignoreWriteSignals();

/// A path that starts this same program.
std::string programPath();

uint64_t processId();

std::optional<std::string> variable(const std::string& name);
void setVariable(const std::string& name, const std::string& value);

/// For a child whose work cannot be trusted. It then dies with its parent, crashes without a dump or a dialog, and may
/// take only so many more bytes. macOS and Wine do not hold it to that, so the parent must watch as well.
void confineThisProcess(uint64_t parentId, uint64_t bytes);

/// Runs no destructor and flushes nothing.
[[noreturn]] void exitAtOnce(int status);

}  // namespace sightline::platform
