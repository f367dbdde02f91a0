"""Surfaces at a threshold of a grey scan: their time on real CT, and their error on a torus."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import SimpleITK as sitk
from numpy.typing import NDArray
from scipy import special
from vtkmodules.util import numpy_support
from vtkmodules.vtkCommonCore import vtkSMPTools
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D

import dexelmorph
from image_cases import data_file
from timing import OURS, THREADS, Row, race

Points = NDArray[Any]


def flying_edges(scan: sitk.Image, level: float) -> Callable[[], Points]:
    """Makes only what we make: points and triangles, with no normals or scalars."""
    if not vtkSMPTools.SetBackend("STDThread"):
        raise RuntimeError("this build of VTK has no threads")
    vtkSMPTools.Initialize(THREADS)
    image = vtkImageData()
    image.SetDimensions(*scan.GetSize())
    image.SetSpacing(*scan.GetSpacing())
    image.SetOrigin(*scan.GetOrigin())
    image.GetPointData().SetScalars(numpy_support.numpy_to_vtk(sitk.GetArrayViewFromImage(scan).ravel(), deep=True))

    def run() -> Points:
        peer = vtkFlyingEdges3D()
        peer.SetInputData(image)
        peer.SetValue(0, level)
        peer.ComputeNormalsOff()
        peer.ComputeScalarsOff()
        peer.Update()
        points: Points = numpy_support.vtk_to_numpy(peer.GetOutput().GetPoints().GetData())
        return points

    return run


def race_surfaces(name: str, scan: sitk.Image, level: float, describe: Callable[[Points], str]) -> Row:
    calls = {
        OURS: lambda: dexelmorph.to_mesh(scan, threshold=level, threads=THREADS).vertices,
        "vtkFlyingEdges3D": flying_edges(scan, level),
    }
    return race(name, calls, lambda _, points: describe(points))


def head_phantom() -> sitk.Image:
    return sitk.ReadImage(
        sitk.ImageSeriesReader.GetGDCMSeriesFileNames(str(data_file("dicom_head_phantom"))), sitk.sitkInt16
    )


def abdomen() -> sitk.Image:
    """The scan of 3 mm, interpolated to the 1 mm of a clinical one."""
    return sitk.Expand(sitk.ReadImage(data_file("ct_abdomen_3mm.nii.gz"), sitk.sitkInt16), [3, 3, 3])


def real_scan(name: str, read: Callable[[], sitk.Image], level: float) -> Row:
    return race_surfaces(name, read(), level, lambda points: f"{len(points):,} vertices")


def from_torus(x: Points, y: Points, z: Points) -> Points:
    """The signed distance from a torus whose axis is tilted, so that it meets the slices at every angle."""
    distance: Points = np.hypot(np.hypot(x, 0.8 * y - 0.6 * z) - 20, 0.6 * y + 0.8 * z) - 7
    return distance


def torus(name: str, pixel: float, thickness: float) -> Row:
    """Bone of 1000 in tissue of 0, blurred in proportion to the slices, with noise of 20."""
    first = -32.1
    z, y, x = np.meshgrid(*(np.arange(first, -first, step) for step in (thickness, pixel, pixel)), indexing="ij")
    values = 500 * special.erfc(from_torus(x, y, z) / (0.4 + 0.6 * thickness))
    scan = sitk.GetImageFromArray(np.round(values + np.random.default_rng(0).normal(0, 20, x.shape)).astype(np.int16))
    scan.SetSpacing((pixel, pixel, thickness))
    scan.SetOrigin((first, first, first))

    def describe(points: Points) -> str:
        return f"99% within {np.quantile(np.abs(from_torus(*points.T)), 0.99):.3f} mm"

    row = race_surfaces(name, scan, 500, describe)
    mask = scan >= 500
    cleaned = dexelmorph.fill_holes(dexelmorph.islands(dexelmorph.closing(mask, 2), largest=1))
    refined = describe(dexelmorph.to_mesh(cleaned, refine=scan, level=500).vertices)
    smooth = describe(dexelmorph.to_mesh(mask).vertices)
    row.timings[OURS].detail += f"; cleaned and refined, {refined}; mask alone, {smooth}"
    return row


def cases() -> dict[str, Callable[[str], Row]]:
    return {
        "grey surfaces/head phantom at 300 HU": functools.partial(real_scan, read=head_phantom, level=300),
        "grey surfaces/abdomen at 200 HU": functools.partial(real_scan, read=abdomen, level=200),
        "grey surfaces/abdomen at 30 HU, mostly noise": functools.partial(real_scan, read=abdomen, level=30),
        "grey surfaces/torus, 0.4 mm slices": functools.partial(torus, pixel=0.4, thickness=0.4),
        "grey surfaces/torus, 1 mm slices": functools.partial(torus, pixel=0.5, thickness=1),
        "grey surfaces/torus, 2.5 mm slices": functools.partial(torus, pixel=0.8, thickness=2.5),
    }
