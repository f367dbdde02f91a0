"""Dask arrays: each chunk is worked on with enough of its neighbours around it to be exact."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import refuse
from ._image import Image, grid_of, memory_order
from ._kinds import Kind, unwrap, unwrap_beside
from ._options import BooleanOptions, Cleaning, CommonOptions, Options, Request, label_list, run_of, threshold_range
from ._run import Run
from ._voxels import Voxels, apply_to_array, companion_array


def apply(image: Image, kind: Kind, request: Request) -> Any:
    import dask.array

    grid, order = _grid(image), memory_order(image.array)
    refuse(request.options, ("pad",), "depends on the data, so it cannot be lazy; use dask.array.pad first")
    depth = _depth(grid, order, request.morphology(order, oriented=kind.oriented))
    arrays = [image.array]
    if (mask := request.options.get("mask")) is not None:
        arrays.append(_companion("mask", mask, image, kind))

    # An axis that the operation reaches right across cannot be split.
    whole = {axis: -1 for axis, reach in depth.items() if reach >= image.array.shape[axis]}
    options = cast(Options, _for_workers(request.options))
    # With no boundary added, the outer faces of the chunks are the image's own, and Core's border rules hold there.
    result = dask.array.map_overlap(
        partial(_apply_to_chunk, _geometry(image), replace(request, options=options)),
        *(array.rechunk(whole) for array in arrays),
        depth=depth | dict.fromkeys(whole, 0),
        boundary="none",
        meta=_meta(image, options),
    )
    return result.rechunk(image.array.chunks)


def combine(image: Image, kind: Kind, other: Any, operation: _core.Boolean, options: BooleanOptions) -> Any:
    import dask.array

    _grid(image)
    function = partial(_combine_chunks, operation.name, _for_workers(options))
    second = _companion("the second image", other, image, kind)
    return dask.array.map_blocks(function, image.array, second, meta=_meta(image, options))


def clean(image: Image, cleaning: Cleaning) -> Any:
    """A piece can reach anywhere, so one task takes the whole image, or whole slices if they are treated alone."""
    _grid(image)
    cleaning.native(memory_order(image.array))
    cleaning = replace(cleaning, options=cast(CommonOptions, _for_workers(cleaning.options)))
    split = None if cleaning.per_slice is None else cleaning.per_slice % image.array.ndim
    whole = image.array.rechunk({axis: -1 for axis in range(image.array.ndim) if axis != split})
    result = whole.map_blocks(partial(_clean_chunk, _geometry(image), cleaning), meta=_meta(image, cleaning.options))
    return result.rechunk(image.array.chunks)


def _apply_to_chunk(geometry: dict[str, Any], request: Request, chunk: Any, mask: Any = None) -> Any:
    request = replace(request, options=request.options | {"mask": mask})
    with run_of(request.options, whole=False) as run:
        return apply_to_array(*unwrap(Image(chunk, **geometry)), request, run).array


def _combine_chunks(operation: str, options: Any, chunk: Any, other: Any) -> Any:
    with run_of(options, whole=False) as run:
        voxels = Voxels.read(*unwrap(chunk), options, run.step(0))
        return voxels.combine(other, _core.Boolean[operation], options, run).write(run.step(1))


def _clean_chunk(geometry: dict[str, Any], cleaning: Cleaning, chunk: Any) -> Any:
    with run_of(cleaning.options, whole=cleaning.per_slice is None) as run:
        voxels = Voxels.read(*unwrap(Image(chunk, **geometry)), cleaning.options, run.step(0))
        return voxels.clean(cleaning, run).write(run.step(1)).array


def _geometry(image: Image) -> dict[str, Any]:
    return {"spacing": image.spacing, "direction": image.direction}


def _grid(image: Image) -> _core.Grid:
    if any(math.isnan(length) for length in image.array.shape):
        raise ValueError("the Dask array's chunk sizes are unknown; call compute_chunk_sizes() first")
    return grid_of(image, memory_order(image.array))


def _depth(grid: _core.Grid, order: tuple[int, ...], morphology: _core.Morphology) -> dict[int, int]:
    """How far, along each axis of the array, a voxel's result depends on others. The two corners see both ways."""
    from_first = grid.required_input(morphology, _core.Box((0, 0, 0), (1, 1, 1)))
    from_last = grid.required_input(morphology, _core.Box([length - 1 for length in grid.box.size], (1, 1, 1)))
    depth = {}
    for index, axis in enumerate(order):
        needed = max(from_first.size[index], from_last.size[index])
        depth[axis] = needed if needed >= grid.box.size[index] else needed - 1
    return depth


def _for_workers(options: Mapping[str, Any]) -> dict[str, Any]:
    """Checked now, rather than on a worker. Dask runs chunks side by side, so each takes one thread by default."""
    refuse(options, ("progress",), "cannot follow a lazy array; use Dask's own progress bar")
    threads = options.get("threads")
    Run(threads)
    for name in ("threshold", "threshold_b"):
        threshold_range(options.get(name))
    kept = {name: value for name, value in options.items() if name != "mask"}
    return kept | {"threads": 1 if threads is None else threads, "labels": label_list(options.get("labels")) or None}


def _companion(name: str, source: Any, image: Image, kind: Kind) -> Any:
    import dask.array

    other, other_kind = unwrap_beside(source, kind, image.array.shape, image.spacing)
    if kind.oriented and other_kind.oriented:
        return _place(other, image).rechunk(image.array.chunks)
    array = companion_array(name, other, other_kind, image.array.shape, kind)
    if other_kind.oriented:
        _grid(image).require_same_voxels(grid_of(other, memory_order(image.array)))
    return dask.array.asarray(array).rechunk(image.array.chunks)


def _meta(image: Image, options: Mapping[str, Any]) -> NDArray[Any]:
    return np.empty((0,) * image.array.ndim, image.array.dtype if options.get("threshold") is None else np.uint8)


def _place(other: Image, image: Image) -> Any:
    """The other image on this one's grid, where Core finds it to lie."""
    import dask.array

    axes = range(image.array.ndim)
    placement = grid_of(image, axes).placement(grid_of(other, range(other.array.ndim)))
    if other.array.ndim != image.array.ndim:
        raise ValueError(f"the two images have the shapes {image.array.shape} and {other.array.shape}")
    spans = list(zip(placement.box.start, placement.box.size, other.array.shape, strict=False))
    widths = [(max(-start, 0), max(start + size - length, 0)) for start, size, length in spans]
    array = dask.array.asarray(other.array)
    array = dask.array.pad(array, widths) if np.any(widths) else array
    array = array[tuple(slice(max(start, 0), max(start, 0) + size) for start, size, _ in spans)]
    flips = tuple(slice(None, None, -1 if placement.flipped[axis] else 1) for axis in axes)
    return array.transpose([placement.axes[axis] for axis in axes])[flips]
