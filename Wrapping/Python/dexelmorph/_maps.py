"""The operations that measure: maps of lengths, numbered pieces, and the comparison of two images."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import flag, refuse
from ._dexels import Dexels, read_voxels
from ._mesh import is_mesh, require_no_voxel_options, to_native
from ._messages import DexelError
from ._options import CompareOptions, Lengths, MapOptions
from ._request import Request, require_known
from ._run import Run
from ._segments import Segmentation
from ._voxels import Voxels, _output


def distance(image: Any, spacing: Lengths | None = None, signed: bool = False, **options: Unpack[MapOptions]) -> Any:
    """Each voxel's exact distance to the centre of the nearest foreground voxel, as float32 millimetres.

    An image that has no foreground gets infinity everywhere, with a warning.

    image: A NumPy array, Image, itk.Image, SimpleITK.Image or nibabel image, or Dexels made from one. The result is of
        the same kind as that image, with the same geometry.
    spacing: For a bare array, that of its voxels, along its axes as in SciPy; 1 by default.
    signed: Give each foreground voxel minus its distance to the nearest background voxel, in place of zero.
    options: labels, binary, threshold, threads and progress; see `Options`. Labels that are not chosen count as
        background.
    """
    return _map("distance", image, spacing, {"signed": signed}, options)


def thickness(
    image: Any, spacing: Lengths | None = None, *, background: bool = False, **options: Unpack[MapOptions]
) -> Any:
    """The local thickness of each label, as float32 millimetres, and zero on the background.

    Each labelled voxel has an open ball, whose radius is its distance to the nearest voxel of another value. A voxel's
    thickness is the diameter of the largest such ball that holds it.

    For a Mesh, the result is an array with the wall's thickness at each vertex. That is the length of the shortest ray
    that goes straight in from one of the vertex's faces, up to where it comes out again, or infinity if none does.

    background: Measure the background instead, which gives the spacing between structures.

    The other arguments are those of `distance`.
    """
    if is_mesh(image):
        require_known("thickness", options, MapOptions)
        require_no_voxel_options({"spacing": spacing, "background": flag("background", background), **options})
        request = Request("thickness", {}, options)
        with request.start() as run:
            return run.measure(request.step(), to_native(image)).vertex_map
    return _map("thickness", image, spacing, {"background": background}, options)


def pieces(image: Any, spacing: Lengths | None = None, *, connectivity: int = 6, **options: Unpack[MapOptions]) -> Any:
    """The connected pieces of all labels, numbered from 1 in order of falling size. `info` then measures them.

    Voxels of different labels are never in one piece, unless `binary` is set. Of pieces of one size, the first in index
    order gets the lower number. The result has the narrowest unsigned pixel type that holds the numbers.

    connectivity: Neighbours share a face, or with 18 or 26 an edge or a corner. In 2-D it may also be 4 or 8.

    The other arguments are those of `distance`.
    """
    require_known("pieces", options, MapOptions)
    request = Request("pieces", {"connectivity": connectivity}, options)
    with request.start() as run:
        return _read(request, image, spacing, run).renumbered(request, run).write(run.step(1))


def compare(
    a: Any, b: Any, spacing: Lengths | None = None, tolerance: float = 1, **options: Unpack[CompareOptions]
) -> dict[Any, dict[str, float]]:
    """How each label of `a` overlaps the same label of `b`, and how far apart they lie, in millimetres.

    Returns a dictionary for each label that either image has. A label that one image lacks gives a warning; its Dice
    scores are 0, and its lengths are NaN. The keys are:

    dice, surface_dice, hausdorff, hausdorff95, mean_distance: As MONAI defines them. The mean is of both directions.
    gap: The least distance between the two, or 0 if they share a voxel.
    margin: `a` stays within `b` if it grows by anything less than this. If `a` sticks out, it is minus the furthest
        that it does.

    The images are of any kind that `distance` takes, and lie on one lattice. If both are a Segmentation, their
    segments are matched by name, and the result has the names as its keys.

    tolerance: The distance up to which two surfaces agree, for the surface Dice.
    options: `labels` and `binary` apply to both images, `threshold` to `a`, and `threshold_b` to `b`. There are also
        `threads` and `progress`; see `Options`.
    """
    require_known("compare", options, CompareOptions)
    request = Request("compare", {"tolerance": tolerance}, options)
    if isinstance(a, Segmentation) and isinstance(b, Segmentation):
        given = {**options, "spacing": spacing}
        refuse(given, ("spacing", "labels", "binary", "threshold", "threshold_b"), "is not for segmentations")
        with request.start() as run:
            result = run.measure(request.step(), a._require_native(), b._require_native())
        return {figures.name: dict(figures.values) for figures in result.figures}
    _require_voxels(request, b)
    with request.start() as run:
        voxels = _read(request, a, spacing, run)
        result = run.measure(request.step(voxels.order), voxels.to_value(), voxels.read_second(request, b, run))
    return {voxels.public_label(figures.label): dict(figures.values) for figures in result.figures}


def _require_voxels(request: Request, source: Any) -> None:
    if is_mesh(source) or (isinstance(source, Dexels) and not isinstance(source._dexels, Voxels)):
        raise DexelError(f"{request.function}() needs voxels; make them from the mesh with to_image() first")


def _read(request: Request, source: Any, spacing: Lengths | None, run: Run) -> Voxels:
    _require_voxels(request, source)
    return read_voxels(source, spacing, request.options, run.step(0.1))


def _map(
    function: str, source: Any, spacing: Lengths | None, flags: Mapping[str, bool], options: Mapping[str, Any]
) -> Any:
    """Runs an operation that makes a map. `flags` are its own options, by their ids."""
    require_known(function, options, MapOptions)
    request = Request(function, {}, options)
    with request.start() as run:
        voxels = _read(request, source, spacing, run)
        grid, step = voxels.labels.grid, request.step(voxels.order)
        for name, value in flags.items():
            step.set(name, flag(name, value))

        def write(pixels: NDArray[Any], zeroed: bool) -> None:
            wanted = _core.Wanted(_core.ValueKind.image)
            wanted.write_into(pixels, grid, zeroed)
            run.execute(step, voxels.to_value(), None, wanted)

        return voxels.kind.build(_output(grid.box, np.dtype(np.float32), voxels.order, write))
