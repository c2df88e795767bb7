#!/usr/bin/env python3
"""Runs clang-tidy on the given source files, with the flags in build/compile_commands.json.

Nearly all of clang-tidy's time goes into library headers, so files with the same flags are checked together, as one
unit. A unit that does not compile, as when two files use one private name, is halved; a single file's verdict counts.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UNIT_FILES = 12

# The first holds what does nothing on the systems other than Linux, and is empty for Linux's compiler.
WINDOWS_FOLDERS = (ROOT / "src/platform", ROOT / "src/platform/windows")

Flags = tuple[str, ...]


def windows_flags() -> Flags:
    """Clang does not find the headers of Debian's MinGW-w64 by itself, so its compiler is asked where they are."""
    compiler = ["x86_64-w64-mingw32-g++-posix", "-print-file-name=include/c++"]
    headers = subprocess.run(compiler, capture_output=True, text=True, check=True).stdout.strip()
    folders = (f"-isystem{headers}", f"-isystem{headers}/x86_64-w64-mingw32")
    return ("--target=x86_64-w64-mingw32", "-std=c++20", "-DNOMINMAX", f"-I{ROOT / 'src'}", *folders)


def sources_of(compiled: Path) -> list[Path]:
    """The files that a unity build's unit includes, or else the file itself."""
    if compiled.parent.name != "Unity":
        return [compiled]
    return [Path(name) for name in re.findall(r'^#include "(.*)"', compiled.read_text(), re.MULTILINE)]


def read_flags() -> dict[Path, Flags]:
    flags: dict[Path, Flags] = {}
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        kept: list[str] = []
        for previous, word in zip(words, words[1:]):
            if word.startswith(("-D", "-I", "-std=", "-isystem")) or previous == "-isystem":
                kept.append(word)
        for file in sources_of(Path(entry["file"])):
            flags[file.resolve()] = tuple(kept)
    return flags


def stands_alone(file: Path) -> bool:
    """Highway includes a kernel's file again for each instruction set, and entry points all have one name."""
    text = file.read_text()
    return any(word in text for word in ("foreach_target.h", "int main(", "LLVMFuzzerTestOneInput"))


def complaints(files: list[Path], flags: Flags) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", dir=ROOT / "build") as unit:
        unit.writelines(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)\n' for file in files)
        unit.flush()
        target = unit.name if len(files) > 1 else str(files[0])
        command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", target, "--", *flags, "-w"]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode == 0:
        return ""
    if len(files) == 1 or (result.stdout and "clang-diagnostic-error" not in result.stdout):
        return result.stdout + result.stderr + f"{files[0]}: clang-tidy failed\n"
    half = len(files) // 2
    return complaints(files[:half], flags) + complaints(files[half:], flags)


def main() -> int:
    known = read_flags()
    # The fuzzers and benchmarks are in the build only on request.
    fallback = next(flags for file, flags in known.items() if file.parent == ROOT / "tests/app")
    units: list[tuple[list[Path], Flags]] = []
    groups: dict[Flags, list[Path]] = defaultdict(list)
    for file in sorted(Path(name).resolve() for name in sys.argv[1:]):
        flags = windows_flags() if file.parent in WINDOWS_FOLDERS else known.get(file, fallback)
        if stands_alone(file):
            units.append(([file], flags))
        else:
            groups[flags].append(file)
    for flags, files in groups.items():
        units += [(files[i : i + UNIT_FILES], flags) for i in range(0, len(files), UNIT_FILES)]
    units.sort(key=lambda unit: -len(unit[0]))

    failed = False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for text in pool.map(lambda unit: complaints(*unit), units):
            print(text, end="", flush=True)
            failed = failed or bool(text)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
