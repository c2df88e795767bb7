# The window under Debian 13's Weston. Weston itself is a window on Xvfb, from where it gets its keys.
source "$root/.ci/systems.d/debian_root.sh"
make_root trixie
in_root ./run --version 2>run.log || fail "$(<run.log)"
install_in_root weston
start_display
export XDG_RUNTIME_DIR=/tmp/wayland-runtime WAYLAND_DISPLAY=sightline-test
mkdir -p -m 700 "$jail$XDG_RUNTIME_DIR"

# The client's side of the protocol is in its log.
said() { grep -sqE "$1" client.log; }
buffer_is() { [ "$(grep -oE 'create_buffer\(new id [^,]*, [0-9]+, [0-9]+, [0-9]+' client.log | awk -F', ' '$3 > 300 && $4 > 200 {size = $3 "x" $4} END {print size}')" = "$1" ]; }
screen_shows_a_scene() { import -window root "$1" && shows_a_scene "$1"; }

for scale in 1 2; do
    say "at scale $scale"
    rm -f client.log "$jail$XDG_RUNTIME_DIR/$WAYLAND_DISPLAY"* "$jail/tmp/wayland.conf"
    in_root sh -c 'echo $$ >/tmp/weston.id; exec "$@"' - weston --backend=x11 --renderer=pixman --no-config \
        "--socket=$WAYLAND_DISPLAY" --idle-time=0 --width=$((1400 / scale)) --height=$((900 / scale)) --scale=$scale \
        >weston.log 2>&1 &
    eventually test -S "$jail$XDG_RUNTIME_DIR/$WAYLAND_DISPLAY"
    in_root env -u DISPLAY WAYLAND_DEBUG=client SIGHTLINE_GL_DEBUG=1 build/sightline cathedral --size 640x360 \
        --config /tmp/wayland.conf 2>client.log &
    program=$!

    eventually said 'set_title\("cathedral - .* triangles'
    said 'set_app_id\("sightline"\)' || fail "the window has no app id"
    eventually buffer_is "$((640 * scale))x$((360 * scale))"
    eventually screen_shows_a_scene "scale-$scale.png"

    xdotool mousemove 700 450 key F11
    eventually said 'set_fullscreen'
    eventually buffer_is 1400x900
    eventually screen_shows_a_scene "full-screen-$scale.png"
    xdotool key F11
    eventually buffer_is "$((640 * scale))x$((360 * scale))"

    xdotool key ctrl+q
    wait $program || fail "the window ended with status $?"
    ! grep 'OpenGL: ' client.log || fail "the driver complained"
    kill "$(<"$jail/tmp/weston.id")"
done
