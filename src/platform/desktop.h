// The user's surroundings: folders, fonts, the clock and the terminal.
#pragma once

#include <ctime>
#include <string>
#include <string_view>

namespace sightline::platform {

std::string homeFolder();

/// Where this user's programs keep their caches and their settings. XDG_CACHE_HOME and XDG_CONFIG_HOME decide on every
/// system where they are set.
std::string cacheHome();
std::string configHome();

/// A new, empty folder among the temporary files, whose name begins with `prefix`. Throws std::system_error.
std::string makeTemporaryFolder(const std::string& prefix);

enum class FontWeight : unsigned char { Regular, Bold };

/// The TrueType file of a sans-serif font that the system has, with Latin, Greek and Cyrillic. Empty if there is none.
std::string readSystemFont(FontWeight weight);

std::tm localTimeNow();

/// Whether standard error is a terminal that can erase a line.
bool errorsGoToTerminal();

/// A word as the user's shell must see it to hand it on unchanged.
std::string quotedForShell(std::string_view word);

/// Windows opens a console for a program that was started by a double click. This closes it.
void closeOwnConsole();

/// Shows the message in a box if the console has been closed, since nobody could read it there.
void alertWithoutConsole(const std::string& message);

}  // namespace sightline::platform
