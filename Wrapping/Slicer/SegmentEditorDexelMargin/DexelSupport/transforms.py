"""Tells the command-line modules which of their nodes are under a transform.

Slicer writes their inputs to files without the transforms, so the scripts cannot see one for themselves. This keeps
the names of such nodes in a hidden parameter, and a script that is given any refuses to run.
"""

from __future__ import annotations

from typing import Any

import slicer
import vtk

from .observers import Observers

# The titles of our command-line modules, as their descriptors give them.
TITLES = ("Dexel Offset Model", "Dexel Surgical Guide")


class TransformWatcher:
    """Keeps the hidden parameter "transformed" up to date, until it is closed.

    Slicer holds the parameters of each use of a command-line module in a node, which is called a run here.
    """

    def __init__(self, scene: Any) -> None:
        self.scene, self._ofScene, self._ofNodes = scene, Observers(), Observers()
        events = scene.NodeAddedEvent, scene.NodeRemovedEvent, scene.EndImportEvent
        self._ofScene.replace((scene, event, self.onSceneChanged) for event in events)
        self.onSceneChanged()

    def close(self) -> None:
        """Stops watching."""
        self._ofScene.replace()
        self._ofNodes.replace()

    def onSceneChanged(self, *_: object) -> None:
        if not self.scene.IsImporting():
            self.update()

    def update(self, *_: object) -> None:
        """Sets the parameter of every run of our modules, and observes the runs and their nodes for changes."""
        # Setting the parameter modifies the run, which must not call this again.
        self._ofNodes.replace()
        watched = {}
        for run in slicer.util.getNodesByClass("vtkMRMLCommandLineModuleNode", self.scene):
            if run.GetModuleTitle() in TITLES:
                nodes = _nodes_of(run)
                run.SetParameterAsString("transformed", ", ".join(node.GetName() for node in nodes if _is_moved(node)))
                watched[run] = vtk.vtkCommand.ModifiedEvent
                watched.update(dict.fromkeys(nodes, slicer.vtkMRMLTransformableNode.TransformModifiedEvent))
        self._ofNodes.replace((node, event, self.update) for node, event in watched.items())


def _nodes_of(run: Any) -> list[Any]:
    """Returns the models and markups that a run reads or writes."""
    nodes = [
        run.GetScene().GetNodeByID(run.GetParameterValue(group, index))
        for group in range(run.GetNumberOfParameterGroups())
        for index in range(run.GetNumberOfParametersInGroup(group))
        if run.GetParameterTag(group, index) in ("geometry", "pointfile")
    ]
    return [node for node in dict.fromkeys(nodes) if node]


def _is_moved(node: Any) -> bool:
    """Returns whether a node is under any transform other than the identity."""
    parent, matrix = node.GetParentTransformNode(), vtk.vtkMatrix4x4()
    if not parent:
        return False
    return not (parent.IsTransformToWorldLinear() and parent.GetMatrixTransformToWorld(matrix) and matrix.IsIdentity())
