"""The planner's choices, kept in a parameter node so that they are saved with the scene."""

import json
from typing import Any

import vtk

from DexelSupport import tr as _

from .kinds import BODY, KINDS, SEGMENTATION, defaults


class Choice:
    """A node and its settings, stored under one name: as a node reference, and as a parameter that holds JSON."""

    def __init__(self, store: Any, name: str, initial: dict[str, Any] | None = None) -> None:
        self._store, self.name, self._initial = store, name, initial or {}

    @property
    def node(self) -> Any:
        return self._store.GetNodeReference(self.name)

    @node.setter
    def node(self, node: Any) -> None:
        """A segmentation starts with its visible segments."""
        if node is self.node:
            return
        self._store.SetNodeReferenceID(self.name, node.GetID() if node else None)
        if node and node.IsA(SEGMENTATION):
            display, segments = node.GetDisplayNode(), node.GetSegmentation().GetSegmentIDs()
            self.update(segments=[one for one in segments if not display or display.GetSegmentVisibility(one)])

    @property
    def settings(self) -> dict[str, Any]:
        return {**self._initial, **json.loads(self._store.GetParameter(self.name) or "{}")}

    def update(self, **settings: Any) -> None:
        self._store.SetParameter(self.name, json.dumps(self.settings | settings))


class Parameters:
    """`body` holds the plan's own sizes. The insertion is a line; without one, the direction is searched for."""

    def __init__(self, store: Any) -> None:
        self.store = store
        self.anatomy = Choice(store, "Anatomy", {"segments": []})
        self.insertion = Choice(store, "Insertion")
        self.body = Choice(store, "Body", defaults(BODY))
        self.view = Choice(store, "View", {"follow": True, "undercuts": False})
        self._parts = Choice(store, "Parts", {"names": [], "made": 0})

    def parts(self, *kinds: str) -> list[Choice]:
        """In the order that they were added. A part goes when its node leaves the scene."""
        parts = [Choice(self.store, name) for name in self._parts.settings["names"]]
        return [part for part in parts if part.node and (not kinds or part.settings["kind"] in kinds)]

    def add(self, kind: str, node: Any, **settings: Any) -> Choice:
        if not node or node.GetClassName() not in KINDS[kind].classes:
            raise ValueError(_("Choose a node for this part. {tip}").format(tip=KINDS[kind].tip))
        listing = self._parts.settings
        part = Choice(self.store, f"Part{listing['made']}")
        part.node = node
        part.update(**{"kind": kind} | defaults(KINDS[kind].settings) | settings)
        self._parts.update(names=[*listing["names"], part.name], made=listing["made"] + 1)
        return part

    def remove(self, part: Choice) -> None:
        """Its node stays in the scene."""
        self._parts.update(names=[name for name in self._parts.settings["names"] if name != part.name])
        part.node = None
        self.store.UnsetParameter(part.name)

    def inputs(self) -> list[Any]:
        return [choice.node for choice in (self.anatomy, self.insertion, *self.parts()) if choice.node]

    def output(self, name: str) -> Any:
        """A model of the planner's own, or None."""
        return self.store.GetNodeReference(f"Output{name}")

    def require_output(self, name: str) -> Any:
        if not self.output(name):
            model = self.store.GetScene().AddNewNodeByClass("vtkMRMLModelNode", name)
            model.SetAndObservePolyData(vtk.vtkPolyData())
            model.CreateDefaultDisplayNodes()
            # Points that are dragged must land on the anatomy, and not on the guide that covers it.
            model.SetSelectable(False)
            self.store.SetNodeReferenceID(f"Output{name}", model.GetID())
        return self.output(name)
