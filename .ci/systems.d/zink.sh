# A second OpenGL: Debian 13's zink, over the software Vulkan driver lavapipe.
source "$root/.ci/systems.d/debian_root.sh"
make_root trixie
in_root ./run --version 2>run.log || fail "$(<run.log)"
install_in_root libvulkan1 mesa-vulkan-drivers

on_zink() {
    # The checks name the sight cases by this machine's path.
    in_root env LIBGL_ALWAYS_SOFTWARE=1 MESA_LOADER_DRIVER_OVERRIDE=zink GALLIUM_DRIVER=zink \
        build/sightline "${@/#"$root"//sightline}"
}
on_zink info assets/cottage.obj | grep -- '--gpu 0 .*zink' || fail "the driver is not zink"
check_exactness on_zink
