"""Grow, shrink, open, close and hollow label images and meshes by exact millimetres.

>>> grown = dexelmorph.dilate(mask, 5, spacing=(2.5, 0.8, 0.8))

An operation takes a NumPy or Dask array, an Image, an itk.Image, a SimpleITK.Image, a nibabel image, a Mesh or Dexels,
and returns the same kind. `Options` describes the keywords. `read` and `write` are for files.
"""

from importlib.metadata import version as _version

from ._dexels import Dexels
from ._files import read, write
from ._geometry import apply_to_surface, decimate, drain, info, thicken, to_image, to_mesh
from ._guide import Guide, GuidePlanner, blockout, guide
from ._image import Image
from ._maps import compare, distance, pieces, thickness
from ._mesh import Mesh
from ._messages import DexelError, DexelWarning
from ._morphology import closing, dilate, erode, fill_holes, intersect, islands, opening, shell, subtract, union
from ._options import Options
from ._plan import read_plan
from ._segments import Segmentation

__version__ = _version(__name__)
__all__ = [
    "DexelError",
    "DexelWarning",
    "Dexels",
    "Guide",
    "GuidePlanner",
    "Image",
    "Mesh",
    "Options",
    "Segmentation",
    "apply_to_surface",
    "blockout",
    "closing",
    "compare",
    "decimate",
    "dilate",
    "distance",
    "drain",
    "erode",
    "fill_holes",
    "guide",
    "info",
    "intersect",
    "islands",
    "opening",
    "pieces",
    "read",
    "read_plan",
    "shell",
    "subtract",
    "thicken",
    "thickness",
    "to_image",
    "to_mesh",
    "union",
    "write",
]
