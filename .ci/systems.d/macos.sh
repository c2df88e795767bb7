# What can be tried of macOS here: its compiler and standard library, and an OpenGL as poor as its own.
install_project_packages
install_packages clang-16 libc++-16-dev libc++abi-16-dev

# This machine's C++ libraries are built for libstdc++, so nothing can be linked: `true` takes the linker's place.
say "compiling with Clang and libc++"
configure clang -DCMAKE_C_COMPILER=clang-16 -DCMAKE_CXX_COMPILER=clang++-16 -DCMAKE_CXX_FLAGS=-stdlib=libc++ \
    -DCMAKE_CXX_FLAGS_RELEASE=-O0 -DSIGHTLINE_EGL=OFF -DSIGHTLINE_IFCPLUSPLUS=OFF -DCMAKE_CXX_LINKER_LAUNCHER=true
build clang

say "testing on OpenGL 4.1, through a hidden window"
start_display
export __EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent.json
newer=(base_instance buffer_storage clip_control compute_shader multi_draw_indirect shader_image_load_store
    shader_storage_buffer_object)
export MESA_GL_VERSION_OVERRIDE=4.1 MESA_GLSL_VERSION_OVERRIDE=410
export MESA_EXTENSION_OVERRIDE="${newer[*]/#/-GL_ARB_}"
"$root/run" bench "$root/assets/cottage.obj" --frames 1 --repeats 1 --cull none --json - | grep '"gl_version": *"4\.1'
"$root/run" test | without_passes
