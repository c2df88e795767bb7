# The newest compiler and libraries, from conda-forge. It needs micromamba on the PATH.
source "$root/.ci/systems.d/sources.sh"
install_project_packages
use_sources stb zlib
if [ ! -d env/conda-meta ]; then
    micromamba create --yes --quiet --prefix "$here/env" --channel conda-forge --override-channels \
        'gxx_linux-64>=15' 'assimp>=6' 'fmt>=12' 'glfw>=3.5' 'imgui>=1.92' 'libhwy>=1.4' cli11 cmake draco embree \
        fast_float glm gmock gtest libegl-devel libwebp meshoptimizer ninja nlohmann_json pkg-config pugixml qhull tbb-devel \
        xxhash
fi

# The compiler and CMake are the environment's, while the driver and glad stay this machine's.
PATH=$here/env/bin:$PATH
export __EGL_VENDOR_LIBRARY_DIRS=/usr/share/glvnd/egl_vendor.d
say "building with $(x86_64-conda-linux-gnu-g++ --version | sed -n 1p)"
configure build -DCMAKE_C_COMPILER=x86_64-conda-linux-gnu-gcc -DCMAKE_CXX_COMPILER=x86_64-conda-linux-gnu-g++ \
    "-DCMAKE_PREFIX_PATH=$here/env" -DCMAKE_IGNORE_PREFIX_PATH='/usr;/' -DGLAD_PYTHON=/usr/bin/python3 \
    -DFETCHCONTENT_FULLY_DISCONNECTED=ON "${source_options[@]}"
build build
run_tests build
start_display
check_window build/sightline
