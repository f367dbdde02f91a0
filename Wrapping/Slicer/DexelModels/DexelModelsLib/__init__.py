"""What the two command-line modules share: their arguments, their model files, and reporting to Slicer.

Slicer builds a module's panel from its XML descriptor. It runs the script as a process of its own, with the panel's
values as arguments and with each model in a temporary VTP file. It shows the script's error output if that fails.
"""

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

# How to convert the text of a parameter, by its tag in the descriptor. Any other parameter stays text.
_TYPES: dict[str, Callable[[str], Any]] = {
    "double": float,
    "double-vector": lambda text: [float(part) for part in text.split(",")],
}


def run(script: str, work: Callable[[argparse.Namespace], dict[str, Any]]) -> None:
    """Runs a module, and exits with a message if its input is refused.

    script: The path of the module's script. Its descriptor lies beside it.
    work: Takes the parsed arguments, and returns the values to show in the panel, by the names of the descriptor.
    """
    arguments = _parse(Path(script).with_suffix(".xml"), sys.argv[1:])
    # DexelSupport/transforms.py puts the names of any nodes that are under a transform into this hidden parameter.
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
    """Parses the command line `words` by the parameters that the descriptor declares."""
    root = ElementTree.parse(descriptor).getroot()
    parser = argparse.ArgumentParser(description=root.findtext("description"))
    flags = ["--returnparameterfile"]
    parser.add_argument(flags[0], help="The file that results are written to")
    parameters = root.findall("parameters/*[name]")
    # A parameter has either an index, which makes it positional, or a flag. One with neither is a result.
    for parameter in sorted(parameters, key=lambda parameter: parameter.findtext("index", "")):
        name, description = parameter.findtext("name", ""), parameter.findtext("description")
        if parameter.find("index") is not None:
            parser.add_argument(name, help=description)
        elif flag := parameter.findtext("longflag"):
            flags.append(f"--{flag}")
            choices = [element.text for element in parameter.findall("element")] or None
            convert, default = _TYPES.get(parameter.tag, str), parameter.findtext("default")
            parser.add_argument(flags[-1], dest=name, type=convert, default=default, choices=choices, help=description)
    return parser.parse_args(_join_values(words, flags))


def _join_values(words: list[str], flags: list[str]) -> list[str]:
    """Writes each flag and its value as one word, because argparse would take a value such as -1,0,0 for a flag."""
    joined = []
    rest = iter(words)
    for word in rest:
        if word in flags:
            joined.append(f"{word}={next(rest, '')}")
        else:
            joined.append(word)
    return joined


def report_progress(fraction: float) -> None:
    """Moves Slicer's progress bar, which watches the script's output for this tag."""
    print(f"<filter-progress>{fraction:.3f}</filter-progress>", flush=True)


def read_model(path: str) -> dexelmorph.Mesh:
    """Reads a VTP file as triangles in LPS. Raises ValueError if it is not a VTP file, or has no polygons."""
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
    """Writes a mesh as a VTP file that is marked as LPS. Raises OSError if that fails."""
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
