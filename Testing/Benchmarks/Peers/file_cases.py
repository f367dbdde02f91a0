"""From compressed file to compressed file, each tool as a process of its own."""

import functools
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import SimpleITK

from image_cases import ABDOMEN, JAW, NECK, data_file, difference
from timing import OURS, PROGRAMS, THREADS, Row, race

PEERS = ("edt", "SimpleITK Maurer", "SimpleITK BinaryDilate")


def run(name: str, file: str, radius: float) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        source = data_file(file)
        outputs = {tool: Path(folder, tool + "".join(source.suffixes)) for tool in (OURS, *PEERS)}
        options = f"--binary --radius {radius} --threads {THREADS} --quiet".split()
        commands = {OURS: [PROGRAMS / "dexel", "dilate", source, outputs[OURS], *options]}
        for peer in PEERS:
            commands[peer] = [sys.executable, Path(__file__).with_name("file_peer.py"), peer, source, outputs[peer]]
            commands[peer].append(str(radius))

        def compare(tool: str, _: object) -> str:
            result, exact = (SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(outputs[key])) for key in (tool, OURS))
            return f"{difference(result, exact)}; {outputs[tool].stat().st_size / 1000:.0f} kB"

        calls = {tool: functools.partial(subprocess.run, command, check=True) for tool, command in commands.items()}
        return race(name, dict(calls), compare)


def cases() -> dict[str, Callable[[str], Row]]:
    return {
        f"files/{file}, dilate {radius}": functools.partial(run, file=file, radius=radius)
        for file, radius in ((JAW, 5), (NECK, 3), (ABDOMEN, 5))
    }
