"""The choices of the Dexel margin effect, and how they become the arguments of dexelmorph's functions.

Saved scenes hold the names of the fields and the English texts of the choices, so those must stay. This file does not
import dexelmorph, because a Slicer that is too old for that loads it too.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

# The function of dexelmorph behind each operation. The cleanings work on connected components, and take no size.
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

# Where holes are looked for: in the whole volume, or in each slice across one of the patient's axes (left, posterior
# and superior, numbered from 0).
SLICES = {"The volume": None, "Axial slices": 2, "Coronal slices": 1, "Sagittal slices": 0}

SIDES = ("left", "right", "anterior", "posterior", "superior", "inferior")

# How many neighbours a voxel has, if they must share a face with it, or if a corner is enough.
FACE_NEIGHBOURS, CORNER_NEIGHBOURS = 6, 26


@dataclass(frozen=True)
class Settings:
    """The value of each control. Lengths are millimetres, and volumes are cubic millimetres.

    size: The radius of the ball, or the thickness of a hollowed segment's wall.
    by_side: Whether the six margins, from `left` to `inferior`, are used in place of `size`.
    all_visible: Whether all visible segments change, and not only the selected one.
    outside_is_empty: Whether segments grow past the edge of the volume, and shrink away from it.
    largest: How many islands of each segment stay. An island is a connected component.
    min_volume: The volume of the smallest island that stays.
    max_volume: The volume of the largest hole that is filled, or 0 to fill every hole.
    diagonal: Whether voxels that share only an edge or a corner are connected.
    from_surface: Whether sizes are measured from a segment's smooth surface, and not from the centres of its voxels.
    round_outward: Whether every voxel that the margin enters changes, so that no side gets less than was asked.
    """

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
    from_surface: bool = False
    round_outward: bool = False

    def __post_init__(self) -> None:
        for value, choices in (self.operation, OPERATIONS), (self.wall, WALLS), (self.slices, SLICES):
            if value not in choices:
                raise ValueError(f"{value!r} is none of {', '.join(choices)}")

    @classmethod
    def from_text(cls, parameter: Callable[[str], str]) -> Settings:
        """Reads the settings from a scene. `parameter` returns the text stored under a name, which may be empty."""
        values: dict[str, Any] = {}
        for name, default in asdict(cls()).items():
            text = parameter(name)
            if not text:
                continue
            if isinstance(default, bool):
                values[name] = text.lower() in ("1", "true")
            else:
                values[name] = type(default)(text)
        return cls(**values)

    def uses(self, name: str) -> bool:
        """Returns whether the field of this name has any effect on the chosen operation. The panel hides the others."""
        if self.operation == "Keep largest islands":
            fields = ["largest", "diagonal"]
        elif self.operation == "Remove small islands":
            fields = ["min_volume", "diagonal"]
        elif self.operation == "Fill holes":
            fields = ["max_volume", "slices", "diagonal"]
        elif self.operation == "Hollow":
            fields = ["wall", "size"]
        elif self.by_side:
            fields = ["by_side", *SIDES]
        else:
            fields = ["by_side", "size"]
        if self.operation not in CLEANINGS:
            fields += ["outside_is_empty", "from_surface"]
        if self.operation in ("Grow", "Shrink", "Hollow"):
            fields.append("round_outward")
        return name in ("operation", "all_visible", *fields)

    def reach(self) -> float:
        """Returns a bound, in millimetres, on how far from a segment the operation looks."""
        if self.operation in CLEANINGS:
            return 0
        if self.uses("left"):
            return max(float(getattr(self, side)) for side in SIDES)
        return self.size

    def options(self) -> dict[str, Any]:
        """Returns the keywords that tell dexelmorph how to measure."""
        options = {}
        if self.from_surface and self.uses("from_surface"):
            options["measure"] = "surface"
        if self.round_outward and self.uses("round_outward"):
            options["round"] = "outward"
        return options

    def arguments(self, direction: Any) -> dict[str, Any]:
        """Returns the arguments, by their names, of the operation's function in dexelmorph.

        The columns of the matrix `direction` are the axes of the image, in LPS.
        """
        if self.operation in CLEANINGS:
            connectivity = CORNER_NEIGHBOURS if self.diagonal else FACE_NEIGHBOURS
            return {**self._cleaning_arguments(direction), "connectivity": connectivity}
        if self.operation == "Hollow":
            outer = WALLS[self.wall] * self.size
            return {"inner": outer - self.size, "outer": outer}
        if self.by_side:
            return {"margins": {side[0].upper(): getattr(self, side) for side in SIDES}}
        return {"radius": self.size}

    def _cleaning_arguments(self, direction: Any) -> dict[str, Any]:
        if self.uses("largest"):
            return {"largest": self.largest}
        if self.uses("min_volume"):
            return {"min_volume": self.min_volume}
        arguments: dict[str, Any] = {}
        if self.max_volume:
            arguments["max_volume"] = self.max_volume
        patient_axis = SLICES[self.slices]
        if patient_axis is not None:
            # Of the image's axes, take the one that lies nearest to the patient's.
            arguments["per_slice"] = int(abs(direction[patient_axis]).argmax())
        return arguments
