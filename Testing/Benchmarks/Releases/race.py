"""Races today's dexel program against that of a release, so that no slowdown goes unseen.

Each job runs as a whole process, from file to file. The release on two threads, today's program on two threads and
today's on one take turns, so that a change in the machine's load meets all three alike. The volumes of the two results
are compared as well, since a race means little if the programs did different work.

The exit status is 1 if today's program fails at a job, or is slower at one.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from jobs import JOBS, PREPARATIONS

ROOT = Path(__file__).resolve().parents[3]
# The plans of the first release, which every later one can read.
PLANS = ROOT / "Testing/Releases/5e1dbe9/plans"

# A job counts as slower if it takes longer both by this factor and by this many seconds.
SLOWER_FACTOR, SLOWER_SECONDS = 1.1, 0.02

# Single runs of one program can differ by a quarter, so a job that looks slower gets this many runs more.
CONFIRMING_RUNS = 4

# The project's target: a job that takes longer than this many seconds is this many times as fast on two threads.
LONG_JOB_SECONDS, WANTED_GAIN = 0.2, 1.8

# A result is pointed out if its volume differs from the release's by more than this fraction.
VOLUME_TOLERANCE = 0.01


class RefusalError(Exception):
    """A program ended with a status other than 0."""


def run(command: list[str]) -> str:
    """Returns what the command printed."""
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise RefusalError(" ".join(done.stderr.split()) or f"status {done.returncode}")
    return done.stdout


def expand(arguments: str, folder: Path, output: str = "") -> list[str]:
    """Splits a job into words, and then fills in its paths, which may hold spaces."""
    paths = {"data": os.environ["DEXEL_DATA_DIR"], "plans": PLANS, "made": folder, "out": folder / output}
    return [word.format(**paths) for word in arguments.split()]


class Runner:
    """One program with one number of threads, on one job. `refusal` says why it could not do the job, if so."""

    def __init__(self, program: Path, threads: int, job: str, output: Path) -> None:
        self.words = expand(job, output.parent, output.name)
        self.command = [str(program), *self.words, "--threads", str(threads), "--quiet"]
        self.output = output
        self.seconds: list[float] = []
        self.refusal = ""

    def run_once(self) -> None:
        if self.refusal:
            return
        # Replacing a file takes longer than writing a new one.
        for earlier in self.output.parent.glob(f"{self.output.name}.*"):
            earlier.unlink()
        start = time.perf_counter()
        try:
            run(self.command)
        except RefusalError as error:
            self.refusal = str(error)
        self.seconds.append(time.perf_counter() - start)

    @property
    def median(self) -> float | None:
        return None if self.refusal else statistics.median(self.seconds)


@dataclass
class Row:
    """The median seconds of one job, each of which is None if the program refused it."""

    name: str
    released: float | None
    today: float | None
    one_thread: float | None
    remarks: list[str]

    @property
    def failed(self) -> bool:
        return self.today is None or self.one_thread is None

    @property
    def slower(self) -> bool:
        if self.released is None or self.today is None:
            return False
        return self.today > max(self.released * SLOWER_FACTOR, self.released + SLOWER_SECONDS)

    @property
    def scales_poorly(self) -> bool:
        if self.today is None or self.one_thread is None:
            return False
        return self.today > LONG_JOB_SECONDS and self.one_thread / self.today < WANTED_GAIN

    def describe(self) -> str:
        """Returns a row of a Markdown table."""

        def seconds(value: float | None) -> str:
            return "" if value is None else f"{value:.3f}"

        def speed_up(before: float | None) -> str:
            return "" if before is None or self.today is None else f"{before / self.today:.2f}"

        verdicts = {"**failed**": self.failed, "**slower**": self.slower, "scales poorly": self.scales_poorly}
        remarks = [verdict for verdict, holds in verdicts.items() if holds] + self.remarks
        figures = [seconds(self.released), seconds(self.today), speed_up(self.released)]
        figures += [seconds(self.one_thread), speed_up(self.one_thread)]
        return f"| {self.name:38} | {' | '.join(f'{figure:>6}' for figure in figures)} | {'; '.join(remarks)} |"


def measure_volume(program: Path, runner: Runner) -> float:
    """Returns the volume, in cubic millimetres, that `program` finds in the file that a runner wrote."""
    words = runner.words
    path = next(word for word in words if word.startswith(str(runner.output)))
    # DICOM structures can be measured only on the grid of their scan.
    scan = words[words.index("--like") :][:2] if "--like" in words else []
    facts = json.loads(run([str(program), "info", path, "--json", *scan]))
    if facts["kind"] == "mesh":
        return float(facts["volume"] or 0)
    return float(sum(label["volume"] for label in facts["labels"]))


def race(name: str, released_program: Path, program: Path, runs: int, folder: Path) -> Row:
    job = JOBS[name]
    for file, preparation in PREPARATIONS.items():
        if file in job and not (folder / file).exists():
            run([str(released_program), *expand(preparation, folder)])
    released = Runner(released_program, 2, job, folder / "released")
    today = Runner(program, 2, job, folder / "today")
    one_thread = Runner(program, 1, job, folder / "one-thread")

    def take_turns(count: int, *runners: Runner) -> Row:
        for _ in range(count):
            for runner in runners:
                runner.run_once()
        return Row(name, released.median, today.median, one_thread.median, [])

    row = take_turns(runs, released, today, one_thread)
    if row.slower:
        row = take_turns(CONFIRMING_RUNS, released, today)

    if row.failed:
        row.remarks.append(today.refusal or one_thread.refusal)
    elif released.refusal:
        row.remarks.append(f"the release refuses: {released.refusal[:60]}")
    elif "{out}" in job:
        before, after = measure_volume(program, released), measure_volume(program, today)
        if abs(after - before) > VOLUME_TOLERANCE * abs(before):
            row.remarks.append(f"the volume went from {before:.0f} to {after:.0f} mm³")
    return row


def commands_without_a_job(program: Path) -> list[str]:
    """Returns the commands that the program's help lists, but that no job runs."""
    listing = run([str(program), "--help"]).partition("Subcommands:\n")[2].partition("\n\n")[0]
    raced = {job.split()[0] for job in JOBS.values()}
    return [command for command in re.findall(r"^  (\w+)", listing, re.MULTILINE) if command not in raced]


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    """Returns the options, and the names of the jobs that they choose."""
    parser = argparse.ArgumentParser(prog="Utilities/run bench release [COMMIT]", description=__doc__)
    add = parser.add_argument
    add("--filter", default="", metavar="REGEX", help="the jobs to run, such as meshes/mandible; all by default")
    add("--list", action="store_true", help="name the jobs, and run none")
    add("--runs", type=int, default=3, metavar="N", help="how often each program runs each job; the median counts")
    add("--released-program", type=Path, metavar="FILE", help="the release's dexel, if it has been built already")
    add("--program", type=Path, default=ROOT / "build/release/bin/dexel", metavar="FILE", help="today's dexel")
    add("--name", default="unnamed", help="what the table calls the release")
    add("--output", type=Path, default=ROOT / "build/benchmarks", metavar="FOLDER", help="where the table is written")
    given = parser.parse_args()
    try:
        chosen = [name for name in JOBS if re.search(given.filter, name)]
    except re.error as error:
        parser.error(f"--filter is no regular expression: {error}")
    if not chosen:
        parser.error("no job matches the filter; --list names them")
    if given.runs < 1:
        parser.error("--runs must be at least 1")
    if given.released_program and not (given.released_program.is_file() and os.access(given.released_program, os.X_OK)):
        parser.error(f"{given.released_program} is not a program; name the file bin/dexel of the release's build")
    if not given.list and not (given.released_program and os.environ.get("DEXEL_DATA_DIR")):
        parser.error("the race needs --released-program, and the real scans in DEXEL_DATA_DIR")
    return given, chosen


def main() -> None:
    given, chosen = parse_arguments()
    if given.list:
        print(*chosen, sep="\n")
        return
    released_program, program = given.released_program.resolve(), given.program.resolve()

    lines = [
        f"| Job, in seconds on two threads | {given.name} | Today | Speed-up | On one thread | Gain of two | Remarks |",
        "|---|---|---|---|---|---|---|",
    ]
    print(*lines, sep="\n")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen:
            try:
                rows.append(race(name, released_program, program, given.runs, Path(folder)))
            except RefusalError as error:
                rows.append(Row(name, None, None, None, [f"its input or its volume could not be had: {error}"]))
            lines.append(rows[-1].describe())
            print(lines[-1], flush=True)

    failed, slower = sum(row.failed for row in rows), sum(row.slower for row in rows)
    summary = (
        f"\nOf {len(rows)} jobs, {failed} failed and {slower} are slower than in {given.name}. "
        f"{sum(row.scales_poorly for row in rows)} take over {LONG_JOB_SECONDS} s and gain less than "
        f"{WANTED_GAIN} times from a second thread."
    )
    if missing := commands_without_a_job(program):
        summary += f"\nThese commands have no job in jobs.py yet: {', '.join(missing)}."
    table = given.output / f"release-{given.name}.md"
    table.parent.mkdir(parents=True, exist_ok=True)
    table.write_text("\n".join([*lines, summary, ""]), encoding="utf-8")
    print(f"{summary}\nThe table is in {table}")
    sys.exit(failed + slower > 0)


if __name__ == "__main__":
    main()
