"""Labels to surfaces, and decimation."""

import ctypes
import ctypes.util
import functools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import SimpleITK as sitk
from meshlib import mrmeshnumpy, mrmeshpy
from numpy.typing import NDArray
from vtkmodules.util import numpy_support
from vtkmodules.vtkCommonCore import vtkPoints, vtkSMPTools
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkDecimatePro, vtkQuadricDecimation, vtkSurfaceNets3D

import dexelmorph
from dexelmorph import Mesh
from image_cases import data_file
from mesh_cases import arrays
from timing import OURS, THREADS, Row, Timing, race, repeat, time_once


def surfaces(name: str, file: str) -> Row:
    labels = sitk.GetArrayFromImage(sitk.ReadImage(data_file(file)))
    image = vtkImageData()
    image.SetDimensions(*labels.shape[::-1])
    image.GetPointData().SetScalars(numpy_support.numpy_to_vtk(labels.ravel()))
    values = np.unique(labels[labels != 0]).tolist()
    if not vtkSMPTools.SetBackend("STDThread"):
        raise RuntimeError("this build of VTK has no threads")
    vtkSMPTools.Initialize(THREADS)

    def nets() -> int:
        peer = vtkSurfaceNets3D()
        peer.SetInputData(image)
        peer.SmoothingOn()
        for index, value in enumerate(values):
            peer.SetLabel(index, value)
        peer.Update()
        return int(peer.GetOutput().GetNumberOfCells())

    calls = {OURS: lambda: len(dexelmorph.to_mesh(labels, threads=THREADS).faces), "vtkSurfaceNets3D": nets}
    return race(name, calls, lambda _, faces: f"{faces:,} faces")


def to_meshlib(mesh: Mesh) -> Any:
    return mrmeshnumpy.meshFromFacesVerts(mesh.faces.astype(np.int32), mesh.vertices.astype(np.float32))


def distances(points: NDArray[Any], mesh: Mesh) -> NDArray[Any]:
    found = mrmeshpy.findSignedDistances(to_meshlib(mesh), mrmeshnumpy.pointCloudFromPoints(points).points)
    return np.abs(list(found.vec))


def errors(source: Mesh, result: Mesh) -> NDArray[Any]:
    """By MeshLib: from every third vertex of the source, and from the middle of every third face of the result."""
    middles = result.vertices[result.faces[::3]].mean(axis=1)
    return np.concatenate([distances(source.vertices[::3].copy(), result), distances(middles, source)])


def describe(result: Mesh, error: NDArray[Any]) -> str:
    facts = dexelmorph.info(result)
    return (
        f"{len(result.faces):,} faces, 99% within {np.quantile(error, 0.99):.3f}, all within {error.max():.4f} mm, "
        f"{facts['self_intersections']} crossings{'' if facts['watertight'] else ', not watertight'}"
    )


def offset_bone(file: str, offset: float, grid: float) -> Mesh:
    result: Mesh = dexelmorph.dilate(Mesh(*arrays(mrmeshpy.loadMesh(data_file(file)))), offset, grid)
    return result


def ours(source: Mesh, tolerance: float) -> tuple[Timing, int]:
    seconds, result = repeat(lambda: dexelmorph.decimate(source, tolerance, threads=THREADS), 3)
    return Timing(seconds, f"tolerance {tolerance:.3f}: {describe(result, errors(source, result))}"), len(result.faces)


def match(source: Mesh, error: float) -> float:
    """The widest of a few tolerances whose measured error is within `error`. A tolerance is a bound, seldom reached."""
    tolerances = (error * factor for factor in (1.4, 1.3, 1.2, 1.1))
    return next(
        (each for each in tolerances if errors(source, dexelmorph.decimate(source, each)).max() <= error), error
    )


def against_meshlib(name: str, bone: Callable[[], Mesh], setting: float) -> Row:
    """MeshLib's setting bounds no distance, so it goes first, and we match its measured error."""
    source, settings = bone(), mrmeshpy.DecimateSettings()
    # On two threads, more parts are slower.
    settings.maxError, settings.subdivideParts, settings.packMesh = setting, 8, True
    mesh = to_meshlib(source)
    # Its parallel mode wants this order, which is left out of its time.
    mesh.packOptimally()
    seconds, _ = time_once(lambda: mrmeshpy.decimateMesh(mesh, settings))
    result = Mesh(*arrays(mesh))
    error = errors(source, result)
    theirs = Timing([seconds], describe(result, error))
    return Row(name, {OURS: ours(source, match(source, float(error.max())))[0], "MeshLib": theirs})


def meshoptimizer(source: Mesh, count: int) -> tuple[float, Mesh]:
    simplify = ctypes.CDLL(ctypes.util.find_library("meshoptimizer")).meshopt_simplify
    pointer, size = ctypes.c_void_p, ctypes.c_size_t
    simplify.argtypes = [pointer, pointer, size, pointer, size, size, size, ctypes.c_float, ctypes.c_uint, pointer]
    simplify.restype = size
    points, faces = source.vertices.astype(np.float32), source.faces.astype(np.uint32)
    kept = np.empty_like(faces)
    given = (kept.ctypes.data, faces.ctypes.data, faces.size, points.ctypes.data, len(points), points.strides[0])
    seconds, indices = time_once(lambda: simplify(*given, 3 * count, 1, 0, None))
    return seconds, Mesh(points, kept[: indices // 3])


def vtk(kind: Any, source: Mesh, count: int) -> tuple[float, Mesh]:
    points, cells, data, peer = vtkPoints(), vtkCellArray(), vtkPolyData(), kind()
    points.SetData(numpy_support.numpy_to_vtk(source.vertices))
    cells.SetData(3, numpy_support.numpy_to_vtkIdTypeArray(source.faces.astype(np.int64).ravel(), deep=True))
    data.SetPoints(points)
    data.SetPolys(cells)
    peer.SetInputData(data)
    peer.SetTargetReduction(1 - count / len(source.faces))
    if kind is vtkDecimatePro:
        peer.PreserveTopologyOn()
    seconds, _ = time_once(peer.Update)
    vertices = numpy_support.vtk_to_numpy(peer.GetOutput().GetPoints().GetData())
    faces = numpy_support.vtk_to_numpy(peer.GetOutput().GetPolys().GetConnectivityArray())
    return seconds, Mesh(vertices.copy(), faces.reshape(-1, 3).copy())


def against_unbounded(name: str, bone: Callable[[], Mesh], tolerance: float) -> Row:
    """These take a number of faces, so they get ours."""
    source = bone()
    timing, count = ours(source, tolerance)
    row = Row(name, {OURS: timing})
    peers: dict[str, Callable[[Mesh, int], tuple[float, Mesh]]] = {
        kind.__name__: functools.partial(vtk, kind) for kind in (vtkQuadricDecimation, vtkDecimatePro)
    }
    if ctypes.util.find_library("meshoptimizer"):
        peers["meshoptimizer"] = meshoptimizer
    else:
        print("meshoptimizer is left out; to include it, apt-get install libmeshoptimizer-dev", file=sys.stderr)
    for tool, peer in peers.items():
        seconds, result = peer(source, count)
        row.timings[tool] = Timing([seconds], describe(result, errors(source, result)))
    return row


def cases() -> dict[str, Callable[[str], Row]]:
    mandible = functools.partial(offset_bone, "mandible_closed.stl", 0.5, 0.27)
    pelvis = functools.partial(offset_bone, "pelvis.stl", 3, 0.31)
    return {
        "surfaces/jaw, 5 labels": functools.partial(surfaces, file="jaw_cbct_5labels.nii.gz"),
        "surfaces/head and neck, 21 labels": functools.partial(surfaces, file="headneck_oars_aniso.nrrd"),
        "surfaces/abdomen, 95 labels": functools.partial(surfaces, file="abdomen_95labels.nrrd"),
        "decimation/mandible grown by 0.5": functools.partial(against_meshlib, bone=mandible, setting=0.03),
        "decimation/pelvis grown by 3": functools.partial(against_meshlib, bone=pelvis, setting=0.1),
        "decimation by count/pelvis grown by 3": functools.partial(against_unbounded, bone=pelvis, tolerance=0.05),
    }
