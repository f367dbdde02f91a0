"""What a value remembers of the file that it was read from, and images that lie on the grid of a file."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._image import Image

PathName: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Source:
    """The file of an image or a segmentation. Results keep it, so that they can be written in the same terms."""

    # It is absolute, so that the working folder may change. It is empty for a segment, which is no file of its own.
    path: str = ""

    is_dicom: bool = False
    series: str = ""
    accept_gaps: bool = False
    has_orientation: bool = True

    # Only an image has one.
    header: _core.FileHeader | None = None


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def native_path(path: PathName) -> bytes:
    """Returns a path as the C library takes it. On Windows that is in the system's code page."""
    if not is_path(path):
        raise TypeError(f"a path is needed here, not {type(path).__name__}")
    name = os.fsdecode(path)
    if "\0" in name:
        raise ValueError("a path cannot hold a null character")
    return name.encode("mbcs") if sys.platform == "win32" else os.fsencode(name)


def absolute(path: PathName) -> str:
    return str(Path(path).absolute())


def image_on(grid: _core.Grid, source: Source, array: Any = None, channel_axis: int | None = None) -> Image:
    """Returns an Image whose axes are those of the grid. Without an array, it is blank and takes no memory."""
    axes = grid.dimension
    if array is None:
        array = np.broadcast_to(np.uint8(0), grid.box.size[:axes])
    direction = np.transpose(grid.axes[:axes])
    image = Image(array, grid.spacing[:axes], grid.point(grid.box.start), direction, channel_axis=channel_axis)
    image._source = source
    return image
