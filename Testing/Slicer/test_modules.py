"""The command-line modules, run as Slicer runs them: on files that its storage nodes write and read."""

import subprocess
import sys

import numpy as np
import pytest
import vtk
from numpy.testing import assert_allclose
from vtkmodules.util import numpy_support

import dexelmorph as dm
from mrml import box_model, load, save, vertices_of
from support import ROOT, cuboid, cuboid_distance

FOLDER = ROOT / "Wrapping/Slicer/DexelModels"
BONE = (10, 20, 30), (50, 60, 40)


@pytest.fixture
def module(scene, tmp_path):
    """Returns the output's vertices and the results for the panel, or the error."""

    def as_word(name, value):
        if not hasattr(value, "IsA"):
            return str(value)
        return save(value, tmp_path / (name + (".vtp" if value.IsA("vtkMRMLModelNode") else ".mrk.json")))

    def run(name, model, **parameters):
        words = [word for key, value in parameters.items() for word in (f"--{key}", as_word(key, value))]
        output, results = tmp_path / "output.vtp", tmp_path / "results.params"
        command = [FOLDER / f"{name}.py", "--returnparameterfile", results, *words, as_word("input", model), output]
        done = subprocess.run([sys.executable, *command], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr)
        assert "<filter-progress>1.000</filter-progress>" in done.stdout
        values = dict(line.split(" = ", 1) for line in results.read_text().splitlines())
        return vertices_of(load(scene, "Model", output)), values

    return run


def markup(scene, kind, *points):
    node = scene.AddNewNodeByClass(f"vtkMRMLMarkups{kind}Node")
    for point in points:
        node.AddControlPoint(point)
    return node


@pytest.mark.parametrize(
    ("parameters", "bounds"),
    [
        ({"radius": 2}, [(8, 18, 28), (52, 62, 42)]),
        ({"operation": "shell", "inner": -2, "outer": -1, "tolerance": 0.01}, [(11, 21, 31), (49, 59, 39)]),
    ],
)
def test_offset_model(module, scene, parameters, bounds):
    vertices, results = module("DexelOffsetModel", box_model(scene, *BONE), spacing=0.5, **parameters)
    assert_allclose([vertices.min(axis=0), vertices.max(axis=0)], bounds, atol=0.05)
    assert results == {"notes": "None"}


def test_boolean_needs_its_second_model(module, scene):
    bone, cutter = box_model(scene, *BONE), box_model(scene, (30.2, 0, 0), (90, 90, 90))
    vertices, _ = module("DexelOffsetModel", bone, operation="subtract", secondModel=cutter, spacing=0.5)
    assert vertices[:, 0].max() == pytest.approx(30.2, abs=0.05)
    with pytest.raises(RuntimeError, match=r"^Choose a second model to subtract\n$"):
        module("DexelOffsetModel", bone, operation="subtract")


def test_blockout_direction_is_in_ras(module, scene):
    vertices, _ = module(
        "DexelOffsetModel", box_model(scene, *BONE), operation="blockout", direction="-1,0,-1", spacing=0.5
    )
    assert vertices[:, 0].min() < 6
    assert vertices[:, 0].max() == pytest.approx(50, abs=0.5)


def test_guide_from_markups(module, scene, tmp_path):
    plane = markup(scene, "Plane")
    plane.SetPlaneType(plane.PlaneTypePointNormal)
    plane.SetCenter((36, 40, 40))
    plane.SetNormal((1, 0, 0))
    vertices, results = module(
        "DexelSurgicalGuide",
        box_model(scene, *BONE),
        outline=markup(scene, "ClosedCurve", (16, 26, 40), (44, 26, 40), (44, 54, 40), (16, 54, 40)),
        insertion=markup(scene, "Line", (0, 0, 9), (0, 0, 2)),
        sleeve2=markup(scene, "Line", (23, 40, 40), (23, 40, 32)),
        slot1=plane,
        bore=3,
        spacing=0.25,
    )
    assert cuboid_distance(vertices, *BONE).min() == pytest.approx(0.3, abs=0.03)
    assert np.hypot(*(vertices[:, :2] - (23, 40)).T).min() == pytest.approx(1.5, abs=0.03)
    cutter = vtk.vtkCutter(cut_function=vtk.vtkPlane(origin=(0, 40, 0), normal=(0, 1, 0)))
    cutter.SetInputData(load(scene, "Model", tmp_path / "output.vtp").GetPolyData())
    cutter.Update()
    beside_slot = numpy_support.vtk_to_numpy(cutter.GetOutput().GetPoints().GetData())
    assert abs(beside_slot[:, 0] - 36).min() == pytest.approx(0.5, abs=0.03)
    assert vertices[:, 2].max() == pytest.approx(55, abs=0.03)
    assert results["solid"] == "1 piece(s), watertight"
    assert results["notes"].startswith("the seat leaves 3 of 6 motions free"), "it rests on a plane"


def test_panel_defaults_are_those_of_the_plan(module, scene, tmp_path):
    region = markup(scene, "ROI")
    region.SetCenter((30, 40, 42))
    region.SetSize((10, 12, 8))
    down = markup(scene, "Line", (30, 40, 40), (30, 40, 32))
    _, results = module("DexelSurgicalGuide", box_model(scene, *BONE), region=region, insertion=down, sleeve1=down)
    plan = {
        "version": 1,
        "insertion": [0, 0, -1],
        "footprint": {"box": {"center": [-30, -40, 42], "size": [10, 12, 8]}},
        "sleeves": [{"entry": [-30, -40, 40], "direction": [0, 0, -1]}],
    }
    report = dm.GuidePlanner(cuboid((-50, -60, 30), (-10, -20, 40))).make(plan).report
    assert float(results["volume"].split()[0]) == pytest.approx(report["volume"], abs=1)
