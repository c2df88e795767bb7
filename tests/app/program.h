// Runs the real program, as a script would.
#pragma once

#include <map>
#include <nlohmann/json.hpp>

#include "base/files.h"
#include "platform/files.h"
#include "platform/process.h"
#include "support/files.h"
#include "support/window_aids.h"

namespace sightline::test {

using Document = nlohmann::json;
using Variables = std::map<std::string, std::string>;

struct Outcome {
    int status = -1;
    std::string out;
    std::string err;
};

inline std::string inQuotes(const std::string& file) {
    return std::string("'").append(file).append("'");
}

/// Splits a line at the spaces that are not in single quotes.
inline Words wordsOf(const std::string& line) {
    Words words(1);
    bool quoted = false;
    for (const char letter : line) {
        if (letter == '\'') {
            quoted = !quoted;
        } else if (letter == ' ' && !quoted) {
            words.emplace_back();
        } else {
            words.back().push_back(letter);
        }
    }
    std::erase(words, "");
    return words;
}

/// A sight case with its path, at a small size.
inline std::string sight(const std::string& name) {
    const std::string stem = dataFile("sight/" + name);
    return inQuotes(stem + ".glb") + " --path " + inQuotes(stem + ".path") + " --size 160x90";
}

inline std::string square() {
    return inQuotes(dataFile("files/clean/model.obj"));
}

class Commands : public testing::Test {
protected:
    /// In this test's folder. A complaint from the driver fails the test.
    Outcome launch(const std::string& program, const Words& arguments, Variables variables = {}) const {
        variables.emplace("SIGHTLINE_GL_DEBUG", "1");
        const int status =
            platform::Process({program, arguments, variables, folder.path(), folder / ".out", folder / ".err"})
                .wait()
                .status;
        Outcome outcome{status, readFile(folder / ".out"), readFile(folder / ".err")};
        EXPECT_FALSE(outcome.err.starts_with("OpenGL: ") || mentions(outcome.err, "\nOpenGL: ")) << outcome.err;
        return outcome;
    }

    Outcome run(const std::string& arguments, const Variables& variables = {}) const {
        return launch(SIGHTLINE_PROGRAM, wordsOf(arguments), variables);
    }

    Document json(const std::string& arguments, const Variables& variables = {}) const {
        const Outcome outcome = run(arguments + " --json -", variables);
        EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome.err;
        return Document::parse(outcome.out);
    }

    static void expectFailure(const Outcome& outcome, int status, const std::string& message) {
        EXPECT_EQ(outcome.status, status) << outcome.err;
        EXPECT_TRUE(mentions(outcome.err, message)) << outcome.err;
    }

    void expectRefusal(const std::string& arguments, int status, const std::string& message,
                       const Variables& variables = {}) const {
        SCOPED_TRACE(arguments);
        expectFailure(run(arguments, variables), status, message);
    }

    bool exists(const std::string& name) const {
        return platform::kindOf(folder / name) != platform::FileKind::Missing;
    }

    TempFolder folder;
};

}  // namespace sightline::test
