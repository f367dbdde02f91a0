"""Runs clang-tidy on C++ sources. Those that compile with the same flags are checked together; see batches.py."""

import argparse
import json
import shlex
import sys
from pathlib import Path

from batches import count_failures, make_batches

ROOT = Path(__file__).resolve().parent.parent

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
    flags = read_flags(given.build)

    def command_for(batch: list[Path]) -> list[str]:
        return [*command, *(f"--extra-arg=-include{source}" for source in batch[:-1]), str(batch[-1])]

    # Nothing is known of the flags of a source that the build lacks, so it is in a group of its own.
    failed = count_failures(command_for, make_batches(sources, lambda source: flags.get(source, str(source))))
    print(f"clang-tidy: {len(sources) - failed} passed, {failed} failed")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
