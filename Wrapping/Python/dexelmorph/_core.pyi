import enum
from collections.abc import Callable, Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

@final
class Context:
    def __init__(self, threads: int, progress: Callable[[float], None] | None, note: Callable[[str], None]) -> None: ...

class Operation(enum.Enum):
    dilate = 0
    erode = 1
    opening = 2
    closing = 3
    shell = 4

class Border(enum.Enum):
    foreground = 0
    background = 1

class Method(enum.Enum):
    auto = 0
    power_diagram = 1

class Boolean(enum.Enum):
    union = 0
    intersect = 1
    subtract = 2

@final
class Shape:
    @staticmethod
    def ball(radius: float, /) -> Shape: ...
    @staticmethod
    def ellipsoid(radii: Sequence[float], /) -> Shape: ...
    @staticmethod
    def margins(sides: Sequence[float], /) -> Shape: ...

@final
class Morphology:
    operation: Operation
    shape: Shape
    inner: float
    outer: float
    border: Border
    method: Method
    labels: list[int]
    binary: bool
    overwrite: bool
    mask: Labels | None
    def require_valid(self) -> None: ...

@final
class Box:
    start: list[int]
    size: list[int]
    def __init__(self, start: Sequence[int], size: Sequence[int], /) -> None: ...

@final
class Grid:
    box: Box
    spacing: list[float]
    def __init__(
        self,
        box: Box,
        spacing: Sequence[float],
        origin: Sequence[float],
        axes: Sequence[Sequence[float]],
        dimension: int,
        /,
    ) -> None: ...
    def point(self, index: Sequence[float], /) -> list[float]: ...
    def require_valid(self) -> None: ...
    def require_same_voxels(self, other: Grid, /) -> None: ...
    def required_input(self, morphology: Morphology, output: Box, /) -> Box: ...

@final
class LabelSummary:
    label: int
    voxels: int
    bounds: Box

@final
class Labels:
    grid: Grid
    pixel_type: int
    @staticmethod
    def from_pixels(array: NDArray[Any], grid: Grid, context: Context, /) -> Labels: ...
    @staticmethod
    def from_applying(array: NDArray[Any], grid: Grid, morphology: Morphology, context: Context, /) -> Labels: ...
    @staticmethod
    def from_threshold(array: NDArray[Any], grid: Grid, lower: float, upper: float, context: Context, /) -> Labels: ...
    def to_pixels(self, array: NDArray[Any], zeroed: bool, context: Context, /) -> None: ...
    def summarize(self) -> list[LabelSummary]: ...
    def select(self, labels: Sequence[int], context: Context, /) -> Labels: ...
    def merge(self, label: int, context: Context, /) -> Labels: ...
    def padded_box(self, morphology: Morphology, /) -> Box: ...
    def apply(self, morphology: Morphology, output: Box, context: Context, /) -> Labels: ...
    def combine(self, other: Labels, operation: Boolean, context: Context, /) -> Labels: ...
    def default_spacing(self, morphology: Morphology, /) -> float: ...
    def to_mesh(self, context: Context, /) -> Mesh: ...
    def apply_to_surface(self, morphology: Morphology, spacing: float, context: Context, /) -> Mesh: ...
    def guide(self, plan: GuidePlan, context: Context, /) -> Guide: ...

@final
class MeshSummary:
    def to_dict(self) -> dict[str, Any]: ...

@final
class Mesh:
    vertices: NDArray[np.float64]
    faces: NDArray[np.uint32]
    labels: NDArray[np.int64]
    @staticmethod
    def from_arrays(vertices: NDArray[np.float64], faces: NDArray[np.uint32], labels: NDArray[np.int64], /) -> Mesh: ...
    def inspect(self) -> MeshSummary: ...
    def default_spacing(self, purpose: Morphology | Mesh, /) -> float: ...
    def to_solid(self, spacing: float, context: Context, /) -> Solid: ...
    def to_labels(self, grid: Grid | float, context: Context, /) -> Labels: ...
    def apply(self, morphology: Morphology, spacing: float, context: Context, /) -> Mesh: ...
    def combine(self, other: Mesh, operation: Boolean, spacing: float, context: Context, /) -> Mesh: ...
    def thicken(self, radius: float, spacing: float, context: Context, /) -> Mesh: ...
    def decimate(self, tolerance: float, context: Context, /) -> Mesh: ...
    def blockout(self, direction: Sequence[float], spacing: float, context: Context, /) -> Mesh: ...
    def guide(self, plan: GuidePlan, context: Context, /) -> Guide: ...

@final
class Solid:
    grid: Grid
    def volume(self) -> float: ...
    def to_labels(self, context: Context, /) -> Labels: ...
    def to_mesh(self, context: Context, /) -> Mesh: ...
    def apply(self, morphology: Morphology, context: Context, /) -> Solid: ...
    def combine(self, other: Solid, operation: Boolean, context: Context, /) -> Solid: ...

@final
class GuidePlan:
    @staticmethod
    def parse(json: str, folder: str, /) -> GuidePlan: ...
    @staticmethod
    def read(path: str, /) -> GuidePlan: ...

@final
class Guide:
    mesh: Mesh
    report: str
