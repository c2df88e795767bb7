// What the shaders of `gpu` share. The structs are those of src/techniques/occlusion/gpu/tables.h.
const uint kNone = 0xffffffffu;

// What became of an item or a cluster. The first three also index the counts.
const uint kOutside = 0u;
const uint kTooSmall = 1u;
const uint kFacesAway = 2u;
const uint kKept = 3u;

// The least number of work groups that a dispatch may have.
const uint kMostGroups = 65535u;

// A part of an instance with up to 32 clusters. Each mask has a bit for each of those.
struct Item {
    uint instance;
    uint node;
    uint verdict;
    uint visible;  // At the end of the last frame.
    uint drawn;
    uint removed[3];
};

// A stored cluster, and the list of the instances that are to draw it.
struct Slot {
    uint indexCount;
    uint firstIndex;
    int baseVertex;
    uint listStart;
    uint listed;
    uint issued;
};

layout(std430, binding = 2) buffer Items { Item items[]; };

layout(std430, binding = 3) buffer Work {
    uint groups[6];  // For each pass, the dispatch over its list.
    uint listed[2];
    uint trianglesRemoved[3];  // For kOutside: of single clusters, within the items that are not outside.
    uint clustersRemoved[3];
    uint trianglesInside;
    uint clustersInside;
    uint trianglesDrawn;
    uint clustersDrawn[2];
    uint clustersTested;
    uint commandCount;
    uint stillInView;
    uint visibleNow;
    uint visibleBefore;  // The only one that outlives a frame.
    uint list[];         // The items whose clusters are to be tested.
};
