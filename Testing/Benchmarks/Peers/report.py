"""The results as Markdown and as plots."""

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
    "distance": ("Distance maps of CT masks", 10, 10),
    "thickness": ("Local thickness", 10, 10),
    "compare": ("Comparing 21 organs", 20, 20),
    "compare cropped": ("Comparing 21 organs, with each cropped for the peers", 1, 1),
    "numbering": ("Numbering the pieces of CT masks", 5, 5),
    "barrier": ("Growth round a barrier", 3, 3),
    "files": ("Compressed file to compressed file", 4, 4),
    "target margins": ("A target's margin on contours, against by voxels", 0.5, 0.5),
    "body outlines": ("Shrinking a body outline on contours, against by voxels", 0.2, 0.2),
    "meshes": ("Mesh to offset mesh, at equal error", 3, 3),
    "mesh jobs": ("Jobs on a mandible, at equal pitch", 15, 15),
    "sharp": ("Offsets of a part with sharp edges, at equal error", 10, 10),
    "surfaces": ("Labels to smooth surfaces", 3, 3),
    "grey surfaces": ("Grey scans to surfaces", 1, 1),
    "decimation": ("Decimation, at equal error", 3, 3),
    "decimation by count": ("Decimation, to equal numbers of triangles", 1, 1),
}

# Those that run over a range of radii: the title, the target for every case, and the radius that it holds from.
RADIUS_GROUPS = {
    "radii of masks": ("CT masks at any radius", 15, 1),
    "radii of labels": ("Real labels at any radius", 8, 1),
    "radii of hard labels": ("A thousand labels, and noisy labels, at any radius", 4, 1),
    "radii in 2-D": ("2-D, against OpenCV", 1, 2),
}


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def lead(row: Row) -> float:
    """How many times as fast as the fastest peer."""
    assert row.rival is not None
    return row.timings[row.rival].median / row.timings[OURS].median


def lead_text(row: Row) -> str:
    assert row.rival is not None
    return f"{'over ' if row.timings[row.rival].stopped else ''}{lead(row):.3g}"


def describe(row: Row) -> str:
    lines = [f"  {tool:24}{duration(timing.median):>10}  {timing.detail}" for tool, timing in row.timings.items()]
    return "\n".join([f"{row.name}: {lead_text(row)} times {row.rival}" if row.rival else row.name, *lines])


def _members(rows: list[Row], group: str) -> dict[str, Row]:
    return {row.name.removeprefix(f"{group}/"): row for row in rows if row.name.startswith(f"{group}/") and row.rival}


def _series(rows: list[Row], group: str) -> dict[str, dict[int, Row]]:
    """For each image and operation, its rows by radius, with or without a peer."""
    series: dict[str, dict[int, Row]] = {}
    for row in rows:
        if row.name.startswith(f"{group}/"):
            name, radius = row.name.removeprefix(f"{group}/").rsplit(" ", 1)
            series.setdefault(name, {})[int(radius)] = row
    return series


def _table(head: list[str], body: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [head, ["---"] * len(head), *body])


def _radius_of(name: str) -> int:
    return int(name.rsplit(" ", 1)[1])


def _leads(rows: list[Row], names: list[str]) -> list[str]:
    """One line for each group that has run, even in part."""
    targets = {group: (title, mean, least, 0) for group, (title, mean, least) in GROUPS.items()}
    targets |= {group: (title, least, least, start) for group, (title, least, start) in RADIUS_GROUPS.items()}
    body = []
    for group, (title, mean_target, least_target, start) in targets.items():
        planned = [name for name in names if name.startswith(f"{group}/") and (not start or _radius_of(name) >= start)]
        members = {name: row for name, row in _members(rows, group).items() if row.name in planned}
        if not members:
            continue
        worst = min(members, key=lambda name: lead(members[name]))
        mean, least = statistics.geometric_mean(map(lead, members.values())), lead(members[worst])
        target = f"{least_target}" if mean_target == least_target else f"{mean_target} and {least_target}"
        body.append(
            [
                title,
                f"{len(members)}" + (f" of {len(planned)}" if len(members) < len(planned) else ""),
                f"{mean:.3g}",
                lead_text(members[worst]),
                f"{worst}, against {members[worst].rival}",
                f"{target}, {'met' if mean >= mean_target and least >= least_target else 'missed'}",
            ]
        )
    head = ["Group", "Cases", "Geometric mean", "Worst", "The worst case", "Target"]
    return ["## Times as fast as the fastest peer", _table(head, body)] if body else []


def _radius_tables(rows: list[Row]) -> list[str]:
    def cell(row: Row | None) -> str:
        if row is None:
            return ""
        return duration(row.timings[OURS].median) + (f" ({lead_text(row)})" if row.rival else "")

    parts = []
    for group, (title, *_) in RADIUS_GROUPS.items():
        if series := _series(rows, group):
            radii = sorted({radius for each in series.values() for radius in each})
            body = [[name, *(cell(each.get(radius)) for radius in radii)] for name, each in series.items()]
            parts += [
                f"## {title}",
                "Our time, and in brackets how many times as fast that is as the fastest peer."
                + (' "Over" means that the peer was stopped before its end.' if "over" in str(body) else ""),
                _table(["Radius in voxels", *map(str, radii)], body),
            ]
    return parts


def _overheads(rows: list[Row]) -> list[str]:
    times = {name: [timing.median for timing in row.timings.values()] for name, row in _members(rows, "python").items()}
    body = [[name, duration(a), duration(b), f"{(a - b) * 1000:+.3f} ms"] for name, (a, b) in times.items()]
    return ["## Python against C++", _table(["Case", "Python", "C++", "Overhead"], body)] if body else []


def summary(rows: list[Row], names: list[str]) -> str:
    """`names` are those of all the cases that there are."""
    return "\n\n".join([*_leads(rows, names), *_radius_tables(rows), *_overheads(rows)]) + "\n"


def every_tool(rows: list[Row]) -> str:
    body = [
        [
            row.name,
            tool,
            duration(timing.median),
            f"{timing.median / row.timings[OURS].median:.3g}",
            f"{timing.median / row.floor:.1f}" if row.floor else "",
            timing.detail,
        ]
        for row in rows
        for tool, timing in row.timings.items()
    ]
    return _table(["Case", "Tool", "Time", "Times ours", "Times the copy floor", "Result"], body) + "\n"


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
                style = {"color": f"C{(index - 1) % 10}", "marker": "o^s"[index % 3]}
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


def plot_radii(rows: list[Row], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.ticker import NullFormatter, NullLocator

    images: dict[str, dict[str, dict[int, Row]]] = {}
    for group in RADIUS_GROUPS:
        for name, each in _series(rows, group).items():
            image, operation = name.split(", ")
            images.setdefault(image, {})[operation] = each
    if not images:
        return
    operations = list(dict.fromkeys(operation for series in images.values() for operation in series))
    lines = -(-len(images) // 4)
    figure = Figure(figsize=(11, 0.9 + 2.6 * lines), layout="constrained")
    for place, (image, series) in enumerate(images.items(), 1):
        panel = figure.add_subplot(lines, 4, place, xscale="log", yscale="log")
        for operation, each in series.items():
            colour = f"C{operations.index(operation)}"
            rivals = {radius: row.timings[row.rival].median for radius, row in each.items() if row.rival}
            panel.plot(list(each), [row.timings[OURS].median for row in each.values()], "o-", color=colour, ms=3)
            panel.plot(list(rivals), list(rivals.values()), "x--", color=colour, ms=4, lw=1)
            stopped = [radius for radius, row in each.items() if row.rival and row.timings[row.rival].stopped]
            panel.plot(stopped, [rivals[radius] for radius in stopped], "^", color=colour, ms=6)
        radii = sorted({radius for each in series.values() for radius in each})
        panel.set_xticks(radii, map(str, radii))
        panel.xaxis.set_minor_locator(NullLocator())
        panel.yaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_minor_formatter(NullFormatter())
        panel.set_title(image, loc="left", fontsize=10, fontweight="bold")
        panel.tick_params(which="both", labelsize=8)
        panel.grid(color="0.9")
    handles = [Line2D([], [], color=f"C{index}", label=operation) for index, operation in enumerate(operations)]
    handles += [
        Line2D([], [], color="black", ls=ls, label=label) for ls, label in [("-", OURS), ("--", "fastest peer")]
    ]
    handles.append(Line2D([], [], color="black", ls="", marker="^", label="peer stopped here"))
    figure.supxlabel("Radius in voxels", fontsize=10)
    figure.supylabel("Seconds on two threads", fontsize=10)
    figure.legend(handles=handles, loc="outside upper center", ncols=7, fontsize=9, frameon=False)
    figure.savefig(path, dpi=100)
