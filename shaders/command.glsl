// As DrawCommand in src/render/draw_packet.h.
struct Command {
    uint indexCount;
    uint instanceCount;
    uint firstIndex;
    int baseVertex;
    uint baseInstance;
};
