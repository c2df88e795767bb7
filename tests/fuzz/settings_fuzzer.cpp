// The settings file, and the texts of --cull and --view. Whatever they accept must be written back to the same effect.

#include "app/window/preferences.h"
#include "base/error.h"
#include "fuzzing.h"
#include "measure/view_choice.h"

using namespace sightline;
using fuzz::require;

namespace {

void tryPipeline(std::string_view text) {
    PipelineSpec spec;
    try {
        spec = parsePipeline(text);
    } catch (const UsageError&) {
        return;
    }
    require(parsePipeline(formatPipeline(spec)) == spec);
}

void tryView(std::string_view text) {
    try {
        require(text.starts_with(parseView(text).row->name));
    } catch (const UsageError&) {
        return;
    }
}

void trySettings(std::string_view bytes) {
    try {
        ConfigFile file(bytes, "settings");
        for (const std::string& value : file.all("bookmark")) parseBookmark({"city"}, value);
        file.set("cull", {"frustum"});
        require(file.all("cull").size() == 1);
        Options options;
        fillOptions(options, ConfigFile(bytes, "settings"), "settings");
        for (const std::string& text : options.pipelines) require(!parsePipeline(text).oracle);
    } catch (const FileError& error) {
        require(std::string_view(error.what()).starts_with("settings: "));
    }
}

/// File names and bookmarks' names may hold any bytes.
void tryFields(std::string_view bytes) {
    const std::vector<std::string> fields = {std::string(bytes.substr(0, bytes.size() / 2)),
                                             std::string(bytes.substr(bytes.size() / 2))};
    ConfigFile file;
    file.set("recent", {joinFields(fields)});
    require(splitFields(ConfigFile(file.text(), "saved").all("recent").at(0)) == fields);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    tryPipeline(bytes);
    tryView(bytes);
    trySettings(bytes);
    tryFields(bytes);
    return 0;
}
