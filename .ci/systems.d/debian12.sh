# Debian 12 from nothing: ./run, the window, the tests and the package.
source "$root/.ci/systems.d/debian_root.sh"
check_debian bookworm
