#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sightline {

/// A whole word as a number, in any locale. Not-a-number and infinity are read as C and as Visual C++ print them.
std::optional<double> parseNumber(std::string_view word);

/// Whether the word would be a number with a point in place of its comma.
bool hasDecimalComma(std::string_view word);

/// Splits decoded text into lines, words and numbers. Its errors are FileErrors that name the file and the line.
class LineReader {
public:
    /// With `continuations`, a backslash at the end of a line joins the next one to it.
    LineReader(std::string_view text, std::string file, bool continuations = false);

    /// Moves to the next line that is not blank. False at the end of the text.
    bool nextLine();

    /// Whether the line has no more words. A word that begins with # starts a comment.
    bool atLineEnd();

    /// The line's next word, or nothing at its end.
    std::string_view word();
    std::string_view peekWord();

    /// The next word, on this line or a later one; nothing at the end of the text.
    std::string_view wordOnAnyLine();

    /// All that is left of the line, trimmed.
    std::string_view rest();

    /// The same as a name, which may hold spaces and #: without a comment after " # ", or quotes around it.
    std::string_view name();

    double number() { return toNumber(word()); }
    double toNumber(std::string_view text) const;

    [[noreturn]] void fail(const std::string& cause) const;

    uint64_t lineNumber() const { return lineNumber_; }
    size_t bytesLeft() const { return unread_.size() + line_.size(); }
    double fractionRead() const { return 1 - static_cast<double>(unread_.size()) / static_cast<double>(size_ + 1); }

private:
    void takeLine();
    void skipBlanks();

    std::string_view unread_;
    std::string_view line_;
    size_t size_;
    std::string file_;
    bool continuations_;
    uint64_t lineNumber_ = 0;
};

}  // namespace sightline
