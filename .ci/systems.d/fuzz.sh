# Each fuzzer for a while, from the tests' files and from what it found in earlier runs.
install_packages clang libclang-rt-14-dev
build_preset fuzz fuzzers

data=$root/tests/data
mkdir -p packed
tar -C "$data/files" -cf packed/clean.tar clean
gzip -kf packed/clean.tar
python3 -m zipfile -c packed/clean.zip "$data/files/clean"

# fuzz NAME [FOLDERS OF SEEDS]
fuzz() {
    say "$1"
    mkdir -p "$1-corpus"
    "$root/build-fuzz/$1_fuzzer" "$1-corpus" "${@:2}" -max_total_time="${SIGHTLINE_FUZZ_SECONDS:-60}" -timeout=60 \
        -max_len=32768 >"$1.log" 2>&1 || fail "$(tail -n 40 "$1.log")"
    tail -n 1 "$1.log"
}
fuzz model "$data"/{files,formats,sight}
fuzz packed packed "$data/formats"
fuzz text "$data"/{files,released}
fuzz settings "$data/released"
fuzz cache
fuzz bake
