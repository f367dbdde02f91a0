"""Conversions, and the operations whose result is always a mesh."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Unpack

import numpy as np

from . import _core
from ._arguments import choice, number, refuse, require_apply
from ._dexels import Dexels, read_voxels
from ._image import grid_of, memory_order
from ._kinds import unwrap
from ._mesh import Mesh, from_native, is_mesh, require_no_voxel_options, to_native
from ._options import Lengths, Options, Selection, Threshold
from ._request import Request
from ._run import Progress, Run
from ._voxels import Voxels


def to_mesh(
    image: Any,
    spacing: Lengths | None = None,
    *,
    labels: Selection | None = None,
    binary: bool = False,
    threshold: Threshold | None = None,
    refine: Any = None,
    level: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Mesh:
    """A smooth, closed surface for each label, which passes between voxels and so loses no thin part.

    With a `threshold`, it lies where the interpolated grey values cross that. With `refine` and `level`, the surface of
    a mask does so wherever that scan has an edge beside the mask's.

    The vertices of a bare array are its indices times `spacing`. The keywords are as in `Options`.
    """
    with Run(threads, progress) as run:
        options = {"labels": labels, "binary": binary, "threshold": threshold, "refine": refine, "level": level}
        voxels = read_voxels(image, spacing, options, run.step(0.1))
        return from_native(voxels.execute(Request("convert", {}, options), None, _core.ValueKind.mesh, run, 1))


def to_image(
    mesh: Any,
    spacing: Lengths | None = None,
    *,
    like: Any = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Any:
    """The voxels whose centres are inside a mesh. They take the label of its faces, or 1.

    With `like`, the result has that image's kind and grid, and `spacing` is for a bare array. Without it, the result
    is an Image of cubic voxels of `spacing` that holds the mesh. The pixel type is the smallest that holds the labels.
    """
    with Run(threads, progress) as run:
        native, wanted = to_native(mesh), _core.Wanted(_core.ValueKind.image)
        if like is None:
            step = Request("convert").with_pitch(spacing).step()
            voxels = Voxels.made(run.execute(step, native, None, wanted, 0.8).labels)
        else:
            image, kind = unwrap(like, spacing)
            order = memory_order(image.array)
            wanted.grid = grid_of(image, order)
            voxels = Voxels.made(run.execute(_core.Step("convert"), native, None, wanted, 0.8).labels, kind, order)
        return voxels.write(run.step(1))


def apply_to_surface(
    image: Any,
    operation: Literal["dilate", "erode", "opening", "closing", "shell"],
    radius: Lengths | None = None,
    spacing: float | None = None,
    *,
    inner: float | Mapping[str, float] | None = None,
    outer: float | Mapping[str, float] | None = None,
    **options: Unpack[Options],
) -> Mesh:
    """An operation on the surface that `to_mesh` gives, for offsets finer than a voxel: an image in, a mesh out.

    Each label acts alone unless `binary` is set, and labels that do not act are left out. `spacing` is the pitch of
    the rays, so a bare array must be passed as an Image. A shell takes `inner` and `outer` in place of a radius.
    """
    if choice("operation", operation, ("dilate", "erode", "opening", "closing", "shell")) == "shell":
        if radius is not None:
            raise TypeError("shell() takes inner and outer offsets, and no radius or margins")
        request = Request.of_shell(inner, outer, options)
    else:
        refuse({"inner": inner, "outer": outer}, ("inner", "outer"), "is for a shell")
        request = Request.of_offset(operation, radius, options)
    require_apply(options, mesh_in=False)
    refuse(options, ("channel_axis",), "needs a result of voxels; pass one channel")
    with request.start() as run:
        voxels = read_voxels(image, None, options, run.step(0.05))
        if not voxels.kind.oriented and not isinstance(image, Dexels):
            raise TypeError("a bare array has no voxel size; pass dexelmorph.Image(array, spacing)")
        mask = options.get("mask")
        return from_native(voxels.execute(request.with_pitch(spacing), mask, _core.ValueKind.mesh, run, 1))


def thicken(
    mesh: Any,
    radius: float,
    spacing: float | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Mesh:
    """All that lies within `radius` of the faces: an open sheet becomes a solid two radii thick."""
    return run_on_mesh(Request("thicken", {"radius": number("radius", radius)}), mesh, spacing, threads, progress)


def drain(
    mesh: Any,
    holes: Iterable[Any],
    spacing: float | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Mesh:
    """Drill through the wall of a hollow mesh, such as `shell` gives, so that resin or powder can leave it.

    holes: Each is (x, y, z, diameter). It starts where a cavity comes nearest to that point.
    """
    return run_on_mesh(Request("convert", {"holes": list(holes)}), mesh, spacing, threads, progress)


def decimate(mesh: Any, tolerance: float, *, threads: int | None = None, progress: Progress | None = None) -> Mesh:
    """Fewer faces, within `tolerance` millimetres of the original. A watertight mesh stays so, and no walls cross."""
    return run_on_mesh(Request("convert", {"tolerance": tolerance}), mesh, None, threads, progress)


def run_on_mesh(request: Request, mesh: Any, spacing: Any, threads: int | None, progress: Progress | None) -> Mesh:
    """Runs a request from a mesh to a mesh, with rays of this pitch or else of the default one."""
    with Run(threads, progress) as run:
        step = request.with_pitch(spacing).step()
        return from_native(run.execute(step, to_native(mesh), None, _core.Wanted(_core.ValueKind.mesh)))


def info(source: Any, spacing: Lengths | None = None, *, threshold: Threshold | None = None) -> dict[str, Any]:
    """Facts about an image or a mesh.

    For an image: shape, spacing, dtype, and `labels`, which maps each label to its voxels, volume, bounds (a tuple of
    slices) and centroid. That is in LPS millimetres, or for a bare array its indices times `spacing`.

    For a mesh: vertices, triangles, open_edges, non_manifold_edges, misoriented_edges, watertight,
    self_intersections, pieces, genus, area, volume, and the corners lower and upper.
    """
    if is_mesh(source):
        require_no_voxel_options({"spacing": spacing, "threshold": threshold})
        return to_native(source).inspect().to_dict()
    with Run() as run:
        voxels = read_voxels(source, spacing, {"threshold": threshold}, run.step(0.8))
        summaries = voxels.labels.summarize(run.step(1))
    grid = voxels.labels.grid
    lengths = voxels.by_array_axis(grid.spacing)
    labels = {}
    coordinates = 3 if voxels.kind.oriented else len(lengths)
    for summary, moments in zip(summaries, voxels.labels.measure(), strict=True):
        starts = np.subtract(summary.bounds.start, grid.box.start).tolist()
        bounds = [slice(start, start + size) for start, size in zip(starts, summary.bounds.size, strict=True)]
        labels[voxels.public_label(summary.label)] = {
            "voxels": summary.voxels,
            "volume": summary.voxels * float(np.prod(lengths)),
            "bounds": voxels.by_array_axis(bounds),
            "centroid": tuple(moments.centroid[:coordinates]),
        }
    return {"shape": voxels.shape, "spacing": lengths, "dtype": voxels.dtype, "labels": labels}
