"""Runs jobs one at a time off the main thread, and hands their results back on it."""

from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

Progress = Callable[[float], object]


@dataclass
class Job:
    """`work` must not touch the scene or Qt; `done` may."""

    name: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    fraction: float = 0.0
    cancelled: bool = False

    def report(self, fraction: float) -> None:
        if self.cancelled:
            raise CancelledError
        self.fraction = fraction


class Worker:
    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(1)
        self._waiting: dict[str, Job] = {}
        self._running: tuple[Job, Future[Any]] | None = None

    @property
    def job(self) -> Job | None:
        """The one that runs, or will run next."""
        return self._running[0] if self._running else next(iter(self._waiting.values()), None)

    def submit(self, job: Job) -> None:
        """It replaces a waiting job of its name. A running one is left to end, or a drag would show nothing."""
        self._waiting[job.name] = job

    def cancel(self, *names: str) -> None:
        """With no names, every job."""
        self._waiting = {name: job for name, job in self._waiting.items() if names and name not in names}
        if self._running and (not names or self._running[0].name in names):
            self._running[0].cancelled = True

    def poll(self, seconds: float) -> None:
        """Call this often from the main thread. It raises what a job raised.

        It must wait a little: Slicer's event loop holds the GIL, which the job needs to start and to report.
        """
        if not self._running and (job := self.job):
            self._running = self._waiting.pop(job.name), self._pool.submit(job.work, job.report)
        if self._running and wait([self._running[1]], seconds).done:
            (job, future), self._running = self._running, None
            if not job.cancelled:
                job.done(future.result())

    def close(self) -> None:
        self.cancel()
        self._pool.shutdown()
