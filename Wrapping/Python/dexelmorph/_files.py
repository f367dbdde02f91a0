"""Reads and writes files, with the same C++ code as the program."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from . import _core
from ._arguments import choice, flag, refuse
from ._dexels import Dexels
from ._geometry import to_image, to_mesh
from ._image import Image, grid_of
from ._kinds import unwrap
from ._mesh import from_native, is_mesh, to_native
from ._messages import DexelError
from ._options import Threshold
from ._request import threshold_range
from ._run import Progress, Run
from ._segments import Segment, Segmentation, placed_labels
from ._solids import Solid
from ._sources import PathName, Source, absolute, image_on, is_path, native_path
from ._voxels import _PIXEL_TYPES, _core_type

_core.add_dicom(native_path(Path(_core.__file__).with_name("bin")))


def read(
    path: PathName,
    like: PathName | Image | None = None,
    *,
    series: str | int | None = None,
    accept_gaps: bool = False,
    edge_voxels: bool = False,
    threshold: Threshold | None = None,
    grey: bool | None = None,
    ras: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Any:
    """Returns a file, or the folder of a DICOM scan, as an Image, a Mesh or a Segmentation.

    NRRD, NIfTI, MetaImage, MGH and DICOM scans give an Image, whose axes are x, y, z and then any channels. STL, PLY,
    OBJ and OFF give a Mesh. A .seg.nrrd, a DICOM structure set and a DICOM SEG give a Segmentation. What is doubtful in
    a file gives a DexelWarning, and a file that cannot be read a DexelError; both have the program's codes.

    like: The scan that a structure set or a SEG lies on: its path, or the Image that `read` gave for it.
    series: Which series of a DICOM folder is meant, by its place in their list, from 1, or by its UID.
    accept_gaps: Read a DICOM scan although slices are missing from it.
    edge_voxels: For contours that run through the centres of voxels: those voxels are inside.
    threshold: For a fractional SEG: the least fraction that is inside, or the least and the greatest.
    grey: A tilted, uneven or sheared image is resampled. Grey values are then interpolated, and labels are not. By
        default a DICOM scan is grey, and any other image holds labels.
    ras: A mesh that does not name its space is in RAS, and not in LPS.
    """
    name = native_path(path)
    with Run(threads, progress) as run:
        if _core.is_mesh_file(name):
            given = {"like": like, "series": series, "threshold": threshold, "grey": grey}
            given |= {"accept_gaps": accept_gaps, "edge_voxels": edge_voxels}
            refuse(given, tuple(given), "is for images, and means nothing for a mesh")
            return from_native(_core.read_mesh(name, flag("ras", ras), run.step(1)))

        refuse({"ras": ras}, ("ras",), "is for meshes; an image says how it lies")
        is_dicom = Path(path).is_dir() or _core.is_dicom_file(name)
        selection = _select(like, series, accept_gaps)
        selection.edge_voxels = flag("edge_voxels", edge_voxels)
        if threshold is not None:
            selection.threshold = threshold_range(threshold)
        selection.grey = is_dicom if grey is None else flag("grey", grey)
        content = _core.read_image(name, selection, run.step(1))
        source = Source(absolute(path), is_dicom, selection.series, selection.accept_gaps)
        if isinstance(content, _core.FileImage):
            return _to_image(content, source)
        source = replace(source, is_dicom=content.from_dicom, has_orientation=content.has_orientation)
        segmentation = Segmentation._of_native(content, source)
        segmentation._stamp = _stamp(source.path) if source.is_dicom else None
        return segmentation


def write(
    value: Any,
    path: PathName,
    like: Any = None,
    *,
    dicom: Literal["rtstruct", "seg"] | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> None:
    """Writes an image, a mesh, Dexels or a segmentation, in the format that the extension names.

    The file appears whole or not at all. An image that is written as a mesh becomes its surface, and a mesh that is
    written as an image is filled. Any mapping from names to images stands for a Segmentation.

    like: A scan, as a path or an image. For a .dcm, it is the DICOM scan to refer to; by default that is the one that
        the value was read from, or read onto. For a mesh, it is the grid to fill. For a bare array, whose axes must
        then be x, y and z, it gives the place in the patient.
    dicom: The kind of a .dcm. By default it is that of the file that the segmentation was read from.
    """
    name = native_path(path)
    _core.require_writable_format(name)
    is_dicom = _core.is_dicom_path(name)
    kind = "" if dicom is None else choice("dicom", dicom, ("rtstruct", "seg"))
    if not is_dicom:
        refuse({"dicom": dicom}, ("dicom",), "is for a .dcm file")
    if isinstance(value, Mapping) and not isinstance(value, Segmentation):
        value = Segmentation(value)
    if isinstance(value, Dexels) and isinstance(value._dexels, Solid):
        has_own_grid = like is None and not _core.is_mesh_path(name)
        value = value.to_image(threads=threads) if has_own_grid else value.to_mesh(threads=threads)

    with Run(threads, progress) as run:
        if isinstance(value, (np.ndarray, list)):
            value = _place_array(value, like, run)
        elif is_mesh(value) and not _core.is_mesh_path(name):
            value = to_image(value, like=_as_image(like, run), threads=threads)
        elif not is_dicom:
            refuse({"like": like}, ("like",), "has no effect here, since the value has a place of its own")

        try:
            if _core.is_mesh_path(name):
                _core.write_mesh(name, _to_surface(value, threads, run), run.step(1))
            elif isinstance(value, Segmentation) or _core.needs_segments(name):
                _write_segments(value, name, like if is_dicom else None, kind, run)
            else:
                _write_image(value.to_image(threads=threads) if isinstance(value, Dexels) else value, name, run)
        except DexelError as error:
            if error.code != "overlapping-segments":
                raise
            # The program's remedies are options that this function does not have.
            cause = str(error).partition("; write one")[0]
            raise DexelError(f'{cause}; write one, or one segment such as segments["NAME"]', error.code) from None


def _select(like: Any, series: str | int | None = None, accept_gaps: bool = False) -> _core.FileSelection:
    """Returns the choice of a scan. One that has been read already is opened again as it was then."""
    selection = _core.FileSelection()
    if like is not None:
        source = Source(absolute(like)) if is_path(like) else getattr(like, "_source", None)
        if source is None or not source.path:
            raise TypeError("like must be the path of a scan here, or the Image that read() gave for it")
        selection.set_like(native_path(source.path))
        selection.series, selection.accept_gaps = source.series, source.accept_gaps
    if series is not None:
        selection.series = str(series)
    selection.accept_gaps |= flag("accept_gaps", accept_gaps)
    return selection


def _stamp(path: str) -> tuple[int, int] | None:
    """Returns what shows whether a file has changed, or None if it is gone."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _to_image(content: _core.FileImage, source: Source) -> Image:
    """Returns a view of a file's values. They lie in memory as in the file, so x is the fastest of the three axes."""
    header = content.header
    grid = header.grid
    values, shape = content.bytes.view(_PIXEL_TYPES[header.pixel_type]), grid.box.size[: grid.dimension]
    source = replace(source, header=header, has_orientation=header.has_orientation)
    if header.layers == 1:
        return image_on(grid, source, values.reshape(shape, order="F"))
    if header.interleaved:
        array = np.moveaxis(values.reshape((header.layers, *shape), order="F"), 0, -1)
    else:
        array = values.reshape((*shape, header.layers), order="F")
    return image_on(grid, source, array, channel_axis=len(shape))


def _as_image(like: Any, run: Run) -> Any:
    """Returns a blank image on the grid of a file, or else `like` itself."""
    if not is_path(like):
        return like
    header = _core.read_header(native_path(like), _core.FileSelection(), run.step(0))
    return image_on(header.grid, Source(absolute(like), header=header))


def _place_array(array: Any, like: Any, run: Run) -> Any:
    """Returns a bare array as an image that lies where `like` does."""
    if like is None:
        raise TypeError("a bare array has no place in the patient; pass dexelmorph.Image(array, spacing), or like=")
    model, kind = unwrap(_as_image(like, run))
    if not kind.oriented:
        raise TypeError("like must have a place in the patient, and a bare array has none")
    # Beside an image of ITK's, a bare array has the axes that ITK's own arrays have.
    array = np.asarray(array).T if kind.reverses_axes else np.asarray(array)
    shape = tuple(length for axis, length in enumerate(model.array.shape) if axis != model.channel_axis)
    if array.shape != shape:
        raise DexelError(f"the array has the shape {array.shape}, but must have {shape} to share the grid of like")
    image = Image(array, model.spacing, model.origin, model.direction)
    image._source = model._source
    return image


def _to_surface(value: Any, threads: int | None, run: Run) -> _core.Mesh:
    if isinstance(value, Segmentation):
        return value._require_native().to_mesh(run.step(0.8))
    return to_native(value if is_mesh(value) else to_mesh(value, threads=threads))


def _write_segments(value: Any, name: bytes, like: Any, kind: str, run: Run) -> None:
    """Writes a segmentation, or the labels of an image as segments. `like` and `kind` are for DICOM."""
    if isinstance(value, Dexels) and isinstance(value._dexels, Segment) and value._dexels.is_whole:
        value = Segmentation({"Segment 1": value})
    if isinstance(value, Segmentation):
        native, source = value._require_native(), value._source
        # What has not changed is copied from the DICOM file that was read, so that file must be as it was.
        if value._stamp is not None and _core.is_dicom_path(name) and value._stamp != _stamp(source.path):
            advice = "it has changed or gone since the segmentation was read from it; read it again"
            raise DexelError(f"{source.path}: {advice}", "unreadable-file")
    else:
        labels, source = placed_labels(value, run)
        native = _core.Segmentation.of_labels(labels)
    selection = _select(like) if like is not None else _select(None, source.series, source.accept_gaps)
    native.write(name, native_path(source.path if source.is_dicom else ""), selection, kind, run.step(1))


def _write_image(value: Any, name: bytes, run: Run) -> None:
    """Writes the values as they are. The array's first axis becomes the file's x, so `read` gives the same array."""
    image, kind = unwrap(value)
    if not kind.oriented:
        raise TypeError("a bare array has no place in the patient; pass dexelmorph.Image(array, spacing)")
    array, header = np.asarray(image.array), getattr(image._source, "header", None)
    channels = array[..., None] if image.channel_axis is None else np.moveaxis(array, image.channel_axis, -1)
    if not channels.size:
        raise DexelError(f"an image of the shape {array.shape} has no voxel to write", "empty-result")
    grid = grid_of(Image(channels[..., 0], image.spacing, image.origin, image.direction), range(channels.ndim - 1))
    layers = channels.shape[-1]
    interleaved = layers == 1 or (_core.can_interleave(name) and (header is None or header.interleaved))
    dtype = np.dtype(np.uint8) if array.dtype == bool else _core_type(array.dtype)
    ordered = np.moveaxis(channels, -1, 0) if interleaved else channels
    values = np.asarray(ordered, dtype, order="F").ravel(order="F").view(np.uint8)
    _core.write_image(name, values, grid, _PIXEL_TYPES.index(dtype), layers, interleaved, header, run.step(1))
