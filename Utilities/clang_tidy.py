"""Runs clang-tidy on C++ sources, in batches.

Most of clang-tidy's time on a source goes into the headers that nearly all sources share. So sources that compile with
the same flags are checked together, as one translation unit. Two of them may then clash, for example by giving one name
to two local functions. A batch that fails is therefore split and checked again, and only the verdict on a single source
counts as a failure.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Larger batches clash more often, and the headers are already a small part of the time at this size.
BATCH_SIZE = 8

COMPILER_FLAGS = (
    "-std=c++17",
    # The vector code is the same text for every instruction set, so one is enough.
    "-DHWY_COMPILE_ONLY_STATIC",
    f"-include{ROOT / 'Utilities/itkUnderClang.h'}",
)


def read_flags(build: Path) -> dict[Path, str]:
    """Returns the compile command of each source of a build, without the names of the source and its object file."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = shlex.join(words[: words.index("-o")])
    return flags


def make_batches(sources: list[Path], flags: dict[Path, str]) -> list[list[Path]]:
    """Returns the batches, with the largest first so that no core is left with a long one at the end."""
    groups = defaultdict(list)
    for source in sorted(sources):
        # Two programs both define main, and nothing is known of the flags of a source that the build lacks.
        alone = source not in flags or re.search(r"^(main|LLVMFuzzerTestOneInput)\(", source.read_text(), re.MULTILINE)
        groups[str(source) if alone else flags[source]].append(source)
    batches = [group[at : at + BATCH_SIZE] for group in groups.values() for at in range(0, len(group), BATCH_SIZE)]
    return sorted(batches, key=lambda batch: -sum(source.stat().st_size for source in batch))


def check(command: list[str], batch: list[Path]) -> int:
    """Prints what clang-tidy finds, and returns how many sources of the batch fail."""
    includes = [f"--extra-arg=-include{source}" for source in batch[:-1]]
    done = subprocess.run([*command, *includes, str(batch[-1])], capture_output=True, text=True)
    if done.returncode == 0:
        return 0
    if len(batch) == 1:
        print(f"{batch[0]}:\n{done.stdout}{done.stderr}", flush=True)
        return 1
    blamed = [source for source in batch if re.search(rf"{re.escape(str(source))}:\d+:\d+: error", done.stdout)]
    if len(blamed) in (0, len(batch)):
        blamed = batch[: len(batch) // 2]
    return check(command, blamed) + check(command, [source for source in batch if source not in blamed])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds compile_commands.json")
    parser.add_argument("paths", nargs="+", type=Path, help="sources, or folders to search for them")
    given = parser.parse_args()
    sources: list[Path] = []
    for path in map(Path.resolve, given.paths):
        if path.is_dir():
            sources += path.rglob("*.cxx")
        else:
            sources.append(path)
    # What a release's users wrote is never edited, so it is not held to today's rules.
    sources = [source for source in sources if not source.is_relative_to(ROOT / "Testing/Releases")]

    command = [str(Path(sys.executable).with_name("clang-tidy")), "--quiet", "-p", str(given.build)]
    command += [f"--extra-arg={flag}" for flag in COMPILER_FLAGS]
    batches = make_batches(sources, read_flags(given.build))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failed = sum(pool.map(lambda batch: check(command, batch), batches))
    print(f"clang-tidy: {len(sources) - failed} passed, {failed} failed")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
