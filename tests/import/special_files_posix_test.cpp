// What a model may name that is no ordinary file.
#include <arpa/inet.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "import/file_limits.h"
#include "import/models.h"

namespace sightline::test {
namespace {

using SpecialFiles = ModelFiles;

TEST_F(SpecialFiles, APipeIsNeitherAModelNorATexture) {
    ASSERT_EQ(::mkfifo((folder_ / "pipe.dae").c_str(), 0600), 0);
    EXPECT_TRUE(says(errorOf([&] { importFile(folder_ / "pipe.dae"); }), "not a regular file"));
    write("m/other.png", "");
    ASSERT_EQ(::mkfifo((folder_ / "m/pipe.png").c_str(), 0600), 0);
    const Model model = withTexture("pipe.png");
    EXPECT_TRUE(warnsOnce(model, "pipe.png"));
    EXPECT_GT(model.images.at(0).width, 1) << "it gets the placeholder";
}

TEST_F(SpecialFiles, AFileOverTheLimitIsRefusedUnread) {
    std::filesystem::resize_file(write("huge.obj", ""), kMaxFileBytes + 1);  // Sparse: it takes no room.
    EXPECT_TRUE(says(errorOf([&] { importFile(folder_ / "huge.obj"); }), "the limit is 16000 MB"));
}

TEST_F(SpecialFiles, AUrlIsNotFetched) {
    const int server = ::socket(AF_INET, SOCK_STREAM, 0);
    ::fcntl(server, F_SETFL, O_NONBLOCK);
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof(address);
    auto* const generic = reinterpret_cast<sockaddr*>(&address);
    if (::bind(server, generic, size) != 0 || ::listen(server, 1) != 0) GTEST_SKIP() << "no loopback interface";
    ::getsockname(server, generic, &size);
    EXPECT_TRUE(warnsOnce(withTexture(fmt::format("http://127.0.0.1:{}/a.png", ntohs(address.sin_port))), "not found"));
    EXPECT_EQ(::accept(server, nullptr, nullptr), -1);
    ::close(server);
}

}  // namespace
}  // namespace sightline::test
