// Turns the user's input into a camera: flying, orbiting or walking. It knows nothing of keys or windows.
#pragma once

#include <optional>

#include "app/navigation/walker.h"
#include "geometry/ray.h"

namespace sightline {

enum class MoveMode : uint8_t { Fly, Orbit, Walk };

/// What the user did during one frame.
struct NavigationInput {
    vec3 move{0};     ///< Right, up and forward, each from -1 to 1.
    vec2 turn{0};     ///< A drag to the right and upwards, in radians. It turns the head, or spins what is orbited.
    vec2 pan{0};      ///< A drag to the right and upwards, in heights of the view. The scene follows it.
    float wheel = 0;  ///< Notches away from the user: faster, or nearer in orbit.
    bool run = false;
    bool jump = false;
    bool throughWalls = false;  ///< Lets a walker through whatever is in the way, such as a door that has no name.
};

class Navigator {
public:
    /// The scene and its trees must outlive the navigator. It starts flying.
    Navigator(const Hierarchy& hierarchy, const Camera& start);

    /// Advances by one frame, however long that took.
    void update(const NavigationInput& input, double seconds);

    const Camera& camera() const { return camera_; }

    /// Goes there at once, and keeps the camera exactly as given until the user moves it.
    void setCamera(const Camera& camera);

    MoveMode mode() const { return mode_; }

    /// An orbit is around what is in the middle of the view. A walk begins with a glide down to the floor below or,
    /// from outside the scene, to the one that is looked at.
    void setMode(MoveMode mode);

    /// Glides to where a ray in the world meets the scene (View::rayThrough() makes one): to just before that point, to
    /// stand there, or to orbit it. False if it meets nothing. Moving or turning ends the glide.
    bool goTo(const Ray& ray);

    /// In metres a second, without running.
    double speed() const;

    /// Whether the camera will move with no further input, in a glide or a fall.
    bool moving() const;

private:
    struct Glide {
        Camera from;
        Camera to;
        double elapsed = 0;
    };

    void turn(const vec2& radians);
    void fly(const NavigationInput& input, double seconds);
    void orbit(const NavigationInput& input, double seconds);
    void walk(const NavigationInput& input, double seconds);
    void advanceGlide(double seconds);
    void glideToStand(const dvec3& feet, const dvec3& heading);
    void findPivot();
    dvec3 flightStep(const NavigationInput& input, double seconds) const;
    dvec3 panStep(const vec2& pan, double distance) const;
    dvec3 heading() const;
    dvec3 eye() const { return camera_.position - hierarchy_.scene.origin; }
    std::optional<dvec3> pointAlong(const Ray& ray) const;

    Hierarchy hierarchy_;
    dvec3 up_;
    Camera camera_;
    MoveMode mode_ = MoveMode::Fly;
    double flyFactor_ = 1;  ///< What the wheel has made of the usual speed.
    double walkFactor_ = 1;
    double pivotDistance_ = 1;  ///< Along the view axis, to what is orbited or panned.
    bool panning_ = false;
    bool placed_ = true;  ///< The camera was put where it is; the pivot and the walker have yet to follow.
    std::optional<Glide> glide_;
    std::optional<Walker> walker_;  ///< Made for the first walk, since it surveys the scene.
};

}  // namespace sightline
