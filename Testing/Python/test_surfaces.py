"""What is said of a surface."""

import numpy as np

import dexelmorph
from support import cuboid


def test_info_counts_self_intersections():
    vertices, faces = cuboid((0, 0, 0), (3, 3, 3))
    assert dexelmorph.info((vertices, faces))["self_intersections"] == 0
    both = np.vstack([vertices, np.add(vertices, (1.1, 0.7, 0.3))]), np.vstack([faces, np.add(faces, len(vertices))])
    facts = dexelmorph.info(both)
    assert facts["watertight"]
    assert facts["self_intersections"] >= 6
