# Debian 13 from nothing: ./run, the window, the tests and the package.
source "$root/.ci/systems.d/debian_root.sh"
check_debian trixie
