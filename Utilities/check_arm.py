"""Checks that the vector code compiles for Linux on ARM with GCC, for every instruction set that Highway has there.

GCC's types for SVE belong to no namespace, so a call of Highway that lacks `hn::` compiles for all targets but those.
Only the compiler's front end runs, and only on the sources that use Highway.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMPILER = "aarch64-linux-gnu-g++"
MODULES = [ROOT / "Modules" / name for name in ("Core", "Geometry")]
LIBRARIES = "hwy", "oneapi", "tbb", "eigen3/Eigen"

# This fails unless Highway really compiles SVE beside NEON.
PROBE = """#include <hwy/targets.h>
static_assert((HWY_TARGETS & HWY_NEON) && (HWY_TARGETS & HWY_SVE) && (HWY_TARGETS & HWY_SVE2), "a target is missing");
"""


def compiles(command: list[str], source: Path) -> bool:
    done = subprocess.run([*command, str(source)], capture_output=True, text=True)
    if done.stderr:
        print(f"{source} for ARM:\n{done.stderr}", file=sys.stderr)
    return done.returncode == 0


def main() -> None:
    sources = [Path(name) for name in sys.argv[1:]] or [
        path
        for module in MODULES
        for path in sorted(module.glob("src/**/*.cxx"))
        if re.search(r"^# *include .*(hwy/highway|-inl)\.h", path.read_text(), re.MULTILINE)
    ]
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as pool:
        # The libraries are linked into a folder of their own, so that this machine's system headers stay out of reach.
        folder = Path(name)
        for library in LIBRARIES:
            (folder / Path(library).name).symlink_to(Path("/usr/include", library))
        (folder / "probe.cxx").write_text(PROBE)
        command = [COMPILER, "-std=c++17", "-fsyntax-only", "-w", f"-isystem{folder}"]
        command += [f"-I{module / part}" for module in MODULES for part in ("include", "src")]
        results = list(pool.map(lambda source: compiles(command, source), [folder / "probe.cxx", *sources]))
    print(f"{sum(results)} passed, {results.count(False)} failed")
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
