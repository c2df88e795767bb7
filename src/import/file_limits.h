// What a file may ask of us. Each limit lies well above real models; docs/files.md lists them.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace sightline {

inline constexpr uint64_t kMaxFileBytes = 16'000'000'000;
inline constexpr uint64_t kMaxStoredTriangles = 500'000'000;    ///< Each mesh counted once.
inline constexpr uint64_t kMaxVertices = 1'500'000'000;         ///< Enough for triangles that share none.
inline constexpr uint64_t kMaxPlacedTriangles = 4'000'000'000;  ///< With instances expanded; a Scene counts in 32 bits.
inline constexpr uint64_t kMaxInstances = 20'000'000;
inline constexpr int kMaxNodeDepth = 1000;
inline constexpr int kMaxImageSide = 32768;
inline constexpr uint64_t kMaxImagePixels = uint64_t{16384} * 16384;
inline constexpr uint64_t kMaxHoleWork = 200'000'000;  ///< The rings of one polygon times its corners.

inline constexpr uint64_t kMaxTiles = 5'000'000;
inline constexpr uint64_t kMaxMissingTiles = 100'000;
inline constexpr int kMaxTileDepth = 200;

/// An archive may unpack to this much, and so many times its own size besides. Text packs at best 50 to 1.
inline constexpr uint64_t kFreeUnpackingBytes = 100'000'000;
inline constexpr uint64_t kMaxUnpackingRatio = 200;
inline constexpr uint64_t kMaxListedFiles = 1'000'000;  ///< In an archive, or in a folder that is searched for models.
inline constexpr int kMaxPackageDepth = 2;

/// A larger coordinate counts as infinite: the square of an area would overflow a float.
inline constexpr double kMaxCoordinate = 1e15;

/// What is wrong with the file being read. Whoever knows the file's name turns it into a FileError.
class BadModel : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Unlike damage, this ends the reading even where a damaged part would only be left out.
class PastLimit : public BadModel {
public:
    using BadModel::BadModel;
};

/// Throws PastLimit if a file has more of `what` than `limit`.
void checkLimit(uint64_t count, uint64_t limit, const char* what);

/// The size of all that a scene's files have announced. Readers add to it before they allocate, so that a few bytes
/// which promise a billion triangles are refused at once. Each member throws PastLimit past a limit or the memory.
class Tally {
public:
    explicit Tally(uint64_t memoryBytes) : memoryBytes_(memoryBytes) {}

    void addTriangles(uint64_t count);
    void addVertices(uint64_t count);
    void addInstances(uint64_t count);
    void addBytes(uint64_t count);

    /// For memory that a reader needs only while it works.
    void checkRoomFor(uint64_t bytes) const;

private:
    uint64_t memoryBytes_;
    uint64_t triangles_ = 0;
    uint64_t vertices_ = 0;
    uint64_t instances_ = 0;
    uint64_t bytes_ = 0;
};

}  // namespace sightline
