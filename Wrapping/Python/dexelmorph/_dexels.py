"""The object that keeps a shape in dexels between steps."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Unpack

from . import _core
from ._arguments import refuse
from ._kinds import unwrap
from ._mesh import Mesh, from_native, is_mesh, require_no_voxel_options
from ._options import BooleanOptions, CommonOptions, DilateOptions, Lengths, Options, Threshold
from ._request import Request
from ._run import Progress, Run
from ._solids import Solid
from ._voxels import Voxels


class Dexels:
    """A label image or a mesh held as dexels, so that steps chain without going back to voxels or triangles.

    >>> Dexels(mask, spacing=0.5).closing(2).dilate(5).to_image()

    It never changes: each method returns a new one. `a | b`, `a & b` and `a - b` are union, intersect and subtract.

    spacing: For a bare array, that of its voxels. For a mesh, the pitch of the rays.
    threshold, refine, level: As in `Options`. With a threshold or a scan, `to_mesh` follows the edge in the grey
        values. They are not copied, so leave that array as it is until then.
    """

    __slots__ = ("_dexels",)
    _dexels: Voxels | Solid

    def __init__(
        self,
        source: Any,
        spacing: Lengths | None = None,
        *,
        threshold: Threshold | None = None,
        refine: Any = None,
        level: float | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        options = {"threshold": threshold, "refine": refine, "level": level}
        with Run(threads, progress) as run:
            if is_mesh(source):
                require_no_voxel_options(options)
                self._dexels = Solid.of_mesh(source, spacing, run)
            else:
                self._dexels = read_voxels(source, spacing, options, run.step(1))

    @property
    def spacing(self) -> tuple[float, ...]:
        """Along each axis of the image, or the pitch of the rays along each of L, P and S."""
        held = self._dexels
        return (
            held.by_array_axis(held.labels.grid.spacing)
            if isinstance(held, Voxels)
            else tuple(held.native.grid.spacing)
        )

    @property
    def volume(self) -> float:
        """In cubic millimetres; for a 2-D image, the area."""
        held = self._dexels
        if isinstance(held, Voxels):
            return sum(summary.voxels for summary in held.labels.summarize(Run().step(1))) * math.prod(self.spacing)
        return held.native.volume()

    def dilate(self, radius: Lengths | None = None, **options: Unpack[DilateOptions]) -> Dexels:
        """See dexelmorph.dilate."""
        return self._apply(Request.of_offset("dilate", radius, options), options.get("mask"))

    def erode(self, radius: Lengths | None = None, **options: Unpack[Options]) -> Dexels:
        """See dexelmorph.erode."""
        return self._apply(Request.of_offset("erode", radius, options), options.get("mask"))

    def opening(self, radius: Lengths | None = None, **options: Unpack[Options]) -> Dexels:
        """See dexelmorph.opening."""
        return self._apply(Request.of_offset("opening", radius, options), options.get("mask"))

    def closing(self, radius: Lengths | None = None, **options: Unpack[Options]) -> Dexels:
        """See dexelmorph.closing."""
        return self._apply(Request.of_offset("closing", radius, options), options.get("mask"))

    def shell(
        self, inner: float | Mapping[str, float], outer: float | Mapping[str, float], **options: Unpack[Options]
    ) -> Dexels:
        """See dexelmorph.shell."""
        return self._apply(Request.of_shell(inner, outer, options), options.get("mask"))

    def union(self, other: Any, **options: Unpack[BooleanOptions]) -> Dexels:
        """See dexelmorph.union."""
        return self._apply(Request.of_boolean("union", options), other)

    def intersect(self, other: Any, **options: Unpack[BooleanOptions]) -> Dexels:
        """See dexelmorph.intersect."""
        return self._apply(Request.of_boolean("intersect", options), other)

    def subtract(self, other: Any, **options: Unpack[BooleanOptions]) -> Dexels:
        """See dexelmorph.subtract."""
        return self._apply(Request.of_boolean("subtract", options), other)

    __or__, __and__, __sub__ = union, intersect, subtract

    def islands(
        self,
        largest: int | None = None,
        min_volume: float | None = None,
        *,
        seeds: Any = None,
        drop_border: bool = False,
        connectivity: int = 6,
        **options: Unpack[CommonOptions],
    ) -> Dexels:
        """See dexelmorph.islands."""
        return self._apply(Request.of_islands(largest, min_volume, seeds, drop_border, connectivity, options), None)

    def fill_holes(
        self,
        *,
        max_volume: float | None = None,
        per_slice: int | None = None,
        connectivity: int = 6,
        **options: Unpack[CommonOptions],
    ) -> Dexels:
        """See dexelmorph.fill_holes."""
        return self._apply(Request.of_holes(max_volume, per_slice, connectivity, options), None)

    def to_image(self, *, threads: int | None = None, progress: Progress | None = None) -> Any:
        """The kind of image that this was made from. For a mesh, an Image with a voxel where the rays cross."""
        with Run(threads, progress) as run:
            held = self._dexels
            if isinstance(held, Solid):
                held = Voxels.made(held.convert(_core.ValueKind.image, run, 0.5).labels)
            return held.write(run.step(1))

    def to_mesh(self, *, threads: int | None = None, progress: Progress | None = None) -> Mesh:
        """The closed surface; for an image, one for each label."""
        with Run(threads, progress) as run:
            held = self._dexels
            if isinstance(held, Solid):
                return from_native(held.convert(_core.ValueKind.mesh, run, 1))
            return from_native(held.execute(Request("convert"), None, _core.ValueKind.mesh, run, 1))

    def __repr__(self) -> str:
        held = self._dexels
        origin = f"{held.dtype} {held.shape}" if isinstance(held, Voxels) else "mesh"
        return f"Dexels({origin}, spacing={self.spacing})"

    def _apply(self, request: Request, other: Any) -> Dexels:
        """`other` is B of a boolean, a mask, or None."""
        require_fixed(request.options)
        held = self._dexels
        if isinstance(other, Dexels):
            other = other._dexels
        if request.is_boolean:
            require_alike(isinstance(held, Solid), isinstance(other, Solid) or is_mesh(other))
        with request.start() as run:
            if isinstance(held, Voxels):
                return _wrap(held.apply(request, other, run))
            require_no_voxel_options(request.options)
            return _wrap(held.apply(request, other, run))


def _wrap(held: Voxels | Solid) -> Dexels:
    result = Dexels.__new__(Dexels)
    result._dexels = held
    return result


def require_fixed(given: Mapping[str, Any]) -> None:
    """Raises for an option that only the making of Dexels can heed."""
    refuse(
        given, ("spacing", "threshold", "refine", "level"), "cannot change once Dexels are made; pass it to Dexels()"
    )
    refuse(given, ("channel_axis",), "is for arrays; Dexels hold one channel")


def require_use_of_edge(options: Mapping[str, Any]) -> None:
    """Raises if a scan is given to refine by, in a call from image to image that measures from no surface."""
    if options.get("measure") != "surface":
        refuse(options, ("refine", "level"), 'moves a surface, and voxels have none; add measure="surface"')


def require_alike(first_is_mesh: bool, second_is_mesh: bool) -> None:
    if first_is_mesh != second_is_mesh:
        raise TypeError("a boolean takes two images or two meshes; convert one with to_image or to_mesh")


def read_voxels(source: Any, spacing: Lengths | None, options: Mapping[str, Any], context: _core.Context) -> Voxels:
    """Returns any kind of image as Voxels, or those that Dexels hold. Raises TypeError for a mesh."""
    if isinstance(source, Dexels) and isinstance(source._dexels, Voxels):
        require_fixed({"spacing": spacing, "threshold": options.get("threshold")})
        return source._dexels.refined(options)
    if isinstance(source, Dexels):
        raise TypeError("an image is needed here, but these Dexels hold a mesh; use their to_mesh or to_image method")
    if is_mesh(source):
        raise TypeError("an image is needed here, not a mesh; to_image makes one")
    return Voxels.read(*unwrap(source, spacing), options, context)
