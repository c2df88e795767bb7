// What the OpenGL driver is and can do. The program has one context, on one thread.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace sightline::gl {

struct Driver {
    std::string renderer;
    std::string version;
    bool software = false;  ///< It says that it runs on the CPU.

    bool multiDrawIndirect = false;  ///< With a base instance.
    bool compute = false;            ///< OpenGL 4.3, with storage buffers and image load and store.
    bool indirectCount = false;      ///< A multi-draw can take its count from a buffer.
    bool persistentBuffers = false;
    bool clipControl = false;
    int subPixelBits = 8;
    bool snapsToNearest = false;  ///< It is known to round a vertex to the nearest sub-pixel step.
    int maxTargetSize = 0;
    int maxTextureSize = 0;
    float maxAnisotropy = 1;
};

/// The versions of OpenGL to ask for, in tenths. Some drivers give exactly what is asked for, so the newest comes
/// first.
inline constexpr std::array kWantedVersions = {45, 43, 41, 33};

using Function = void (*)();

/// Loads OpenGL for the context that has just been made current, and sets what never changes.
/// Throws GlError if it is older than 3.3.
void startDriver(Function (*getProcAddress)(const char*));

const Driver& driver();

/// Once llvmpipe has had 64 flushes queued, it waits for each before it starts on the next, for as long as the context
/// lives. So startSoftwareDrawing() lets no more than this many be unfinished.
inline constexpr size_t kMostSoftwareFlushes = 16;

/// A software driver transforms vertices on the calling thread, and its other threads have nothing to fill until a
/// flush. This sets them to work on what has been issued. Other drivers are left to their own pace.
void startSoftwareDrawing();

/// Whether SIGHTLINE_GL_DEBUG is set. Contexts are then debug contexts, and the driver's complaints are printed.
bool debugRequested();

/// The errors and debug warnings since the last call.
std::vector<std::string> takeComplaints();

}  // namespace sightline::gl
