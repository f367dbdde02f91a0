"""A made-up case to try the planner on: a stretch of lower jaw that lacks a tooth, and an implant guide for it.

The shapes are drawn as voxels by formulas, and then turned into surfaces. Their sizes are millimetres, roughly those of
an adult jaw. The axes point to the patient's left, posterior and superior, and the implant enters at the origin.
"""

from typing import Any

import numpy as np

import dexelmorph

VOXEL = 0.4  # Millimetres, as in a dental cone-beam CT.


def make_case() -> tuple[dexelmorph.Mesh, dict[str, Any]]:
    """Returns the jaw, and a plan for one implant that keeps away from the nerve."""
    corner = np.array([-30.0, -12.0, -24.0])
    x, y, z = (corner[axis] + VOXEL * steps for axis, steps in enumerate(np.ogrid[:150, :75, :85]))
    # The jaw follows a parabola, and this is the distance in front of it or behind it.
    across = y - x**2 / 110
    # The bone's cross-section is a superellipse, 21 mm high, that widens downward.
    bone = (abs(across / (6 - z / 12)) ** 3 + abs((z + 10.5) / 10.5) ** 3 <= 1) & (abs(x) < 28)
    # Four teeth stand on it, with a gap in the middle.
    for middle in -19, -10, 10, 19:
        bone |= abs((x - middle) / 4.3) ** 3 + abs(across / 4.5) ** 3 + abs((z - 2) / 5.5) ** 3 <= 1
    # The nerve is a tube that runs along the jaw, 15 mm below the top of the bone.
    nerve = (np.hypot(across, z + 15) <= 1.5) & (abs(x) < 29)

    def surface(voxels: Any) -> dexelmorph.Mesh:
        vertices, faces = dexelmorph.to_mesh(voxels, VOXEL)
        return dexelmorph.Mesh(vertices + corner, faces)

    implant = {"name": "Implant", "entry": [0, 0, 0], "direction": [0, 0, -1], "height": 11, "depth": 10}
    return surface(bone), {
        "insertion": [0, 0, -1],
        "footprint": {"box": {"center": [0, 2, 6], "size": [44, 26, 16]}},
        "sleeves": [implant | {"bore": 3.2, "wall": 1.5, "seat": {"bore": 5, "height": 4}}],
        "windows": [{"center": [x, 2, 7.5], "diameter": 4} for x in (-14.5, 14.5)],
        "keep_out": [{"mesh": surface(nerve), "distance": 2}],
    }
