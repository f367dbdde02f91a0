"""The five operations and the three booleans, for every kind of input."""

from typing import Any, TypeVar, Unpack, cast

from . import _core, _lazy
from ._dexels import Dexels, require_alike, require_fixed
from ._image import is_lazy
from ._kinds import unwrap
from ._mesh import from_native, is_mesh, mesh_morphology, pitch, require_no_voxel_options, to_native
from ._options import BooleanOptions, Lengths, Options, Request, require_known
from ._run import Run
from ._voxels import Voxels

_T = TypeVar("_T")


def dilate(image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """Grow by `radius` millimetres.

    A background voxel in reach takes the nearest label, the smaller on a tie. Labelled voxels do not change.

    image: A NumPy or Dask array, Image, itk.Image, SimpleITK.Image, nibabel image, Mesh or Dexels. The result is of
        the same kind, with the same pixel type and geometry.
    radius: That of a ball, or one for each axis of the image for an ellipsoid.
    spacing: For a bare array, that of its voxels, along its axes as in SciPy; 1 by default. For a mesh, the pitch of
        the rays.
    options: margins, labels, binary, overwrite, threshold, mask, border, pad, method, threads and progress; see
        `Options`.
    """
    return _apply(image, spacing, Request("dilate", radius, options))


def erode(image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """Shrink each label by `radius` millimetres, so that labels that touch separate.

    Nothing shrinks from the edge of the image unless `border` is "background". The arguments are those of `dilate`.
    """
    return _apply(image, spacing, Request("erode", radius, options))


def opening(image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """Erode, then dilate, each label alone: this removes what the ball does not fit in.

    The arguments are those of `dilate`.
    """
    return _apply(image, spacing, Request("opening", radius, options))


def closing(image: _T, radius: Lengths | None = None, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """Dilate, then erode, each label alone: this fills the background that the ball does not fit in.

    The arguments are those of `dilate`.
    """
    return _apply(image, spacing, Request("closing", radius, options))


def shell(image: _T, inner: float, outer: float, spacing: Lengths | None = None, **options: Unpack[Options]) -> _T:
    """The offset by `outer` millimetres, less the offset by `inner`. A negative offset is an erosion.

    `shell(image, -2, 0)` leaves a wall of 2 mm under the surface. The other arguments are those of `dilate`.
    """
    return _apply(image, spacing, Request("shell", None, options, (inner, outer)))


def union(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in either of two meshes, or of two images on one grid. Where both have a label, `a` keeps its own.

    The result is of the kind and pixel type of `a`. `spacing`, `threads` and `progress` are as for `dilate`, and so is
    `threshold`, which applies to `a` alone. `labels` chooses the labels of `b` that are added; `binary` merges them,
    in both images, into one.
    """
    return _combine(a, b, spacing, _core.Boolean.union, options)


def intersect(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in both, with the labels of `a`.

    The arguments are those of `union`, but `labels` chooses the labels of `a` that are cut. The rest stay as they are.
    """
    return _combine(a, b, spacing, _core.Boolean.intersect, options)


def subtract(a: _T, b: Any, spacing: Lengths | None = None, **options: Unpack[BooleanOptions]) -> _T:
    """What is in `a` and not in `b`. The arguments are those of `intersect`."""
    return _combine(a, b, spacing, _core.Boolean.subtract, options)


def _apply(source: _T, spacing: Lengths | None, request: Request) -> _T:
    if isinstance(source, Dexels):
        require_fixed({"spacing": spacing})
        return cast(_T, source._apply(request))
    if is_mesh(source):
        with request.run() as run:
            morphology, mesh = mesh_morphology(request), to_native(source)
            return cast(_T, from_native(mesh.apply(morphology, pitch(spacing, mesh, morphology), run.step(1))))
    image, kind = unwrap(source, spacing)
    if is_lazy(image.array):
        return cast(_T, _lazy.apply(image, kind, request))
    with request.run() as run:
        return cast(_T, Voxels.applied(image, kind, request, run).write(run.step(1)))


def _combine(a: _T, b: Any, spacing: Lengths | None, operation: _core.Boolean, options: BooleanOptions) -> _T:
    require_known(operation.name, options, BooleanOptions)
    if isinstance(a, Dexels):
        require_fixed({"spacing": spacing})
        return cast(_T, a._combine(b, operation, options))
    require_alike(is_mesh(a), is_mesh(b))
    with Run(options.get("threads"), options.get("progress")) as run:
        if is_mesh(a):
            require_no_voxel_options(options)
            first, second = to_native(a), to_native(b)
            return cast(_T, from_native(first.combine(second, operation, pitch(spacing, first, second), run.step(1))))
        image, kind = unwrap(a, spacing)
        if is_lazy(image.array):
            return cast(_T, _lazy.combine(image, kind, b, operation, options))
        voxels = Voxels.read(image, kind, options.get("threshold"), run.step(0.25))
        return cast(_T, voxels.combine(b, operation, options, run).write(run.step(1)))
