"""One call of the package: its threads, its progress bar, its warnings, and its job in the pipeline."""

import inspect
import logging
import warnings
from collections.abc import Callable
from typing import Any, Self, TypeAlias

from . import _core
from ._arguments import integer
from ._messages import DexelError, DexelWarning

Progress: TypeAlias = Callable[[float], object]

# More threads than any machine has. Larger numbers would not fit the C++ type.
_MOST_THREADS = 1 << 16


class Run:
    """Hands each stage of a call a context with its share of the progress bar, and gives the warnings at the end.

    With `whole=False` the call handles one chunk, and leaves out the warnings that need the whole image.
    """

    def __init__(self, threads: int | None = None, progress: Progress | None = None, *, whole: bool = True) -> None:
        self._threads = thread_count(threads)
        if progress is not None and not callable(progress):
            raise TypeError("progress must be a function that takes the fraction done")
        self._progress = progress
        self._done = self._reported = 0.0
        self._notes: list[DexelWarning] = []
        self._whole = whole
        self._job = _core.Job()
        if not whole:
            self._job.ignore_edges()

    def step(self, until: float) -> _core.Context:
        """Returns the context for a stage that takes the call from where it is to the fraction `until`."""
        start, progress = self._done, self._progress
        self._done = end = max(start, until)
        if progress is None:
            return _core.Context(self._threads, None, self._notes.append)

        def report(fraction: float) -> None:
            self._reported = max(self._reported, min(start + fraction * (end - start), end))
            progress(self._reported)

        return _core.Context(self._threads, report, self._notes.append)

    def execute(
        self,
        step: _core.Step,
        first: Any,
        second: Any,
        wanted: _core.Wanted,
        until: float = 1,
        companions: _core.Companions | None = None,
    ) -> Any:
        """Runs a step of the pipeline on one or two of its values, and returns a value of the wanted kind."""
        result = self._job.run(step, first, second, companions or _core.Companions(), wanted, self.step(until))
        if result.default_spacing is not None:
            log_spacing(result.default_spacing)
        return result.value

    def measure(self, step: _core.Step, first: Any, second: Any = None) -> _core.Result:
        """Runs a step that makes no image, and returns all that it has measured."""
        return self._job.run(step, first, second, _core.Companions(), _core.Wanted(_core.ValueKind.image), self.step(1))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure is not None:
            return
        if self._whole:
            self._job.finish(self.step(1))
        for note in {str(note): note for note in self._notes}.values():
            warnings.warn(note, stacklevel=_caller_level())
        if self._progress is not None:
            self._progress(1.0)


def log_spacing(spacing: float) -> None:
    """Tells the log which pitch of the rays was chosen by default."""
    logging.getLogger(__package__).info("Spacing %g mm", spacing)


def thread_count(threads: int | None) -> int:
    """Returns the number of threads as the C++ code takes it, which is 0 for all."""
    count = 0 if threads is None else min(integer("threads", threads), _MOST_THREADS)
    if count < 0:
        raise DexelError(f"threads must be positive, or 0 or None for all, not {threads}")
    return count


def _caller_level() -> int:
    """Returns the stack level of the first frame outside the package, counted from the caller of this function."""
    level, frame = 0, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level
