import enum
from collections.abc import Callable, Sequence
from typing import Any, final, overload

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

def require_applies(option: str, mesh_in: bool, mesh_out: bool, /) -> None: ...
def carry_metadata(key: str, value: str, box: Box, /) -> str: ...

@final
class Islands:
    def __init__(
        self, largest: int, min_volume: float, connectivity: int, labels: list[int], binary: bool, /
    ) -> None: ...

@final
class Holes:
    def __init__(
        self, max_volume: float, per_slice: int | None, connectivity: int, labels: list[int], binary: bool, /
    ) -> None: ...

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
    def enclose(self, other: Box, /) -> Box: ...

@final
class Placement:
    axes: list[int]
    flipped: list[bool]
    box: Box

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
    def placement(self, other: Grid, /) -> Placement: ...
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
    def from_pixels(
        array: NDArray[Any],
        grid: Grid,
        threshold: Sequence[float] | None,
        choosing: bool,
        step: float,
        context: Context,
        /,
    ) -> Labels: ...
    def to_pixels(self, array: NDArray[Any], zeroed: bool, context: Context, /) -> None: ...
    def summarize(self, context: Context, /) -> list[LabelSummary]: ...
    def reframe(self, box: Box, context: Context, /) -> Labels: ...
    def padded_box(self, morphology: Morphology, /) -> Box: ...
    def default_spacing(self, morphology: Morphology, /) -> float: ...
    def to_mesh(self, context: Context, /) -> Mesh: ...
    def apply_to_surface(self, morphology: Morphology, spacing: float, context: Context, /) -> Mesh: ...

def apply_plain(
    operation: Operation,
    array: NDArray[Any],
    radius: object,
    spacing: object,
    threads: object,
    empty: Callable[..., NDArray[Any]],
    warning: type[Warning],
    /,
) -> NDArray[Any] | None: ...

@final
class Job:
    def apply(self, labels: Labels, morphology: Morphology, output: Box, context: Context, /) -> Labels: ...
    def apply_into(
        self,
        array: NDArray[Any],
        grid: Grid,
        threshold: Sequence[float] | None,
        step: float,
        morphology: Morphology,
        result: NDArray[Any],
        zeroed: bool,
        context: Context,
        /,
    ) -> None: ...
    def combine(
        self,
        a: Labels,
        b: Labels,
        operation: Boolean,
        labels: list[int],
        binary: bool,
        into_bool: bool,
        context: Context,
        /,
    ) -> Labels: ...
    def choose(self, labels: Labels, chosen: list[int], binary: bool, context: Context, /) -> Labels: ...
    def islands(self, labels: Labels, islands: Islands, context: Context, order: Sequence[int], /) -> Labels: ...
    def fill_holes(self, labels: Labels, holes: Holes, context: Context, /) -> Labels: ...
    def ignore_edges(self) -> None: ...
    def finish(self, context: Context, /) -> None: ...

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
    @overload
    def default_spacing(self, morphology: Morphology, /) -> float: ...
    @overload
    def default_spacing(self, other: Mesh, operation: Boolean, /) -> float: ...
    def to_solid(self, spacing: float, context: Context, /) -> Solid: ...
    def to_labels(self, grid: Grid | float, context: Context, /) -> Labels: ...
    def apply(self, morphology: Morphology, spacing: float, context: Context, /) -> Mesh: ...
    def combine(self, other: Mesh, operation: Boolean, spacing: float, context: Context, /) -> Mesh: ...
    def thicken(self, radius: float, spacing: float, context: Context, /) -> Mesh: ...
    def drain(self, holes: Sequence[Sequence[float]], spacing: float, context: Context, /) -> Mesh: ...
    def decimate(self, tolerance: float, context: Context, /) -> Mesh: ...
    def islands(self, islands: Islands, context: Context, /) -> Mesh: ...
    def fill_holes(self, holes: Holes, context: Context, /) -> Mesh: ...

@final
class Solid:
    grid: Grid
    def islands(self, islands: Islands, context: Context, /) -> Solid: ...
    def fill_holes(self, holes: Holes, context: Context, /) -> Solid: ...
    def volume(self) -> float: ...
    def to_labels(self, context: Context, /) -> Labels: ...
    def to_mesh(self, context: Context, /) -> Mesh: ...
    def apply(self, morphology: Morphology, context: Context, /) -> Solid: ...
    def combine(self, other: Solid | Mesh, operation: Boolean, context: Context, /) -> Solid: ...

@final
class GuidePlan:
    @staticmethod
    def parse(json: str, folder: str, /) -> GuidePlan: ...
    @staticmethod
    def read(path: str, /) -> GuidePlan: ...
    @property
    def json(self) -> str: ...
    @property
    def kept_labels(self) -> list[int]: ...
    def get_keep_out(self, index: int, /) -> Mesh: ...
    def set_mesh(self, key: str, index: int, mesh: Mesh, /) -> None: ...
    def read_meshes(self, read: Callable[[str], Mesh], /) -> None: ...
    def mesh_keep_outs(self, labels: Labels, context: Context, /) -> None: ...

@final
class Guide:
    mesh: Mesh
    report: str
    def note_overlaps(self, image: Labels, names: dict[int, str], context: Context, /) -> None: ...
    def png(self, anatomy: Mesh, context: Context, /) -> bytes: ...
    def html(self, anatomy: Mesh, context: Context, /) -> bytes: ...

@final
class GuideDrafter:
    def __init__(self, anatomy: Mesh, /) -> None: ...
    def draft(self, plan: GuidePlan, spacing: float, context: Context, /) -> Guide: ...

def to_anatomy(labels: Labels, plan: GuidePlan, context: Context, /) -> Mesh: ...
def propose_insertion(anatomy: Mesh, plan: GuidePlan, context: Context, /) -> list[float]: ...
def measure_undercuts(
    anatomy: Mesh, insertion: Sequence[float], spacing: float, context: Context, /
) -> list[float]: ...
def blockout(mesh: Mesh, direction: Sequence[float], spacing: float, context: Context, /) -> Mesh: ...
def make_guide(anatomy: Mesh | Labels, plan: GuidePlan, context: Context, /) -> Guide: ...
