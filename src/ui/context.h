#pragma once

#include "ui/commands.h"
#include "ui/snapshot.h"

namespace sightline::ui {

/// What the parts of the overlay share during one layout.
struct Context {
    const Snapshot& snapshot;
    Controls controls;  ///< A copy for the widgets to edit. If they do, it goes out as command::SetControls.
    std::vector<Command> commands;

    void send(Command command) { commands.push_back(std::move(command)); }
};

}  // namespace sightline::ui
