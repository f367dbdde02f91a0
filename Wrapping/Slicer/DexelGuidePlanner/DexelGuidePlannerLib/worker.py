"""Runs jobs one at a time on a second thread, so that Slicer stays responsive.

Qt and the scene may be used only from the main thread. So nothing happens by itself: the main thread calls `poll`,
which starts the next job and hands over the result of one that has ended.
"""

from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

# Receives the fraction of the work that is done. It raises to stop the work.
Progress = Callable[[float], object]


@dataclass
class Job:
    """A piece of work, and what to do with its result.

    name: The kind of job. Only one job of each kind waits at a time.
    work: Computes the result on the second thread. It must not touch the scene or Qt.
    done: Receives the result on the main thread, unless the job was cancelled.
    """

    name: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    fraction: float = 0.0
    cancelled: bool = False

    def report(self, fraction: float) -> None:
        """Records the progress of the work, or raises CancelledError into it if the job was cancelled."""
        if self.cancelled:
            raise CancelledError
        self.fraction = fraction


class Worker:
    """A queue of jobs, and the thread that runs them."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(1)
        self._waiting: dict[str, Job] = {}
        self._running: tuple[Job, Future[Any]] | None = None

    @property
    def job(self) -> Job | None:
        """The job that is running, or else the one that will run next, or None if there is no work."""
        if self._running:
            return self._running[0]
        return next(iter(self._waiting.values()), None)

    def submit(self, job: Job) -> None:
        """Queues a job, in place of any waiting job of the same name.

        A running job of that name is left to end. Otherwise no draft would ever be shown while a point is dragged.
        """
        self._waiting[job.name] = job

    def cancel(self, *names: str) -> None:
        """Cancels the jobs that have these names, or every job if no name is given."""

        def is_meant(job: Job) -> bool:
            return not names or job.name in names

        self._waiting = {name: job for name, job in self._waiting.items() if not is_meant(job)}
        if self._running and is_meant(self._running[0]):
            self._running[0].cancelled = True

    def poll(self, seconds: float) -> None:
        """Starts the next job if none is running, and waits up to `seconds` for it to end. Raises what the job raised.

        Call this often from the main thread. The wait matters: Slicer's event loop holds Python's global interpreter
        lock, which the job needs in order to start and to report its progress.
        """
        if not self._running:
            job = self.job
            if not job:
                return
            del self._waiting[job.name]
            self._running = job, self._pool.submit(job.work, job.report)
        job, future = self._running
        if wait([future], seconds).done:
            self._running = None
            if not job.cancelled:
                job.done(future.result())

    def close(self) -> None:
        """Cancels every job, and waits until the thread has stopped."""
        self.cancel()
        self._pool.shutdown()
