"""How things are timed, and what is recorded."""

import contextlib
import math
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

THREADS = 2
OURS = "DexelMorphology"
PROGRAMS = Path(__file__).resolve().parents[3] / "build/release/bin"


@dataclass
class Timing:
    """`detail` says how the result differs from the exact one."""

    seconds: list[float]
    detail: str = ""

    # Whether the tool was stopped before its end, so that it takes longer than this.
    stopped: bool = False

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)


@dataclass
class Row:
    """One case. `floor` is the time to allocate and copy its image."""

    name: str
    timings: dict[str, Timing] = field(default_factory=dict)
    floor: float | None = None

    @property
    def rival(self) -> str | None:
        peers = [tool for tool in self.timings if tool != OURS]
        return min(peers, key=lambda tool: self.timings[tool].median, default=None)


class Patience:
    """Stops a peer at its next checkpoint, once a call has run for `seconds`."""

    def __init__(self) -> None:
        self.seconds = math.inf
        self._start = math.inf

    def watch(self, call: Callable[[], Any]) -> Callable[[], Any]:
        """The call gives None if it was stopped."""

        def watched() -> Any:
            self._start = time.perf_counter()
            with contextlib.suppress(TimeoutError):
                return call()
            return None

        return watched

    def checkpoint(self) -> None:
        if time.perf_counter() - self._start > self.seconds:
            raise TimeoutError


def time_once(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def repeat(call: Callable[[], Any], least: int = 1, budget: float = 0.4) -> tuple[list[float], Any]:
    """At least `least` runs, and up to 25 while they take under `budget` seconds. Returns the last result too."""
    seconds: list[float] = []
    while len(seconds) < least or (sum(seconds) < budget and len(seconds) < 25):
        # The earlier result is freed outside the timing.
        result = None
        elapsed, result = time_once(call)
        seconds.append(elapsed)
    return seconds, result


def race(name: str, calls: dict[str, Callable[[], Any]], compare: Callable[[str, Any], str]) -> Row:
    """Ours comes first in `calls`. It runs at least three times, and so does the fastest peer if it is quick."""
    row = Row(name)
    for tool, call in calls.items():
        seconds, result = repeat(call, 3 if tool == OURS else 1)
        row.timings[tool] = Timing(seconds, compare(tool, result))
    repeat_rival(row, calls)
    return row


def repeat_rival(row: Row, calls: dict[str, Callable[[], Any]]) -> None:
    while row.rival and len(row.timings[row.rival].seconds) < 3 and row.timings[row.rival].median < 0.5:
        rival = row.rival
        row.timings[rival].seconds.append(time_once(calls[rival])[0])
