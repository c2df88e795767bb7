# Debian 13's source packages stand in for the downloads of third_party/pins.cmake, which name the same releases.

declare -A source_packages=(
    [assimp]=assimp [cli11]=cli11 [draco]=draco [fast_float]=fast-float [fmt]=fmtlib [glad]=python-glad [glfw]=glfw3
    [glm]=glm [googletest]=googletest [highway]=highway [imgui]=imgui [jinja]=jinja2 [json]=nlohmann-json3
    [markupsafe]=markupsafe [meshoptimizer]=meshoptimizer [pugixml]=pugixml [qhull]=qhull [stb]=libstb [tbb]=onetbb [webp]=libwebp
    [xxhash]=xxhash [zlib]=zlib)
sources=$work/sources

source_apt() {
    apt-get -qq -o "Dir::Etc::SourceList=$sources/apt/sources.list" -o Dir::Etc::SourceParts=- \
        -o "Dir::State::Lists=$sources/apt/lists" -o "Dir::Cache=$sources/apt" -o APT::Sandbox::User=root "$@"
}

# Unpacks upstream's part of a source package, without Debian's patches, into $sources/PACKAGE.
unpack_source() {
    [ ! -d "$sources/$1" ] || return 0
    if [ ! -d "$sources/apt/lists/partial" ]; then
        install_packages debian-archive-keyring
        mkdir -p "$sources/apt/lists/partial"
        echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(debian_mirror) trixie main" \
            >"$sources/apt/sources.list"
        source_apt update
    fi
    (cd "$sources" && source_apt source --download-only --tar-only "$1")
    mkdir -p "$sources/$1.part"
    tar -xf "$sources/$1"_*.orig.tar.?z -C "$sources/$1.part" --strip-components=1
    mv "$sources/$1.part" "$sources/$1"
}

# Debian takes out the libraries that come inside assimp's release. This puts its own copies in their places.
restore_assimp() {
    local contrib=$sources/assimp/contrib
    install_packages libutfcpp-dev rapidjson-dev
    for package in libstb pugixml zlib; do unpack_source $package; done
    mkdir -p "$contrib/rapidjson/include" "$contrib/utf8cpp" "$sources/zlib/win32"
    touch "$sources/zlib/win32/zlib.def" "$sources/zlib/win32/zlib1.rc"  # Only its DLL, which is not built, uses them.
    ln -sfn "$sources/libstb" "$contrib/stb"
    if [ ! -d "$contrib/pugixml" ]; then
        cp -r "$sources/pugixml" "$contrib"
        echo '#define PUGIXML_HEADER_ONLY' >"$contrib/pugixml/src/pugiconfig.hpp"
    fi
    [ -d "$contrib/zlib" ] || cp -r "$sources/zlib" "$contrib"  # A copy, since building it renames a header.
    ln -sfn "$sources/zlib/contrib/minizip" "$contrib/unzip"
    ln -sfn /usr/include/rapidjson "$contrib/rapidjson/include/rapidjson"
    ln -sfn /usr/include/utf8cpp "$contrib/utf8cpp/source"
}

# Sets `source_options` to the CMake options that build these libraries from those sources.
use_sources() {
    source_options=()
    for name in "$@"; do
        unpack_source "${source_packages[$name]}"
        [ "$name" != assimp ] || restore_assimp
        source_options+=("-DFETCHCONTENT_SOURCE_DIR_${name^^}=$sources/${source_packages[$name]}")
    done
}
