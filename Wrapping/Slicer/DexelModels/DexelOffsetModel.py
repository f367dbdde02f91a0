#!/usr/bin/env python-real
"""The command-line module Dexel Offset Model, which grows, shrinks, hollows or combines models with dexelmorph.

DexelOffsetModel.xml describes its parameters.
"""

from argparse import Namespace
from typing import Any

from DexelModelsLib import dexelmorph, read_model, report_progress, run, write_model

# The function of dexelmorph for each operation that takes a radius.
OFFSETS = {"grow": "dilate", "shrink": "erode", "open": "opening", "close": "closing", "thicken": "thicken"}


def offset_model(given: Namespace) -> dict[str, Any]:
    """Writes the output model. This module has no values to show in the panel, apart from its notes."""
    if given.operation in OFFSETS:
        function, operands = OFFSETS[given.operation], [given.radius]
    elif given.operation == "shell":
        function, operands = "shell", [given.inner, given.outer]
    elif given.operation == "blockout":
        # The panel takes the direction in RAS, and dexelmorph takes it in LPS.
        right, anterior, superior = given.direction
        function, operands = "blockout", [(-right, -anterior, superior)]
    elif given.secondModel:
        # The remaining operations are booleans, which have the same names in dexelmorph.
        function, operands = given.operation, [read_model(given.secondModel)]
    else:
        raise ValueError(f"Choose a second model to {given.operation}")
    mesh = getattr(dexelmorph, function)(
        read_model(given.inputModel), *operands, spacing=given.spacing or None, progress=report_progress
    )
    if given.tolerance:
        mesh = dexelmorph.decimate(mesh, given.tolerance)
    write_model(mesh, given.outputModel)
    return {}


if __name__ == "__main__":
    run(__file__, offset_model)
