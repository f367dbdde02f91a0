#!/usr/bin/env python-real
"""Offsets and booleans of models. DexelOffsetModel.xml describes the parameters."""

from argparse import Namespace
from typing import Any

from DexelModelsLib import dexelmorph, read_model, report_progress, run, write_model

OFFSETS = {"grow": "dilate", "shrink": "erode", "open": "opening", "close": "closing", "thicken": "thicken"}


def offset_model(given: Namespace) -> dict[str, Any]:
    if given.operation in OFFSETS:
        function, operands = OFFSETS[given.operation], [given.radius]
    elif given.operation == "shell":
        function, operands = "shell", [given.inner, given.outer]
    elif given.operation == "blockout":
        right, anterior, superior = given.direction
        function, operands = "blockout", [(-right, -anterior, superior)]
    elif given.secondModel:
        function, operands = given.operation, [read_model(given.secondModel)]
    else:
        raise ValueError(f"Choose a second model to {given.operation}")
    mesh = getattr(dexelmorph, function)(
        read_model(given.inputModel), *operands, spacing=given.spacing or None, progress=report_progress
    )
    write_model(dexelmorph.decimate(mesh, given.tolerance) if given.tolerance else mesh, given.outputModel)
    return {}


if __name__ == "__main__":
    run(__file__, offset_model)
