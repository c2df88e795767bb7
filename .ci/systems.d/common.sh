# What the systems share. $root is the project, $work holds all that is set up, and $here is this system's part of it.

export DEBIAN_FRONTEND=noninteractive
cores=$(nproc)

# With their children: a job that is a shell function would leave its program running.
end_processes() {
    local process
    for process; do
        end_processes $(pgrep -P "$process")
        kill "$process" 2>/dev/null || true
    done
}
trap 'end_processes $(jobs -p)' EXIT

say() { echo "-- $* (at $SECONDS s)"; }
fail() { echo "$0: $*" >&2 && exit 1; }

install_packages() {
    [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" != $# ] || return 0
    apt-get -qq update || true  # One stale source fails the update, though the others may be all that is needed.
    apt-get -qq install -y --no-install-recommends "$@" >/dev/null
}

install_project_packages() {
    local packages
    mapfile -t packages < <(grep '^[a-z]' "$root/packaging/packages.txt")
    install_packages "${packages[@]}" ccache imagemagick procps
}

# The one that this machine uses.
debian_mirror() { apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p; }

# configure FOLDER [OPTIONS]
configure() {
    cmake -S "$root" -B "$1" -G Ninja -DCMAKE_BUILD_TYPE=Release -DSIGHTLINE_WERROR=ON \
        -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "${@:2}" >"$1.log" 2>&1 || { tail -n 40 "$1.log" && return 1; }
}

# build FOLDER [TARGETS]
build() { ninja -C "$1" -j "$cores" -k 0 "${@:2}" | { grep -v '^\[[0-9]*/[0-9]*\]' || true; }; }

without_passes() { grep --line-buffered -vE '^ +Start +[0-9]+:| Passed +[0-9.]+ sec$' || true; }
run_tests() { ctest --test-dir "$1" --output-on-failure --no-tests=error -j "$cores" | without_passes; }

# build_preset NAME [TARGETS]
build_preset() (
    install_project_packages
    cd "$root"
    cmake --preset "$1" >"$here/configure.log" 2>&1 || fail "$(tail -n 40 "$here/configure.log")"
    build "build-$1" "${@:2}"
    say "built"
)

# check_preset NAME: all the tests, as one of the project's presets builds and runs them.
check_preset() (
    build_preset "$1"
    cd "$root"
    ctest --preset "$1" --no-tests=error -j "$cores" | without_passes
)

# Each step waits for its effect. The limit only ends a check that has failed.
eventually() {
    local limit=$((SECONDS + 180))
    until "$@"; do
        [ $SECONDS -lt $limit ] || fail "waited in vain for: $*"
        sleep 0.5
    done
}

start_display() {
    : >display
    Xvfb -displayfd 3 -screen 0 1400x900x24 -nolisten tcp -noreset 3>display 2>/dev/null &
    eventually test -s display
    DISPLAY=:$(<display)
    export DISPLAY
}

# A picture of a scene has thousands of colours, and an empty window or a lone overlay a few hundred.
shows_a_scene() { [ "$(identify -format %k "$1")" -gt 2000 ]; }

# The city, and Šibenik if the real scenes are there.
window_scenes=(city)
[ -z "$SIGHTLINE_SCENES" ] || window_scenes+=("$SIGHTLINE_SCENES/sibenik/sibenik.glb")

window_shows_a_scene() { xdotool search --name ' triangles - ' >/dev/null && import -window root "$1" && shows_a_scene "$1"; }

# check_window PROGRAM...: opens each scene, leaves a screenshot in $here, quits by the key, and verifies the scene.
check_window() {
    local scene name program
    for scene in "${window_scenes[@]}"; do
        name=$(basename "$scene" .glb)
        say "opening $name in a window"
        SIGHTLINE_GL_DEBUG=1 "$@" "$scene" 2>"$name.log" &
        program=$!
        eventually window_shows_a_scene "$name.png"
        xdotool mousemove 900 500 key ctrl+q
        wait $program || fail "the window ended with status $?: $(<"$name.log")"
        ! grep 'OpenGL: ' "$name.log" || fail "the driver complained"
        "$@" verify "$scene" --cull classic --cull auto --frames 4 --size 640x360
    done
}

# check_exactness PROGRAM...: every exact technique on the sight cases, and the presets on the real scenes.
check_exactness() {
    local pipelines=(--cull classic --cull auto) technique model
    for technique in $("$@" techniques --json - |
        python3 -c 'import json, sys; print(*[t["name"] for t in json.load(sys.stdin)["techniques"] if t["exact"]])'); do
        pipelines+=(--cull "frustum,$technique")
    done
    for model in "$root"/tests/data/sight/*.glb; do
        verify_quietly "$@" verify "$model" --path "${model%.glb}.path" --size 1279x719 "${pipelines[@]}"
    done
    [ -n "$SIGHTLINE_SCENES" ] || { echo "SIGHTLINE_SCENES is not set, so the real scenes are skipped" && return; }
    for model in sibenik/sibenik.glb munich/munich.obj middelburg/10-72-338-LoD22-3D.obj duplex/Duplex_A.ifc; do
        model=$SIGHTLINE_SCENES/$model
        verify_quietly "$@" verify "$model" --path "$(dirname "$model")/walk.path" --frames 8 "${pipelines[@]}"
    done
    model=$SIGHTLINE_SCENES/ring-town
    verify_quietly "$@" verify "$model/ring-town.glb" --path "$model/street.path" --frames 2 --cull classic --cull auto
}

verify_quietly() {
    SIGHTLINE_GL_DEBUG=1 "$@" >verify.log 2>&1 && ! grep -q 'OpenGL: ' verify.log || fail "$(<verify.log)"
    grep -m 1 triangles verify.log
}
