#include "gl/objects.h"

#include "gl/driver_threads.h"

namespace sightline::gl {

void allocate(const Buffer& buffer, size_t bytes, GLenum usage) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(bytes), nullptr, usage);
}

void copy(const Buffer& from, const Buffer& to, size_t bytes) {
    glBindBuffer(GL_COPY_READ_BUFFER, from);
    glBindBuffer(GL_COPY_WRITE_BUFFER, to);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, static_cast<GLsizeiptr>(bytes));
}

GLint64 stampOf(const Query& query) {
    GLint64 nanoseconds = 0;
    glGetQueryObjecti64v(query, GL_QUERY_RESULT, &nanoseconds);
    return nanoseconds;
}

double millisecondsBetween(GLint64 from, GLint64 to) {
    return to > from ? static_cast<double>(to - from) * 1e-6 : 0;
}

bool Fence::waitAtMost(GLuint64 nanoseconds) const {
    return glClientWaitSync(sync_.get(), GL_SYNC_FLUSH_COMMANDS_BIT, nanoseconds) != GL_TIMEOUT_EXPIRED;
}

void Fence::wait() const {
    constexpr GLuint64 kSecond = 1'000'000'000;
    if (passed()) return;
    const CallerScope waiting(CallerRole::Waiting);
    while (!waitAtMost(kSecond)) {
    }
}

void waitForGpu() {
    const CallerScope waiting(CallerRole::Waiting);  // Before the flush wakes the threads.
    Fence().wait();
}

}  // namespace sightline::gl
