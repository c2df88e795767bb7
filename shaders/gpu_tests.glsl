// The tests of one box, as culling/space.cpp, techniques/detail and techniques/backface make them on the CPU.
#include "gpu.glsl"
#include "hiz.glsl"

layout(std140, binding = 1) uniform CullingView {
    mat4 clipFromRelative;
    vec4 planes[5];  // Relative to the eye, with unit normals that point inwards.
    dvec4 eye;
    vec3 forward;
    bool orthographic;
    vec2 size;
    float nearDistance;
    float focal;
    float pixelsPerUnitError;
    float depthPerUnit;
    float subPixelStep;
    float depthStep;
    float leastPixels;
    uint faces;  // The scene's own sidedness, all one-sided, or all two-sided.
    int levelCount;
    uint itemCount;
} view;

struct Instance {
    vec4 rows[3];
    uint mirrored;
};

struct Node {
    vec3 low;
    uint triangles;
    vec3 high;
    uint clusters;
    vec3 origin;
    float minOffset;
    vec3 minNormal;
    float leastInradius;
    vec3 maxNormal;
    bool anyTwoSided;
    uint firstCluster;  // Of a part: the node of its first cluster.
    uint slots[2];      // Of a cluster: for instances that do not mirror, and those that do. kNone if it is blended.
};

layout(std430, binding = 4) readonly buffer Instances { Instance instances[]; };
layout(std430, binding = 5) readonly buffer Nodes { Node nodes[]; };

// What covers this share of the screen is drawn first, whatever the last frame said; and the same after a jump.
const float kLargeShare = 0.02;
const float kLargeShareAfterJump = 0.004;

// Twice the CPU's bound, since here the matrices too are multiplied in floats.
const float kRounding = 1.0 / 1048576.0;
const float kDepthRounding = 1.0 / 262144.0;

struct Space {
    mat3 linear;
    vec3 fromEye;
    vec3 axisScale;
};

struct ScreenBox {
    vec2 low;
    vec2 high;
    float nearestDepth;
    bool touchesNear;
};

// In doubles, so that it rounds as recordOf() does, and a triangle gets the depth that it has in every other pipeline.
Space spaceOf(uint instance) {
    mat3x4 rows = mat3x4(instances[instance].rows[0], instances[instance].rows[1], instances[instance].rows[2]);
    mat3 linear = transpose(mat3(rows));
    vec3 fromEye = vec3(dvec3(rows[0].w, rows[1].w, rows[2].w) - view.eye.xyz);
    return Space(linear, fromEye, vec3(length(linear[0]), length(linear[1]), length(linear[2])));
}

float slackOf(Space space, Node node) {
    return (dot(space.axisScale, max(abs(node.low), abs(node.high))) + length(space.fromEye)) * kRounding;
}

vec3 centreOf(Space space, Node node) {
    return space.linear * (0.5 * (node.low + node.high)) + space.fromEye;
}

bool isOutside(Space space, Node node) {
    vec3 centre = centreOf(space, node);
    vec3 reach = 0.5 * (node.high - node.low);
    float slack = 2.0 * slackOf(space, node);
    for (int i = 0; i < 5; ++i) {
        vec4 plane = view.planes[i];
        float farthest = dot(plane.xyz, centre) + plane.w + dot(abs(plane.xyz * space.linear), reach);
        if (farthest + slack + abs(plane.w) * kRounding < 0.0) return true;
    }
    return false;
}

ScreenBox project(Space space, Node node) {
    vec3 reach = 0.5 * (node.high - node.low);
    vec4 centre = view.clipFromRelative * vec4(centreOf(space, node), 1.0);
    mat3x4 axes = mat3x4(view.clipFromRelative) *
                  mat3(space.linear[0] * reach.x, space.linear[1] * reach.y, space.linear[2] * reach.z);
    vec4 spread = abs(axes[0]) + abs(axes[1]) + abs(axes[2]);
    float error = slackOf(space, node);
    vec2 middle = 0.5 * view.size;

    if (view.orthographic) {
        float margin = view.subPixelStep + error * view.pixelsPerUnitError + kRounding * (middle.x + middle.y);
        float nearest = centre.z + spread.z + error * view.depthPerUnit + kDepthRounding + view.depthStep;
        return ScreenBox((centre.xy - spread.xy + 1.0) * middle - margin, (centre.xy + spread.xy + 1.0) * middle + margin,
                         min(nearest, 1.0), nearest >= 1.0);
    }
    float nearestW = centre.w - spread.w - error;
    if (nearestW <= view.nearDistance) return ScreenBox(vec2(0.0), view.size, 1.0, true);
    vec2 low = vec2(3.0e38);
    vec2 high = -low;
    for (int i = 0; i < 8; ++i) {
        vec4 corner = centre + axes * (vec3(i & 1, (i >> 1) & 1, i >> 2) * 2.0 - 1.0);
        low = min(low, corner.xy / corner.w);
        high = max(high, corner.xy / corner.w);
    }
    float margin = view.subPixelStep + error * view.pixelsPerUnitError / nearestW;
    return ScreenBox((low + 1.0) * middle - margin, (high + 1.0) * middle + margin,
                     view.nearDistance / nearestW * (1.0 + kDepthRounding) + view.depthStep, false);
}

bool isTooSmall(ScreenBox box) {
    vec2 sides = box.high - box.low;
    bool betweenSamples = any(greaterThan(ceil(box.low - 0.5), floor(box.high - 0.5)));
    return !box.touchesNear && (betweenSamples || sides.x * sides.y < view.leastPixels);
}

bool facesAway(Space space, Node node) {
    if (view.faces == 2u || (view.faces == 0u && node.anyTwoSided) || !(node.leastInradius > 0.0)) return false;
    float leastScale = min(space.axisScale.x, min(space.axisScale.y, space.axisScale.z));
    float snap = view.subPixelStep / view.focal;
    if (view.orthographic) {
        vec3 sight = normalize(inverse(space.linear) * view.forward);
        float cosine = dot(min(node.minNormal * sight, node.maxNormal * sight), vec3(1.0));
        return cosine > (snap + slackOf(space, node)) / leastScale / node.leastInradius + 2e-5;
    }
    vec3 eye = inverse(space.linear) * -space.fromEye;
    vec3 toEye = eye - node.origin;
    float behind = node.minOffset - dot(max(node.minNormal * toEye, node.maxNormal * toEye), vec3(1.0));
    vec3 toFarCorner = max(node.high - eye, eye - node.low);
    float movement = (length(toFarCorner * space.axisScale) * snap + slackOf(space, node)) / leastScale;
    return behind > length(toFarCorner) * movement / node.leastInradius + movement;
}

// The stages before occlusion, in their usual order. The box is set unless the node is outside.
uint verdictOn(Space space, Node node, out ScreenBox box) {
    box = ScreenBox(vec2(0.0), vec2(0.0), 1.0, false);
    if (isOutside(space, node)) return kOutside;
    box = project(space, node);
    return isTooSmall(box) ? kTooSmall : facesAway(space, node) ? kFacesAway : kKept;
}

// The first and the last pixel whose sample the box may cover.
ivec4 samplesOf(ScreenBox box) {
    return ivec4(ceil(clamp(box.low - 0.5, vec2(0.0), view.size)), floor(clamp(box.high - 0.5, vec2(-1.0), view.size - 1.0)));
}

bool covers(ScreenBox box, float leastShare) {
    ivec4 samples = samplesOf(box);
    vec2 share = vec2(max(samples.zw - samples.xy + 1, 0)) / view.size;
    return share.x * share.y >= leastShare;
}

bool isHidden(ScreenBox box) {
    ivec4 samples = samplesOf(box);
    return hidden(samples.xy, samples.zw, box.nearestDepth, view.levelCount);
}
