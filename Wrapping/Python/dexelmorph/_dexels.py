"""The object that keeps a shape in dexels between steps."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Unpack

from . import _core
from ._arguments import refuse
from ._kinds import unwrap
from ._mesh import Mesh, clean_mesh, from_native, is_mesh, mesh_morphology, pitch, require_no_voxel_options, to_native
from ._options import (
    BooleanOptions,
    Cleaning,
    CommonOptions,
    Lengths,
    Options,
    Request,
    Threshold,
    require_known,
    run_of,
)
from ._run import Progress, Run
from ._voxels import Voxels


class Dexels:
    """A label image or a mesh held as dexels, so that steps chain without going back to voxels or triangles.

    >>> Dexels(mask, spacing=0.5).closing(2).dilate(5).to_image()

    It never changes: each method returns a new one. `a | b`, `a & b` and `a - b` are union, intersect and subtract.

    spacing: For a bare array, that of its voxels. For a mesh, the pitch of the rays.
    threshold: As in `Options`.
    """

    __slots__ = ("_dexels",)
    _dexels: Voxels | _core.Solid

    def __init__(
        self,
        source: Any,
        spacing: Lengths | None = None,
        *,
        threshold: Threshold | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        with Run(threads, progress) as run:
            if is_mesh(source):
                require_no_voxel_options({"threshold": threshold})
                mesh = to_native(source)
                self._dexels = mesh.to_solid(pitch(spacing, mesh), run.step(1))
            else:
                self._dexels = read_voxels(source, spacing, {"threshold": threshold}, run.step(1))

    @property
    def spacing(self) -> tuple[float, ...]:
        """Along each axis of the image, or the pitch of the rays along each of L, P and S."""
        held = self._dexels
        return held.by_array_axis(held.labels.grid.spacing) if isinstance(held, Voxels) else tuple(held.grid.spacing)

    @property
    def volume(self) -> float:
        """In cubic millimetres; for a 2-D image, the area."""
        held = self._dexels
        if isinstance(held, Voxels):
            return sum(summary.voxels for summary in held.labels.summarize(Run().step(1))) * math.prod(self.spacing)
        return held.volume()

    def dilate(self, radius: Lengths | None = None, **options: Unpack[Options]) -> Dexels:
        """See dexelmorph.dilate."""
        return self._apply(Request("dilate", radius, options))

    def erode(self, radius: Lengths | None = None, **options: Unpack[Options]) -> Dexels:
        """See dexelmorph.erode."""
        return self._apply(Request("erode", radius, options))

    def opening(self, radius: Lengths | None = None, **options: Unpack[Options]) -> Dexels:
        """See dexelmorph.opening."""
        return self._apply(Request("opening", radius, options))

    def closing(self, radius: Lengths | None = None, **options: Unpack[Options]) -> Dexels:
        """See dexelmorph.closing."""
        return self._apply(Request("closing", radius, options))

    def shell(self, inner: float, outer: float, **options: Unpack[Options]) -> Dexels:
        """See dexelmorph.shell."""
        return self._apply(Request("shell", None, options, (inner, outer)))

    def union(self, other: Any, **options: Unpack[BooleanOptions]) -> Dexels:
        """See dexelmorph.union."""
        return self._combine(other, _core.Boolean.union, options)

    def intersect(self, other: Any, **options: Unpack[BooleanOptions]) -> Dexels:
        """See dexelmorph.intersect."""
        return self._combine(other, _core.Boolean.intersect, options)

    def subtract(self, other: Any, **options: Unpack[BooleanOptions]) -> Dexels:
        """See dexelmorph.subtract."""
        return self._combine(other, _core.Boolean.subtract, options)

    __or__, __and__, __sub__ = union, intersect, subtract

    def islands(
        self,
        largest: int | None = None,
        min_volume: float | None = None,
        *,
        connectivity: int = 6,
        **options: Unpack[CommonOptions],
    ) -> Dexels:
        """See dexelmorph.islands."""
        return self._clean(Cleaning.of_islands(largest, min_volume, connectivity, options))

    def fill_holes(
        self,
        *,
        max_volume: float | None = None,
        per_slice: int | None = None,
        connectivity: int = 6,
        **options: Unpack[CommonOptions],
    ) -> Dexels:
        """See dexelmorph.fill_holes."""
        return self._clean(Cleaning.of_holes(max_volume, per_slice, connectivity, options))

    def to_image(self, *, threads: int | None = None, progress: Progress | None = None) -> Any:
        """The kind of image that this was made from. For a mesh, an Image with a voxel where the rays cross."""
        with Run(threads, progress) as run:
            held = self._dexels
            voxels = held if isinstance(held, Voxels) else Voxels.made(held.to_labels(run.step(0.5)))
            return voxels.write(run.step(1))

    def to_mesh(self, *, threads: int | None = None, progress: Progress | None = None) -> Mesh:
        """The closed surface; for an image, one for each label."""
        with Run(threads, progress) as run:
            held = self._dexels
            return from_native((held.labels if isinstance(held, Voxels) else held).to_mesh(run.step(1)))

    def __repr__(self) -> str:
        held = self._dexels
        origin = f"{held.dtype} {held.shape}" if isinstance(held, Voxels) else "mesh"
        return f"Dexels({origin}, spacing={self.spacing})"

    def _apply(self, request: Request) -> Dexels:
        require_fixed(request.options)
        with run_of(request.options) as run:
            if isinstance(self._dexels, Voxels):
                return _wrap(self._dexels.apply(request, run))
            return _wrap(self._dexels.apply(mesh_morphology(request), run.step(1)))

    def _clean(self, cleaning: Cleaning) -> Dexels:
        require_fixed(cleaning.options)
        with run_of(cleaning.options) as run:
            if isinstance(self._dexels, Voxels):
                return _wrap(self._dexels.clean(cleaning, run))
            return _wrap(clean_mesh(self._dexels, cleaning, run.step(1)))

    def _combine(self, other: Any, operation: _core.Boolean, options: BooleanOptions) -> Dexels:
        require_known(operation.name, options, BooleanOptions)
        require_fixed(options)
        ours = self._dexels
        theirs: Any = other._dexels if isinstance(other, Dexels) else other
        require_alike(isinstance(ours, _core.Solid), isinstance(theirs, _core.Solid) or is_mesh(theirs))
        with run_of(options) as run:
            if isinstance(ours, Voxels):
                return _wrap(ours.combine(theirs, operation, options, run))
            require_no_voxel_options(options)
            if is_mesh(theirs):
                theirs = to_native(theirs)
            return _wrap(ours.combine(theirs, operation, run.step(1)))


def _wrap(held: Voxels | _core.Solid) -> Dexels:
    result = Dexels.__new__(Dexels)
    result._dexels = held
    return result


def require_fixed(given: Mapping[str, Any]) -> None:
    refuse(given, ("spacing", "threshold"), "cannot change once Dexels are made; pass it to Dexels()")
    refuse(given, ("channel_axis",), "is for arrays; Dexels hold one channel")


def require_alike(first_is_mesh: bool, second_is_mesh: bool) -> None:
    if first_is_mesh != second_is_mesh:
        raise TypeError("a boolean takes two images or two meshes; convert one with to_image or to_mesh")


def read_voxels(source: Any, spacing: Lengths | None, options: Mapping[str, Any], context: _core.Context) -> Voxels:
    """From any kind of image, or from Dexels that hold one."""
    if isinstance(source, Dexels) and isinstance(source._dexels, Voxels):
        require_fixed({"spacing": spacing, "threshold": options.get("threshold")})
        return source._dexels
    if isinstance(source, Dexels):
        raise TypeError("an image is needed here, but these Dexels hold a mesh; use their to_mesh or to_image method")
    if is_mesh(source):
        raise TypeError("an image is needed here, not a mesh; to_image makes one")
    return Voxels.read(*unwrap(source, spacing), options, context)
