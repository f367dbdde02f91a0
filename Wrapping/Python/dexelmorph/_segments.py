"""A segmentation as a mapping from names to Dexels, and the voxels and contours that those Dexels hold."""

import re
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from . import _core
from ._arguments import vector
from ._dexels import Dexels, _wrap, read_voxels
from ._image import Image
from ._kinds import Kind, unwrap
from ._mesh import is_mesh
from ._messages import DexelError
from ._request import Request
from ._run import Run
from ._solids import Solid
from ._sources import Source, image_on
from ._voxels import Voxels


@dataclass(frozen=True)
class Segment(Voxels):
    """The voxels of one segment. The pipeline gets its contours with them, for as long as they belong together."""

    native: _core.SingleSegment | None = None

    # The very object that `labels` was when `native` was set. A copy that has other labels has no contours.
    native_labels: _core.Labels | None = None

    @classmethod
    def of(cls, native: _core.SingleSegment, kind: Kind) -> Self:
        labels = native.labels
        return cls(labels, kind, np.dtype(np.uint8), tuple(range(labels.grid.dimension)), None, native, labels)

    @property
    def is_whole(self) -> bool:
        """Whether it still is the segment that `native` holds, and not only an image that was made from that."""
        return self.labels is self.native_labels and self.edge is None

    def to_value(self) -> _core.LabelImage:
        return self.native if self.native is not None and self.is_whole else super().to_value()

    def apply(self, request: Request, other: Any, run: Run) -> Self:
        result = self.execute(request, other, _core.ValueKind.image, run, 0.85)
        if isinstance(result, _core.SingleSegment):
            return self.of(result, self.kind)
        return replace(self, labels=result.labels, edge=self.edge if result.has_edge else None, native=None)

    def __reduce__(self) -> tuple[Any, ...]:
        value = self.to_value()
        if isinstance(value, _core.SingleSegment) and value.has_contours:
            raise TypeError("a structure would lose its contours in a pickle; pass its file's path, or its to_image()")
        return Voxels, (self.labels, self.kind, self.dtype, self.order, self.edge)


class Segmentation(MutableMapping[str, Dexels]):
    """Named segments, which may overlap, as `read` gives them for a .seg.nrrd, a DICOM structure set or a SEG.

    >>> structures["PTV"] = dilate(structures["CTV"], 5) & erode(structures["Body"], 3)

    Each value is Dexels of one label, and acts alone, whatever other segments are in its way. A structure from a
    structure set keeps its contours through offsets and booleans. Any image on the same lattice may be assigned, and
    all its labels become the one segment. A segment that is assigned again keeps its place, number, colour and role.

    If a file has a name twice, the keys are "Name" and "Name (2)". The file that is written has the names as they were.

    segments: Images or Dexels by their names, to start with. The first gives the grid.
    """

    def __init__(self, segments: Mapping[str, Any] | None = None) -> None:
        # There is no grid, and so nothing in C++, until the first segment comes.
        self._native: _core.Segmentation | None = None
        self._keys: list[str] = []
        self._source = Source()

        # The size and the time of a DICOM file when it was read.
        self._stamp: tuple[int, int] | None = None
        if isinstance(segments, Segmentation):
            self.__dict__.update(segments.copy().__dict__)
        else:
            self.update(segments or {})

    @classmethod
    def _of_native(cls, native: _core.Segmentation, source: Source) -> Self:
        segmentation = cls()
        segmentation._native, segmentation._source = native, source
        segmentation._keys = _unique([name.decode(errors="replace") for name in native.names()])
        return segmentation

    def __getitem__(self, name: str) -> Dexels:
        native, index = self._find(name)
        return _wrap(Segment.of(native.take(index, Run().step(1)), self._kind(native)))

    def __setitem__(self, name: str, value: Any) -> None:
        if not isinstance(name, str) or not name.strip():
            raise TypeError(f"a segment's name must be a text that is not blank, not {name!r}")
        if is_mesh(value) or isinstance(getattr(value, "_dexels", None), Solid):
            raise TypeError("a segment is made of voxels; fill the mesh with to_image(mesh, like=scan) first")
        with Run() as run:
            native, source = (self._native, self._source) if self._native is not None else _start(value, run)
            labels = native.first_layer
            beside = Voxels(labels, self._kind(native), np.dtype(np.uint8), tuple(range(labels.grid.dimension)))
            voxels = beside._read_beside("the segment", value, {}, run.step(0.5))
            index = self._keys.index(name) if name in self._keys else len(self._keys)
            try:
                native.put(index, name.encode(), voxels, run.step(1))
            except DexelError as error:
                if error.code != "name-taken":
                    raise
                advice = "differs from another name only in case or spaces; use that name, or a new one"
                raise DexelError(f"{name!r} {advice}", error.code) from None
            self._native, self._source = native, source
            self._keys[index : index + 1] = [name]

    def __delitem__(self, name: str) -> None:
        native, index = self._find(name)
        native.remove(index, Run().step(1))
        del self._keys[index]

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._keys))

    def __len__(self) -> int:
        return len(self._keys)

    def __contains__(self, name: object) -> bool:
        return name in self._keys

    def __repr__(self) -> str:
        return f"Segmentation({', '.join(map(repr, self._keys))})"

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a Segmentation cannot be pickled; pass the path of its file, and read it there")

    def copy(self) -> "Segmentation":
        """Returns a segmentation that can be changed without changing this one. The two share their voxels."""
        other = Segmentation()
        other._native = None if self._native is None else self._native.copy()
        other._keys, other._source, other._stamp = list(self._keys), self._source, self._stamp
        return other

    def __copy__(self) -> "Segmentation":
        return self.copy()

    def __deepcopy__(self, _: object) -> "Segmentation":
        return self.copy()

    def describe(self, name: str, *, type: str | None = None, color: Sequence[float] | None = None) -> None:
        """Sets what a file says of a segment.

        type: Its role in a structure set, such as "CTV", "PTV", "ORGAN" or "AVOIDANCE".
        color: Red, green and blue, from 0 to 255.
        """
        native, index = self._find(name)
        step = _core.Step("convert")
        if type is not None:
            if not re.fullmatch(r"[A-Za-z0-9_]{1,16}", type):
                raise DexelError(f"type cannot be {type!r}; give a DICOM term such as CTV, PTV, ORGAN or AVOIDANCE")
            step.set("type", type.upper())
        if color is not None:
            parts = vector("color", color, 3)
            if not all(0 <= part <= 255 for part in parts):
                raise DexelError(f"color must be red, green and blue from 0 to 255, not {color!r}")
            if not all(float(part).is_integer() for part in parts):
                raise DexelError(f"color must be whole numbers from 0 to 255, not fractions as in {color!r}")
            step.set("color", [part / 255 for part in parts])
        with Run() as run:
            native.describe(index, step, run.step(1))

    def _require_native(self) -> _core.Segmentation:
        if self._native is None:
            raise DexelError("the segmentation has no segment, and so no grid; add one", "empty-result")
        return self._native

    def _find(self, name: str) -> tuple[_core.Segmentation, int]:
        if self._native is None or name not in self._keys:
            raise KeyError(f"there is no segment {name!r}; there are {self._keys}")
        return self._native, self._keys.index(name)

    def _kind(self, native: _core.Segmentation) -> Kind:
        """Returns the kind of image that a segment becomes. Its origin is index zero, wherever the box starts."""
        grid = native.first_layer.grid
        image = image_on(grid, Source(has_orientation=self._source.has_orientation))
        image.origin = tuple(grid.point((0, 0, 0)))
        return unwrap(image)[1]


def placed_labels(value: Any, run: Run) -> tuple[_core.Labels, Source]:
    """Returns the labels of an image that has a place in the patient, and the file that it came from, if any."""
    voxels = read_voxels(value, None, {}, run.step(0.2))
    if not voxels.kind.oriented:
        raise TypeError("a bare array has no place in the patient; pass dexelmorph.Image(array, spacing)")
    source = getattr(voxels.kind, "source", Source())
    if list(voxels.order) != sorted(voxels.order):
        # The array's first axis becomes the file's x, as it does for a plain image.
        image = unwrap(voxels.write(run.step(0.2)))[0]
        image = Image(np.asfortranarray(image.array), image.spacing, image.origin, image.direction)
        voxels = read_voxels(image, None, {}, run.step(0.2))
    return voxels.labels, source


def _start(value: Any, run: Run) -> tuple[_core.Segmentation, Source]:
    """Returns a segmentation that has no segments, on the grid of its first value."""
    labels, source = placed_labels(value, run)
    return _core.Segmentation.on_grid_of(labels), source


def _unique(names: list[str]) -> list[str]:
    """Returns the names, with a number after each that an earlier one has already."""
    taken, seen, keys = set(names), set(), []
    for name in names:
        key, count = name, 1
        while key in seen or (key != name and key in taken):
            count += 1
            key = f"{name} ({count})"
        seen.add(key)
        keys.append(key)
    return keys
