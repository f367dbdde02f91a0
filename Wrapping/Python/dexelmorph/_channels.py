"""Images that have an axis of channels, such as the output of a network with one channel for each organ.

The image is split along that axis, each channel is worked on as an image of its own, and the results are stacked again.
A companion is the mask, or the second operand of a boolean. It may have the same channels, or one that serves them all.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._image import Image, is_lazy
from ._kinds import Kind, Output, unwrap
from ._messages import DexelError
from ._run import Run
from ._voxels import Voxels

# Gives the result for one channel, from that channel and its mask or second operand.
Work: TypeAlias = Callable[[Image, Any], Any]


def in_memory(image: Image, kind: Kind, companion: Any, work: Work, run: Run) -> Any:
    """Returns the image that the results for all channels make up. `work` gives each as Voxels."""
    results: list[Voxels] = _map(image, companion, work)
    context = run.step(1)
    # With `pad`, each channel has grown by its own amount, so all are brought to the box that holds them all.
    box = reduce(_core.Box.enclose, (result.labels.grid.box for result in results))
    outputs = [replace(result, labels=result.labels.reframe(box, context)).output(context) for result in results]
    return kind.build(
        replace(outputs[0], array=lambda: np.stack([one.array() for one in outputs], image.channel_axis or 0))
    )


def lazily(image: Image, kind: Kind, companion: Any, work: Work) -> Any:
    """Returns a lazy image, with or without channels. `work` gives each channel's result as a Dask array."""
    axis = image.channel_axis
    result: Any = work(image, companion) if axis is None else np.stack(_map(image, companion, work), axis)
    shape = tuple(length for index, length in enumerate(result.shape) if index != axis)
    return kind.build(Output(shape, result.dtype, (0,) * len(shape), lambda: result, result.store))


def _map(image: Image, companion: Any, work: Work) -> list[Any]:
    """Calls `work` on each channel with its companion, and returns the results."""
    channels = _split(image)
    if not channels:
        raise DexelError(f"the image has no channels, with its shape {image.array.shape}")
    others = _companions(companion, image)
    if len(others) not in (1, len(channels)):
        raise DexelError(f"the image has {len(channels)} channels, and the one that goes with it has {len(others)}")
    return [work(channel, others[index % len(others)]) for index, channel in enumerate(channels)]


def _split(image: Image) -> list[Image]:
    """Returns a view of each channel."""
    arrays = np.moveaxis(image.array, image.channel_axis or 0, 0)
    return [Image(array, image.spacing, image.origin, image.direction) for array in arrays]


def _companions(source: Any, beside: Image) -> list[Any]:
    """Returns the mask or second operand of each channel, or a single one that serves them all."""
    if source is None or hasattr(source, "_dexels"):
        return [source]
    if isinstance(source, np.ndarray) or is_lazy(source):
        if source.ndim != beside.array.ndim:
            return [source]
        return list(np.moveaxis(source, beside.channel_axis or 0, 0))
    image, _ = unwrap(source)
    return [source] if image.channel_axis is None else list(_split(image))
