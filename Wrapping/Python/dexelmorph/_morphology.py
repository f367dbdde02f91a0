"""The operations that give back the kind of thing that they were given."""

from dataclasses import replace
from typing import Any, TypeVar, Unpack, cast

import numpy as np

from . import _core, _lazy
from ._arguments import refuse
from ._channels import in_memory, lazily
from ._dexels import Dexels, require_alike, require_fixed
from ._image import Image, is_lazy
from ._kinds import unwrap
from ._mesh import clean_mesh, from_native, is_mesh, mesh_morphology, pitch, require_no_voxel_options, to_native
from ._options import BooleanOptions, Cleaning, CommonOptions, Lengths, Options, Request, require_known, run_of
from ._run import DexelWarning
from ._voxels import Voxels, apply_to_array

_T = TypeVar("_T")

_OPERATIONS = dict(_core.Operation.__members__)


def dilate(image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """Grow by `radius` millimetres.

    A background voxel in reach takes the nearest label, the smaller on a tie. Labelled voxels do not change.

    image: A NumPy or Dask array, Image, itk.Image, SimpleITK.Image, nibabel image, Mesh or Dexels. The result is of
        the same kind, with the same pixel type and geometry.
    radius: That of a ball, or one for each axis of the image for an ellipsoid.
    spacing: For a bare array, that of its voxels, along its axes as in SciPy; 1 by default. For a mesh, the pitch of
        the rays.
    options: margins, labels, binary, overwrite, threshold, mask, border, pad, method, channel_axis, threads and
        progress; see `Options`.
    """
    return cast(_T, _offset("dilate", image, radius, spacing, options))


def erode(image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """Shrink each label by `radius` millimetres, so that labels that touch separate.

    Nothing shrinks from the edge of the image unless `border` is "background". The arguments are those of `dilate`.
    """
    return cast(_T, _offset("erode", image, radius, spacing, options))


def opening(image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """Erode, then dilate, each label alone: this removes what the ball does not fit in.

    The arguments are those of `dilate`.
    """
    return cast(_T, _offset("opening", image, radius, spacing, options))


def closing(image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """Dilate, then erode, each label alone: this fills the background that the ball does not fit in.

    The arguments are those of `dilate`.
    """
    return cast(_T, _offset("closing", image, radius, spacing, options))


def shell(image: _T, inner: float, outer: float, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """The offset by `outer` millimetres, less the offset by `inner`. A negative offset is an erosion.

    `shell(image, -2, 0)` leaves a wall of 2 mm under the surface. The other arguments are those of `dilate`.
    """
    return cast(_T, _apply(image, spacing, Request("shell", None, options, (inner, outer))))


def union(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in either of two meshes, or of two images on one lattice. Where both have a label, `a` keeps its own.

    The result has the kind, grid and pixel type of `a`. `spacing`, `channel_axis`, `threads` and `progress` are as for
    `dilate`. `threshold` applies to `a` alone, and `threshold_b` to `b`. `labels` chooses the labels of `b` that are
    added; `binary` merges them, in both images, into one.
    """
    return cast(_T, _combine(a, b, spacing, _core.Boolean.union, options))


def intersect(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in both, with the labels of `a`.

    The arguments are those of `union`, but `labels` chooses the labels of `a` that are cut. The rest stay as they are.
    """
    return cast(_T, _combine(a, b, spacing, _core.Boolean.intersect, options))


def subtract(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in `a` and not in `b`. The arguments are those of `intersect`."""
    return cast(_T, _combine(a, b, spacing, _core.Boolean.subtract, options))


def islands(
    image: _T,
    largest: int | None = None,
    min_volume: float | None = None,
    spacing: Lengths | None = None,
    *,
    connectivity: int = 6,
    **options: Unpack[CommonOptions],
) -> _T:
    """Keep, of each label, the `largest` pieces, or those of at least `min_volume` cubic millimetres, or both.

    Neighbours share a face, or with a `connectivity` of 18 or 26 an edge or a corner. Of pieces of one size, the first
    in index order counts as the larger. A mesh's pieces go with their cavities. `image`, `spacing`, `labels`, `binary`,
    `threshold`, `channel_axis`, `threads` and `progress` are as for `dilate`.
    """
    return cast(_T, _clean(image, spacing, Cleaning.of_islands(largest, min_volume, connectivity, options)))


def fill_holes(
    image: _T,
    spacing: Lengths | None = None,
    *,
    max_volume: float | None = None,
    per_slice: int | None = None,
    connectivity: int = 6,
    **options: Unpack[CommonOptions],
) -> _T:
    """Fill the background that each label encloses, or the cavities of a mesh.

    max_volume: Leave holes of more cubic millimetres than this.
    per_slice: Treat each slice across this axis alone. The axes count as those of `spacing` do.

    `connectivity` is that of the holes. The other arguments are those of `islands`.
    """
    return cast(_T, _clean(image, spacing, Cleaning.of_holes(max_volume, per_slice, connectivity, options)))


def _offset(operation: str, source: Any, radius: Lengths | None, spacing: Lengths | None, options: Options) -> Any:
    if type(source) is np.ndarray and len(options) == ("threads" in options):
        threads = options.get("threads")
        result = _core.apply_plain(_OPERATIONS[operation], source, radius, spacing, threads, np.empty, DexelWarning)
        if result is not None:
            return result
    return _apply(source, spacing, Request(operation, radius, options))


def _apply(source: Any, spacing: Lengths | None, request: Request) -> Any:
    options = request.options
    if isinstance(source, Dexels):
        require_fixed({"spacing": spacing})
        return source._apply(request)
    if is_mesh(source):
        with run_of(options) as run:
            morphology, mesh = mesh_morphology(request), to_native(source)
            return from_native(mesh.apply(morphology, pitch(spacing, mesh, morphology), run.step(1)))
    image, kind = unwrap(source, spacing, options.get("channel_axis"))
    mask = options.get("mask")

    def masked(own: Any) -> Request:
        return request if own is mask else replace(request, options=options | {"mask": own})

    if is_lazy(image.array):
        return lazily(image, kind, mask, lambda one, own: _lazy.apply(one, kind, masked(own)))
    with run_of(options) as run:
        if image.channel_axis is None:
            return apply_to_array(image, kind, request, run)

        def work(one: Image, own: Any) -> Voxels:
            return Voxels.read(one, kind, options, run.step(0.2)).apply(masked(own), run)

        return in_memory(image, kind, mask, work, run)


def _combine(a: Any, b: Any, spacing: Lengths | None, operation: _core.Boolean, options: BooleanOptions) -> Any:
    require_known(operation.name, options, BooleanOptions)
    if isinstance(a, Dexels):
        require_fixed({"spacing": spacing})
        return a._combine(b, operation, options)
    require_alike(is_mesh(a), is_mesh(b))
    if is_mesh(a):
        require_no_voxel_options(options)
        with run_of(options) as run:
            first, second = to_native(a), to_native(b)
            return from_native(first.combine(second, operation, pitch(spacing, first, second, operation), run.step(1)))
    image, kind = unwrap(a, spacing, options.get("channel_axis"))
    if is_lazy(image.array):
        return lazily(image, kind, b, lambda one, own: _lazy.combine(one, kind, own, operation, options))
    with run_of(options) as run:

        def work(one: Image, own: Any) -> Voxels:
            return Voxels.read(one, kind, options, run.step(0.25)).combine(own, operation, options, run)

        return in_memory(image, kind, b, work, run)


def _clean(source: Any, spacing: Lengths | None, cleaning: Cleaning) -> Any:
    options = cleaning.options
    if isinstance(source, Dexels):
        require_fixed({"spacing": spacing})
        return source._clean(cleaning)
    if is_mesh(source):
        refuse({"spacing": spacing}, ("spacing",), "has no effect here, since the faces that stay are not moved")
        with run_of(options) as run:
            return from_native(clean_mesh(to_native(source), cleaning, run.step(1)))
    image, kind = unwrap(source, spacing, options.get("channel_axis"))
    if is_lazy(image.array):
        return lazily(image, kind, None, lambda one, _: _lazy.clean(one, cleaning))
    with run_of(options) as run:
        return in_memory(
            image, kind, None, lambda one, _: Voxels.read(one, kind, options, run.step(0.3)).clean(cleaning, run), run
        )
