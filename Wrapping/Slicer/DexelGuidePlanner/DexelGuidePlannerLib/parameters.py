"""The user's choices, kept in the module's parameter node so that they are saved with the scene.

The classes here hold no state of their own: they read and write the node each time. Saved scenes hold the names that
they use in it, so those must stay.
"""

import json
from typing import Any

import vtk

from DexelSupport import tr as _

from .kinds import BODY, KINDS, SEGMENTATION, defaults


class Choice:
    """A node that the user chose, together with its settings.

    Both are kept in the parameter node `store` under one `name`: the node as a reference, and the settings as JSON
    text. `initial` gives the settings that have not been stored yet.
    """

    def __init__(self, store: Any, name: str, initial: dict[str, Any] | None = None) -> None:
        self._store, self.name, self._initial = store, name, initial or {}

    @property
    def node(self) -> Any:
        """The chosen node, or None."""
        return self._store.GetNodeReference(self.name)

    @node.setter
    def node(self, node: Any) -> None:
        """Chooses another node. If it is a segmentation, its visible segments are ticked."""
        if node is self.node:
            return
        self._store.SetNodeReferenceID(self.name, node.GetID() if node else None)
        if node and node.IsA(SEGMENTATION):
            display, segments = node.GetDisplayNode(), node.GetSegmentation().GetSegmentIDs()
            self.update(segments=[one for one in segments if not display or display.GetSegmentVisibility(one)])

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of the settings. Use `update` to change them."""
        return {**self._initial, **json.loads(self._store.GetParameter(self.name) or "{}")}

    def update(self, **settings: Any) -> None:
        """Stores the given settings, and keeps the others."""
        self._store.SetParameter(self.name, json.dumps(self.settings | settings))


class Parameters:
    """All that the planner keeps in its parameter node, `store`.

    anatomy: The model or segmentation that bears the guide, and the IDs of the segments that are ticked.
    insertion: The line along which the guide is put in place. Without one, the direction is searched for.
    body: The settings of the guide as a whole, such as its clearance.
    view: Whether a draft follows the markups, and whether undercuts are coloured.
    """

    def __init__(self, store: Any) -> None:
        self.store = store
        self.anatomy = Choice(store, "Anatomy", {"segments": []})
        self.insertion = Choice(store, "Insertion")
        self.body = Choice(store, "Body", defaults(BODY))
        self.view = Choice(store, "View", {"follow": True, "undercuts": False})
        # "made" counts the parts ever added, so that a new part never gets the name of one that was removed.
        self._parts = Choice(store, "Parts", {"names": [], "made": 0})

    def parts(self, *kinds: str) -> list[Choice]:
        """Returns the parts of the given kinds, or all parts, in the order in which they were added.

        A part whose node has been deleted from the scene is left out.
        """
        parts = [Choice(self.store, name) for name in self._parts.settings["names"]]
        return [part for part in parts if part.node and (not kinds or part.settings["kind"] in kinds)]

    def add(self, kind: str, node: Any, **settings: Any) -> Choice:
        """Adds a part that `node` stands for, and returns it. Raises ValueError if the node does not suit the kind."""
        if not node or node.GetClassName() not in KINDS[kind].classes:
            raise ValueError(_("Choose a node for this part. {tip}").format(tip=KINDS[kind].tip))
        listing = self._parts.settings
        part = Choice(self.store, f"Part{listing['made']}")
        part.node = node
        part.update(**{"kind": kind} | defaults(KINDS[kind].settings) | settings)
        self._parts.update(names=[*listing["names"], part.name], made=listing["made"] + 1)
        return part

    def remove(self, part: Choice) -> None:
        """Takes a part out of the plan. Its node stays in the scene."""
        self._parts.update(names=[name for name in self._parts.settings["names"] if name != part.name])
        part.node = None
        self.store.UnsetParameter(part.name)

    def inputs(self) -> list[Any]:
        """Returns every node that the plan depends on."""
        return [choice.node for choice in (self.anatomy, self.insertion, *self.parts()) if choice.node]

    def output(self, name: str) -> Any:
        """Returns the model that the planner made under this name, such as "Guide", or None."""
        return self.store.GetNodeReference(f"Output{name}")

    def require_output(self, name: str) -> Any:
        """Returns the model that the planner made under this name, after making an empty one if there is none."""
        if not self.output(name):
            model = self.store.GetScene().AddNewNodeByClass("vtkMRMLModelNode", name)
            model.SetAndObservePolyData(vtk.vtkPolyData())
            model.CreateDefaultDisplayNodes()
            # Points that are dragged must land on the anatomy, and not on the guide that covers it.
            model.SetSelectable(False)
            self.store.SetNodeReferenceID(f"Output{name}", model.GetID())
        return self.output(name)
