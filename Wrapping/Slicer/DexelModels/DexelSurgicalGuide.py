#!/usr/bin/env python-real
"""The command-line module Dexel Surgical Guide, which makes a guide from a model and either markups or a plan file.

Slicer saves each markup as a JSON file, and the plan names those files for dexelmorph to read. DexelSurgicalGuide.xml
describes the parameters, and docs/guides.md the plan.
"""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

from DexelModelsLib import dexelmorph, read_model, report_progress, run, write_model


def line_direction(path: str) -> list[float]:
    """Returns the vector, in LPS, from the first point to the second of the line in a markups file."""
    line = json.loads(Path(path).read_bytes())["markups"][0]
    if line.get("type") != "Line":
        raise ValueError("Choose a line for the insertion")
    ends = [point["position"] for point in line.get("controlPoints", []) if point.get("position")]
    if len(ends) != 2:
        raise ValueError("Place both points of the insertion line")
    signs = (-1, -1, 1) if line.get("coordinateSystem") == "RAS" else (1, 1, 1)
    return [sign * (end - start) for sign, start, end in zip(signs, *ends, strict=True)]


def make_plan(given: Namespace) -> dict[str, Any] | str:
    """Returns the path of the plan file, or a plan made of the markups. Raises ValueError if they make no plan."""
    footprints = [path for path in (given.outline, given.region) if path]
    sleeves = [path for path in (given.sleeve1, given.sleeve2, given.sleeve3, given.sleeve4) if path]
    slots = [path for path in (given.slot1, given.slot2) if path]
    if given.plan:
        if footprints or sleeves or slots or given.insertion:
            raise ValueError("Choose a plan file or markups, not both")
        return str(given.plan)
    if len(footprints) != 1:
        raise ValueError("Choose one footprint: an outline or an ROI file")
    if not given.insertion:
        raise ValueError("Choose an insertion line")
    sleeve = {"bore": given.bore, "wall": given.sleeveWall, "height": given.sleeveHeight}
    slot = {"width": given.slotWidth, "length": given.slotLength, "wall": given.slotWall, "height": given.slotHeight}
    return {
        "version": 1,
        "clearance": given.clearance,
        "thickness": given.thickness,
        "spacing": given.spacing,
        "insertion": line_direction(given.insertion),
        "footprint": {"markups": footprints[0]},
        "sleeves": [{"markups": path, **sleeve} for path in sleeves],
        "slots": [{"markups": path, **slot} for path in slots],
    }


def make_guide(given: Namespace) -> dict[str, Any]:
    """Writes the guide, and returns the figures of its report as the texts that the panel shows."""
    mesh, report = dexelmorph.guide(read_model(given.anatomy), make_plan(given), progress=report_progress)
    write_model(mesh, given.guide)
    wall = report["thinnest_wall"]
    return {
        "smallestClearance": f"{report['smallest_clearance']:.3f} mm",
        "seatingArea": f"{report['seating_area']:.0f} mm2",
        "thinnestWall": "None" if wall is None else f"{wall:.2f} mm",
        "solid": f"{report['pieces']} piece(s), {'' if report['watertight'] else 'NOT '}watertight",
        "volume": f"{report['volume']:.0f} mm3",
    }


if __name__ == "__main__":
    run(__file__, make_guide)
