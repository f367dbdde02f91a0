"""Images with an axis of channels, each of which is treated alone."""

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
    # With `pad`, each channel has grown by its own amount.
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
    channels = _split(image)
    if not channels:
        raise DexelError(f"the image has no channels, with its shape {image.array.shape}")
    others = _companions(companion, image)
    if len(others) not in (1, len(channels)):
        raise DexelError(f"the image has {len(channels)} channels, and the one that goes with it has {len(others)}")
    return [work(channel, others[index % len(others)]) for index, channel in enumerate(channels)]


def _split(image: Image) -> list[Image]:
    arrays = np.moveaxis(image.array, image.channel_axis or 0, 0)
    return [Image(array, image.spacing, image.origin, image.direction) for array in arrays]


def _companions(source: Any, beside: Image) -> list[Any]:
    """Returns the mask or second operand of each channel, or a single one that serves them all."""
    if source is None or hasattr(source, "_dexels"):
        return [source]
    if isinstance(source, np.ndarray) or is_lazy(source):
        return list(np.moveaxis(source, beside.channel_axis or 0, 0)) if source.ndim == beside.array.ndim else [source]
    image, _ = unwrap(source)
    return [source] if image.channel_axis is None else list(_split(image))
