"""Someone who works the planner's panel, on real Qt widgets over a real scene. Places are in RAS.

There are no views here, so a click or a drag changes a markup and sends the events that Slicer's widgets would send.
The module's self-test does both with the mouse, in the application.
"""

import json
import time

import numpy as np
import pytest
import qt
import slicer
from PySide6 import QtCore, QtTest, QtWidgets

from DexelGuidePlanner import DexelGuidePlannerWidget
from mrml import Editor, box_model
from support import cuboid_distance

# The pad takes in the whole top, and so grips all four sides.
BONE = (10, 20, 30), (26, 32, 40)
ENTRY = 18, 26, 40


class User:
    """Finds widgets by their names, and waits after each action until the planner is idle."""

    def __init__(self, app):
        self.app, self.window = app, qt.QWidget()
        qt.QVBoxLayout(self.window)
        self.module = DexelGuidePlannerWidget(self.window)
        self.module.setup()
        self.module.enter()
        self.window.show()
        self.logic = self.module.logic

    def __getitem__(self, name):
        """Turns to the widget's tab, and unfolds the box that holds it."""
        widget = self.window.real.findChild(QtWidgets.QWidget, name)
        holder = widget
        while holder := holder.parentWidget():
            if holder.inherits("QGroupBox"):
                holder.setProperty("collapsed", False)
            if holder.inherits("QScrollArea"):
                self.module.panel.tabs.real.setCurrentWidget(holder)
        assert widget.isVisible(), name
        return widget

    def wait(self, done=None):
        deadline = time.monotonic() + 120
        while not (done() if done else not self.module.panel.timer.active):
            assert time.monotonic() < deadline
            QtTest.QTest.qWait(1)

    def click(self, name, answer=None, wait=True):
        self.wait(None if wait else lambda: True)
        qt.QFileDialog.answers = qt.QInputDialog.answers = [answer]
        assert self[name].isEnabled(), name
        QtTest.QTest.mouseClick(self[name], QtCore.Qt.LeftButton)
        self.wait(None if wait else lambda: True)

    def click_row(self, name, row):
        view = self[name]
        view.scrollToItem(view.item(row))
        QtTest.QTest.mouseClick(view.viewport(), QtCore.Qt.LeftButton, pos=view.visualItemRect(view.item(row)).center())
        self.wait()

    def rows(self, name):
        view = self.window.real.findChild(QtWidgets.QListWidget, name)
        return [view.item(row).text() for row in range(view.count())]

    def tick(self, name, *ticked):
        """Ticks exactly these rows of a list."""
        for row in range(self[name].count()):
            self[name].item(row).setCheckState(QtCore.Qt.Checked if row in ticked else QtCore.Qt.Unchecked)
        self.wait()

    def set(self, name, value):
        self.wait()
        widget = self[name]
        assert widget.isEnabled(), name
        if isinstance(value, bool):
            widget.setChecked(value)
        elif isinstance(widget, QtWidgets.QComboBox):
            index = widget.findText(value if isinstance(value, str) else value.GetName())
            assert index >= 0, value
            widget.setCurrentIndex(index)
            widget.activated.emit(index)
        else:
            widget.selectAll()
            QtTest.QTest.keyClicks(widget, f"{value}\r")
        self.wait()

    def add(self, kind, *points, **settings):
        """Presses the button of a kind, and clicks on the points. Returns the markup of the part that is selected."""
        self.click(f"Add.{kind}")
        scene = slicer.mrmlScene
        mouse = scene.GetNodeByID("vtkMRMLInteractionNodeSingleton")
        assert mouse.GetInteractionModeAsString() == "Place"
        node = scene.GetNodeByID(scene.GetNodeByID("vtkMRMLSelectionNodeSingleton").GetActivePlaceNodeID())
        for point in points:
            node.AddControlPointWorld(point)
        mouse.SwitchToViewTransformMode()
        self.wait()
        for key, value in settings.items():
            self.set(f"{kind}.{key}", value)
        return (part := self.module.panel.part()) and part.node

    def guard(self, kind, name, distance=None):
        self.set("Structure", name)
        self.click(f"Add.{kind}")
        if distance is not None:
            self.set(f"{kind}.distance", distance)

    def use(self, label, node):
        self.set("Source", f"{label}: {node.GetName()}")
        self.click("Adopt")
        return node

    def drag(self, markup, index, *places):
        markup.GetDisplayNode().SetActiveControlPoint(index)
        markup.InvokeEvent(markup.PointStartInteractionEvent)
        for place in places:
            markup.SetNthControlPointPositionWorld(index, place)
        markup.InvokeEvent(markup.PointEndInteractionEvent)
        self.wait()

    @property
    def parameters(self):
        return self.logic.getParameterNode()

    def drawn(self, name):
        return self.logic.display.model(name)

    def findings(self):
        return [finding["code"] for finding in self.logic.report["findings"]]

    def plan(self, folder):
        self.click("SavePlan", folder / "plan.json")
        return json.loads((folder / "plan.json").read_text())


def segmented(*masks):
    """Returns a segmentation with voxels of 0.5 mm. Each function of x, y and z gives a segment."""
    x, y, z = np.indices((72, 72, 90)) / 2
    return Editor.of_masks(slicer.mrmlScene, [mask(x, y, z) for mask in masks], (0.5, 0.5, 0.5)).segmentation


def block(x, y, z):
    """The voxels of BONE. Their surface lies a quarter of a millimetre within it."""
    return (abs(x - 18) < 8) & (abs(y - 26) < 6) & (abs(z - 35) < 5)


def plan_on_block(user, bone=None, ticked=None):
    """Returns the nodes: the bone, the insertion, the pad and the sleeve."""
    bone = bone or box_model(slicer.mrmlScene, *BONE)
    user.set("View.follow", False)
    user.set("Body.spacing", 0.2)
    user.set("Body.clearance", 0.5)
    user.set("Anatomy", bone)
    if ticked:
        user.tick("Segments", *ticked)
    sleeve = user.add("sleeves", ENTRY, bore=3, height=8, depth=7)
    pad = user.add("box", ENTRY)
    pad.SetSize(30, 26, 10)
    user.logic.setInsertion((0, 0, -1))
    user.click_row("Tools", 0)
    return bone, user.parameters.insertion.node, pad, sleeve


def expect_guide_on_block(vertices, entry=ENTRY):
    assert cuboid_distance(vertices, *BONE).min() == pytest.approx(0.5, abs=0.03)
    assert np.hypot(*(vertices[:, :2] - entry[:2]).T).min() == pytest.approx(1.5, abs=0.03)
    assert vertices[:, 2].max() == pytest.approx(48, abs=0.03)


def undo(motion, points):
    matrix = np.linalg.inv(np.reshape(motion.GetMatrix().GetData(), (4, 4)))
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def assert_same(a, b):
    if isinstance(a, dict):
        assert a.keys() == b.keys()
        for key in a:
            assert_same(a[key], b[key])
    elif isinstance(a, list):
        for one, other in zip(a, b, strict=True):
            assert_same(one, other)
    else:
        assert a == pytest.approx(b, abs=1e-4), (a, b)
