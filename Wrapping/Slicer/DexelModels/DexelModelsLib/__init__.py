"""What the command-line modules share: their arguments, Slicer's model files, and reporting back to Slicer."""

import argparse
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import vtk
from vtkmodules.util import numpy_support

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("DexelMorphology needs 3D Slicer 5.10 or later.")
try:
    import dexelmorph
except ModuleNotFoundError:
    sys.exit("The dexelmorph package is not installed yet. Open the Dexel Guide Planner, which offers to install it.")

__all__ = ["dexelmorph", "read_model", "report_progress", "run", "write_model"]

_TYPES: dict[str, Callable[[str], Any]] = {
    "double": float,
    "double-vector": lambda text: [float(part) for part in text.split(",")],
}


def run(script: str, work: Callable[[argparse.Namespace], dict[str, Any]]) -> None:
    """Calls `work` with the parameters of the descriptor beside `script`, and passes its results to the panel."""
    arguments = _parse(Path(script).with_suffix(".xml"), sys.argv[1:])
    if arguments.transformed:
        sys.exit(
            f"Slicer would drop the transform of {arguments.transformed}, and misplace the result. "
            "Harden it first, or use the Dexel Guide Planner."
        )
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", dexelmorph.DexelWarning)
            results = work(arguments)
    except (ValueError, OSError, MemoryError) as error:
        sys.exit(str(error) or "Out of memory; choose a larger spacing")
    results["notes"] = "; ".join(str(warning.message) for warning in caught) or "None"
    if arguments.returnparameterfile:
        lines = "".join(f"{name} = {value}\n" for name, value in results.items())
        Path(arguments.returnparameterfile).write_text(lines, encoding="utf-8")


def _parse(descriptor: Path, words: list[str]) -> argparse.Namespace:
    root = ElementTree.parse(descriptor).getroot()
    parser = argparse.ArgumentParser(description=root.findtext("description"))
    flags = ["--returnparameterfile"]
    parser.add_argument(flags[0], help="The file that results are written to")
    parameters = root.findall("parameters/*[name]")
    for parameter in sorted(parameters, key=lambda parameter: parameter.findtext("index", "")):
        name, description = parameter.findtext("name", ""), parameter.findtext("description")
        if parameter.find("index") is not None:
            parser.add_argument(name, help=description)
        elif flag := parameter.findtext("longflag"):
            flags.append(f"--{flag}")
            choices = [element.text for element in parameter.findall("element")] or None
            convert, default = _TYPES.get(parameter.tag, str), parameter.findtext("default")
            parser.add_argument(flags[-1], dest=name, type=convert, default=default, choices=choices, help=description)
    # argparse would take a value such as -1,0,0 for a flag.
    rest = iter(words)
    return parser.parse_args([f"{word}={next(rest, '')}" if word in flags else word for word in rest])


def report_progress(fraction: float) -> None:
    print(f"<filter-progress>{fraction:.3f}</filter-progress>", flush=True)


def read_model(path: str) -> dexelmorph.Mesh:
    reader = vtk.vtkXMLPolyDataReader()
    if not reader.CanReadFile(path):
        raise ValueError(f"{path} is no VTP file")
    reader.SetFileName(path)
    triangles = vtk.vtkTriangleFilter()
    triangles.SetInputConnection(reader.GetOutputPort())
    triangles.Update()
    model = triangles.GetOutput()
    if not model.GetNumberOfPolys():
        raise ValueError("A model has no surface; choose another")
    vertices = numpy_support.vtk_to_numpy(model.GetPoints().GetData())
    space = reader.GetOutput().GetFieldData().GetAbstractArray("SPACE")
    if space is not None and space.GetValue(0) == "RAS":
        vertices = vertices * (-1, -1, 1)
    return dexelmorph.Mesh(vertices, numpy_support.vtk_to_numpy(model.GetPolys().GetConnectivityArray()).reshape(-1, 3))


def write_model(mesh: dexelmorph.Mesh, path: str) -> None:
    points, faces, space = vtk.vtkPoints(), vtk.vtkCellArray(), vtk.vtkStringArray()
    points.SetData(numpy_support.numpy_to_vtk(mesh.vertices))
    faces.SetData(3, numpy_support.numpy_to_vtkIdTypeArray(mesh.faces.astype(np.int64).ravel(), deep=True))
    space.SetName("SPACE")
    space.InsertNextValue("LPS")
    model = vtk.vtkPolyData()
    model.SetPoints(points)
    model.SetPolys(faces)
    model.GetFieldData().AddArray(space)

    # Slicer reads the file back at once, so compressing it would only lose time.
    writer = vtk.vtkXMLPolyDataWriter()
    writer.SetCompressorTypeToNone()
    writer.SetInputData(model)
    writer.SetFileName(path)
    if not writer.Write():
        raise OSError(f"{path} cannot be written")
