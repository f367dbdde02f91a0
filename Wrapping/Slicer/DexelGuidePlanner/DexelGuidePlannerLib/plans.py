"""Reads a plan from the nodes of the scene. markups.py does the reverse.

A plan is the dictionary that dexelmorph takes, and as JSON it is what the dexel program reads. docs/guide-plan.md
defines its keys. Its coordinates are those of the world, after all transforms, in LPS. A function here raises
ValueError, with a message for the user, if the scene does not make a plan yet.
"""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import dexelmorph
from DexelSupport import tr as _

from . import segments, tools, world
from .anatomy import Anatomy, Vector, read_anatomy, read_labels
from .kinds import BODY, KINDS, LINE, PADS, STRUCTURES, TOOLS, Setting
from .parameters import Parameters, Part

# The radius, in millimetres, of the pad that stands in at each tool's entry while the plan has none.
TRIAL_RADIUS = 8

NO_PAD = _("Add a pad, on which the guide will rest")


class Request(NamedTuple):
    """All that a guide depends on.

    Two requests are equal if nothing has changed in between, because the cache returns the same object until its node
    changes.

    titles: What the user calls each item of the plan, by its place, such as "keep_out[0]".
    is_trial: Whether the pads only stand in, so that the tools can be checked before there are any.
    design: A fingerprint of the anatomy, the tools and the pads. An acceptance holds only for the one that it names.
    """

    anatomy: Anatomy
    plan: dict[str, Any]
    titles: dict[str, str]
    is_trial: bool
    design: str


def read_insertion(parameters: Parameters) -> Vector | None:
    """Returns the unit direction of the insertion line, or None if there is no line."""
    return tools.read_pose(parameters.insertion.node).direction if parameters.insertion.node else None


def read_request(parameters: Parameters, cache: world.Cache, *, search: bool = False) -> Request:
    """Returns the anatomy and the plan. With `search`, the plan ignores the insertion line and asks for a search."""
    anatomy, labels = read_anatomy(parameters, cache), read_labels(parameters, cache)
    insertion = None if search else read_insertion(parameters)
    plan: dict[str, Any] = {"version": parameters.version}
    plan |= _given(BODY, parameters.body.settings, parameters.version)
    plan |= {"insertion": "auto" if insertion is None else insertion.tolist(), "footprint": []}
    if labels and labels is not anatomy.labels:
        plan["bone"] = labels
    titles = {}
    for part in parameters.parts():
        key = "footprint" if part.kind in PADS else part.kind
        for entry in _entries(part, parameters, cache):
            titles[f"{key}[{len(plan.setdefault(key, []))}]"] = part.title
            plan[key].append(entry)
    design = _fingerprint(anatomy, labels, plan)
    for index, accepted in enumerate(one for one in parameters.accepted if one.get("design", design) == design):
        titles[f"accept[{index}]"] = accepted["reason"]
        plan.setdefault("accept", []).append(_acceptance(accepted, parameters, labels))

    is_trial, placed = not plan["footprint"], [tool for kind in TOOLS for tool in plan.get(kind, ())]
    if is_trial and search:
        raise ValueError(NO_PAD)
    if is_trial and not placed:
        raise ValueError(_("Add a drill or a saw cut, and then a pad on which the guide will rest"))
    if is_trial:
        plan["footprint"] = [{"sphere": {"center": tool["entry"], "radius": TRIAL_RADIUS}} for tool in placed]
        plan["insertion"] = placed[0]["direction"]
    return Request(anatomy, plan, titles, is_trial, design)


def _fingerprint(anatomy: Anatomy, labels: segments.Labels | None, plan: dict[str, Any]) -> str:
    """Returns a text that changes with all that can change a finding, but not with a name or the lettering."""

    def rough(value: Any) -> Any:
        if isinstance(value, dexelmorph.Mesh):
            return rough([len(value.vertices), *value.vertices.mean(axis=0).tolist()])
        if isinstance(value, dict):
            return {key: rough(one) for key, one in value.items() if key not in ("name", "case", "marks", "bone")}
        if isinstance(value, list):
            return [rough(one) for one in value]
        # A saved scene gives its numbers back with small errors. Adding zero turns -0.0 into 0.0.
        return round(value, 3) + 0.0 if isinstance(value, int | float) else value

    sizes = sorted(labels.sizes.values()) if labels else []
    return hashlib.sha256(json.dumps(rough([anatomy.surface, sizes, plan]), sort_keys=True).encode()).hexdigest()


def write_plan(plan: dict[str, Any], path: Path) -> None:
    """Writes a plan as JSON. Each mesh in it, and its bone, goes into a file beside `path`, which the JSON names."""
    meshes: dict[str, dexelmorph.Mesh] = {}

    def name(mesh: dexelmorph.Mesh) -> str:
        file = f"{path.stem}-part{len(meshes) + 1}.stl"
        meshes[file] = mesh
        return file

    if "bone" in plan:
        bone = path.with_name(f"{path.stem}-bone.seg.nrrd")
        segments.write_labels(plan["bone"], bone)
        plan = plan | {"bone": bone.name}
    text = json.dumps(plan, indent=2, ensure_ascii=False, default=name)
    for file, mesh in meshes.items():
        world.write_stl(mesh, path.with_name(file))
    path.write_text(text + "\n", encoding="utf-8")


def tool_sizes(part: Part, version: int) -> dict[str, Any]:
    """Returns the settings of a tool as its entry of a plan of this version has them."""
    sizes = _given(KINDS[part.kind].settings, tools.settings_of(part), version)
    implant = {"diameter": sizes.pop("implant.diameter", None), "length": sizes.pop("implant.length", sizes["depth"])}
    seat = {"bore": sizes.pop("seat.bore", None), "height": sizes.pop("seat.height", None)}
    if implant["diameter"]:
        sizes["implant"] = implant
    if seat["bore"]:
        sizes["seat"] = seat
    if part.settings.get("open_depth"):
        del sizes["depth"]
    return sizes


def _given(settings: tuple[Setting, ...], values: dict[str, Any], version: int) -> dict[str, Any]:
    """Returns the values of those settings that this version has, and that are not left out."""
    return {one.key: values[one.key] for one in settings if one.since <= version and values[one.key] not in (None, "")}


def _entries(part: Part, parameters: Parameters, cache: world.Cache) -> list[Any]:
    """Returns what a part adds to its list of the plan."""
    if part.kind in TOOLS:
        return [_tool(part, parameters.version, read_labels(parameters, cache))]
    sizes = _given(KINDS[part.kind].settings, part.settings, parameters.version)
    if part.kind in _SHAPES:
        return _SHAPES[part.kind](part.node, sizes)
    if part.kind not in STRUCTURES:
        return [cache.model(part.name, part.node)]
    labels = read_labels(parameters, cache)
    if labels and parameters.version > 1 and part.node is parameters.labelled:
        return [{"label": _label(labels, segment, part.title), **sizes} for segment in part.settings["segments"]]
    name = {"name": part.title} if part.kind == "protect" else {}
    return [{"mesh": cache.model(part.name, part.node, part.settings.get("segments", ())), **name, **sizes}]


def _label(labels: segments.Labels | None, segment: str, title: str) -> int:
    if not labels or segment not in labels.of:
        message = _('"{name}" stands for a segment that is empty or gone; restore that, or remove this from the plan')
        raise ValueError(message.format(name=title))
    return labels.of[segment]


def _tool(part: Part, version: int, labels: segments.Labels | None) -> dict[str, Any]:
    pose = tools.read_pose(part.node)
    tool = {"entry": pose.entry.tolist(), "direction": pose.direction.tolist(), **tool_sizes(part, version)}
    if pose.normal is not None:
        tool["normal"] = pose.normal.tolist()
    if labels and version > 1:
        tool["cuts"] = [labels.of[segment] for segment in part.settings.get("segments", ()) if segment in labels.of]
        if not tool["cuts"]:
            raise ValueError(_('Select "{name}", and tick what it may cut').format(name=part.title))
    return tool


def _acceptance(accepted: dict[str, Any], parameters: Parameters, labels: segments.Labels | None) -> dict[str, Any]:
    entry = {"code": accepted["code"], "reason": accepted["reason"]}
    for part in parameters.parts(*TOOLS):
        if part.name == accepted.get("part"):
            entry["tool"] = part.title
    if "segment" in accepted:
        entry["label"] = _label(labels, accepted["segment"], accepted["reason"])
    return entry


def _drawn(markup: Any, least: int) -> Any:
    """Returns the corners of a line or curve as it is drawn. It must have at least `least` control points."""
    points = tools.placed_points(markup, least)
    if not markup.IsA(LINE):
        points = world.drawn_points(markup)
    return points.tolist()


def _box(roi: Any, sizes: dict[str, Any]) -> list[Any]:
    if roi.GetInsideOut():
        raise ValueError(_("{name} is inside out, so it has no bounds").format(name=roi.GetName()))
    tools.placed_points(roi, 1)
    center, axes = world.frame_of(roi.GetObjectToWorldMatrix())
    # A transform may scale the box. The plan wants unit axes, so the scale moves into the size.
    scales = np.linalg.norm(axes, axis=1)
    size, axes = scales * roi.GetSize(), axes / scales[:, None]
    return [{"box": {"center": center.tolist(), "size": size.tolist(), "axes": axes.tolist()}}]


def _windows(markup: Any, sizes: dict[str, Any]) -> list[Any]:
    if markup.IsA(LINE):
        pose = tools.read_pose(markup)
        return [{"center": pose.entry.tolist(), "direction": pose.direction.tolist(), **sizes}]
    return [{"center": center, **sizes} for center in tools.placed_points(markup, 1).tolist()]


def _marks(markup: Any, sizes: dict[str, Any]) -> list[Any]:
    if "text" not in sizes:
        raise ValueError(_('Type the text of "{name}"').format(name=markup.GetName()))
    return [{"at": at, **sizes} for at in tools.placed_points(markup, 1).tolist()]


def _balls(markup: Any, sizes: dict[str, Any]) -> list[Any]:
    return [{"sphere": {"center": center, **sizes}} for center in tools.placed_points(markup, 1).tolist()]


# For each kind of markup but the tools, a function that takes the markup and its sizes, and returns the entries that it
# adds to the plan. A list of points gives an entry for each point.
_SHAPES: dict[str, Callable[[Any, dict[str, Any]], list[Any]]] = {
    "curve": lambda curve, sizes: [{"curve": {"points": _drawn(curve, 3)}}],
    "box": _box,
    "sphere": _balls,
    "bridges": lambda curve, sizes: [{"points": _drawn(curve, 2), **sizes}],
    "windows": _windows,
    "marks": _marks,
}
