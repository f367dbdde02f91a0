"""Real MRML scenes, from the slicer-core package, and real Qt widgets, from PySide6."""

import sys

import pytest
import slicer

from application import Application
from planner_user import User


@pytest.fixture
def scene(monkeypatch):
    scene = slicer.vtkMRMLScene()
    logic = slicer.vtkMRMLApplicationLogic()
    logic.SetMRMLScene(scene)
    modules = slicer.vtkSlicerSegmentationsModuleLogic(), slicer.vtkSlicerMarkupsLogic()
    for name, module in zip(("Segmentations", "Markups"), modules, strict=True):
        module.SetMRMLApplicationLogic(logic)
        module.SetMRMLScene(scene)
        logic.SetModuleLogic(name, module)
    monkeypatch.setattr(slicer, "mrmlScene", scene, raising=False)
    yield scene  # noqa: PT022 (the logic must outlive the test)


@pytest.fixture
def app(scene, monkeypatch):
    """An exception in a slot or an observer, which Qt and VTK only print, fails the test unless the user saw it."""
    app, raised = Application(), []
    monkeypatch.setattr(slicer, "app", app, raising=False)
    monkeypatch.setattr(slicer.util, "messageBox", app.show_message)
    monkeypatch.setattr(slicer.util, "showStatusMessage", lambda text, *_: app.statuses.append(text))
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: raised.append(error))
    yield app
    for error in raised:
        if not any(str(error) in message for message in app.messages):
            raise error


@pytest.fixture
def user(app):
    user = User(app)
    yield user
    user.module.cleanup()
    user.window.close()
