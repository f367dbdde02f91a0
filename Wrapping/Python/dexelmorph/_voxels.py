"""Reads arrays into dexels, runs steps of the pipeline on them, and writes the results back as arrays.

Dexels are the runs of equal labels along rays, and a ray is a line of voxels. The C++ code takes an array whose axes
are slice, row and ray, with the voxels of each ray adjacent in memory. Most arrays can be viewed so without a
copy, by letting the rays run along whichever axis is fastest. An `order` lists the array's axis for each of the three.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import flag, number, refuse
from ._image import Image, grid_of, is_lazy, memory_order
from ._kinds import Kind, Output, unwrap, unwrap_beside
from ._messages import DexelError
from ._request import Request, threshold_range
from ._run import Run

_T = TypeVar("_T")

# Inner functions evaluate their annotations on every call, and subscripting NDArray is slow.
_Array: TypeAlias = NDArray[Any]

# In the order of the C++ enumeration PixelType.
_PIXEL_TYPES = [np.dtype(code) for code in ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8")]

# The type of the result of a threshold.
_MASK_TYPE = np.dtype(np.uint8)


@dataclass(frozen=True)
class Edge:
    """A grey scan whose edge a surface follows. The array is the caller's own, with the axes slice, row and ray."""

    rays: _Array
    grid: _core.Grid

    # The lowest and the highest grey value that are inside.
    range: tuple[float, ...]

    # Whether the caller named the scan. Otherwise it is the image that was thresholded.
    requested: bool


@dataclass(frozen=True)
class Voxels:
    """A label image as dexels, together with all that is needed to give it back in the form in which it came."""

    labels: _core.Labels
    kind: Kind
    dtype: np.dtype[Any]

    # The array's axis for each axis of the grid.
    order: tuple[int, ...]

    edge: Edge | None = None

    @classmethod
    def read(cls, image: Image, kind: Kind, options: Mapping[str, Any], context: _core.Context) -> Self:
        """Reads an image's pixels. Raises DexelError if they are grey values and the options have no threshold.

        Of the options it heeds `threshold`, `refine` and `level`, and whether `labels` will be chosen.
        """
        order = _order_of(image)
        rays, grid, threshold = _plain_rays(image.array, order), grid_of(image, order), _threshold(options, image.array)
        labels = _core.PixelImage(rays, grid, threshold, options.get("labels") is not None, kind.step).read(context)
        if threshold is None:
            return cls(labels, kind, image.array.dtype, order).refined(options)
        edge = None if image.array.dtype == bool else Edge(rays, grid, threshold, requested=False)
        return cls(labels, kind, _MASK_TYPE, order, edge).refined(options)

    @classmethod
    def made(cls, labels: _core.Labels, kind: Kind | None = None, order: tuple[int, ...] = (0, 1, 2)) -> Self:
        """Wraps labels that were made from a mesh. If no kind is given, their grid must lie along the LPS axes."""
        if kind is None:
            _, kind = unwrap(Image(np.empty((0, 0, 0)), labels.grid.spacing, labels.grid.point((0, 0, 0))))
        return cls(labels, kind, _PIXEL_TYPES[labels.pixel_type], order)

    def by_array_axis(self, values: Sequence[_T]) -> tuple[_T, ...]:
        """Reorders values that are listed by the grid's axes, so that they are listed by the array's."""
        return tuple(values[self.order.index(axis)] for axis in range(len(self.order)))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.by_array_axis(self.labels.grid.box.size)

    def refined(self, options: Mapping[str, Any]) -> Self:
        """Returns these voxels with the edge that the options `refine` and `level` give, if they do."""
        scan, level = options.get("refine"), options.get("level")
        if scan is None and level is None:
            return self
        if scan is None or level is None:
            raise TypeError("refine and level go together: the scan, and the grey value of the edge in it")
        rays, grid, _ = self._view_beside("refine", scan)
        # This raises if the scan is on another lattice.
        self.labels.grid.placement(grid)
        return replace(self, edge=Edge(rays, grid, (number("level", level), np.inf), requested=True))

    def to_value(self) -> _core.LabelImage:
        """Returns the image as the pipeline takes it."""
        axes = self.by_array_axis(range(3))
        # Of two components of equal size, the one that comes first in the caller's own index order counts as larger.
        fastest_first = [*(axes if self.kind.first_axis_fastest else axes[::-1]), 2][:3]
        value = _core.LabelImage(self.labels, self.dtype == bool, fastest_first)
        if self.edge is not None:
            value.set_edge(self.edge.rays, self.edge.grid, self.edge.range, self.edge.requested)
        return value

    def execute(self, request: Request, other: Any, wanted: _core.ValueKind, run: Run, until: float) -> Any:
        """Runs a request on this image. `other` is B of a boolean, a mask, or None, in any form that a caller has."""
        step = step_for(request, self.kind, self.order, run)
        second = None
        if request.is_boolean:
            second = self.read_second(request, other, run)
        elif other is not None:
            second = self._read_beside("mask", other, {}, run.step(0.25))
        return run.execute(
            step, self.to_value(), second, _core.Wanted(wanted), until, self._read_companions(request, run)
        )

    def read_second(self, request: Request, other: Any, run: Run) -> _core.LabelImage:
        """Returns B of a boolean or a comparison."""
        labels = request.options.get("labels") if request.function in ("union", "compare") else None
        its_options = {"threshold": request.options.get("threshold_b"), "labels": labels}
        return self._read_beside("the second image", other, its_options, run.step(0.5))

    def _read_companions(self, request: Request, run: Run) -> _core.Companions:
        """Returns the barrier, the seeds and the radius map, as far as the request has them."""
        companions, options = _core.Companions(), request.options
        if options.get("barrier") is not None:
            companions.set_barrier(self._read_beside("barrier", options["barrier"], {}, run.step(0.3)))
        if options.get("seeds") is not None:
            companions.set_seeds(self._read_beside("seeds", options["seeds"], {}, run.step(0.3)))
        if options.get("radius_map") is not None:
            rays, grid, _ = self._view_beside("radius_map", options["radius_map"])
            companions.set_radius_map(_core.PixelImage(rays, grid, None, False, 0))
        return companions

    def apply(self, request: Request, other: Any, run: Run) -> Self:
        """Returns the result of a request, as an image of the same kind."""
        result = self.execute(request, other, _core.ValueKind.image, run, 0.85)
        return replace(self, labels=result.labels, edge=self.edge if result.has_edge else None)

    def renumbered(self, request: Request, run: Run) -> Self:
        """Returns the result of a request that gives new labels, in the pixel type that the pipeline chose for them."""
        result = self.apply(request, None, run)
        return replace(result, dtype=_PIXEL_TYPES[result.labels.pixel_type])

    def public_label(self, label: int) -> int:
        """Returns a label of the C++ code as the caller's array holds it."""
        return label % (1 << 64) if self.dtype == np.uint64 else label

    def chosen(self, options: Mapping[str, Any], run: Run) -> _core.Labels:
        """Returns only the `labels` of the options, merged into one if they say `binary`."""
        labels: _core.Labels = self.execute(Request("convert", {}, options), None, _core.ValueKind.image, run, 0).labels
        return labels

    def _read_beside(
        self, name: str, source: Any, options: Mapping[str, Any], context: _core.Context
    ) -> _core.LabelImage:
        """Returns a mask or a second operand. If both have a place in the patient, the pipeline relates the grids."""
        # Dexels keep their voxels here; the class itself is built on this module.
        source = getattr(source, "_dexels", source)
        if isinstance(source, Voxels):
            refuse(options, ("threshold",), "cannot change once Dexels are made; pass it to Dexels()")
            if source.kind.oriented and self.kind.oriented:
                return source.to_value()
            if source.order == self.order:
                self.labels.grid.require_same_voxels(source.labels.grid)
                return source.to_value()
            source = source.write(context)
        rays, grid, (image, kind) = self._view_beside(name, source)
        threshold, choosing = _threshold(options, image.array), options.get("labels") is not None
        labels = _core.PixelImage(rays, grid, threshold, choosing, kind.step).read(context)
        return _core.LabelImage(labels, False, (0, 1, 2))

    def _view_beside(self, name: str, source: Any) -> tuple[_Array, _core.Grid, tuple[Image, Kind]]:
        """Returns the rays and the grid of an image that goes with this one, and that image unwrapped."""
        image, kind = unwrap_beside(source, self.kind, self.shape, self.by_array_axis(self.labels.grid.spacing))
        order = _order_of(image)
        if kind.oriented and self.kind.oriented:
            return _plain_rays(image.array, order), grid_of(image, order), (image, kind)
        # One of the two has no place in the patient, so they must share their voxels.
        array, grid = companion_array(name, image, kind, self.shape, self.kind), self.labels.grid
        if kind.oriented:
            grid.require_same_voxels(grid_of(image, self.order))
        return _plain_rays(array, self.order), grid, (image, kind)

    def write(self, context: _core.Context) -> Any:
        """Returns the labels as the kind of image that they came from."""
        return self.kind.build(self.output(context))

    def output(self, context: _core.Context) -> Output:
        """Returns the labels as a result that is yet to be written."""

        def write(pixels: _Array, zeroed: bool) -> None:
            self.labels.to_pixels(pixels, zeroed, context)

        return _output(self.labels.grid.box, self.dtype, self.order, write)


def step_for(request: Request, kind: Kind, order: Sequence[int], run: Run) -> _core.Step:
    """Returns the step for an image of this kind, with a note if the step needs an orientation that its file lacked."""
    if kind.orientation_assumed and request.uses_sides:
        _core.note_no_orientation(run.step(0))
    return request.step(order, oriented=kind.oriented)


def apply_to_array(image: Image, kind: Kind, request: Request, other: Any, run: Run) -> Any:
    """Returns the result of a request on an image, as the kind of image that it came from.

    An offset that needs no other image and keeps its grid is done in one call from pixels to pixels, which is faster.
    """
    options, array = request.options, image.array
    refines = options.get("refine") is not None or options.get("level") is not None
    has_others = other is not None or refines or request.has_companions
    if not request.is_offset or has_others or flag("pad", options.get("pad", False)):
        return Voxels.read(image, kind, options, run.step(0.2)).apply(request, other, run).write(run.step(1))
    order, threshold = _order_of(image), _threshold(options, array)
    grid, step = grid_of(image, order), step_for(request, kind, order, run)
    source = _core.PixelImage(_plain_rays(array, order), grid, threshold, options.get("labels") is not None, kind.step)

    def write(pixels: _Array, zeroed: bool) -> None:
        wanted = _core.Wanted(_core.ValueKind.image)
        wanted.write_into(pixels, grid, zeroed)
        run.execute(step, source, None, wanted)

    return kind.build(_output(grid.box, array.dtype if threshold is None else _MASK_TYPE, order, write))


def _output(
    box: _core.Box, dtype: np.dtype[Any], order: tuple[int, ...], write: Callable[[NDArray[Any], bool], None]
) -> Output:
    """Returns a result on `box` that is yet to be written.

    `write` does the writing. It takes an array whose axes are slice, row and ray, and whether that holds only zeros.
    """
    size, start = box.size, box.start
    places = [order.index(axis) for axis in range(len(order))]

    def array() -> _Array:
        # Fresh pages are zero already, so the background is never touched.
        pixels = np.zeros(size[::-1], _core_type(dtype))
        write(pixels, True)
        if len(order) == 2:
            pixels = pixels[0]
        return pixels.T.transpose(places).astype(dtype, copy=False)

    def fill(target: _Array) -> None:
        write(_as_rays(target, order), False)

    return Output(
        tuple([size[place] for place in places]), dtype, tuple([start[place] for place in places]), array, fill
    )


def companion_array(name: str, image: Image, kind: Kind, shape: tuple[int, ...], beside: Kind) -> Any:
    """Returns the array of a mask or second operand, laid out as the first image's view of this `shape` is.

    A bare array is expected in the layout of that image's own library. Raises DexelError if the shapes differ.
    """
    flip = beside.reverses_axes and not kind.oriented
    expected = shape[::-1] if flip else shape
    if image.array.shape != expected:
        raise DexelError(f"{name} has the shape {image.array.shape}, but must have {expected} to share the grid")
    return image.array.T if flip else image.array


def _core_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Returns the nearest pixel type that the C++ code has. It has no half floats, and only the native byte order."""
    if dtype.char == "e":
        return np.dtype(np.float32)
    return dtype if dtype.isnative else dtype.newbyteorder("=")


def _as_rays(array: NDArray[Any], order: tuple[int, ...]) -> NDArray[Any]:
    """Returns a view whose axes are slice, row and ray. A 2-D array gets one slice."""
    view = array.transpose(order[::-1])
    return view if view.ndim == 3 else view[None]


def _has_plain_rays(view: NDArray[Any]) -> bool:
    """Returns whether the C++ code can read this view in place.

    The voxels of a ray must be adjacent. Rows and slices may have gaps between them, but must run forward and not
    overlap.
    """
    flags = view.flags
    if flags.c_contiguous and flags.aligned:
        return True
    if not flags.aligned or (view.shape[2] > 1 and view.strides[2] != view.itemsize):
        return False
    extent = view.shape[2] * view.itemsize
    for axis in (1, 0):
        if view.shape[axis] > 1:
            if view.strides[axis] < extent or view.strides[axis] % view.itemsize:
                return False
            extent = view.strides[axis] * view.shape[axis]
    return True


def _plain_rays(array: Any, order: tuple[int, ...]) -> NDArray[Any]:
    """Returns the array as the C++ code reads it. It is copied only if its type or layout calls for that."""
    if is_lazy(array):
        raise TypeError("this call needs its images in memory; call compute() on the Dask array first")
    view = _as_rays(array, order)
    dtype = _core_type(view.dtype)
    if view.dtype == dtype and _has_plain_rays(view):
        return view
    return view.astype(dtype, order="C")


def _order_of(image: Image) -> tuple[int, ...]:
    """Returns the order of an image's axes in memory. Raises DexelError if it has channels."""
    if image.channel_axis is not None:
        raise DexelError(f"one channel is needed here, and the image has the shape {image.array.shape}; take one")
    return memory_order(image.array)


def _threshold(options: Mapping[str, Any], array: Any) -> tuple[float, ...] | None:
    """Returns the lowest and the highest grey value of the foreground, or None if the options have no threshold.

    The C++ code rounds the bounds to the pixels' type. It gets half floats as float32, so for those they are rounded
    here.
    """
    bounds = threshold_range(options.get("threshold"))
    if bounds is None or array.dtype.char != "e":
        return bounds
    return tuple(float(np.float16(bound)) if abs(bound) <= np.finfo(np.float16).max else bound for bound in bounds)
