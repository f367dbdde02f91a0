"""The descriptors of the command-line modules in Slicer's own parser, and the guard against dropped transforms."""

import ctypes
import subprocess
import sys
from pathlib import Path

import pytest
import slicer
import slicer_core

from DexelSupport.transforms import TITLES, TransformWatcher
from mrml import box_model, turn
from support import ROOT

FOLDER = ROOT / "Wrapping/Slicer/DexelModels"


def parse(text):
    """The node of a run, or None if the parser refuses. It has no binding, so it is called by its C++ names."""
    library = ctypes.CDLL(str(Path(slicer_core.__file__).with_name("libMRMLCLI.so")))
    string, description, empty = (ctypes.create_string_buffer(1 << 16) for _ in range(3))
    library._ZNSsC1EPKcRKSaIcE(string, text.encode(), empty)
    library._ZN17ModuleDescriptionC1Ev(description)
    if library._ZN23ModuleDescriptionParser5ParseERKSsR17ModuleDescription(empty, string, description):
        return None
    node = slicer.vtkMRMLCommandLineModuleNode()
    address = ctypes.c_void_p(int(node.__this__.split("_")[1], 16))
    library._ZN28vtkMRMLCommandLineModuleNode20SetModuleDescriptionERK17ModuleDescription(address, description)
    return node


def test_slicer_accepts_every_descriptor():
    assert {parse(path.read_text()).GetModuleTitle() for path in FOLDER.glob("*.xml")} == set(TITLES)
    assert not parse((FOLDER / "DexelSurgicalGuide.xml").read_text().replace('"any"', '"closedcurve"'))


@pytest.mark.parametrize(
    ("module", "parameter"),
    [("DexelOffsetModel", "inputModel"), ("DexelOffsetModel", "outputModel"), ("DexelSurgicalGuide", "sleeve3")],
)
def test_transformed_node_is_refused_until_it_is_hardened(app, scene, module, parameter):
    watcher = TransformWatcher(scene)
    run = scene.AddNode(parse((FOLDER / f"{module}.xml").read_text()))
    node = box_model(scene, (0, 0, 0), (1, 1, 1))
    if parameter == "sleeve3":
        node = scene.AddNewNodeByClass("vtkMRMLMarkupsLineNode")
    node.SetName("Scan")
    run.SetParameterAsString(parameter, node.GetID())
    inner = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode")
    node.SetAndObserveTransformNodeID(inner.GetID())
    assert run.GetParameterAsString("transformed") == ""

    turn(inner)
    assert run.GetParameterAsString("transformed") == "Scan"
    words = [sys.executable, FOLDER / f"{module}.py", "--transformed", "Scan", "in.vtp", "out.vtp"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("Slicer would drop the transform of Scan")

    node.HardenTransform()
    assert run.GetParameterAsString("transformed") == ""
    watcher.close()
