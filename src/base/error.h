#pragma once

#include <stdexcept>
#include <string>

namespace sightline {

/// The user asked for something that makes no sense. Exit status 2.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A file could not be read or written. The message is "FILE: cause". Exit status 3.
class FileError : public std::runtime_error {
public:
    FileError(const std::string& file, const std::string& cause) : std::runtime_error(file + ": " + cause) {}
};

/// There is no usable OpenGL. Exit status 4.
class GlError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Thrown out of slow work whose Progress was cancelled.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace sightline
