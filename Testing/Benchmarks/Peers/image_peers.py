"""How each library is asked for an offset. Each imports its own library, and prepares its input outside the timing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from timing import OURS, THREADS

Call: TypeAlias = Callable[[], Any]


@dataclass(frozen=True)
class Job:
    """The axes are z, y, x. A mask holds 0 and 1 as uint8."""

    pixels: NDArray[Any]
    spacing: tuple[float, ...]
    radius: float
    grow: bool = True
    labelled: bool = False

    # Whether to include the peers that are never the fastest: they work on one thread, or add to another's work.
    every_peer: bool = False

    @property
    def limit(self) -> float:
        """The radius with the slack of the exact rule, which gives each peer its best chance to match."""
        return self.radius * (1 + 1e-6)

    @property
    def voxels(self) -> list[int]:
        return [int(self.limit / step) for step in self.spacing]


def dexelmorph(job: Job) -> Call:
    import dexelmorph

    operation = dexelmorph.dilate if job.grow else dexelmorph.erode
    return lambda: operation(job.pixels, job.radius, job.spacing, threads=THREADS)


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
    if job.labelled and job.grow:
        return None
    import edt

    def squares(source: NDArray[Any]) -> Any:
        return edt.edtsq(source, anisotropy=job.spacing, parallel=THREADS)

    if job.grow:
        return lambda: squares(job.pixels == 0) <= job.limit**2
    return lambda: job.pixels * (squares(job.pixels) > job.limit**2)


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

    steps = np.moveaxis(np.indices([2 * reach + 1 for reach in job.voxels]), 0, -1) - job.voxels
    ball = np.linalg.norm(steps * job.spacing, axis=-1) <= job.limit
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


TOOLS: dict[str, Callable[[Job], Call | None]] = {
    OURS: dexelmorph,
    "SimpleITK Maurer": maurer,
    "SimpleITK BinaryDilate": binary_dilate,
    "ParabolicMorphology": parabolic,
    "LabelErodeDilate": label_set,
    "edt": edt,
    "fastmorph ball": fastmorph_ball,
    "fastmorph cube": fastmorph_cube,
    "SciPy distance": scipy_distance,
    "SciPy footprint": scipy_footprint,
    "scikit-image": scikit_image,
}
