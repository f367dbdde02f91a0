"""Tells the command-line modules which of their nodes are under a transform.

Slicer writes their inputs to files without the transforms, so the scripts cannot see one for themselves. This keeps
the names of such nodes in a hidden parameter, and a script that is given any refuses to run.
"""

from __future__ import annotations

from typing import Any

import slicer
import vtk
from slicer.util import VTKObservationMixin

TITLES = ("Dexel Offset Model", "Dexel Surgical Guide")


class TransformWatcher(VTKObservationMixin):  # type: ignore[misc]
    def __init__(self, scene: Any) -> None:
        super().__init__()
        self.scene = scene
        for event in scene.NodeAddedEvent, scene.NodeRemovedEvent, scene.EndImportEvent:
            self.addObserver(scene, event, self.onSceneChanged)
        self.onSceneChanged()

    def onSceneChanged(self, *_: object) -> None:
        if not self.scene.IsImporting():
            self.update()

    def update(self, *_: object) -> None:
        self.removeObservers(self.update)
        watched = {}
        for run in slicer.util.getNodesByClass("vtkMRMLCommandLineModuleNode", self.scene):
            if run.GetModuleTitle() in TITLES:
                nodes = _nodes_of(run)
                run.SetParameterAsString("transformed", ", ".join(node.GetName() for node in nodes if _is_moved(node)))
                watched[run] = vtk.vtkCommand.ModifiedEvent
                watched.update(dict.fromkeys(nodes, slicer.vtkMRMLTransformableNode.TransformModifiedEvent))
        for node, event in watched.items():
            self.addObserver(node, event, self.update)


def _nodes_of(run: Any) -> list[Any]:
    """The models and markups that a run reads or writes."""
    nodes = [
        run.GetScene().GetNodeByID(run.GetParameterValue(group, index))
        for group in range(run.GetNumberOfParameterGroups())
        for index in range(run.GetNumberOfParametersInGroup(group))
        if run.GetParameterTag(group, index) in ("geometry", "pointfile")
    ]
    return [node for node in dict.fromkeys(nodes) if node]


def _is_moved(node: Any) -> bool:
    parent, matrix = node.GetParentTransformNode(), vtk.vtkMatrix4x4()
    if not parent:
        return False
    return not (parent.IsTransformToWorldLinear() and parent.GetMatrixTransformToWorld(matrix) and matrix.IsIdentity())
