// Chooses files to open or a name to save under.
#pragma once

#include <string>
#include <vector>

#include "ui/context.h"

namespace sightline::ui {

class FileDialog {
public:
    /// Shows the dialog that the Controls ask for, if any, and sends its command once the user has chosen.
    void layOut(Context& context);

private:
    struct Entry {
        std::string name;
        bool folder = false;
        bool selected = false;
    };

    void begin(const Context& context);
    void enter(const std::string& folder);
    bool listing(float height);
    void select(size_t index);
    std::vector<std::string> accept();
    bool saving() const { return kind_ == Dialog::SavePath || kind_ == Dialog::SaveReport; }

    Dialog kind_ = Dialog::None;
    std::string folder_;
    std::vector<Entry> entries_;
    std::string typed_;
    std::string problem_;
    std::string replacing_;  ///< The file that the user has been warned about.
    size_t anchor_ = 0;      ///< Where a Shift+click's range begins.
    bool allFiles_ = false;
    bool refocus_ = false;
};

}  // namespace sightline::ui
