#include "techniques/rows.h"

namespace sightline {

void addPrepassRows(Table& table) {
    table.techniques.push_back({.name = "prepass",
                                .stage = Stage::Prepass,
                                .help = "Draws depth first, then shades only the pixels that stay visible."});
}

}  // namespace sightline
