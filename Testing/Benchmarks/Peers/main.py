"""Times DexelMorphology beside the libraries that its users would otherwise pick, all on two cores."""

import argparse
import dataclasses
import json
import os
import re
import sys
import warnings
from pathlib import Path

import report
from timing import THREADS, Row, Timing


def load(path: Path) -> dict[str, Row]:
    return {
        row["name"]: Row(row["name"], {tool: Timing(**each) for tool, each in row["timings"].items()}, row["floor"])
        for row in json.loads(path.read_text())
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    groups = ", ".join([*report.GROUPS, *report.RADIUS_GROUPS, "python"])
    parser.add_argument("--filter", default="", metavar="REGEX", help=f"the cases to run; names start with {groups}")
    parser.add_argument("--peers", default="", metavar="REGEX", help="the peers to run on images in memory")
    parser.add_argument("--list", action="store_true", help="name the cases, and run none")
    parser.add_argument("--output", type=Path, default="build/benchmarks", help="the folder for the results")
    parser.add_argument("--keep", action="store_true", help="keep the folder's earlier results for the other cases")
    parser.add_argument("--resume", action="store_true", help="keep all its earlier results, and run what it lacks")
    parser.add_argument("--report", action="store_true", help="make the tables and plots of those, and run nothing")
    arguments = parser.parse_args()

    # Before any library starts its threads: this holds the ones that have no setting for it, too.
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])
    warnings.filterwarnings("ignore", "growth was cut off|the result is empty|the distance reaches|filled")
    import file_cases
    import grey_cases
    import image_cases
    import map_cases
    import mesh_cases
    import mesh_job_cases
    import piece_cases
    import sharp_cases
    import structure_cases
    import surface_cases

    cases = (
        image_cases.cases(arguments.peers)
        | file_cases.cases()
        | structure_cases.cases()
        | mesh_cases.cases()
        | mesh_job_cases.cases()
        | sharp_cases.cases()
        | surface_cases.cases()
        | grey_cases.cases()
        | piece_cases.cases()
        | map_cases.cases()
    )
    chosen = [name for name in cases if re.search(arguments.filter, name)]
    if arguments.list:
        print(*chosen, sep="\n")
        return
    if not chosen:
        parser.error("no case matches the filter; --list names them")
    results = arguments.output / "peers.json"
    if arguments.report and not results.exists():
        parser.error(f"there are no results in {arguments.output}")
    if not arguments.report and not os.environ.get("DEXEL_DATA_DIR"):
        sys.exit("The peer benchmark needs the real scans; set DEXEL_DATA_DIR")

    arguments.output.mkdir(parents=True, exist_ok=True)
    rows = load(results) if (arguments.keep or arguments.resume or arguments.report) and results.exists() else {}
    for name in chosen:
        if arguments.report or (arguments.resume and name in rows):
            continue
        rows[name] = cases[name](name)
        print(report.describe(rows[name]), flush=True)
        results.write_text(json.dumps([dataclasses.asdict(row) for row in rows.values()], indent=1))
    ordered = [rows[name] for name in cases if name in rows]
    results.with_suffix(".md").write_text(report.summary(ordered, list(cases)))
    (arguments.output / "every-tool.md").write_text(report.every_tool(ordered))
    report.plot(ordered, results.with_suffix(".png"))
    report.plot_radii(ordered, arguments.output / "time-by-radius.png")
    print(f"The tables and the plots are in {arguments.output}")


if __name__ == "__main__":
    main()
