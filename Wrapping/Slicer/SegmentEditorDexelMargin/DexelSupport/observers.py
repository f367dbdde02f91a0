"""Observes VTK objects, and lets go of them again.

Slicer's VTKObservationMixin keeps every object that it has ever observed, unless all its observers are removed at once.
The nodes of a closed scene would so stay in memory.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any


class Observers:
    """A set of observers that is replaced as a whole."""

    def __init__(self) -> None:
        self._tags: dict[tuple[Any, int, Callable[..., object]], int] = {}

    def replace(self, wanted: Iterable[tuple[Any, int, Callable[..., object]]] = ()) -> None:
        """Observes exactly these: each is an object, an event and a function. Those that stay are not touched."""
        kept = dict.fromkeys(wanted)
        for key in [key for key in self._tags if key not in kept]:
            key[0].RemoveObserver(self._tags.pop(key))
        for sender, event, function in kept:
            if (sender, event, function) not in self._tags:
                self._tags[sender, event, function] = sender.AddObserver(event, function)
