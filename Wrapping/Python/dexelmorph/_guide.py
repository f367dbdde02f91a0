"""Block-out and surgical guides."""

import json
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import number, refuse, vector
from ._dexels import read_voxels
from ._mesh import Mesh, from_native, is_mesh, pitch, require_no_voxel_options, to_native
from ._options import Lengths, Selection, Threshold
from ._plan import Plan, native_plan
from ._run import Progress, Run


class _MeshAndReport(NamedTuple):
    mesh: Mesh
    report: dict[str, Any]


class Guide(_MeshAndReport):
    """A surgical guide, and what was measured on it: smallest_clearance, tools, findings and so on."""

    _made_of: tuple[_core.Guide, Callable[[], _core.Mesh]] | None = None

    @classmethod
    def _of(cls, native: _core.Guide, anatomy: Callable[[], _core.Mesh]) -> Self:
        made = cls(from_native(native.mesh), json.loads(native.report))
        made._made_of = native, anatomy
        return made

    def save_preview(self, path: str | os.PathLike[str]) -> None:
        """Writes the sheet to sign off, as a PNG file."""
        Path(path).write_bytes(self._draw(_core.Guide.png))

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Writes the pictures, figures and plan as one page if the name ends in .html, and else the report as JSON."""
        is_page = Path(path).suffix.lower() in (".html", ".htm")
        Path(path).write_bytes(self._draw(_core.Guide.html) if is_page else json.dumps(self.report, indent=2).encode())

    def note_overlaps(self, image: Any, names: Mapping[int, str] | None = None) -> None:
        """Adds to the report's notes each label of the image that the guide runs into, by its name if it has one."""
        native, run = self._parts()[0], Run()
        native.note_overlaps(read_voxels(image, None, {}, run.step(0)).labels, dict(names or {}), run.step(1))
        self.report["notes"] = json.loads(native.report)["notes"]

    def _parts(self) -> tuple[_core.Guide, Callable[[], _core.Mesh]]:
        if self._made_of is None:
            raise ValueError("a copy of a guide has lost its anatomy; use the one that guide() returned")
        return self._made_of

    def _draw(self, draw: Callable[[_core.Guide, _core.Mesh, _core.Context], bytes]) -> bytes:
        native, anatomy = self._parts()
        return draw(native, anatomy(), Run().step(1))

    def __reduce__(self) -> tuple[Any, ...]:
        return Guide, tuple(self)


def blockout(
    mesh: Any,
    direction: Sequence[float],
    spacing: float | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Mesh:
    """A mesh without undercuts: the solid swept along `direction` to its own far extent. It may be an open scan."""
    with Run(threads, progress) as run:
        native = to_native(mesh)
        return from_native(
            _core.blockout(native, vector("direction", direction, 3), pitch(spacing, native), run.step(1))
        )


def guide(
    anatomy: Any,
    plan: Plan,
    spacing: Lengths | None = None,
    *,
    labels: Selection | None = None,
    threshold: Threshold | None = None,
    strict: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Guide:
    """A surgical guide that seats on the anatomy. This is not a certified medical device.

    anatomy: A closed mesh, an open scan, or an image whose `labels` together are the anatomy.
    plan: The plan as a dictionary, in which a Mesh may stand for a mesh file, or the path of its JSON file.
    spacing: For a bare array, that of its voxels. The pitch of the rays is in the plan.
    strict: Raise ValueError if the report has a finding. Otherwise each is a DexelWarning.
    """
    with Run(threads, progress) as run:
        native = native_plan(plan)
        source = _Anatomy(anatomy, spacing, labels, threshold, run)
        source.mesh_keep_outs(native, run)
        made = Guide._of(source.make_guide(source.chosen, native, run), lambda: source.surface(native, Run()))
        if strict and made.report["findings"]:
            raise ValueError("; ".join(f"{each['code']}: {each['message']}" for each in made.report["findings"]))
        return made


class GuidePlanner:
    """Makes guides on one anatomy, for a program that follows the mouse. The arguments are those of `guide`.

    Its methods let other threads run, stop if `progress` raises, and give no warnings: read the report's findings and
    notes.
    """

    def __init__(
        self,
        anatomy: Any,
        spacing: Lengths | None = None,
        *,
        labels: Selection | None = None,
        threshold: Threshold | None = None,
        threads: int | None = None,
    ) -> None:
        with Run(threads) as run:
            self._anatomy = _Anatomy(anatomy, spacing, labels, threshold, run)
        self._threads = threads
        self._drafter: tuple[_core.Mesh, _core.GuideDrafter] | None = None
        self._drafting = threading.Lock()

    def draft(self, plan: Plan, spacing: float = 0.25, progress: Progress | None = None) -> Guide:
        """A coarse guide, quick when only its tools have changed. Its surface is not measured: do not print it."""
        native, surface, run = self._prepare(plan, progress)
        with self._drafting:
            if self._drafter is None or self._drafter[0] is not surface:
                self._drafter = surface, _core.GuideDrafter(surface)
            return Guide._of(self._drafter[1].draft(native, number("spacing", spacing), run.step(1)), lambda: surface)

    def make(self, plan: Plan, progress: Progress | None = None) -> Guide:
        """The part to print, with its whole report."""
        native, surface, run = self._prepare(plan, progress)
        return Guide._of(self._anatomy.make_guide(surface, native, run), lambda: surface)

    def propose_insertion(self, plan: Plan, progress: Progress | None = None) -> tuple[float, ...]:
        """The direction that `"insertion": "auto"` would use."""
        native, surface, run = self._prepare(plan, progress)
        return tuple(_core.propose_insertion(surface, native, run.step(1)))

    def undercuts(
        self, insertion: Sequence[float], spacing: float = 0.25, progress: Progress | None = None
    ) -> NDArray[np.float64]:
        """For each vertex of an anatomy that is a mesh, how far it lies under the block-out along `insertion`."""
        if not isinstance(self._anatomy.chosen, _core.Mesh):
            raise TypeError("undercuts are measured on a mesh, not an image; to_mesh makes one")
        direction, context = vector("insertion", insertion, 3), Run(self._threads, progress).step(1)
        return np.array(_core.measure_undercuts(self._anatomy.chosen, direction, number("spacing", spacing), context))

    def _prepare(self, plan: Plan, progress: Progress | None) -> tuple[_core.GuidePlan, _core.Mesh, Run]:
        native, run = native_plan(plan), Run(self._threads, progress)
        self._anatomy.mesh_keep_outs(native, run)
        return native, self._anatomy.surface(native, run), run


class _Anatomy:
    """A mesh or an image, with the surfaces that have been made of it."""

    chosen: _core.Mesh | _core.Labels

    def __init__(
        self, source: Any, spacing: Lengths | None, labels: Selection | None, threshold: Threshold | None, run: Run
    ) -> None:
        options = {"labels": labels, "threshold": threshold}
        self._image: _core.Labels | None = None
        self._choosing = labels is not None
        self._keep_outs: dict[int, _core.Mesh] = {}
        self._surfaces: dict[frozenset[int], _core.Mesh] = {}
        if is_mesh(source):
            require_no_voxel_options(options)
            refuse({"spacing": spacing}, ("spacing",), "of a guide's rays belongs in its plan")
            self.chosen = to_native(source)
        else:
            voxels = read_voxels(source, spacing, options, run.step(0.05))
            self._image, self.chosen = voxels.labels, voxels.chosen(options, run)

    def mesh_keep_outs(self, plan: _core.GuidePlan, run: Run) -> None:
        """They are taken from all of the image's labels, whichever of them are chosen."""
        if self._image is not None:
            for index, label in enumerate(plan.kept_labels):
                if label in self._keep_outs:
                    plan.set_mesh("keep_out", index, self._keep_outs[label])
            plan.mesh_keep_outs(self._image, run.step(0))
            self._keep_outs |= {label: plan.get_keep_out(i) for i, label in enumerate(plan.kept_labels) if label}

    def make_guide(self, on: _core.Mesh | _core.Labels, plan: _core.GuidePlan, run: Run) -> _core.Guide:
        """With a note for each label that was not chosen, and is in its way."""
        made = _core.make_guide(on, plan, run.step(1))
        if self._image is not None and self._choosing:
            made.note_overlaps(self._image, {}, run.step(1))
        return made

    def surface(self, plan: _core.GuidePlan, run: Run) -> _core.Mesh:
        if isinstance(self.chosen, _core.Mesh):
            return self.chosen
        left_out = frozenset(plan.kept_labels) - {0}
        if left_out not in self._surfaces:
            self._surfaces = {left_out: _core.to_anatomy(self.chosen, plan, run.step(0.2))}
        return self._surfaces[left_out]
