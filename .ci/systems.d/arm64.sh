# Cross-builds against Debian's arm64 packages, and runs the culling and rasteriser tests on NEON under qemu-user.
install_project_packages
install_packages g++-aarch64-linux-gnu qemu-user

# The packages are only unpacked, into a folder of their own.
mapfile -t libraries < <(grep -E '^(lib|nlohmann|zlib)' "$root/packaging/packages.txt" | grep -vE 'boost|embree|ifcplusplus')
if [ "$(cat sysroot/ready 2>/dev/null)" != "${libraries[*]}" ]; then
    rm -rf sysroot build
    say "fetching the libraries"
    mkdir -p apt/{archives,lists}/partial sysroot
    : >apt/status
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(debian_mirror) bookworm main" >apt/sources.list
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::Cache=$here/apt"
        -o "Dir::State::Lists=$here/apt/lists" -o "Dir::State::status=$here/apt/status" -o APT::Sandbox::User=root
        -o "Dir::Etc::SourceList=$here/apt/sources.list" -o Dir::Etc::SourceParts=-)
    "${apt[@]}" update
    "${apt[@]}" install -y --download-only --no-install-recommends "${libraries[@]}" libstdc++-12-dev
    for package in apt/archives/*.deb; do dpkg-deb -x "$package" sysroot; done
    find sysroot -type l -lname '/*' -exec sh -c 'ln -sfn "$0$(readlink "$1")" "$1"' "$here/sysroot" {} \;
    echo "${libraries[*]}" >sysroot/ready
fi

export QEMU_LD_PREFIX=$here/sysroot QEMU_CPU=cortex-a72 PKG_CONFIG_SYSROOT_DIR=$here/sysroot
export PKG_CONFIG_LIBDIR=$here/sysroot/usr/lib/aarch64-linux-gnu/pkgconfig:$here/sysroot/usr/share/pkgconfig
say "building"
configure build -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 "-DCMAKE_SYSROOT=$here/sysroot" \
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ \
    -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY}=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER \
    -DCMAKE_CROSSCOMPILING_EMULATOR=qemu-aarch64 -DFETCHCONTENT_FULLY_DISCONNECTED=ON
build build geometry_tests techniques_tests techniques_gl_tests

say "testing"
qemu-aarch64 build/geometry_tests --gtest_brief=1 &
qemu-aarch64 build/techniques_tests --gtest_brief=1 &
qemu-aarch64 build/techniques_gl_tests --gtest_brief=1 --gtest_filter='Raster.*:StripLayout.*'
for job in $(jobs -p); do wait "$job"; done
