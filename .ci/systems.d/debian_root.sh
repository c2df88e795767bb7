# A Debian system of its own, made by debootstrap, with the project in /sightline.

# make_root RELEASE sets $jail. A root that is there already is kept; remove its folder for a fresh one.
make_root() {
    jail=$work/root-$1
    if [ ! -e "$jail/ready" ]; then
        say "making a fresh $1"
        install_packages debian-archive-keyring debootstrap
        rm -rf "$jail"
        debootstrap --variant=minbase "$1" "$jail" "$(debian_mirror)" >debootstrap.log
        cp /etc/hosts "$jail/etc"
        echo force-unsafe-io >"$jail/etc/dpkg/dpkg.cfg.d/unsafe-io"
        chroot "$jail" useradd --create-home visitor
        touch "$jail/ready"
    fi
    install_packages imagemagick procps rsync xdotool xvfb
    # By their contents, so that files which have not changed are not built again.
    rsync -rlpc --delete --exclude '/build*/' --exclude /.git "$root/" "$jail/sightline/"
}

# in_root COMMAND...: it sees the real scenes and this machine's X displays. Its mounts end with it.
in_root() {
    unshare --mount bash -ec '
        jail=$1 && shift
        mount -t proc proc "$jail/proc"
        mount --rbind /dev "$jail/dev"
        for folder in /tmp/.X11-unix ${SIGHTLINE_SCENES:+"$SIGHTLINE_SCENES"}; do
            mkdir -p "$folder" "$jail$folder"
            mount --bind "$folder" "$jail$folder"
        done
        exec chroot "$jail" env --chdir=/sightline HOME=/root PATH=/usr/sbin:/usr/bin "$@"' in_root "$jail" "$@"
}

install_in_root() { in_root apt-get -qq install -y --no-install-recommends "$@" >/dev/null; }

# check_debian RELEASE: all that a new user does there.
check_debian() {
    make_root "$1"
    say "./run"
    in_root ./run --version 2>run.log || fail "$(<run.log)"
    start_display
    check_window in_root ./run

    say "./run test"
    in_root env -u DISPLAY ./run test 2>run.log | without_passes || fail "$(<run.log)"

    say "the .deb, run by a user who is not root"
    install_in_root dpkg-dev file
    in_root sh -ec 'rm -rf /tmp/deb && cpack --config build/CPackConfig.cmake -B /tmp/deb &&
        apt-get -qq install -y --reinstall /tmp/deb/*.deb' >/dev/null
    in_root runuser -u visitor -- env HOME=/home/visitor sightline verify /usr/share/sightline/cottage.obj --frames 2
}
