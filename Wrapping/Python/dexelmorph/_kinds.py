"""The kinds of image that callers use: bare arrays, and those of ITK, SimpleITK and nibabel.

Every function returns the kind that it was given. `unwrap` splits a caller's image into an Image, a view of its
pixels with their geometry, and a Kind, which remembers the rest. The Kind later builds a result of the same sort. None
of these libraries is imported unless the caller's image comes from it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import axis_of
from ._image import Image, is_instance
from ._messages import DexelError
from ._options import Lengths

# nibabel's axes point to the patient's right, anterior and superior, and ours to the left, posterior and superior.
_RAS_TO_LPS = np.array([-1.0, -1.0, 1.0])

# The keys under which ITK keeps a NIfTI file's two codes. A file in which both are 0 has no orientation.
_FORM_CODES = ("qform_code", "sform_code")

# Two spacings are the same if they differ by no more than this fraction, which allows for their storage as floats.
_SAME_SPACING = 1e-5

# The same for a NIfTI header's spacing and that of its matrix, which some programs write with only a few digits.
_SAME_AS_MATRIX = 1e-3

_MILLIMETRES_PER_UNIT = {"meter": 1e3, "micron": 1e-3}


@dataclass(frozen=True)
class Output:
    """A result whose voxels are still held as dexels, so that each Kind can have them written where it needs them."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    # Where its first voxel is, as an index of the source image.
    start: tuple[int, ...]

    # Two ways to get the voxels: as a new array, or written into an array that the caller has allocated.
    array: Callable[[], NDArray[Any]]
    fill: Callable[[NDArray[Any]], None]

    def carry(self, key: str, value: str) -> str:
        """Returns an entry of the source's metadata as it holds for this result. Most entries stay the same."""
        return _core.carry_metadata(key, _utf8(value), _core.Box((*self.start, 0)[:3], (*self.shape, 1)[:3]))


class Kind:
    """The kind of a bare array, and the base of the others. It keeps what a result needs, but none of the pixels."""

    # Whether the image knows how its axes lie in the patient.
    oriented = False

    # Whether the library's own arrays list the axes from the last to the first, as ITK's do.
    reverses_axes = False

    # Whether it came from a file that has no orientation, so that its axes are only taken to point to L, P and S.
    orientation_assumed = False

    # Whether index order runs fastest along the first axis, as in a file, and not along the last, as in NumPy.
    first_axis_fastest = False

    # The factor by which the file's stored integers were scaled, or 0. A label may be off by half of it.
    step = 0.0

    def build(self, output: Output) -> Any:
        """Returns the result as an image of this kind."""
        return output.array()


class _Placed(Kind):
    """The kind of our own Image, and the base of all that have a place in the patient."""

    oriented = True

    def __init__(self, image: Image) -> None:
        self.spacing, self.origin, self.direction = image.spacing, image.origin, image.direction
        self.channel_axis = image.channel_axis

    def shift(self, output: Output) -> NDArray[np.float64]:
        """Returns how far the result's origin lies from the source's, which is not zero if it was padded."""
        return np.asarray(self.direction @ np.multiply(output.start, self.spacing))

    def build(self, output: Output) -> Any:
        origin = (self.origin + self.shift(output)).tolist()
        return Image(output.array(), self.spacing, origin, self.direction, channel_axis=self.channel_axis)


class _FromFile(_Placed):
    """The kind of an Image that was read from a file, which the result remembers too."""

    first_axis_fastest = True

    def __init__(self, image: Image) -> None:
        super().__init__(image)
        self.source = image._source
        self.orientation_assumed = not self.source.has_orientation
        self.step = 0.0 if self.source.header is None else self.source.header.step

    def build(self, output: Output) -> Any:
        image = super().build(output)
        image._source = self.source
        return image


class _Itk(_Placed):
    """The kind of an itk.Image. Its template is an image without pixels that has the source's type and geometry."""

    reverses_axes = first_axis_fastest = True

    def __init__(self, source: Any, image: Image) -> None:
        super().__init__(image)
        self.dtype = image.array.dtype
        self.template = type(source).New()
        self.template.CopyInformation(source)
        self.index = list(source.GetBufferedRegion().GetIndex())
        self.metadata = type(source.GetMetaDataDictionary())(source.GetMetaDataDictionary())
        if self.dtype.kind == "f" and self.metadata.HasKey("scl_slope"):
            self.step = _step(self.metadata["scl_slope"])
        codes = [self.metadata[key] for key in _FORM_CODES if self.metadata.HasKey(key)]
        self.orientation_assumed = codes == ["0", "0"] and _is_identity(image)

    def __getstate__(self) -> dict[str, Any]:
        """ITK pickles only an image that has pixels, and no dictionary of metadata. Its texts and numbers are kept."""
        template = type(self.template).New()
        template.CopyInformation(self.template)
        template.SetRegions([1] * len(self.index))
        template.Allocate(True)
        entries = {key: self.metadata[key] for key in self.metadata.GetKeys()}
        plain = {key: value for key, value in entries.items() if isinstance(value, (str, int, float))}
        return self.__dict__ | {"template": template, "metadata": plain}

    def __setstate__(self, state: dict[str, Any]) -> None:
        import itk

        self.__dict__.update(state)
        self.metadata = itk.MetaDataDictionary()
        for key, value in state["metadata"].items():
            self.metadata[key] = value

    def build(self, output: Output) -> Any:
        import itk

        axes = len(output.shape)
        if output.dtype == self.dtype:
            result = type(self.template).New()
        else:
            result = type(itk.image_from_array(np.zeros((1,) * axes, output.dtype))).New()
        result.CopyInformation(self.template)
        result.SetRegions(itk.ImageRegion[axes](self.index, output.shape))
        result.SetOrigin((tuple(self.template.GetOrigin()) + self.shift(output)[:axes]).tolist())
        result.SetMetaDataDictionary(self.metadata)
        for key in self.metadata.GetKeys():
            if key.startswith("Segment"):
                result[key] = output.carry(key, self.metadata[key])
        # ITK must own the pixels: a view of an array would dangle in a pipeline that outlives this Python object.
        result.Allocate()
        output.fill(itk.array_view_from_image(result).T)
        return result


class _SimpleItk(_Placed):
    """The kind of a SimpleITK.Image."""

    reverses_axes = first_axis_fastest = True

    def __init__(self, source: Any, image: Image) -> None:
        super().__init__(image)
        self.metadata = {key: source.GetMetaData(key) for key in source.GetMetaDataKeys()}
        self.step = _step(self.metadata.get("scl_slope"))
        self.orientation_assumed = [self.metadata.get(key) for key in _FORM_CODES] == ["0", "0"] and _is_identity(image)
        # The result gets the source's own geometry, even where _view_simple_itk has read it as RAS.
        axes = source.GetDimension()
        self.origin = (*source.GetOrigin(), 0.0)[:3]
        self.direction = np.pad(np.reshape(source.GetDirection(), (axes, axes)), ((0, 3 - axes), (0, 0)))

    def build(self, output: Output) -> Any:
        import SimpleITK

        axes = len(output.shape)
        result = SimpleITK.GetImageFromArray(output.array().T, isVector=False)
        result.SetSpacing(self.spacing)
        result.SetOrigin((self.origin + self.shift(output))[:axes].tolist())
        result.SetDirection(self.direction[:axes].ravel().tolist())
        for key, value in self.metadata.items():
            result.SetMetaData(key, output.carry(key, value))
        return result


class _Nibabel(_Placed):
    """The kind of a nibabel image, whose header is carried over to the result."""

    first_axis_fastest = True

    def __init__(self, source: Any, image: Image) -> None:
        super().__init__(image)
        self.type, self.header, self.extra = type(source), source.header.copy(), dict(source.extra)
        self.affine = np.array(_affine_of(source))
        self.trailing = source.shape[3:]
        self.step = _step(getattr(source.dataobj, "slope", None))
        self.orientation_assumed = _lacks_orientation(source)

    def build(self, output: Output) -> Any:
        header, affine = self.header.copy(), self.affine
        if any(output.start):
            # The result was padded, so the affine and both of the header's own matrices get a new origin.
            shift = np.eye(4)
            shift[: len(output.start), 3] = output.start
            affine = affine @ shift
            if hasattr(header, "get_qform"):
                for get, put in (header.get_qform, header.set_qform), (header.get_sform, header.set_sform):
                    form, code = get(coded=True)
                    if code:
                        put(form @ shift, int(code))
        if output.dtype != bool:
            header.set_data_dtype(output.dtype)
        return self.type(output.array().reshape(output.shape + self.trailing), affine, header, dict(self.extra))


def unwrap(source: Any, spacing: Lengths | None = None, channel_axis: int | None = None) -> tuple[Image, Kind]:
    """Returns a view of a caller's image, and its kind. `spacing` and `channel_axis` are for a bare array only.

    The view's axes are in the order of the source's own spacing, which is x, y, z for ITK and SimpleITK.
    """
    kind: Kind
    if isinstance(source, Image):
        image, kind = source, _Placed(source) if source._source is None else _FromFile(source)
    elif is_instance(source, "SimpleITK", "Image"):
        image = _view_simple_itk(source)
        kind = _SimpleItk(source, image)
    elif hasattr(source, "GetBufferedRegion") and type(source).__module__.startswith("itk"):
        image = _view_itk(source)
        kind = _Itk(source, image)
    elif is_instance(source, "nibabel.spatialimages", "SpatialImage"):
        image = _view_nibabel(source)
        kind = _Nibabel(source, image)
    elif isinstance(source, Mapping):
        raise TypeError("one image is needed here; take a segment by its name, as in segments['PTV']")
    else:
        return Image(source, 1.0 if spacing is None else spacing, channel_axis=channel_axis), Kind()
    if spacing is not None:
        raise DexelError(f"spacing is for bare arrays and meshes; this {type(source).__name__} has its own")
    if channel_axis is not None and axis_of("channel_axis", channel_axis, image.array.ndim) != image.channel_axis:
        raise DexelError(f"channel_axis is for bare arrays; this {type(source).__name__} names its own axes")
    return image, kind


def unwrap_beside(source: Any, beside: Kind, shape: tuple[int, ...], spacing: Sequence[float]) -> tuple[Image, Kind]:
    """Unwraps a mask or a second operand that goes with an image of the kind `beside`, of this shape and spacing.

    A caller may have taken a bare array from an ITK image, with its axes reversed, and pass another ITK image as it is.
    If the shapes and spacings say so, that image is taken as its own array too.
    """
    image, kind = unwrap(source)
    laid_out_alike = not beside.oriented and kind.reverses_axes and image.array.shape[::-1] == shape
    if laid_out_alike and np.allclose(image.spacing[::-1], spacing, rtol=_SAME_SPACING, atol=0):
        return Image(image.array.T, spacing), Kind()
    return image, kind


def _utf8(text: str) -> str:
    """Replaces the surrogates that SimpleITK gives for bytes that are not UTF-8, since it does not take them back."""
    return text.encode(errors="replace").decode()


def _step(value: Any) -> float:
    """Returns a file's scale factor as a number, or 0 if it has none."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return 0.0


def _require_scalar(source: Any, axes: int) -> None:
    components = source.GetNumberOfComponentsPerPixel()
    if components != 1 or axes not in (2, 3):
        raise DexelError(f"an image must have 2 or 3 axes and one value a voxel, not {axes} axes and {components}")


def _view_itk(source: Any) -> Image:
    import itk

    source.Update()
    _require_scalar(source, source.GetImageDimension())
    if source.GetBufferPointer() is None:
        raise DexelError("the itk.Image has no pixels; call Allocate on it, or Update on its filter")
    array = itk.array_view_from_image(source, update=False).T
    origin = source.TransformIndexToPhysicalPoint(source.GetBufferedRegion().GetIndex())
    return Image(array, tuple(source.GetSpacing()), tuple(origin), itk.array_from_matrix(source.GetDirection()))


def _view_simple_itk(source: Any) -> Image:
    import SimpleITK

    axes = source.GetDimension()
    _require_scalar(source, axes)
    direction = np.reshape(source.GetDirection(), (axes, axes))
    origin = source.GetOrigin()
    # Slicer's oldest segmentations name no space, and Slicer reads them as RAS, as the program does.
    if axes == 3 and source.HasMetaDataKey("Segmentation_Extent") and not source.HasMetaDataKey("NRRD_space"):
        direction, origin = direction * _RAS_TO_LPS[:, None], (origin * _RAS_TO_LPS).tolist()
    return Image(SimpleITK.GetArrayViewFromImage(source).T, source.GetSpacing(), origin, direction)


def _affine_of(source: Any) -> Any:
    return source.header.get_best_affine() if source.affine is None else source.affine


def _is_identity(image: Image) -> bool:
    return bool(np.array_equal(image.direction, np.eye(*image.direction.shape)))


def _lacks_orientation(source: Any) -> bool:
    """Returns whether a nibabel image has only the affine that nibabel makes up for a file that gives none."""
    header = source.header
    if not hasattr(header, "get_base_affine") or any(key in header and header[key] != 0 for key in _FORM_CODES):
        return False
    return bool(np.allclose(_affine_of(source), header.get_base_affine()))


def _view_nibabel(source: Any) -> Image:
    array = np.asarray(source.dataobj)
    # All axes after the third are merged into one axis of channels, which is dropped if there is only one.
    channels = math.prod(array.shape[3:])
    channel_shape = () if channels == 1 else (channels,)
    array = array.reshape(array.shape[:3] + channel_shape)
    axes = min(array.ndim, 3)
    unit = source.header.get_xyzt_units()[0] if hasattr(source.header, "get_xyzt_units") else "mm"
    scale = _MILLIMETRES_PER_UNIT.get(unit, 1.0)
    affine = _affine_of(source)[:3] * _RAS_TO_LPS[:, None] * scale
    if _lacks_orientation(source):
        # nibabel makes up axes toward L, A and S. ITK and the program take them as L, P and S, from the origin.
        affine = np.abs(affine) * (1, 1, 1, 0)
    lengths = np.linalg.norm(affine[:, :axes], axis=0)
    if not lengths.all():
        raise DexelError("the image's affine gives an axis no length")
    # A matrix that was rounded when saved gives a slightly wrong spacing; the header's own is exact.
    zooms = np.multiply(source.header.get_zooms()[:axes], scale, dtype=float)
    spacing = zooms if np.allclose(zooms, lengths, rtol=_SAME_AS_MATRIX, atol=0) else lengths
    return Image(
        array,
        spacing.tolist(),
        affine[:, 3].tolist(),
        affine[:, :axes] / lengths,
        channel_axis=None if channels == 1 else 3,
    )
