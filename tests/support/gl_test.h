#pragma once

#include <gtest/gtest.h>

#include <memory>

#include "gl/driver.h"
#include "gl/headless.h"
#include "platform/this_process.h"

namespace sightline::test {

/// A test with a debug context. It fails if the driver has any complaint.
class GlTest : public testing::Test {
protected:
    GlTest() {
        platform::setVariable("SIGHTLINE_GL_DEBUG", "1");
        context_ = std::make_unique<gl::HeadlessContext>();
    }

    void TearDown() override { EXPECT_EQ(gl::takeComplaints(), std::vector<std::string>()); }

private:
    std::unique_ptr<gl::HeadlessContext> context_;
};

}  // namespace sightline::test
