"""Real MRML scenes, from the slicer-core package."""

import pytest
import slicer


@pytest.fixture
def scene():
    scene = slicer.vtkMRMLScene()
    scene.AddNewNodeByClass("vtkMRMLSelectionNode")
    for logic in slicer.vtkSlicerSegmentationsModuleLogic(), slicer.vtkSlicerMarkupsLogic():
        logic.SetMRMLScene(scene)
    return scene
