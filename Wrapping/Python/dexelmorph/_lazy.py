"""Operations on Dask arrays, which are made of chunks and may be larger than memory.

Nothing is computed here. Each function returns a Dask array whose tasks call the C++ code on one chunk each. An offset
sees its chunk together with as much of the neighbouring chunks as it can reach, so its result is exact. The arguments
are checked at once, so that a mistake shows where it was made and not later on a worker.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import refuse
from ._image import Image, grid_of, memory_order
from ._kinds import Kind, unwrap, unwrap_beside
from ._messages import DexelError
from ._request import COMPANIONS, Request, label_list, threshold_range
from ._run import thread_count
from ._voxels import apply_to_array, companion_array


def apply(image: Image, kind: Kind, request: Request, other: Any) -> Any:
    """Returns the result as a Dask array. `other` is B of a boolean, a mask, or None."""
    grid, order = _grid(image), memory_order(image.array)
    refuse(request.options, ("pad",), "depends on the data, so it cannot be lazy; use dask.array.pad first")
    refuse(request.options, ("refine", "level"), "needs the whole scan; call compute() on the Dask array first")
    refuse(request.options, COMPANIONS, "needs the whole image; call compute() on the Dask array first")
    step = request.step(order, oriented=kind.oriented)
    request = replace(request, options=_for_workers(request.options))
    if request.is_boolean:
        return _combine(image, request, _companion("the second image", other, image, kind))
    if request.is_offset:
        masks = [] if other is None else [_companion("mask", other, image, kind)]
        return _offset(image, request, masks, _depth(grid, order, step))
    return _apply_to_whole(image, request)


def _offset(image: Image, request: Request, masks: list[Any], depth: dict[int, int]) -> Any:
    """Returns a dilation, erosion, opening, closing or shell. Chunks overlap by `depth` voxels along each axis."""
    import dask.array

    # An axis that the operation reaches right across cannot be split.
    whole = {axis: -1 for axis, reach in depth.items() if reach >= image.array.shape[axis]}
    # With no boundary added, the outer faces of the chunks are the image's own, and the border rules hold there.
    result = dask.array.map_overlap(
        partial(_apply_to_chunk, _geometry(image), request, False),
        *(array.rechunk(whole) for array in (image.array, *masks)),
        depth=depth | dict.fromkeys(whole, 0),
        boundary="none",
        meta=_meta(image, request.options),
    )
    return result.rechunk(image.array.chunks)


def _combine(image: Image, request: Request, second: Any) -> Any:
    """Returns a boolean of two arrays that have the same chunks. It goes voxel by voxel, so the geometry does not
    matter.
    """
    import dask.array

    function = partial(_apply_to_chunk, {}, request, False)
    return dask.array.map_blocks(function, image.array, second, meta=_meta(image, request.options))


def _apply_to_whole(image: Image, request: Request) -> Any:
    """Returns the image with its islands removed or its holes filled.

    A connected component can reach anywhere, so one task takes the whole image, or whole slices if each is treated
    alone.
    """
    per_slice = request.arguments.get("per_slice")
    split = None if per_slice is None else per_slice % image.array.ndim
    whole = image.array.rechunk({axis: -1 for axis in range(image.array.ndim) if axis != split})
    function = partial(_apply_to_chunk, _geometry(image), request, split is None)
    return whole.map_blocks(function, meta=_meta(image, request.options)).rechunk(image.array.chunks)


def _apply_to_chunk(geometry: dict[str, Any], request: Request, whole: bool, chunk: Any, other: Any = None) -> Any:
    """Runs on a worker. `whole` says that the chunk is the whole image, so that notes about the whole can be given."""
    with request.start(whole=whole) as run:
        return apply_to_array(*unwrap(Image(chunk, **geometry)), request, other, run).array


def _geometry(image: Image) -> dict[str, Any]:
    """Returns the arguments that make an Image of a chunk."""
    return {"spacing": image.spacing, "direction": image.direction}


def _grid(image: Image) -> _core.Grid:
    if any(math.isnan(length) for length in image.array.shape):
        raise DexelError("the Dask array's chunk sizes are unknown; call compute_chunk_sizes() first")
    return grid_of(image, memory_order(image.array))


def _depth(grid: _core.Grid, order: tuple[int, ...], step: _core.Step) -> dict[int, int]:
    """Returns, for each axis of the array, how many voxels away a voxel's result can be affected from.

    Margins may differ between the two directions of an axis, so both the first and the last corner voxel are asked.
    """
    from_first = step.needed_input(grid, _core.Box((0, 0, 0), (1, 1, 1)))
    from_last = step.needed_input(grid, _core.Box([length - 1 for length in grid.box.size], (1, 1, 1)))
    depth = {}
    for index, axis in enumerate(order):
        needed = max(from_first.size[index], from_last.size[index])
        # The corner voxel itself is no part of the overlap. An axis that is needed whole keeps its full length.
        depth[axis] = needed if needed >= grid.box.size[index] else needed - 1
    return depth


def _for_workers(options: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the options of a chunk, checked now and not on a worker.

    Dask runs chunks side by side, so each takes one thread by default.
    """
    refuse(options, ("progress",), "cannot follow a lazy array; use Dask's own progress bar")
    threads = options.get("threads")
    thread_count(threads)
    for name in ("threshold", "threshold_b"):
        threshold_range(options.get(name))
    kept = {name: value for name, value in options.items() if name != "mask"}
    return kept | {"threads": 1 if threads is None else threads, "labels": label_list(options.get("labels")) or None}


def _companion(name: str, source: Any, image: Image, kind: Kind) -> Any:
    """Returns a mask or a second operand as a Dask array that has the image's voxels and chunks."""
    import dask.array

    other, other_kind = unwrap_beside(source, kind, image.array.shape, image.spacing)
    if kind.oriented and other_kind.oriented:
        return _place(other, image).rechunk(image.array.chunks)
    array = companion_array(name, other, other_kind, image.array.shape, kind)
    if other_kind.oriented:
        _grid(image).require_same_voxels(grid_of(other, memory_order(image.array)))
    return dask.array.asarray(array).rechunk(image.array.chunks)


def _meta(image: Image, options: Mapping[str, Any]) -> NDArray[Any]:
    """Returns the empty array that tells Dask the result's type and number of axes."""
    return np.empty((0,) * image.array.ndim, image.array.dtype if options.get("threshold") is None else np.uint8)


def _place(other: Image, image: Image) -> Any:
    """Returns another image of the same lattice on this one's grid, by padding, cropping, permuting and flipping it."""
    import dask.array

    axes = range(image.array.ndim)
    placement = grid_of(image, axes).placement(grid_of(other, range(other.array.ndim)))
    if other.array.ndim != image.array.ndim:
        raise DexelError(f"the two images have the shapes {image.array.shape} and {other.array.shape}")
    # For each axis of the other image: where this one starts on it, how long this one is, and how long the other is.
    spans = list(zip(placement.box.start, placement.box.size, other.array.shape, strict=False))
    widths = [(max(-start, 0), max(start + size - length, 0)) for start, size, length in spans]
    array = dask.array.asarray(other.array)
    if np.any(widths):
        array = dask.array.pad(array, widths)
    array = array[tuple(slice(max(start, 0), max(start, 0) + size) for start, size, _ in spans)]
    flips = tuple(slice(None, None, -1 if placement.flipped[axis] else 1) for axis in axes)
    return array.transpose([placement.axes[axis] for axis in axes])[flips]
