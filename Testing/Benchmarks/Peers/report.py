"""The results as Markdown and as a plot."""

import statistics
from pathlib import Path

from timing import OURS, Row

# Each group's title, and its targets against the fastest peer: for the geometric mean, and for every case.
GROUPS = {
    "ct": ("CT masks", 30, 10),
    "labels": ("Many labels", 10, 10),
    "hostile": ("Cases that suit dexels least", 1, 1),
    "pieces": ("Islands and holes of CT masks", 5, 5),
    "noisy pieces": ("Islands and holes of noise", 1, 1),
    "files": ("Compressed file to compressed file", 4, 4),
    "meshes": ("Mesh to offset mesh, at equal error", 3, 3),
}


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def lead(row: Row) -> float:
    """How many times as fast as the fastest peer."""
    assert row.rival is not None
    return row.timings[row.rival].median / row.timings[OURS].median


def describe(row: Row) -> str:
    lines = [f"  {tool:24}{duration(timing.median):>10}  {timing.detail}" for tool, timing in row.timings.items()]
    return "\n".join([f"{row.name}: {lead(row):.3g} times {row.rival}", *lines])


def _members(rows: list[Row], group: str) -> dict[str, Row]:
    return {row.name.removeprefix(f"{group}/"): row for row in rows if row.name.startswith(f"{group}/")}


def _table(head: list[str], body: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [head, ["---"] * len(head), *body])


def markdown(rows: list[Row]) -> str:
    parts = []
    for group, (title, mean_target, least_target) in GROUPS.items():
        if not (members := _members(rows, group)):
            continue
        leads = [lead(row) for row in members.values()]
        mean, least = statistics.geometric_mean(leads), min(leads)
        verdict = "met" if mean >= mean_target and least >= least_target else "missed"
        summary = [
            [
                name,
                duration(row.timings[OURS].median),
                *([f"{row.timings[OURS].median / row.floor:.1f}"] if row.floor else []),
                f"{row.rival}, {duration(row.timings[str(row.rival)].median)}",
                f"{lead(row):.3g}",
            ]
            for name, row in members.items()
        ]
        floor = ["Times the copy floor"] if next(iter(members.values())).floor else []
        details = [
            [name, tool, duration(timing.median), timing.detail]
            for name, row in members.items()
            for tool, timing in row.timings.items()
        ]
        parts += [
            f"## {title}",
            f"Against the fastest peer: geometric mean {mean:.3g}, least {least:.3g}. "
            f"The targets of {mean_target} and {least_target} are {verdict}.",
            _table(["Case", "Ours", *floor, "Fastest peer", "Times as fast"], summary),
            "<details><summary>Every tool, and how its result differs from the exact one</summary>",
            _table(["Case", "Tool", "Time", "Result"], details),
            "</details>",
        ]
    if members := _members(rows, "python"):
        body = [
            [name, *(duration(timing.median) for timing in row.timings.values()), f"{1 / lead(row) - 1:+.0%}"]
            for name, row in members.items()
        ]
        parts += ["## Python against C++", _table(["Case", "Python", "C++", "Overhead"], body)]
    return "\n\n".join(parts) + "\n"


def plot(rows: list[Row], path: Path) -> None:
    from matplotlib.figure import Figure

    groups = {title: members for group, (title, *_) in GROUPS.items() if (members := _members(rows, group))}
    if not groups:
        return
    heights = [len(members) + 0.5 for members in groups.values()]
    figure = Figure(figsize=(9, 1.6 + 0.21 * sum(heights) + 0.3 * len(groups)), layout="constrained")
    panels = figure.subplots(len(groups), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    tools = dict.fromkeys(tool for members in groups.values() for row in members.values() for tool in row.timings)
    handles = {}
    for panel, (title, members) in zip(panels, groups.items(), strict=True):
        for index, tool in enumerate(tools):
            style = {"color": "black", "marker": "D"}
            if tool != OURS:
                style = {"color": f"C{index - 1}", "marker": "o^s"[index % 3]}
            points = [(row.timings[tool].median, y) for y, row in enumerate(members.values()) if tool in row.timings]
            if points:
                handles[tool] = panel.scatter(*zip(*points, strict=True), s=22, zorder=2, **style)
        panel.set(xscale="log", ylim=(len(members) - 0.3, -0.7))
        panel.set_title(title, loc="left", fontsize=10, fontweight="bold")
        panel.set_yticks(range(len(members)), members, fontsize=8)
        panel.grid(color="0.9")
        leads = [f"{lead(row):.3g}x" for row in members.values()]
        panel.secondary_yaxis("right").set_yticks(range(len(members)), leads, fontsize=8)
    panels[-1].set_xlabel("Seconds on two threads. At the right: times as fast as the fastest peer.")
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=5, fontsize=8, frameon=False)
    figure.savefig(path, dpi=100)
