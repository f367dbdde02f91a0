"""What the user chooses in the panel. An old Slicer loads this file too, before it is told that it is too old."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

# The function of dexelmorph behind each operation.
OPERATIONS = {"Grow": "dilate", "Shrink": "erode", "Open": "opening", "Close": "closing", "Hollow": "shell"}

# The share of a hollowed segment's wall that lies outside its present surface.
WALLS = {"Inside the surface": 0.0, "Around the surface": 0.5, "Outside the surface": 1.0}

SIDES = ("left", "right", "anterior", "posterior", "superior", "inferior")


@dataclass(frozen=True)
class Settings:
    """Lengths are millimetres. `size` is the ball's radius, or the thickness of the wall."""

    operation: str = "Grow"
    wall: str = "Inside the surface"
    size: float = 3.0
    by_side: bool = False
    left: float = 3.0
    right: float = 3.0
    anterior: float = 3.0
    posterior: float = 3.0
    superior: float = 3.0
    inferior: float = 3.0
    all_visible: bool = False
    outside_is_empty: bool = False

    def __post_init__(self) -> None:
        for value, choices in (self.operation, OPERATIONS), (self.wall, WALLS):
            if value not in choices:
                raise ValueError(f"{value!r} is none of {', '.join(choices)}")

    @classmethod
    def from_text(cls, parameter: Callable[[str], str]) -> Settings:
        """From the effect's parameters, which a scene stores as text."""
        values: dict[str, Any] = {}
        for name, default in asdict(cls()).items():
            if text := parameter(name):
                values[name] = text.lower() in ("1", "true") if isinstance(default, bool) else type(default)(text)
        return cls(**values)

    def uses(self, name: str) -> bool:
        hollow = self.operation == "Hollow"
        sided = self.by_side and not hollow
        return sided if name in SIDES else {"wall": hollow, "by_side": not hollow, "size": not sided}.get(name, True)

    def reach(self) -> float:
        return max(float(getattr(self, side)) for side in SIDES) if self.uses("left") else self.size

    def shape(self) -> dict[str, Any]:
        """The ball or the margins, as dexelmorph takes them."""
        if self.uses("left"):
            return {"margins": {side[0].upper(): getattr(self, side) for side in SIDES}}
        return {"radius": self.size}

    def arguments(self) -> dict[str, Any]:
        if self.operation != "Hollow":
            return self.shape()
        outer = WALLS[self.wall] * self.size
        return {"inner": outer - self.size, "outer": outer}
