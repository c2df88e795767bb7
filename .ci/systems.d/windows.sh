# Cross-builds with MinGW-w64, with every library from its pinned release, and runs the zip and the tests under Wine.
source "$root/.ci/systems.d/sources.sh"
install_project_packages
install_packages fonts-wine g++-mingw-w64-x86-64-posix unzip wine wine64
use_sources "${!source_packages[@]}"

say "building"
configure build --toolchain "$root/cmake/mingw-w64.cmake" "${source_options[@]}"
build build

start_display
# Without its debugger, Wine ends a program that has crashed.
export WINEPREFIX=$here/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe=' LC_ALL=C.UTF-8
mkdir -p "$WINEPREFIX"
wineserver --persistent
trap 'wineserver --kill; end_processes $(jobs -p)' EXIT
wineboot --init >/dev/null 2>&1

say "unpacking the zip into a folder with a space and an accent"
rm -rf zip 'Mes modèles'
cpack --config build/CPackConfig.cmake -B zip >/dev/null
unzip -q zip/*.zip -d 'Mes modèles'
program=$(echo "$here/Mes modèles"/*/sightline.exe)
x86_64-w64-mingw32-objdump -p "$program" | sed -n 's/.*DLL Name: //p' >dlls
! grep -viE '^(advapi32|gdi32|kernel32|msvcrt|shell32|user32)\.dll$' dlls || fail "it needs a DLL that Windows lacks"

check_window wine "$program"
cp "$root/assets/cottage.mtl" 'Mes modèles'
cp "$root/assets/cottage.obj" 'Mes modèles/дом 1.obj'
wine "$program" render 'Mes modèles\дом 1.obj' -o 'Mes modèles\вид 1.png'
[ -s 'Mes modèles/вид 1.png' ] || fail "render wrote no picture"
wine "$program" bench 'Mes modèles\дом 1.obj' --frames 4 --repeats 1 --cull frustum --cull auto
[ -z "$SIGHTLINE_SCENES" ] || wine "$program" verify "$SIGHTLINE_SCENES/duplex/Duplex_A.ifc" --no-cache --frames 2

say "testing"
run_tests build
