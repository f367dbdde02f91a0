"""The images and radii, and the races on them from memory to memory."""

import ctypes
import functools
import itertools
import os
import re
import statistics
import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import numpy as np
import SimpleITK
from numpy.typing import NDArray

from image_peers import TOOLS, Job, Operation, contenders, tools_for, work_of
from report import RADIUS_GROUPS
from timing import OURS, PROGRAMS, THREADS, Patience, Row, Timing, repeat, repeat_rival, time_once

JAW, ABDOMEN, NECK = "jaw_cbct_5labels.nii.gz", "abdomen_95labels.nrrd", "headneck_oars_aniso.nrrd"
SYNTHETIC = (160, 160, 160)

# In voxels along the finest axis. A peer's opening or closing takes new distance maps at each, so they have fewer.
RADII = (1, 10, 30, 60, 200)
TWO_STEP_RADII = (1, 30, 200)
PLANE_RADII = (1, 2, 5, 20, 200)

# Each label is padded by the radius, so at 200 voxels these would keep the peer busy for minutes.
SHORTER_CLOSINGS = {"95 labels": (1, 10, 30), "1000 labels": (1, 10, 30)}

# A peer's closing is stopped after this many seconds, if by then it has lost by a quarter more than the target.
LEAST_PATIENCE = 4

# Foreground voxels after dilation, on which ITK's distance map and edt agree.
CT_COUNTS: dict[str, dict[float, int]] = {
    "jaw": {1: 2_911_477, 5: 7_228_600, 15: 16_151_423},
    "abdomen": {1: 14_073_053, 5: 20_019_006, 15: 28_110_801},
    "head and neck": {3: 1_654_170, 10: 2_375_061},
    "trabecular": {2: 21_476_232, 8: 45_104_696},
}


def data_file(name: str) -> Path:
    return Path(os.environ["DEXEL_DATA_DIR"]) / name


def read(name: str) -> tuple[NDArray[Any], tuple[float, ...]]:
    image = SimpleITK.ReadImage(data_file(name))
    return SimpleITK.GetArrayFromImage(image), image.GetSpacing()[::-1]


@functools.lru_cache(maxsize=1)
def source(name: str) -> Job:
    random = np.random.default_rng(1)
    spacing: tuple[float, ...] = (1, 1, 1)
    pixels: NDArray[Any]
    match name.split():
        case ["jaw"] | ["5", "labels"] | ["head", *_]:
            pixels, spacing = read(NECK if name.startswith("head") else JAW)
        case [side, "squared"]:
            pixels, spacing = read(ABDOMEN)[0][56].repeat(int(side) // 256, 0).repeat(int(side) // 256, 1), (1, 1)
        case ["abdomen"] | ["95", "labels"]:
            pixels, spacing = read(ABDOMEN)
            pixels, spacing = pixels.repeat(2, 0).repeat(2, 1).repeat(2, 2), tuple(step / 2 for step in spacing)
        case ["trabecular"]:
            pixels = np.pad(read("trabecular_microct.nrrd")[0], (0, 200), "symmetric")
        case [share, "noise"]:
            pixels = random.random(SYNTHETIC, np.float32) < float(share.rstrip("%")) / 100
        case ["noisy", "labels"]:
            pixels = random.integers(1, 9, SYNTHETIC) * (random.random(SYNTHETIC) < 0.3)
        case ["checkerboard"]:
            pixels = np.indices(SYNTHETIC, np.uint8).sum(axis=0) % 2
        case ["1000", "labels"]:
            pixels = np.zeros(SYNTHETIC, np.uint16)
            for label, corner in enumerate(random.integers(0, SYNTHETIC[0] - 8, (1000, 3)), 1):
                pixels[tuple(slice(start, start + 8) for start in corner)] = label
        case [side, "cubed"]:
            pixels = read("trabecular_microct.nrrd")[0][(slice(64, 64 + int(side)),) * 3]
    labelled = name.endswith("labels")
    return Job(np.ascontiguousarray(pixels if labelled else pixels != 0, "u2" if labelled else "u1"), spacing, 0)


def as_array(result: Any) -> NDArray[Any]:
    return np.asarray(SimpleITK.GetArrayViewFromImage(result) if isinstance(result, SimpleITK.Image) else result)


def difference(result: NDArray[Any], exact: NDArray[Any]) -> str:
    if np.array_equal(result, exact):
        return "exact"
    counts = {
        "extra": np.count_nonzero((result != 0) & (exact == 0)),
        "missing": np.count_nonzero((result == 0) & (exact != 0)),
        "relabelled": np.count_nonzero((result != exact) & (result != 0) & (exact != 0)),
    }
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)


@functools.cache
def copy_floor(image: str) -> float:
    return statistics.median(repeat(source(image).pixels.copy, 3)[0])


# [image, operation, tool, work_of(tool)]
_earlier: dict[tuple[str, Operation, str, Hashable], Timing] = {}


def run(name: str, image: str, radius: float, operation: Operation, peers: str, every_peer: bool) -> Row:
    """In a group by radius, only the contenders run, beside what an earlier case has timed."""
    by_radius, patience = RADIUS_GROUPS.get(name.split("/")[0]), Patience()
    job = replace(source(image), operation=operation, labelled=image.endswith("labels"), every_peer=every_peer)
    job = replace(job, radius=radius * min(job.spacing) if by_radius else radius, checkpoint=patience.checkpoint)
    calls, earlier, keys = {}, {}, {}
    for tool, prepare in tools_for(job).items():
        keys[tool] = image, operation, tool, work_of(tool, job)
        chosen = tool == OURS or (re.search(peers, tool) and (not by_radius or tool in contenders(job)))
        if keys[tool] in _earlier:
            earlier[tool] = _earlier[keys[tool]]
        elif chosen and (call := prepare(job)):
            calls[tool] = patience.watch(call)
            # A corner of the image first, so that no library is timed while it loads.
            corner = job.pixels[(slice(8),) * job.pixels.ndim].copy()
            corner.flat[0] = 1
            if warm_up := prepare(replace(job, pixels=corner, radius=min(job.radius, 2 * min(job.spacing)))):
                warm_up()

    # Ours runs at least three times, unless it takes seconds.
    ours = calls.pop(OURS)
    first, exact = time_once(ours)
    row = Row(name, {OURS: Timing([first] if first > 1 else repeat(ours, 3, 0.3)[0], "exact")}, copy_floor(image))
    if (count := CT_COUNTS.get(image, {}).get(job.radius)) and job.grow and np.count_nonzero(exact) != count:
        raise RuntimeError(f"{name} gives {np.count_nonzero(exact)} voxels, not {count}")
    if by_radius:
        patience.seconds = max(LEAST_PATIENCE, 1.25 * by_radius[1] * row.timings[OURS].median)
    for tool, call in calls.items():
        seconds, result = repeat(call, 1, 0.15 if by_radius else 0.4)
        stopped = result is None
        row.timings[tool] = Timing(seconds, "stopped" if stopped else difference(as_array(result), exact), stopped)
    repeat_rival(row, calls)
    # A cube is no rival in the groups by radius.
    for tool in calls.keys() - {"fastmorph cube"}:
        _earlier[keys[tool]] = replace(row.timings[tool], detail=f"timed in {name}")
    row.timings |= earlier
    return row


def run_overhead(name: str, image: str, radius: float) -> Row:
    """Python and C++ take turns of a few calls. Each has its own oneTBB, whose workers get time to fall asleep."""
    job = replace(source(image), radius=radius)
    native = ctypes.CDLL(str(PROGRAMS / "DexelReference.so")).TimeDilation
    native.restype = ctypes.c_double
    size, spacing = (ctypes.c_int64 * 3)(*job.pixels.shape[::-1]), (ctypes.c_double * 3)(*job.spacing[::-1])
    python = TOOLS[OURS](job)
    assert python is not None
    timers: dict[str, Callable[[], float]] = {
        OURS: lambda: time_once(lambda: python() is None)[0],
        "C++": lambda: native(job.pixels.ctypes, size, spacing, ctypes.c_double(radius), THREADS),
    }
    row = Row(name, {side: Timing([]) for side in timers})
    for _ in range(7):
        for side, timer in timers.items():
            time.sleep(0.005)
            row.timings[side].seconds += [timer() for _ in range(3 if job.pixels.size > 1e6 else 50)]
    return row


def radii_of(image: str, operation: Operation) -> tuple[int, ...]:
    if image.endswith("squared"):
        return PLANE_RADII
    if operation == "closing":
        return SHORTER_CLOSINGS.get(image, TWO_STEP_RADII)
    return TWO_STEP_RADII if operation == "opening" else RADII


def cases(peers: str = "") -> dict[str, Callable[[str], Row]]:
    """`peers` is a pattern for the names of those to run."""
    found: dict[str, Callable[[str], Row]] = {}

    def add(group: str, image: str, radius: float, operation: Operation = "dilate", every_peer: bool = False) -> None:
        found[f"{group}/{image}, {operation} {radius:g}"] = functools.partial(
            run, image=image, radius=radius, operation=operation, peers=peers, every_peer=every_peer
        )

    suite = [(image, radius) for image, counts in CT_COUNTS.items() for radius in counts]
    for image, radius in suite:
        add("ct", image, radius, every_peer=(image, radius) == ("jaw", 5))
    for radius in 1, 5, 15:
        add("labels", "95 labels", radius)
        add("labels", "95 labels", radius, "erode")
    add("hostile", "jaw", 0.5)
    add("hostile", "jaw", 90)
    add("hostile", "trabecular", 1)
    add("hostile", "50% noise", 1)
    add("hostile", "50% noise", 5)
    add("hostile", "2% noise", 2)
    add("hostile", "98% noise", 2, "erode")
    add("hostile", "0.01% noise", 20)
    add("hostile", "checkerboard", 1)
    add("hostile", "checkerboard", 5, "erode")
    add("hostile", "1000 labels", 1)
    add("hostile", "1000 labels", 10, every_peer=True)
    add("hostile", "1000 labels", 2, "erode", every_peer=True)
    add("hostile", "noisy labels", 1)
    add("hostile", "noisy labels", 5)
    add("hostile", "noisy labels", 1, "erode")
    add("hostile", "64 cubed", 1, every_peer=True)
    add("hostile", "64 cubed", 5, every_peer=True)
    for group, images in [
        ("radii of masks", list(CT_COUNTS)),
        ("radii of labels", ["5 labels", "95 labels"]),
        ("radii of hard labels", ["1000 labels", "noisy labels"]),
        ("radii in 2-D", ["512 squared", "4096 squared"]),
    ]:
        for image, operation in itertools.product(images, get_args(Operation)):
            for radius in radii_of(image, operation):
                add(group, image, radius, operation)
    for image, radius in [*suite, ("64 cubed", 5), ("8 cubed", 1)]:
        found[f"python/{image}, dilate {radius}"] = functools.partial(run_overhead, image=image, radius=radius)
    return found
