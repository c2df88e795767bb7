#include "scene/camera.h"

namespace sightline {

Camera Camera::lookingAt(const dvec3& position, const dvec3& target, const dvec3& up) {
    const dvec3 back = glm::normalize(position - target);
    const dvec3 sideways = glm::cross(up, back);
    const dvec3 right = glm::length(sideways) > 1e-9 ? glm::normalize(sideways) : dvec3(1, 0, 0);
    return {position, glm::normalize(glm::quat_cast(dmat3(right, glm::cross(back, right), back)))};
}

}  // namespace sightline
