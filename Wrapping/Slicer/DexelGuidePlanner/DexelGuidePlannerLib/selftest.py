"""The steps of the module's self-test, which needs the Slicer application with its main window.

It presses the panel's buttons, and sends mouse events to the views, so that Slicer's own widgets pick, place and drag.
Places are in LPS, on the sample case.
"""

import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import qt
import slicer
from numpy.typing import ArrayLike

from . import display, tools, views, world
from .kinds import TOOLS

# The longest that the planner may be busy after one action, in seconds.
PATIENCE = 300

# Millimetres. A click is as exact as a pixel, and a hidden or small view has large pixels.
CLICK_ERROR = 0.6


class SelfTest:
    """Starts with the sample case in an empty scene. `say` is told of each step. A failure is an AssertionError."""

    def __init__(self, say: Callable[[str], object]) -> None:
        self.say, self.layout = say, slicer.app.layoutManager()
        self.logged = slicer.app.errorLogModel().logEntryCount()
        slicer.mrmlScene.Clear()
        self.layout.setLayout(slicer.vtkMRMLLayoutNode.SlicerLayoutFourUpView)
        slicer.util.selectModule("DexelGuidePlanner")
        module = slicer.util.getModuleWidget("DexelGuidePlanner")
        module.enter()
        self.panel, self.logic = module.panel, module.logic
        self.press("Sample")

    def implantGuide(self) -> None:
        """Drags the sample's implant into the nerve and back, places another, and exports its guide."""
        (implant,) = self.logic.getParameterNode().parts(*TOOLS)
        self.say("Dragging the tip moves only the tip")
        self.drag("3D", (0, 0, -10), (0, 0, -10.7))
        pose = tools.read_pose(implant.node)
        self.assertNear(pose.entry, (0, 0, 0), 1e-6)
        self.assertNear(pose.tip, (0, 0, -10.7))
        assert pose.depth > 10.2

        self.say("A drill in the nerve turns red")
        self.drag("Yellow", pose.tip, (0, 0, -15))
        self.assertNear(tools.read_pose(implant.node).tip, (0, 0, -15))
        assert "near-protected" in [finding["code"] for finding in self.logic.report["findings"]]
        for aid in "Path", "Envelope":
            drawn = self.logic.display.model(f"{aid} {implant.name}").GetDisplayNode()
            self.assertNear(drawn.GetColor(), display.FINDING_COLOUR, 1e-6)
        self.press("Tools.Remove")
        assert not slicer.util.getNodesByClass("vtkMRMLMarkupsLineNode")[1:], "only the insertion is left"

        self.say("One click places a drill that points into the bone")
        views.frame(np.array([[-20.0, -20, -10], [20, 20, 10]]), (0, 0.2, -1))
        self.press("Add.sleeves")
        self.click((-1, 0, 0))
        (drill,) = self.logic.getParameterNode().parts(*TOOLS)
        placed = tools.read_pose(drill.node)
        self.assertNear(placed.entry, (-1, 0, 0))
        self.assertNear(placed.direction, (0, 0, -1), 0.15)
        assert drill.settings["segments"] == ["Jaw"]

        self.say("Its entry slides on the surface")
        self.drag("Green", placed.entry, (0.5, 0, -2))
        moved = tools.read_pose(drill.node)
        self.assertNear(moved.entry, (0.5, 0, 0))
        self.assertNear(moved.entry, self.logic.anatomy.nearest(moved.entry), 0.03)
        self.assertNear(moved.tip - moved.entry, placed.tip - placed.entry, 1e-4)
        self.control("sleeves.height").value = 12
        self.makeAndExport()

    def cuttingGuide(self) -> None:
        """Replaces the sample's plan by a saw cut from the front, on an outlined pad, and exports its guide."""
        parameters = self.logic.getParameterNode()
        for part in parameters.parts("sleeves", "box", "windows", "marks"):
            parameters.remove(part)
        views.frame(np.array([[-20.0, -10, -24], [20, 10, 8]]), (0, 1, 0))

        self.say("One click places a saw cut across the bone")
        self.press("Add.slots")
        self.click((0, -7.3, -11))
        (slot,) = parameters.parts(*TOOLS)
        pose = tools.read_pose(slot.node)
        self.assertNear(pose.direction, (0, 1, 0), 0.15)
        self.assertNear(np.abs(pose.normal if pose.normal is not None else 0), (1, 0, 0), 0.15)
        self.assertNear([pose.depth, pose.length], [14.6, 23], 1.5)
        assert slot.node.GetDisplayNode().GetHandlesInteractive()
        self.control("slots.length").value = 10
        self.control("slots.depth").value = 4
        self.wait()
        self.assertNear(slot.node.GetSize(), (10, 4), 1e-6)

        self.say("An outline lies on the surface")
        self.press("Add.curve")
        # It takes in two crowns, since the guide could slide along the smooth jaw.
        top = (-12, -1.5, 6.5), (-8, -1.5, 6.5), (0, -4, -0.8), (8, -1.5, 6.5), (12, -1.5, 6.5)
        corners = *top, (14, -3, -21), (0, -4.5, -21.3), (-14, -3, -21)
        for corner in corners:
            self.click(self.logic.anatomy.nearest(corner))
        self.click(corners[0], button="Right")
        (pad,) = parameters.parts("curve")
        assert pad.node.GetNumberOfControlPoints() == len(corners)
        for point in world.drawn_points(pad.node):
            self.assertNear(point, self.logic.anatomy.nearest(point), 0.05)
        self.press("FromView")
        self.makeAndExport()

    def makeAndExport(self) -> None:
        """Makes the guide, exports it with its report, and looks for Python errors in Slicer's log."""
        self.say("Making and exporting the guide")
        self.press("Make")
        assert self.control("Status").text == "No findings.", self.logic.report.get("warnings")
        with tempfile.TemporaryDirectory() as folder:
            self.logic.exportGuide(Path(folder, "guide.stl"))
            self.logic.exportReport(Path(folder, "report.json"))
            report, mesh = (
                json.loads(Path(folder, "report.json").read_text()),
                world.read_mesh_file(f"{folder}/guide.stl"),
            )
        assert (report["pieces"], report["watertight"], len(report["tools"])) == (1, True, 1)
        gaps = [np.linalg.norm(point - self.logic.anatomy.nearest(point)) for point in mesh.vertices[::10]]
        self.assertNear(min(gaps), 0.3, 0.03)

        log = slicer.app.errorLogModel()
        entries = [log.logEntryDescription(row) for row in range(self.logged, log.logEntryCount())]
        assert [entry for entry in entries if "Traceback" in entry] == []

    def assertNear(self, found: ArrayLike, expected: ArrayLike, within: float = CLICK_ERROR) -> None:
        np.testing.assert_allclose(np.asarray(found), np.asarray(expected), rtol=0, atol=within)

    def wait(self) -> None:
        """Runs Slicer's event loop until the planner is idle, and has the views drawn."""
        deadline = time.monotonic() + PATIENCE
        slicer.app.processEvents()
        while self.panel.timer.active:
            assert time.monotonic() < deadline, "the planner is still busy"
            slicer.app.processEvents(qt.QEventLoop.WaitForMoreEvents)
        slicer.util.forceRenderAllViews()

    def control(self, name: str) -> Any:
        return slicer.util.findChild(self.panel.widget, name)

    def press(self, name: str) -> None:
        self.wait()
        self.control(name).click()
        self.wait()

    def moveTo(self, view: str, place: ArrayLike) -> Any:
        """Moves the mouse over a place in the 3D view or in a slice view. Returns the view's interactor."""
        point = [*world.flip(place), 1]
        if view == "3D":
            widget = self.layout.threeDWidget(0).threeDView()
            renderer = widget.renderWindow().GetRenderers().GetFirstRenderer()
            renderer.SetWorldPoint(point)
            renderer.WorldToDisplay()
            pixel = renderer.GetDisplayPoint()
        else:
            widget = self.layout.sliceWidget(view).sliceView()
            to_world = self.layout.sliceWidget(view).mrmlSliceNode().GetXYToRAS()
            pixel = np.linalg.solve(slicer.util.arrayFromVTKMatrix(to_world), point)
        interactor = widget.interactor()
        interactor.SetEventPosition(round(pixel[0]), round(pixel[1]))
        interactor.MouseMoveEvent()
        return interactor

    def click(self, place: ArrayLike, button: str = "Left") -> None:
        interactor = self.moveTo("3D", place)
        getattr(interactor, f"{button}ButtonPressEvent")()
        getattr(interactor, f"{button}ButtonReleaseEvent")()
        self.wait()

    def drag(self, view: str, start: ArrayLike, end: ArrayLike) -> None:
        self.moveTo(view, start).LeftButtonPressEvent()
        for place in np.linspace(np.asarray(start), np.asarray(end), 4)[1:]:
            interactor = self.moveTo(view, place)
            slicer.app.processEvents()
        interactor.LeftButtonReleaseEvent()
        self.wait()
