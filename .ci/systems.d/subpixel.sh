# With the margins of a driver that reports 4 sub-pixel bits, as Intel's in Mesa does.
"$root/run" --version
SIGHTLINE_SUBPIXEL_BITS=4 check_exactness "$root/build/sightline"
