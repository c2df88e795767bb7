// Embree 3 and 4 under one set of names.
#pragma once

#if SIGHTLINE_EMBREE == 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

namespace sightline::test {

inline void intersectOne(RTCScene scene, RTCRayHit& query) {
#if SIGHTLINE_EMBREE == 4
    rtcIntersect1(scene, &query);
#else
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    rtcIntersect1(scene, &context, &query);
#endif
}

inline void intersectCoherent(const int* valid, RTCScene scene, RTCRayHit16& queries) {
#if SIGHTLINE_EMBREE == 4
    RTCIntersectArguments arguments;
    rtcInitIntersectArguments(&arguments);
    arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
    rtcIntersect16(valid, scene, &queries, &arguments);
#else
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    rtcIntersect16(valid, scene, &context, &queries);
#endif
}

}  // namespace sightline::test
