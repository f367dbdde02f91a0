"""Distance, thickness, comparison, numbered pieces and growth round a barrier, each against the usual libraries.

MONAI races too if it is installed. It is not among the pinned requirements, since it needs PyTorch.
"""

import functools
import importlib.util
import statistics
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cc3d
import diplib
import edt
import numpy as np
import porespy
import skfmm
import surface_distance
from medpy.metric import binary as medpy
from numpy.typing import NDArray
from scipy import ndimage

import dexelmorph
from image_cases import CT_COUNTS, JAW, NECK, difference, read, source
from timing import OURS, THREADS, Row, Timing, race, repeat

Scores = dict[int, dict[str, float]]
TOLERANCE = 2.0


def largest_error(result: Any, exact: NDArray[Any]) -> str:
    return f"off by at most {np.abs(np.asarray(result) - exact).max():.2g} mm"


def distance(name: str, image: str) -> Row:
    mask, spacing = source(image).pixels, source(image).spacing
    background = mask == 0
    for_diplib = diplib.Image(background)
    for_diplib.SetPixelSize(diplib.PixelSize([diplib.PhysicalQuantity(step, "m") for step in spacing[::-1]]))
    diplib.SetNumberOfThreads(THREADS)
    calls: dict[str, Callable[[], Any]] = {
        OURS: lambda: dexelmorph.distance(mask, spacing, threads=THREADS),
        "edt": lambda: edt.edt(background, anisotropy=spacing, parallel=THREADS),
        "DIPlib": lambda: diplib.EuclideanDistanceTransform(for_diplib, "object", "separable"),
    }
    exact = calls[OURS]()
    return race(name, calls, lambda _, result: largest_error(result, exact))


def resident_bytes(field: str) -> int:
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(field))
    return int(line.split()[1]) * 1024


def distance_cost(name: str, copies: int) -> Row:
    """The time of a signed map of the jaw, stacked so many times, and its peak memory beyond input and output."""
    mask, spacing = np.tile(source("jaw").pixels, (copies, 1, 1)), source("jaw").spacing
    call = functools.partial(dexelmorph.distance, mask, spacing, signed=True, threads=THREADS)
    # This resets the process's peak.
    Path("/proc/self/clear_refs").write_text("5")
    before = resident_bytes("VmRSS")
    output = call().nbytes
    beyond = (resident_bytes("VmHWM") - before - output) / mask.size
    seconds = repeat(call, 3)[0]
    each = statistics.median(seconds) / mask.size * 1e9
    return Row(name, {OURS: Timing(seconds, f"{each:.2f} ns and {beyond:.2f} more bytes a voxel")})


def thickness(name: str, of_marrow: bool) -> Row:
    """In voxels, since porespy knows no spacing. It gives radii."""
    mask = np.ascontiguousarray((read("trabecular_microct.nrrd")[0] != 0) != of_marrow)
    porespy.settings.ncores = THREADS
    porespy.settings.tqdm["disable"] = True
    calls: dict[str, Callable[[], Any]] = {
        OURS: lambda: dexelmorph.thickness(mask, threads=THREADS),
        "porespy": lambda: porespy.filters.local_thickness(mask),
    }
    # Its first call compiles.
    calls["porespy"]()
    return race(name, calls, lambda tool, result: f"mean {result[mask].mean() * (1 if tool == OURS else 2):.2f} voxels")


def by_surface_distance(a: NDArray[Any], b: NDArray[Any], spacing: tuple[float, ...]) -> dict[str, float]:
    distances = surface_distance.compute_surface_distances(a, b, spacing)
    return {
        "dice": surface_distance.compute_dice_coefficient(a, b),
        "surface_dice": surface_distance.compute_surface_dice_at_tolerance(distances, TOLERANCE),
        "hausdorff": surface_distance.compute_robust_hausdorff(distances, 100),
        "hausdorff95": surface_distance.compute_robust_hausdorff(distances, 95),
        "mean_distance": statistics.fmean(surface_distance.compute_average_surface_distance(distances)),
    }


def by_medpy(a: NDArray[Any], b: NDArray[Any], spacing: tuple[float, ...]) -> dict[str, float]:
    return {
        "dice": medpy.dc(a, b),
        "hausdorff": medpy.hd(a, b, spacing),
        "hausdorff95": medpy.hd95(a, b, spacing),
        "mean_distance": medpy.assd(a, b, spacing),
    }


def by_monai(a: NDArray[Any], b: NDArray[Any], spacing: tuple[float, ...]) -> dict[str, float]:
    import torch
    from monai import metrics

    pair = [torch.from_numpy(mask[None, None]) for mask in (a, b)]
    scores = {
        "dice": metrics.compute_dice(*pair),
        "surface_dice": metrics.compute_surface_dice(*pair, [TOLERANCE], True, spacing=spacing),
        "hausdorff": metrics.compute_hausdorff_distance(*pair, True, spacing=spacing),
        "hausdorff95": metrics.compute_hausdorff_distance(*pair, True, percentile=95, spacing=spacing),
        "mean_distance": metrics.compute_average_surface_distance(*pair, True, symmetric=True, spacing=spacing),
    }
    return {key: float(score) for key, score in scores.items()}


def compare(name: str, crops: bool) -> Row:
    """The 21 organs, against a copy that is grown by 1 mm and shifted by a voxel along two axes.

    The peers take one organ at a time. With `crops`, SciPy first finds each organ's box, which a careful user would do.
    Without it they get masks of the whole image, and MedPy is left out, since it then takes many minutes.
    """
    a, spacing = read(NECK)
    b = np.roll(dexelmorph.dilate(a, 1, spacing), (1, 1), (0, 2))

    def each_organ(peer: Callable[..., dict[str, float]]) -> Scores:
        if not crops:
            return {label: peer(a == label, b == label, spacing) for label in range(1, int(a.max()) + 1)}
        scores = {}
        for label, boxes in enumerate(zip(ndimage.find_objects(a), ndimage.find_objects(b), strict=True), 1):
            box = tuple(slice(min(p.start, q.start), max(p.stop, q.stop)) for p, q in zip(*boxes, strict=True))
            scores[label] = peer(a[box] == label, b[box] == label, spacing)
        return scores

    peers: dict[str, Callable[..., dict[str, float]]] = {"surface-distance": by_surface_distance}
    if crops:
        peers["MedPy"] = by_medpy
    if importlib.util.find_spec("monai") is not None:
        peers["MONAI"] = by_monai
        # Its first call imports.
        by_monai(np.ones((3, 3, 3), bool), np.ones((3, 3, 3), bool), spacing)
    calls: dict[str, Callable[[], Any]] = {OURS: lambda: dexelmorph.compare(a, b, spacing, TOLERANCE, threads=THREADS)}
    calls |= {tool: functools.partial(each_organ, peer) for tool, peer in peers.items()}
    ours = calls[OURS]()

    def disagreement(_: str, scores: Scores) -> str:
        apart = max(abs(value - ours[label][key]) for label in scores for key, value in scores[label].items())
        return f"{len(scores)} organs, within {apart:.2g} of ours"

    return race(name, calls, disagreement)


def pieces(name: str, image: str) -> Row:
    mask = source(image).pixels
    calls: dict[str, Callable[[], Any]] = {
        OURS: lambda: dexelmorph.pieces(mask, threads=THREADS),
        "cc3d": lambda: cc3d.connected_components(mask, connectivity=6, binary_image=True),
    }
    return race(name, calls, lambda _, result: f"{result.max()} pieces")


def barrier(name: str, radius: float) -> Row:
    """The lower teeth grow round the mandible and the skull. The peer gets only the box that they can reach."""
    labels, spacing = read(JAW)
    teeth, bone = labels == 4, np.isin(labels, (1, 2))
    reach = int(radius / min(spacing)) + 1
    box = tuple(slice(max(span.start - reach, 0), span.stop + reach) for span in ndimage.find_objects(teeth * 1)[0])

    def by_fast_marching() -> NDArray[Any]:
        # Its front starts half a voxel from the centres that ours starts at.
        limit = radius - min(spacing) / 2
        front = np.ma.MaskedArray(np.where(teeth[box], -1.0, 1.0), bone[box])
        grown: NDArray[Any] = teeth.copy()
        grown[box] |= np.ma.filled(skfmm.distance(front, spacing, narrow=limit) <= limit, False)
        return grown

    calls: dict[str, Callable[[], Any]] = {
        OURS: lambda: dexelmorph.dilate(teeth, radius, spacing, barrier=bone, threads=THREADS),
        "scikit-fmm": by_fast_marching,
    }
    ours = calls[OURS]()
    return race(name, calls, lambda _, result: difference(result, ours))


def cases() -> dict[str, Callable[[str], Row]]:
    found: dict[str, Callable[[str], Row]] = {}
    for image in CT_COUNTS:
        found[f"distance/{image}"] = functools.partial(distance, image=image)
        found[f"numbering/{image}"] = functools.partial(pieces, image=image)
    for copies in 1, 10:
        found[f"distance cost/jaw times {copies}"] = functools.partial(distance_cost, copies=copies)
    found["thickness/trabecular bone"] = functools.partial(thickness, of_marrow=False)
    found["thickness/marrow"] = functools.partial(thickness, of_marrow=True)
    found["compare/head and neck"] = functools.partial(compare, crops=False)
    found["compare cropped/head and neck"] = functools.partial(compare, crops=True)
    for radius in 5, 15:
        found[f"barrier/teeth by {radius} mm"] = functools.partial(barrier, radius=radius)
    return found
