"""Islands and holes of masks, against cc3d and fill_voids. Each result must equal the peer's."""

import functools
from collections.abc import Callable
from typing import Any

import cc3d
import fill_voids
import numpy as np
from numpy.typing import NDArray

import dexelmorph
from image_cases import CT_COUNTS, difference, source
from timing import OURS, THREADS, Row, race


def largest_by_cc3d(mask: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(cc3d.largest_k(mask, k=1, connectivity=6, binary_image=True))


def run(name: str, image: str, fill: bool, copies: int = 1) -> Row:
    mask = np.tile(source(image).pixels, (copies, 1, 1))
    calls: dict[str, Callable[[], Any]]
    if fill:
        calls = {
            OURS: lambda: dexelmorph.fill_holes(mask, threads=THREADS),
            "fill_voids": lambda: fill_voids.fill(mask),
        }
    else:
        calls = {OURS: lambda: dexelmorph.islands(mask, 1, threads=THREADS), "cc3d": lambda: largest_by_cc3d(mask)}
    exact = calls[OURS]()
    return race(name, calls, lambda _, result: difference(result, exact))


def cases() -> dict[str, Callable[[str], Row]]:
    found: dict[str, Callable[[str], Row]] = {}
    for fill, verb in (False, "largest island"), (True, "fill"):
        for image in CT_COUNTS:
            found[f"pieces/{image}, {verb}"] = functools.partial(run, image=image, fill=fill)
        for image in "2% noise", "30% noise", "50% noise", "65% noise", "70% noise", "98% noise":
            found[f"noisy pieces/{image}, {verb}"] = functools.partial(run, image=image, fill=fill)
        found[f"noisy pieces/30% noise times ten, {verb}"] = functools.partial(
            run, image="30% noise", fill=fill, copies=10
        )
    return found
