"""Draws the Mesh/paper cases: plot_meshes.py FOLDER RESULTS.json..., from --benchmark_out."""

import json
import re
import sys
from collections import defaultdict
from pathlib import Path

from matplotlib.figure import Figure

NAME = re.compile(r"Mesh/paper/(\w+)/(\w+)/([\w-]+)/rays:(\d+)/percent:([\d.]+)/threads:(\d)")
COLOURS = {"auto": "tab:blue", "power-diagram": "tab:orange", "brute-force": "tab:red"}

Case = tuple[str, str, str, int, float, int]


def read(paths: list[str]) -> dict[Case, float]:
    """Seconds for each case."""
    seconds = {}
    for path in paths:
        for run in json.loads(Path(path).read_text())["benchmarks"]:
            if (match := NAME.match(run["name"])) and not run.get("error_occurred"):
                bone, operation, method, rays, percent, threads = match.groups()
                seconds[bone, operation, method, int(rays), float(percent), int(threads)] = run["real_time"] / 1000
    return seconds


def plot(seconds: dict[Case, float], by_size: bool) -> Figure:
    """Time against grid size at 5%, or against radius at 512 rays."""
    figure = Figure(figsize=(10, 4), layout="constrained")
    bones = sorted({case[0] for case in seconds})
    for axes, shown in zip(figure.subplots(1, len(bones), sharey=True, squeeze=False)[0], bones, strict=True):
        lines = defaultdict(list)
        for (bone, operation, method, rays, percent, threads), time in sorted(seconds.items()):
            if bone == shown and (percent == 5 if by_size else rays == 512 and threads == 2):
                lines[method, operation, threads].append((rays if by_size else percent, time))
        for (method, operation, threads), points in lines.items():
            axes.loglog(
                *zip(*points, strict=True),
                "o-" if operation == "dilate" else "s--",
                color=COLOURS[method] if threads == 2 else "tab:cyan",
                label=f"{method}, {operation}" + ("" if threads == 2 else ", one thread"),
            )
        ticks = sorted({x for points in lines.values() for x, _ in points})
        if by_size:
            start = lines["auto", "dilate", 2][0][1]
            axes.loglog(ticks, [start * (x / ticks[0]) ** 3 for x in ticks], ":", color="grey", label="cubic")
        axes.set_xticks(ticks, [f"{x:g}" for x in ticks])
        axes.set_xticks([], minor=True)
        axes.set_xlabel("rays across, radius 5% of the diagonal" if by_size else "radius, % of the diagonal, 512 rays")
        axes.set_title(shown)
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("seconds for one direction, two threads")
    figure.axes[-1].legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    return figure


if __name__ == "__main__":
    results = read(sys.argv[2:])
    plot(results, by_size=True).savefig(Path(sys.argv[1]) / "mesh-time-by-size.png", dpi=90)
    plot(results, by_size=False).savefig(Path(sys.argv[1]) / "mesh-time-by-radius.png", dpi=90)
