#!/usr/bin/env python3
"""Compiles every shader with glslang, the reference compiler, which forgives less than a driver does.

Each is put together as gl/program.cpp does it, once for every set of up to two of the macros that it asks about,
and always with one of which its opening comment says "Needs MACRO.".
"""

import itertools
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SHADERS = Path(__file__).resolve().parents[2] / "shaders"
ALL_TEXT = "".join(file.read_text() for file in SHADERS.iterdir())  # A macro that a shader defines is no variant.
SKIPPED = 77


def expand(name: str) -> str:
    return re.sub(r'^#include "(.*)".*$', lambda found: expand(found[1]), (SHADERS / name).read_text(), flags=re.M)


def variants(shader: Path) -> dict[str, str]:
    text = expand(shader.name)
    version = "#version 430 core\n" if shader.suffix == ".comp" else "#version 330 core\n"
    version += "".join(f"#define {macro}\n" for macro in re.findall(r"Needs ([A-Z_]+)\.", text.partition("\n")[0]))
    macros = sorted(set(re.findall(r"(?:#ifn?def |defined\()(\w+)", text)))
    macros = [macro for macro in macros if not macro.startswith("GL_") and f"#define {macro}" not in ALL_TEXT]
    sources: dict[str, str] = {}
    for chosen in itertools.chain.from_iterable(itertools.combinations(macros, count) for count in range(3)):
        name = "-".join([shader.stem, *chosen]) + shader.suffix
        sources[name] = version + "".join(f"#define {macro}\n" for macro in chosen) + text
    return sources


def main() -> int:
    if shutil.which("glslangValidator") is None:
        print("glslangValidator is not installed")
        return SKIPPED
    shaders = [file for file in sorted(SHADERS.iterdir()) if file.suffix != ".glsl"]
    sources = {name: text for shader in shaders for name, text in variants(shader).items()}
    with tempfile.TemporaryDirectory() as folder:
        for name, text in sources.items():
            (Path(folder) / name).write_text(text)
        status = subprocess.run(["glslangValidator", *sources], cwd=folder, check=False).returncode
    print(f"{len(sources)} variants of {len(shaders)} shaders")
    return status


if __name__ == "__main__":
    sys.exit(main())
