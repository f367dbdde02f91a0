"""How each library is asked for an offset. Each imports its own library, and prepares its input outside the timing."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from timing import OURS, THREADS

Call: TypeAlias = Callable[[], Any]
Operation: TypeAlias = Literal["dilate", "erode", "opening", "closing"]

# Grows or shrinks a mask by the job's radius.
Offset: TypeAlias = Callable[[NDArray[Any], bool], NDArray[Any]]


@dataclass(frozen=True)
class Job:
    """The axes are z, y, x, or y, x. A mask holds 0 and 1 as uint8."""

    pixels: NDArray[Any]
    spacing: tuple[float, ...]
    radius: float
    operation: Operation = "dilate"
    labelled: bool = False

    # Whether to include the peers that are never the fastest: they work on one thread, or add to another's work.
    every_peer: bool = False

    # Called before each distance map of a closing, so that a peer that has long lost can be stopped.
    checkpoint: Callable[[], None] = lambda: None

    @property
    def grow(self) -> bool:
        return self.operation == "dilate"

    @property
    def limit(self) -> float:
        """The radius with the slack of the exact rule, which gives each peer its best chance to match."""
        return self.radius * (1 + 1e-6)

    @property
    def voxels(self) -> list[int]:
        return [int(self.limit / step) for step in self.spacing]


def dexelmorph(job: Job) -> Call:
    import dexelmorph

    operation = getattr(dexelmorph, job.operation)
    return lambda: operation(job.pixels, job.radius, job.spacing, threads=THREADS)


def _compose(offset: Offset, pixels: NDArray[Any], job: Job) -> NDArray[Any]:
    """A closing is padded, or the border would stop it from being one."""
    if job.operation == "closing":
        padded = np.pad(pixels, [(reach, reach) for reach in job.voxels])
        inner = tuple(slice(reach, reach + length) for reach, length in zip(job.voxels, pixels.shape, strict=True))
        for grow in True, False:
            job.checkpoint()
            padded = offset(padded, grow)
        return padded[inner]
    result = offset(pixels, job.grow)
    return offset(result, True) if job.operation == "opening" else result


def _bounds(mask: NDArray[Any], margins: list[int]) -> tuple[slice, ...]:
    """From three projections, each within the last, which is the quickest way that NumPy has."""
    box: list[slice] = []
    for axis, margin in enumerate(margins):
        held = np.flatnonzero(mask[tuple(box)].max(axis=tuple(set(range(mask.ndim)) - {axis}), initial=0))
        box.append(slice(max(held[0] - margin, 0), held[-1] + margin + 1) if held.size else slice(0))
    return tuple(box)


def _diplib_offset(job: Job) -> Offset:
    import diplib

    diplib.SetNumberOfThreads(THREADS)

    def offset(mask: NDArray[Any], grow: bool) -> NDArray[Any]:
        image = diplib.Image(mask == 0 if grow else mask != 0, None)
        # Its map is wrong by whole voxels at a spacing such as 0.4687500000000001.
        image.SetPixelSize([diplib.PhysicalQuantity(round(step, 9), "mm") for step in job.spacing[::-1]])
        squares = np.asarray(diplib.EuclideanDistanceTransform(image, "object", "square"))
        return squares <= job.limit**2 if grow else squares > job.limit**2

    return offset


def diplib_distance(job: Job) -> Call | None:
    offset = _diplib_offset(job)
    return None if job.labelled else lambda: offset(job.pixels, job.grow)


def cropped_distance(job: Job) -> Call | None:
    """DIPlib's map, only where the result can differ from the background. Labels are closed in turn."""
    whole = _diplib_offset(job)

    def offset(mask: NDArray[Any], grow: bool) -> NDArray[Any]:
        result = np.zeros(mask.shape, bool)
        if mask[box := _bounds(mask, job.voxels if grow else [1] * mask.ndim)].size:
            result[box] = whole(mask[box], grow)
        return result

    def close() -> NDArray[Any]:
        result = job.pixels.copy()
        boxes = find_objects(job.pixels) if job.labelled else [_bounds(job.pixels, [0] * job.pixels.ndim)]
        for label, box in enumerate(boxes, 1):
            if box:
                result[box][_compose(whole, job.pixels[box] == label, job) & (result[box] == 0)] = label
        return result

    if job.operation == "closing":
        from scipy.ndimage import find_objects

        return close
    return None if job.labelled else lambda: _compose(offset, job.pixels, job)


def opencv_footprint(job: Job) -> Call | None:
    if max(job.voxels) > 30:
        return None
    import cv2

    cv2.setNumThreads(THREADS)
    disc = _ball(job).astype(np.uint8)
    return lambda: _compose(lambda mask, grow: (cv2.dilate if grow else cv2.erode)(mask, disc), job.pixels, job)


def opencv_distance(job: Job) -> Call:
    import cv2

    cv2.setNumThreads(THREADS)

    def offset(mask: NDArray[Any], grow: bool) -> NDArray[Any]:
        distance = cv2.distanceTransform(mask ^ 1 if grow else mask, cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
        return np.asarray(distance <= job.limit if grow else distance > job.limit).view(np.uint8)

    return lambda: _compose(offset, job.pixels, job)


def _ball(job: Job) -> NDArray[Any]:
    steps = np.moveaxis(np.indices([2 * reach + 1 for reach in job.voxels]), 0, -1) - job.voxels
    return np.asarray(np.linalg.norm(steps * job.spacing, axis=-1) <= job.limit)


def _simple_itk(job: Job) -> tuple[Any, Any]:
    import SimpleITK

    SimpleITK.ProcessObject.SetGlobalDefaultNumberOfThreads(THREADS)
    image = SimpleITK.GetImageFromArray(job.pixels)
    image.SetSpacing(job.spacing[::-1])
    return SimpleITK, image


def maurer(job: Job) -> Call | None:
    if job.labelled:
        return None
    sitk, image = _simple_itk(job)

    def run() -> Any:
        source = image if job.grow else image == 0
        distance = sitk.SignedMaurerDistanceMap(source, squaredDistance=True, useImageSpacing=True)
        return distance <= job.limit**2 if job.grow else distance > job.limit**2

    return run


def binary_dilate(job: Job) -> Call | None:
    if job.labelled or max(job.voxels) > 10:
        return None
    sitk, image = _simple_itk(job)
    return lambda: (sitk.BinaryDilate if job.grow else sitk.BinaryErode)(image, job.voxels[::-1], sitk.sitkBall)


def _itk_filter(name: str, pixels: NDArray[Any], job: Job, **settings: Any) -> Call:
    import itk

    itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(THREADS)
    image = itk.image_from_array(pixels)
    image.SetSpacing(job.spacing[::-1])
    kind = getattr(itk, name)[type(image), type(image)]

    def run() -> Any:
        step = kind.New(image, UseImageSpacing=True, **settings)
        step.Update()
        return step.GetOutput()

    return run


def parabolic(job: Job) -> Call | None:
    """A parabola of height 1 meets zero at the radius. The wheel lacks the binary filter that is built on this."""
    if job.labelled:
        return None
    import itk

    source = (job.pixels == job.grow).astype(np.float32)
    run = _itk_filter("ParabolicDilateImageFilter", source, job, Scale=job.limit**2 / 2)
    return lambda: (np.greater if job.grow else np.less_equal)(itk.array_view_from_image(run()), 0)


def label_set(job: Job) -> Call | None:
    if not job.labelled and not job.every_peer:
        return None
    return _itk_filter(f"LabelSet{'Dilate' if job.grow else 'Erode'}ImageFilter", job.pixels, job, Radius=job.limit)


def edt(job: Job) -> Call | None:
    if job.operation == "closing" or job.operation == ("dilate" if job.labelled else "opening"):
        return None
    import edt

    def offset(source: NDArray[Any], grow: bool) -> NDArray[Any]:
        squares = edt.edtsq(source == 0 if grow else source, anisotropy=job.spacing, parallel=THREADS)
        return np.asarray(squares <= job.limit**2 if grow else squares > job.limit**2)

    if job.labelled:
        return lambda: job.pixels * _compose(offset, job.pixels, job)
    return lambda: _compose(offset, job.pixels, job)


def fastmorph_ball(job: Job) -> Call | None:
    """This is edt and a square root, or SciPy when labels grow."""
    if not job.every_peer:
        return None
    import fastmorph

    source = job.pixels if job.labelled else job.pixels.view(bool)
    operation = fastmorph.spherical_dilate if job.grow else fastmorph.spherical_erode
    return lambda: operation(source, job.limit, parallel=THREADS, anisotropy=job.spacing)


def fastmorph_cube(job: Job) -> Call | None:
    """A cube of 3 voxels, repeated. It is no ball, but people use it for radii of a voxel or two."""
    if not 1 <= max(job.voxels) <= 2:
        return None
    import fastmorph

    mode = fastmorph.Mode.multilabel if job.labelled else fastmorph.Mode.grey
    options = {"parallel": THREADS, "mode": mode, "iterations": max(job.voxels)}
    if job.grow:
        return lambda: fastmorph.dilate(job.pixels.T, **options).T
    return lambda: fastmorph.erode(job.pixels.T, erode_border=False, **options).T


def scipy_distance(job: Job) -> Call | None:
    if job.labelled or not job.every_peer:
        return None
    from scipy.ndimage import distance_transform_edt

    if job.grow:
        return lambda: distance_transform_edt(job.pixels == 0, job.spacing) <= job.limit
    return lambda: distance_transform_edt(job.pixels, job.spacing) > job.limit


def scipy_footprint(job: Job) -> Call | None:
    if job.labelled or max(job.voxels) > 2:
        return None
    from scipy import ndimage

    ball = _ball(job)
    if job.grow:
        return lambda: ndimage.binary_dilation(job.pixels.view(bool), ball)
    return lambda: ndimage.binary_erosion(job.pixels.view(bool), ball, border_value=1)


def scikit_image(job: Job) -> Call | None:
    if not job.every_peer or (job.labelled and not job.grow):
        return None
    from skimage.morphology import isotropic_dilation, isotropic_erosion
    from skimage.segmentation import expand_labels

    operation = expand_labels if job.labelled else isotropic_dilation if job.grow else isotropic_erosion
    return lambda: operation(job.pixels, job.limit, spacing=job.spacing)


Tools: TypeAlias = dict[str, Callable[[Job], Call | None]]

# For all four operations. A map of the whole image, made twice, would only add to the cropped one's work.
TOOLS: Tools = {OURS: dexelmorph, "DIPlib, cropped": cropped_distance, "edt": edt}

# For dilation and erosion alone.
OFFSET_TOOLS: Tools = {
    "DIPlib": diplib_distance,
    "fastmorph cube": fastmorph_cube,
    "SimpleITK Maurer": maurer,
    "SimpleITK BinaryDilate": binary_dilate,
    "ParabolicMorphology": parabolic,
    "LabelErodeDilate": label_set,
    "fastmorph ball": fastmorph_ball,
    "SciPy distance": scipy_distance,
    "SciPy footprint": scipy_footprint,
    "scikit-image": scikit_image,
}

PLANE_TOOLS: Tools = {OURS: dexelmorph, "OpenCV footprint": opencv_footprint, "OpenCV distance": opencv_distance}


def contenders(job: Job) -> tuple[str, ...]:
    """The peers with a ball that are ever the fastest at this, going by the cases that run them all."""
    if job.pixels.ndim == 2:
        return tuple(PLANE_TOOLS)
    if job.labelled:
        return "DIPlib, cropped", "edt", "LabelErodeDilate"
    return ("DIPlib, cropped", "edt") if job.operation == "erode" else ("DIPlib, cropped",)


def tools_for(job: Job) -> Tools:
    if job.pixels.ndim == 2:
        return PLANE_TOOLS
    return TOOLS | OFFSET_TOOLS if job.operation in ("dilate", "erode") else TOOLS


def work_of(tool: str, job: Job) -> Hashable:
    """Equal for the radii at which a tool does the same work on an image, so that one timing serves for them all."""
    whole_maps = ("DIPlib", "edt", "SimpleITK Maurer", "ParabolicMorphology", "LabelErodeDilate")
    if tool in whole_maps and job.operation in ("dilate", "erode"):
        return None
    if tool == "DIPlib, cropped" and job.operation == "erode":
        return None
    if tool == "DIPlib, cropped" and job.grow and not job.labelled:
        box = _bounds(job.pixels, job.voxels)
        return tuple(part.indices(length) for part, length in zip(box, job.pixels.shape, strict=True))
    return job.radius
