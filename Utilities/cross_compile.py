"""Checks that the modules that need no ITK and the Python module compile for Windows, macOS and ARM.

Zig carries clang, libc++ and each system's headers. Only the compiler's front end runs, and nothing is linked.
"""

import argparse
import importlib.util
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from batches import count_failures, make_batches

ROOT = Path(__file__).resolve().parent.parent
MODULES = [ROOT / "Modules" / name for name in ("Core", "Geometry", "Pipeline", "Pictures", "Guides", "PlainFiles")]
TARGETS = "x86_64-windows-gnu", "aarch64-macos.13.3", "aarch64-linux-gnu"
LIBRARIES = "oneapi", "tbb", "hwy", "nlohmann", "eigen3/Eigen", "stb/stb_truetype.h", "stb/stb_image_write.h"

# Parsed once for each target. Windows gets windows.h, whose macros a user's code may bring, and for speed more of the
# standard library; the other targets still show an include that is missing.
COMMON = "algorithm", "array", "functional", "memory", "string", "vector"
WINDOWS = "atomic", "cmath", "map", "mutex", "numeric", "optional", "set", "sstream", "variant", "windows.h"


def folder_of(package: str) -> Path:
    spec = importlib.util.find_spec(package)
    if not spec or not spec.origin:
        sys.exit(f"{package} is not installed; Utilities/python-tasks lint installs it and runs this")
    return Path(spec.origin).parent


def foreign_headers(folder: Path, target: str) -> list[Path]:
    """Links to this machine's libraries, apart from its system headers, and a Python.h that fits the target."""
    for name in (*LIBRARIES, "zlib.h", "zconf.h"):
        (folder / Path(name).name).symlink_to(Path("/usr/include", name))
    python = Path(sysconfig.get_path("include"))
    for path in python.iterdir():
        if path.name != "pyconfig.h":
            (folder / path.name).symlink_to(path)
    # Debian's pyconfig.h only chooses among one for each architecture.
    own = Path("/usr/include", sysconfig.get_config_var("MULTIARCH"), python.name, "pyconfig.h")
    config = (own if own.exists() and python.parent == Path("/usr/include") else python / "pyconfig.h").read_text()
    if "windows" in target:
        config = re.sub(r"#define HAVE_SYS_SELECT_H.*", "", config).replace("SIZEOF_LONG 8", "SIZEOF_LONG 4")
    (folder / "pyconfig.h").write_text(config)
    return [folder, folder_of("nanobind") / "include"]


def compiler(target: str, folder: Path) -> list[str]:
    """The clang command that `zig c++` would run, since Zig itself cannot stop after the front end."""
    zig, empty = str(folder_of("ziglang") / "zig"), folder / "empty.cxx"
    empty.touch()
    probe = [zig, "c++", "-target", target, "-c", str(empty), "-o", str(empty.with_suffix(".o"))]
    caches = {"ZIG_VERBOSE_CC": "1", "ZIG_LOCAL_CACHE_DIR": str(folder), "ZIG_GLOBAL_CACHE_DIR": str(folder)}
    words = shlex.split(
        subprocess.run(probe, env=os.environ | caches, capture_output=True, text=True, check=True).stderr
    )
    command, rest = [zig, "clang", "--driver-mode=g++", "-nostdinc"], iter(words)
    for word in rest:
        if word in ("-target", "-isystem"):
            command += [word, next(rest)]
        elif word.startswith(("-D", "-mmacos")):
            command.append(word)
    command += [f"-isystem{path}" for path in foreign_headers(folder, target)]
    command += [f"-I{module / part}" for module in MODULES for part in ("include", "src")]
    command += ["-std=c++17", "-w", "-DNOMINMAX", "-DHWY_COMPILE_ONLY_STATIC", "-DTBB_USE_DEBUG=0"]
    names = COMMON + WINDOWS if "windows" in target else COMMON
    (folder / "common.h").write_text("".join(f"#include <{name}>\n" for name in names))
    header = ["-x", "c++-header", str(folder / "common.h"), "-fpch-instantiate-templates"]
    subprocess.run([*command, *header, "-o", str(folder / "common.pch")], check=True)
    return [*command, "-include-pch", str(folder / "common.pch"), "-fsyntax-only"]


def is_worth_checking(source: Path, target: str) -> bool:
    """Code that names neither a system nor an instruction set is covered by Linux on x86 and by macOS on ARM."""
    return "linux" not in target or bool(re.search(r"^# *if|hwy/|-inl\.h", source.read_text(), re.MULTILINE))


def count_failures_for(target: str, sources: list[Path]) -> int:
    """Prints the compiler's errors, and returns how many of the sources do not compile for the target."""
    with tempfile.TemporaryDirectory() as folder:
        command = compiler(target, Path(folder))

        def command_for(batch: list[Path]) -> list[str]:
            return [*command, *(f"-include{source}" for source in batch[:-1]), str(batch[-1])]

        return count_failures(command_for, make_batches(sources, lambda source: str(source).split("/src/")[0]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", type=Path, help="all by default")
    parser.add_argument("--target", action="append", choices=TARGETS)
    given = parser.parse_args()
    folders = [*MODULES, ROOT / "Wrapping/Python"]
    sources = given.sources or [path for folder in folders for path in sorted(folder.glob("src/**/*.cxx"))]
    any_failed = False
    for target in given.target or TARGETS:
        chosen = [source.resolve() for source in sources if is_worth_checking(source, target)]
        failed = count_failures_for(target, chosen)
        print(f"{target}: {len(chosen) - failed} passed, {failed} failed", flush=True)
        any_failed = any_failed or failed > 0
    sys.exit(any_failed)


if __name__ == "__main__":
    main()
