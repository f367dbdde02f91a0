"""One call's threads, progress and warnings."""

import inspect
import warnings
from collections.abc import Callable
from typing import Self, TypeAlias

from . import _core
from ._arguments import integer

Progress: TypeAlias = Callable[[float], object]


class DexelWarning(UserWarning):
    """Something that the caller should know, such as that a mesh was open."""


class Run:
    """Hands each step of a call a context with its share of the progress bar.

    A call that is not `whole` works on a chunk, and says nothing that needs the whole image.
    """

    def __init__(self, threads: int | None = None, progress: Progress | None = None, *, whole: bool = True) -> None:
        self._threads = thread_count(threads)
        if progress is not None and not callable(progress):
            raise TypeError("progress must be a function that takes the fraction done")
        self._progress = progress
        self._done = self._reported = 0.0
        self._notes: list[str] = []
        self._whole = whole
        self.job = _core.Job()
        if not whole:
            self.job.ignore_edges()

    def step(self, until: float) -> _core.Context:
        """For a step that takes the call from where it is to the fraction `until`."""
        start, progress = self._done, self._progress
        self._done = end = max(start, until)
        if progress is None:
            return _core.Context(self._threads, None, self._notes.append)

        def report(fraction: float) -> None:
            self._reported = max(self._reported, min(start + fraction * (end - start), end))
            progress(self._reported)

        return _core.Context(self._threads, report, self._notes.append)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure is None:
            if self._whole:
                self.job.finish(self.step(1))
            warn(self._notes)
            if self._progress is not None:
                self._progress(1.0)


def thread_count(threads: int | None) -> int:
    """As Core takes it, with 0 for all."""
    count = 0 if threads is None else min(integer("threads", threads), 1 << 16)
    if count < 0:
        raise ValueError(f"threads must be positive, or None for all, not {threads}")
    return count


def warn(notes: list[str]) -> None:
    for note in dict.fromkeys(notes):
        warnings.warn(note, DexelWarning, stacklevel=_caller_level())


def _caller_level() -> int:
    level, frame = 0, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level
