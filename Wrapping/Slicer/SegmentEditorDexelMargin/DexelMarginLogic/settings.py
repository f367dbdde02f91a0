"""What the user chooses in the panel. An old Slicer loads this file too, before it is told that it is too old."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

# The function of dexelmorph behind each operation.
CLEANINGS = {"Keep largest islands": "islands", "Remove small islands": "islands", "Fill holes": "fill_holes"}
OPERATIONS = {
    "Grow": "dilate",
    "Shrink": "erode",
    "Open": "opening",
    "Close": "closing",
    "Hollow": "shell",
    **CLEANINGS,
}

# The share of a hollowed segment's wall that lies outside its present surface.
WALLS = {"Inside the surface": 0.0, "Around the surface": 0.5, "Outside the surface": 1.0}

# The patient's axis, in LPS, that the slices lie across.
SLICES = {"The volume": None, "Axial slices": 2, "Coronal slices": 1, "Sagittal slices": 0}

SIDES = ("left", "right", "anterior", "posterior", "superior", "inferior")


@dataclass(frozen=True)
class Settings:
    """Lengths are millimetres. `size` is the ball's radius, or the thickness of the wall. A `max_volume` of 0
    fills every hole."""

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
    largest: int = 1
    min_volume: float = 100.0
    max_volume: float = 0.0
    slices: str = "The volume"
    diagonal: bool = False

    def __post_init__(self) -> None:
        for value, choices in (self.operation, OPERATIONS), (self.wall, WALLS), (self.slices, SLICES):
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
        cleaning = {
            "largest": self.operation == "Keep largest islands",
            "min_volume": self.operation == "Remove small islands",
            "max_volume": self.operation == "Fill holes",
            "slices": self.operation == "Fill holes",
            "diagonal": self.operation in CLEANINGS,
        }
        if name in cleaning or self.operation in CLEANINGS:
            return cleaning.get(name, name in ("operation", "all_visible"))
        hollow = self.operation == "Hollow"
        sided = self.by_side and not hollow
        return sided if name in SIDES else {"wall": hollow, "by_side": not hollow, "size": not sided}.get(name, True)

    def reach(self) -> float:
        if self.operation in CLEANINGS:
            return 0
        return max(float(getattr(self, side)) for side in SIDES) if self.uses("left") else self.size

    def shape(self) -> dict[str, Any]:
        """The ball or the margins, as dexelmorph takes them."""
        if self.uses("left"):
            return {"margins": {side[0].upper(): getattr(self, side) for side in SIDES}}
        return {"radius": self.size}

    def arguments(self, direction: Any) -> dict[str, Any]:
        """For an image whose axes, in LPS, are the columns of `direction`."""
        if self.operation in CLEANINGS:
            across = SLICES[self.slices]
            given = {name: getattr(self, name) for name in ("largest", "min_volume", "max_volume") if self.uses(name)}
            if self.uses("slices"):
                given["max_volume"] = self.max_volume or None
                given["per_slice"] = None if across is None else int(abs(direction[across]).argmax())
            return {**given, "connectivity": 26 if self.diagonal else 6}
        if self.operation != "Hollow":
            return self.shape()
        outer = WALLS[self.wall] * self.size
        return {"inner": outer - self.size, "outer": outer}
