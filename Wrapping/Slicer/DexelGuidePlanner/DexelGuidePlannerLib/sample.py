"""A made-up case to try the planner on: the CT of a lower jaw that lacks a tooth, and an implant guide for it.

The shapes are drawn as voxels by formulas. Their sizes are millimetres, roughly those of an adult jaw. The axes point
to the patient's left, posterior and superior, and the implant enters at the origin.
"""

from typing import Any

import numpy as np
import slicer
import vtk

from DexelSupport import tr as _

from . import markups, world
from .kinds import SEGMENTATION, VOLUME

# Millimetres, as in a dental cone-beam CT.
VOXEL = 0.4
CORNER = -34.1, -16.1, -28.1
SHAPE = 170, 90, 105

# The CT's values. LEVEL lies halfway between the soft tissue and the bone's hard shell.
SOFT_TISSUE, MARROW, SHELL, TOOTH, LEVEL = 40, 650, 1360, 2000, 700.0

# The segments, which get the labels 1, 2 and 3: each has an ID, a name and a colour.
SEGMENTS = (
    ("Jaw", _("Jaw"), (0.91, 0.85, 0.74)),
    ("Teeth", _("Teeth"), (1.0, 1.0, 0.95)),
    ("Nerve", _("Nerve"), (1.0, 0.75, 0.1)),
)
BEARING = ["Jaw", "Teeth"]

PLAN = {
    "version": 2,
    "case": _("Sample case"),
    "insertion": [0, 0, -1],
    "footprint": {"box": {"center": [0, 2, 8], "size": [48, 30, 10]}},
    "sleeves": [
        {
            "name": _("Implant"),
            "entry": [0, 0, 0],
            "direction": [0, 0, -1],
            "depth": 10,
            "cuts": [1],
            "bore": 3.2,
            "height": 12,
            "wall": 1.5,
            "seat": {"bore": 5, "height": 4},
            "implant": {"diameter": 4, "length": 10},
        }
    ],
    "protect": [{"label": 2, "distance": 1.5}, {"label": 3, "distance": 2}],
    "windows": [{"center": [x, 3.3, 7.5], "diameter": 4} for x in (-19, 19)],
    "marks": [{"text": "36", "at": [-10, -6, 5], "height": 3}],
}

# The corners of what the 3D view shows at first, and the direction in which it looks.
SIGHT = np.array([[-30.0, -8, -24], [30, 14, 34]])
LOOKING = -0.3, 1, -0.25


def add_case() -> tuple[Any, Any]:
    """Adds the CT and its segmentation to the scene, and returns them."""
    grey, labels = _draw()
    scan = markups.new_node(VOLUME, _("Sample CT"))
    slicer.util.updateVolumeFromArray(scan, grey.T)
    scan.SetSpacing([VOXEL] * 3)
    scan.SetOrigin(world.flip(CORNER).tolist())
    scan.SetIJKToRASDirections(world.flip(np.eye(3)).tolist())
    scan.CreateDefaultDisplayNodes()
    if display := scan.GetDisplayNode():
        display.SetAutoWindowLevel(False)
        display.SetWindowLevelMinMax(-200, TOOTH + 200)

    node, layer, matrix = (
        markups.new_node(SEGMENTATION, _("Sample jaw")),
        slicer.vtkOrientedImageData(),
        vtk.vtkMatrix4x4(),
    )
    node.SetReferenceImageGeometryParameterFromVolumeNode(scan)
    scan.GetIJKToRASMatrix(matrix)
    layer.SetImageToWorldMatrix(matrix)
    layer.SetDimensions(SHAPE)
    layer.AllocateScalars(vtk.VTK_UNSIGNED_CHAR, 1)
    world.array_of(layer)[:] = labels
    for label, (identity, name, colour) in enumerate(SEGMENTS, 1):
        segment = slicer.vtkSegment()
        segment.SetName(name)
        segment.SetColor(colour)
        segment.SetLabelValue(label)
        segment.AddRepresentation(node.GetSegmentation().GetSourceRepresentationName(), layer)
        node.GetSegmentation().AddSegment(segment, identity)
    node.GetDisplayNode().SetOpacity2DFill(0.1)
    return scan, node


def _draw() -> tuple[Any, Any]:
    """Returns the grey values and the labels, indexed by i, j, k."""
    x, y, z = (CORNER[axis] + VOXEL * steps for axis, steps in enumerate(np.ogrid[tuple(map(slice, SHAPE))]))
    # The jaw follows a parabola, and this is the distance in front of it or behind it.
    across = y - x**2 / 110
    # Each shape is given by roughly the distance from its surface, which is negative inside. The jaw's section is a
    # superellipse, 22 mm high, that widens downward.
    jaw = np.maximum(7 * (np.cbrt(abs(across / (6.5 - z / 14)) ** 3 + abs((z + 11) / 11) ** 3) - 1), abs(x) - 29)
    # Four teeth stand in it, with a gap in the middle. Each has a crown and a tapering root.
    teeth = np.full(SHAPE, np.inf)
    for middle in -19, -10, 10, 19:
        crown = np.cbrt(abs((x - middle) / 4.4) ** 3 + abs(across / 4.6) ** 3 + abs((z - 3.5) / 4) ** 3) - 1
        root = np.maximum(np.hypot((x - middle) / 0.9, across) - (3 + z / 5), abs(z + 5) - 6.5)
        teeth = np.minimum(teeth, np.minimum(4 * crown, root))
    # The nerve is a tube that runs along the jaw, 15 mm below the top of the bone.
    nerve = np.maximum(np.hypot(across, z + 15.5) - 1.5, abs(x) - 31)

    def inside(distance: Any) -> Any:
        """Returns 1 inside and 0 outside, blurred as a scanner would."""
        return 0.5 - 0.5 * np.tanh(distance / VOXEL)

    grey = SOFT_TISSUE + (SHELL - SOFT_TISSUE) * inside(jaw) - (SHELL - MARROW) * inside(jaw + 2)
    grey += (TOOTH - grey) * inside(teeth)
    grey += (SOFT_TISSUE - grey) * inside(nerve)
    grey += np.random.default_rng(0).normal(0, 20, SHAPE)
    return grey.astype(np.int16), np.select([nerve < 0, teeth < 0, jaw < 0], [3, 2, 1])
