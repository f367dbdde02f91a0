"""Hides the user's anatomy in the 3D views while the planner draws its own surface for it, and shows it again.

A hidden node is marked by an attribute. Slicer gives no warning before it saves a scene, so a scene can be saved with
the anatomy hidden; the mark lets it be shown again on loading. This file does not need dexelmorph.
"""

from __future__ import annotations

from typing import Any

import slicer

_MARK = "DexelGuidePlanner.Hidden"


def cover(node: Any) -> None:
    """Hides a model or a segmentation, and shows any other that was hidden so. With None, all are shown again.

    Only switches are used that Slicer has a control for: a model's eye, and a segmentation's visibility in 3D.
    """
    has_surface = node and (
        node.IsA("vtkMRMLModelNode") or node.GetSegmentation().ContainsRepresentation("Closed surface")
    )
    wanted: Any = node.GetDisplayNode() if has_surface else None
    for display in slicer.util.getNodesByClass("vtkMRMLDisplayNode"):
        switch = "Visibility3D" if display.IsA("vtkMRMLSegmentationDisplayNode") else "Visibility"
        if display is not wanted and display.GetAttribute(_MARK):
            display.RemoveAttribute(_MARK)
            getattr(display, f"Set{switch}")(True)
        elif display is wanted and not display.GetAttribute(_MARK) and getattr(display, f"Get{switch}")():
            display.SetAttribute(_MARK, "true")
            getattr(display, f"Set{switch}")(False)
