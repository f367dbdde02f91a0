"""The user's choices, kept in the module's parameter node so that they are saved with the scene.

The classes here hold no state of their own: they read and write the node each time. Saved scenes hold the names that
they use in it, so those must stay.
"""

import json
from typing import Any

from DexelSupport import tr as _

from .kinds import BODY, KINDS, MARKUP, SCAN, SEGMENTATION, STRUCTURES, VIEW, defaults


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


class Part(Choice):
    """A pad, a tool or another part of the plan. Its settings are those of its `kind`, which is a key of KINDS."""

    def __init__(self, store: Any, name: str) -> None:
        self.kind: str = Choice(store, name).settings["kind"]
        super().__init__(store, name, defaults(KINDS[self.kind].settings))

    @property
    def title(self) -> str:
        """What the user knows the part by: the name of its node, or those of its segments."""
        if not self.node.IsA(SEGMENTATION):
            return str(self.node.GetName())
        segments = map(self.node.GetSegmentation().GetSegment, self.settings["segments"])
        return ", ".join(segment.GetName() for segment in segments if segment) or _("A deleted segment")


class Parameters:
    """All that the planner keeps in its parameter node, `store`.

    anatomy: The model or segmentation that bears the guide, and the IDs of the segments that are ticked.
    scan: The CT that the slice views show, and whether the surface of the segments is refined from it.
    bone: The segmentation of what lies under a model that is a surface scan.
    insertion: The line along which the guide is put in place. Without one, the direction is searched for.
    body: The settings of the guide as a whole, such as its clearance.
    view: What is shown, such as whether a draft follows the markups.
    """

    def __init__(self, store: Any) -> None:
        self.store = store
        self.anatomy = Choice(store, "Anatomy", {"segments": []})
        self.scan = Choice(store, "Scan", defaults(SCAN))
        self.bone = Choice(store, "Bone")
        self.insertion = Choice(store, "Insertion")
        self.body = Choice(store, "Body", defaults(BODY))
        self.view = Choice(store, "View", defaults(VIEW))
        self._plan = Choice(store, "Plan", {"version": None, "accepted": []})
        # "made" counts the parts ever added, so that a new part never gets the name of one that was removed.
        self._parts = Choice(store, "Parts", {"names": [], "made": 0})

    @property
    def version(self) -> int:
        """The version of the plan. A scene that has parts and names no version was saved when there was only one."""
        return int(self._plan.settings["version"] or (1 if self._parts.settings["names"] else 2))

    @version.setter
    def version(self, version: int) -> None:
        self._plan.update(version=version)

    @property
    def accepted(self) -> list[dict[str, Any]]:
        """The accepted findings. Each has a "code" and a "reason", and may name a "part" and a "segment".

        Those are the name of a tool's Choice and a segment's ID, which stay when the user renames either. Its
        "design" is that of the plans.Request for which it was given.
        """
        parts = {None, *(part.name for part in self.parts())}
        return [one for one in self._plan.settings["accepted"] if one.get("part") in parts]

    @accepted.setter
    def accepted(self, accepted: list[dict[str, Any]]) -> None:
        self._plan.update(accepted=accepted)

    @property
    def labelled(self) -> Any:
        """The segmentation that the tools are checked against, or None. It is the anatomy, or the bone under it."""
        node = self.anatomy.node
        if node and not node.IsA(SEGMENTATION):
            node = self.bone.node if self.version > 1 else None
        return node if node and node.GetSegmentation().IsSourceRepresentationImageData() else None

    @property
    def guarded(self) -> set[str]:
        """The IDs of those segments of `labelled` that are protected or kept out."""
        parts = [part for part in self.parts(*STRUCTURES) if part.node is self.labelled]
        return {segment for part in parts for segment in part.settings["segments"]}

    def parts(self, *kinds: str) -> list[Part]:
        """Returns the parts of the given kinds, or all parts, in the order in which they were added.

        A part whose node has been deleted from the scene is left out.
        """
        parts = [Part(self.store, name) for name in self._parts.settings["names"]]
        return [part for part in parts if part.node and (not kinds or part.kind in kinds)]

    def add(self, kind: str, node: Any, **settings: Any) -> Part:
        """Adds a part that `node` stands for, and returns it. Raises ValueError if the node does not suit the kind."""
        if not node or node.GetClassName() not in KINDS[kind].classes:
            raise ValueError(_("Choose a node for this part. {tip}").format(tip=KINDS[kind].tip))
        self.version, listing = self.version, self._parts.settings
        choice = Choice(self.store, f"Part{listing['made']}")
        choice.node = node
        choice.update(**{"kind": kind} | defaults(KINDS[kind].settings) | settings)
        part = Part(self.store, choice.name)
        self._parts.update(names=[*listing["names"], part.name], made=listing["made"] + 1)
        return part

    def remove(self, part: Part) -> None:
        """Takes a part out of the plan, and deletes its markup. A model or a segmentation stays in the scene."""
        node, self.version = part.node, self.version
        self._parts.update(names=[name for name in self._parts.settings["names"] if name != part.name])
        part.node = None
        self.store.UnsetParameter(part.name)
        if node and node.IsA(MARKUP) and node not in self.inputs():
            self.store.GetScene().RemoveNode(node)

    def inputs(self) -> list[Any]:
        """Returns every node that the plan depends on."""
        choices = self.anatomy, self.scan, self.bone, self.insertion, *self.parts()
        return [choice.node for choice in choices if choice.node]

    def drop_old_aids(self) -> None:
        """Removes the model of undercuts that an earlier release saved, and shows the anatomy that it stood in for."""
        if model := self.store.GetNodeReference("OutputUndercuts"):
            if covered := model.GetNodeReference("Covers"):
                covered.SetVisibility3D(True)
            self.store.GetScene().RemoveNode(model)

    @property
    def guide(self) -> Any:
        """The model of the last guide that was made, or None."""
        return self.store.GetNodeReference("OutputGuide")

    @guide.setter
    def guide(self, model: Any) -> None:
        self.store.SetNodeReferenceID("OutputGuide", model.GetID())
