"""The operations that give each voxel a length in millimetres."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import flag
from ._dexels import Dexels, require_fixed
from ._kinds import unwrap
from ._mesh import is_mesh
from ._messages import DexelError
from ._options import Lengths, MapOptions
from ._request import Request, require_known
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

    background: Measure the background instead, which gives the spacing between structures.

    The other arguments are those of `distance`.
    """
    return _map("thickness", image, spacing, {"background": background}, options)


def _map(
    function: str, source: Any, spacing: Lengths | None, flags: Mapping[str, bool], options: Mapping[str, Any]
) -> Any:
    """Runs an operation that makes a map. `flags` are its own options, by their ids."""
    require_known(function, options, MapOptions)
    request = Request(function, {}, options)
    held = source._dexels if isinstance(source, Dexels) else None
    if is_mesh(source) or not (held is None or isinstance(held, Voxels)):
        raise DexelError(f"{function}() needs voxels; make them from the mesh with to_image() first")
    with request.start() as run:
        if held is None:
            image, kind = unwrap(source, spacing)
            held = Voxels.read(image, kind, options, run.step(0.1))
        else:
            require_fixed({"spacing": spacing, "threshold": options.get("threshold")})
        voxels, grid, step = held, held.labels.grid, request.step(held.order)
        for name, value in flags.items():
            step.set(name, flag(name, value))

        def write(pixels: NDArray[Any], zeroed: bool) -> None:
            wanted = _core.Wanted(_core.ValueKind.image)
            wanted.write_into(pixels, grid, zeroed)
            run.execute(step, voxels.to_value(), None, wanted)

        return voxels.kind.build(_output(grid.box, np.dtype(np.float32), voxels.order, write))
