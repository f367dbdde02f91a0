"""The operations that give back the kind of thing that they were given."""

from collections.abc import Mapping
from typing import Any, TypeVar, Unpack, cast

import numpy as np

from . import _core, _lazy
from ._arguments import refuse
from ._channels import in_memory, lazily
from ._dexels import Dexels, require_alike, require_fixed, require_use_of_edge
from ._image import Image, is_lazy
from ._kinds import unwrap
from ._mesh import Mesh, from_native, is_mesh, require_no_voxel_options, to_native
from ._options import BooleanOptions, CommonOptions, DilateOptions, Lengths, Options
from ._request import OPERATION_OF, Request
from ._voxels import Voxels, apply_to_array

_T = TypeVar("_T")


def dilate(
    image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[DilateOptions]
) -> _T:
    """Grow by `radius` millimetres.

    A background voxel in reach takes the nearest label, the smaller on a tie. Labelled voxels do not change.

    image: A NumPy or Dask array, Image, itk.Image, SimpleITK.Image, nibabel image, Mesh or Dexels. The result is of
        the same kind, with the same pixel type and geometry.
    radius: That of a ball, or one for each axis of the image for an ellipsoid.
    spacing: For a bare array, that of its voxels, along its axes as in SciPy; 1 by default. For a mesh, the pitch of
        the rays.
    barrier: An image on the same lattice. Growth goes round its non-zero voxels and never through them, and the nearest
        label by path wins. A `mask` only limits where voxels change, so growth jumps its walls.
    radius_map: In place of `radius`, an image on the same lattice. Each labelled voxel grows by its value there.
    options: margins, labels, binary, overwrite, threshold, mask, border, pad, method, measure, round, refine, level,
        channel_axis, threads and progress; see `Options`.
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


def shell(
    image: _T,
    inner: float | Mapping[str, float],
    outer: float | Mapping[str, float],
    spacing: Lengths | None = None,
    **options: Unpack[Options],
) -> _T:
    """The offset by `outer` millimetres, less the offset by `inner`. A negative offset is an erosion.

    `shell(image, -2, 0)` leaves a wall of 2 mm under the surface. Either offset may be margins toward the sides of the
    patient, as `Options` describes them, which are all negative for one that lies inside. The other
    arguments are those of `dilate`.
    """
    return cast(_T, _apply(image, spacing, Request.of_shell(inner, outer, options), options.get("mask")))


def union(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in either of two meshes, or of two images on one lattice. Where both have a label, `a` keeps its own.

    The result has the kind, grid and pixel type of `a`. `spacing`, `channel_axis`, `threads` and `progress` are as for
    `dilate`. `threshold` applies to `a` alone, and `threshold_b` to `b`. `labels` chooses the labels of `b` that are
    added; `binary` merges them, in both images, into one.
    """
    return cast(_T, _apply(a, spacing, Request.of_boolean("union", options), b))


def intersect(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in both, with the labels of `a`.

    The arguments are those of `union`, but `labels` chooses the labels of `a` that are cut. The rest stay as they are.
    """
    return cast(_T, _apply(a, spacing, Request.of_boolean("intersect", options), b))


def subtract(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in `a` and not in `b`. The arguments are those of `intersect`."""
    return cast(_T, _apply(a, spacing, Request.of_boolean("subtract", options), b))


def islands(
    image: _T,
    largest: int | None = None,
    min_volume: float | None = None,
    spacing: Lengths | None = None,
    *,
    seeds: Any = None,
    drop_border: bool = False,
    connectivity: int = 6,
    **options: Unpack[CommonOptions],
) -> _T:
    """Keep, of each label, the `largest` pieces, or those of at least `min_volume` cubic millimetres, or both.

    seeds: An image on the same lattice. Only the pieces that share a voxel with its non-zero voxels stay.
    drop_border: Drop the pieces that have a voxel on the image's border. Sizes are judged after these two tests.

    Neighbours share a face, or with a `connectivity` of 18 or 26 an edge or a corner. Of pieces of one size, the first
    in index order counts as the larger. A mesh's pieces go with their cavities. `image`, `spacing`, `labels`, `binary`,
    `threshold`, `channel_axis`, `threads` and `progress` are as for `dilate`.
    """
    request = Request.of_islands(largest, min_volume, seeds, drop_border, connectivity, options)
    return cast(_T, _apply(image, spacing, request, None))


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
    return cast(_T, _apply(image, spacing, Request.of_holes(max_volume, per_slice, connectivity, options), None))


def _offset(function: str, source: Any, radius: Lengths | None, spacing: Lengths | None, options: Options) -> Any:
    # The commonest call is handled wholly in C++, which saves more time than a small array takes.
    if type(source) is np.ndarray and (not options or options.keys() == {"threads"}):
        operation = OPERATION_OF.get(function, function)
        result = _core.apply_plain(operation, source, radius, spacing, options.get("threads"), np.empty)
        if result is not None:
            return result
    return _apply(source, spacing, Request.of_offset(function, radius, options), options.get("mask"))


def _apply(source: Any, spacing: Lengths | None, request: Request, other: Any) -> Any:
    """Runs a request on any kind of source, and returns the same kind. `other` is B of a boolean, a mask, or None."""
    if isinstance(source, Dexels):
        require_fixed({"spacing": spacing})
        return source._apply(request, other)
    if request.is_boolean:
        require_alike(is_mesh(source), is_mesh(other))
    if is_mesh(source):
        return _apply_to_mesh(source, spacing, request, other)

    require_use_of_edge(request.options)
    image, kind = unwrap(source, spacing, request.options.get("channel_axis"))
    if is_lazy(image.array):
        return lazily(image, kind, other, lambda channel, its_other: _lazy.apply(channel, kind, request, its_other))
    with request.start() as run:
        if image.channel_axis is None:
            return apply_to_array(image, kind, request, other, run)

        def apply_to_channel(channel: Image, its_other: Any) -> Voxels:
            return Voxels.read(channel, kind, request.options, run.step(0.2)).apply(request, its_other, run)

        return in_memory(image, kind, other, apply_to_channel, run)


def _apply_to_mesh(mesh: Any, spacing: Lengths | None, request: Request, other: Any) -> Mesh:
    require_no_voxel_options(request.options)
    if not request.is_offset and not request.is_boolean:
        refuse({"spacing": spacing}, ("spacing",), "has no effect here, since the faces that stay are not moved")
    with request.start() as run:
        step = request.with_pitch(spacing).step()
        second = to_native(other) if request.is_boolean else None
        return from_native(run.execute(step, to_native(mesh), second, _core.Wanted(_core.ValueKind.mesh)))
