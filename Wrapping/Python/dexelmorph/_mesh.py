"""The Mesh class, which holds triangles as NumPy arrays, and its conversion to and from the C++ code's own mesh.

Coordinates are millimetres toward the patient's left, posterior and superior (LPS).
"""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import refuse, require_apply
from ._messages import DexelError


class Mesh:
    """Triangles in LPS millimetres. It unpacks as `vertices, faces = mesh`, and such a tuple can stand for it.

    vertices: Coordinates, of shape (n, 3).
    faces: Indices of vertices, of shape (m, 3), counter-clockwise as seen from outside.
    labels: One for each face, or None.
    space: "RAS" if the vertices are given so, as nibabel and 3D Slicer have them. They are turned into LPS.
    """

    vertices: NDArray[np.float64]
    faces: NDArray[np.integer[Any]]
    labels: NDArray[np.integer[Any]] | None

    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike,
        labels: ArrayLike | None = None,
        *,
        space: Literal["LPS", "RAS"] = "LPS",
    ) -> None:
        if space not in ("LPS", "RAS"):
            raise DexelError(f"space must be 'LPS' or 'RAS', not {space!r}")
        self.vertices = _table("vertices", vertices, "iuf", (3,)).astype(float, copy=False)
        if space == "RAS":
            self.vertices = self.vertices * (-1, -1, 1)
        self.faces = _table("faces", faces, "iu", (3,))
        self.labels = None if labels is None else _table("labels", labels, "iu", ())

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return iter((self.vertices, self.faces))

    def __repr__(self) -> str:
        return f"Mesh({len(self.vertices)} vertices, {len(self.faces)} faces)"


def is_mesh(source: Any) -> bool:
    """Returns whether `source` is a Mesh, or a tuple of vertices and faces that stands for one."""
    return isinstance(source, Mesh) or (isinstance(source, tuple) and len(source) == 2 and np.ndim(source[0]) == 2)


def to_native(source: Any) -> _core.Mesh:
    """Returns a copy of a Mesh, or of a pair of vertices and faces, as the C++ code holds it."""
    if not is_mesh(source):
        remedy = "use its to_mesh or to_image method" if hasattr(source, "to_mesh") else "to_mesh makes one"
        raise TypeError(f"a Mesh is needed here, not {type(source).__name__}; {remedy}")
    vertices, faces = source
    mesh = Mesh(vertices, faces, getattr(source, "labels", None))
    # The indices are narrowed to 32 bits below, which could turn a wrong one into one that looks right.
    if mesh.faces.size and not 0 <= mesh.faces.min() <= mesh.faces.max() < len(mesh.vertices):
        raise DexelError(f"faces must be indices from 0 to {len(mesh.vertices) - 1}")
    return _core.Mesh.from_arrays(
        np.require(mesh.vertices, np.float64, ("C", "A")),
        np.require(mesh.faces, np.uint32, ("C", "A")),
        np.require([] if mesh.labels is None else mesh.labels, np.int64, ("C", "A")),
    )


def from_native(mesh: _core.Mesh) -> Mesh:
    """Returns a mesh of the C++ code as a Mesh."""
    return Mesh(mesh.vertices, mesh.faces, mesh.labels if mesh.labels.size else None)


def require_no_voxel_options(given: Mapping[str, Any]) -> None:
    """Raises for an option that means nothing where the input is a mesh."""
    require_apply(given, mesh_in=True)
    refuse(given, ("spacing", "channel_axis"), "is for images, and means nothing for a mesh")


def _table(name: str, values: ArrayLike, kinds: str, row: tuple[int, ...]) -> NDArray[Any]:
    """Returns the values as an array whose rows have the shape `row`. `kinds` lists the NumPy kinds of type that may
    be.
    """
    array = np.asarray(values)
    if array.dtype.kind not in kinds:
        raise TypeError(f"{name} must be {'numbers' if 'f' in kinds else 'integers'}, not {array.dtype}")
    if array.ndim == 0 or array.shape[1:] != row:
        raise DexelError(f"{name} must have the shape (n,{' 3' if row else ''}), not {array.shape}")
    return array
