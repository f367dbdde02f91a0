"""Block-out and surgical guides. docs/guides.md is their manual. This is not a certified medical device."""

import json
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import number, refuse, vector
from ._dexels import read_voxels
from ._geometry import run_on_mesh
from ._layers import Layers
from ._mesh import Mesh, from_native, is_mesh, require_no_voxel_options, to_native
from ._messages import DexelError
from ._options import Lengths, Selection, Threshold
from ._plan import Plan, native_plan
from ._request import Request
from ._run import Progress, Run
from ._voxels import Voxels


class _MeshAndReport(NamedTuple):
    mesh: Mesh
    report: dict[str, Any]


class Guide(_MeshAndReport):
    """A surgical guide's mesh, and its report: findings, unchecked, tools and so on, as in docs/guide-report.md."""

    # The guide as the C++ code has it, and a function that returns the surface that it rests on.
    _made_of: tuple[_core.Guide, Callable[[], _core.Mesh]] | None = None

    @classmethod
    def _of(cls, native: _core.Guide, anatomy: Callable[[], _core.Mesh]) -> Self:
        made = cls(from_native(native.mesh), json.loads(native.report))
        made._made_of = native, anatomy
        return made

    def save_preview(self, path: str | os.PathLike[str]) -> None:
        """Writes the sheet to sign off, as a PNG file. Raises ValueError for a draft."""
        Path(path).write_bytes(self._draw(_core.Guide.png))

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Writes the sheet as one page if the name ends in .html, and else the report as JSON."""
        is_page = Path(path).suffix.lower() in (".html", ".htm")
        Path(path).write_bytes(self._draw(_core.Guide.html) if is_page else json.dumps(self.report, indent=2).encode())

    def envelopes(self) -> list[Mesh]:
        """Returns a mesh to draw for each of the report's tools: its envelope, from the entry to the tip.

        A draft's envelopes leave out the guide's play.
        """
        return [from_native(mesh) for mesh in self._parts()[0].envelopes()]

    def note_overlaps(self, image: Any, names: Mapping[int, str] | None = None) -> None:
        """Adds overlaps-label to the report for each label of another image that the guide runs into.

        That is a finding for a plan of version 2, and a note for one of version 1. `names` are those of the labels.
        """
        native, run = self._parts()[0], Run()
        native.note_overlaps(read_voxels(image, None, {}, run.step(0)).labels, dict(names or {}), run.step(1))
        self.report.update(json.loads(native.report))

    def _parts(self) -> tuple[_core.Guide, Callable[[], _core.Mesh]]:
        if self._made_of is None:
            raise DexelError("a copy of a guide has lost its anatomy; use the one that guide() returned")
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
    """Returns a mesh without undercuts: the solid swept along `direction` to its own far extent.

    The mesh may be an open scan. `spacing` is the pitch of the rays, which by default suits the mesh's size.
    """
    return run_on_mesh(Request("blockout", {"direction": direction}), mesh, spacing, threads, progress)


def guide(
    anatomy: Any,
    plan: Plan,
    spacing: Lengths | None = None,
    *,
    labels: Selection | None = None,
    names: Mapping[int, str] | None = None,
    threshold: Threshold | None = None,
    refine: Any = None,
    level: float | None = None,
    strict: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Guide:
    """Returns a surgical guide that seats on the anatomy, with its report. This is not a certified medical device.

    anatomy: A closed mesh, an open scan, or an image.
    plan: The plan as a dictionary, or the path of its JSON file. In a dictionary, a Mesh may stand for a mesh file,
        and an image for the file of "bone".
    spacing: For a bare array, that of its voxels. The pitch of the rays is in the plan.
    labels: The labels that together bear the guide; all by default. The tools are checked against every label.
    names: What the report calls the labels, by their values.
    threshold, refine, level: As for to_mesh. The guide then rests on the edge in the grey values.
    strict: Raise ValueError if the report has a finding. Otherwise each is a DexelWarning.

    Raises ValueError, naming the field, for a plan that is not valid, does not suit the anatomy, or leaves no guide.
    """
    with Run(threads, progress) as run:
        native = native_plan(plan, run)
        options = {"labels": labels, "threshold": threshold, "refine": refine, "level": level}
        source = _Anatomy(anatomy, spacing, names, options, run)
        made = Guide._of(source.make_guide(native, run), lambda: source.surface(native, Run()))
        findings = made.report["findings"]
        if strict and findings:
            raise DexelError("; ".join(f"{each['code']}: {each['message']}" for each in findings), "unsafe-guide")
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
        names: Mapping[int, str] | None = None,
        threshold: Threshold | None = None,
        refine: Any = None,
        level: float | None = None,
        threads: int | None = None,
    ) -> None:
        with Run(threads) as run:
            options = {"labels": labels, "threshold": threshold, "refine": refine, "level": level}
            self._anatomy = _Anatomy(anatomy, spacing, names, options, run)
        self._threads = threads
        # The drafter, and the surface that it was made for. One thread at a time may use it.
        self._drafter: tuple[_core.Mesh, _core.GuideDrafter] | None = None
        self._drafting = threading.Lock()

    def draft(self, plan: Plan, spacing: float = 0.25, progress: Progress | None = None) -> Guide:
        """Returns a coarse guide, quickly when only its tools have changed. It is not measured: do not print it."""
        native, surface, run = self._prepare(plan, progress)
        with self._drafting:
            if self._drafter is None or self._drafter[0] is not surface:
                self._drafter = surface, self._anatomy.make_drafter(surface)
            return Guide._of(self._drafter[1].draft(native, number("spacing", spacing), run.step(1)), lambda: surface)

    def make(self, plan: Plan, progress: Progress | None = None) -> Guide:
        """Returns the part to print, with its whole report."""
        native, surface, run = self._prepare(plan, progress)
        return Guide._of(self._anatomy.make_guide(native, run, surface), lambda: surface)

    def propose_insertion(self, plan: Plan, progress: Progress | None = None) -> tuple[float, ...]:
        """Returns the direction that `"insertion": "auto"` would use."""
        native, surface, run = self._prepare(plan, progress)
        return tuple(_core.propose_insertion(surface, native, run.step(1)))

    def undercuts(
        self, insertion: Sequence[float], spacing: float = 0.25, progress: Progress | None = None
    ) -> NDArray[np.float64]:
        """Returns how far each vertex lies under the block-out along `insertion`. The anatomy must be a mesh."""
        if not isinstance(self._anatomy.given, _core.Mesh):
            raise TypeError("undercuts are measured on a mesh, not an image; to_mesh makes one")
        direction, context = vector("insertion", insertion, 3), Run(self._threads, progress).step(1)
        return np.array(_core.measure_undercuts(self._anatomy.given, direction, number("spacing", spacing), context))

    def _prepare(self, plan: Plan, progress: Progress | None) -> tuple[_core.GuidePlan, _core.Mesh, Run]:
        run = Run(self._threads, progress)
        native = native_plan(plan, run)
        self._anatomy.mesh_keep_outs(native, run)
        return native, self._anatomy.surface(native, run), run


class _Anatomy:
    """A mesh or an image, with the surfaces that have been made of it."""

    given: _core.Mesh | Voxels

    def __init__(
        self, source: Any, spacing: Lengths | None, names: Mapping[int, str] | None, options: dict[str, Any], run: Run
    ) -> None:
        # The surface of each label that has been kept out, and the last surface of those that bear the guide. That is
        # held under the labels that it leaves out.
        self._keep_outs: dict[int, _core.Mesh] = {}
        self._surfaces: dict[frozenset[int], _core.Mesh] = {}
        if is_mesh(source):
            require_no_voxel_options(options)
            refuse({"names": names}, ("names",), "are those of an image's labels, and a mesh has none")
            refuse({"spacing": spacing}, ("spacing",), "of a guide's rays belongs in its plan")
            self.given = to_native(source)
            return
        if isinstance(source, Layers):
            layers, names = source.read(options, run), source.names
        else:
            layers = [read_voxels(source, spacing, options, run.step(0.05))]
        self.given, self._is_layered = layers[0], len(layers) > 1
        self._image = _core.NamedLabels([layer.labels for layer in layers], dict(names or {}))
        self._chosen: list[int] = []
        if options["labels"] is not None:
            # The background stands for a choice of which no label is present, as an empty list would mean all.
            chosen = [layer.chosen({"labels": options["labels"]}, run) for layer in layers]
            self._chosen = [each.label for layer in chosen for each in layer.summarize(run.step(0))] or [0]

    def mesh_keep_outs(self, plan: _core.GuidePlan, run: Run) -> None:
        """Gives the plan the surfaces of the labels that it keeps out, and keeps them for the next plan.

        The labels of several layers are left to the C++ code, which meshes them anew for each guide.
        """
        if isinstance(self.given, Voxels) and not self._is_layered and any(plan.kept_labels):
            for index, label in enumerate(plan.kept_labels):
                if label in self._keep_outs:
                    plan.set_mesh("keep_out", index, self._keep_outs[label])
            plan.mesh_keep_outs(self.given.labels, run.step(0))
            self._keep_outs |= {label: plan.get_keep_out(i) for i, label in enumerate(plan.kept_labels) if label}

    def make_guide(self, plan: _core.GuidePlan, run: Run, surface: _core.Mesh | None = None) -> _core.Guide:
        """Without a `surface` or a grey edge, only the part of an image that the guide needs is meshed."""
        if isinstance(self.given, _core.Mesh):
            return _core.make_guide(self.given, plan, run.step(1))
        if self.given.edge is not None:
            surface = self.surface(plan, run)
        return _core.make_guide_on(surface, self._image, self._chosen, plan, run.step(1))

    def make_drafter(self, surface: _core.Mesh) -> _core.GuideDrafter:
        drafter = _core.GuideDrafter(surface)
        if isinstance(self.given, Voxels):
            drafter.set_image(self._image, self._chosen)
        return drafter

    def surface(self, plan: _core.GuidePlan, run: Run) -> _core.Mesh:
        """Returns the whole surface that the plan's guide rests on."""
        if isinstance(self.given, _core.Mesh):
            return self.given
        left_out = frozenset(plan.kept_labels) - {0}
        if left_out not in self._surfaces:
            labels = _core.merge_bearing_labels(self._image, self._chosen, plan, run.step(0))
            bearing = replace(self.given, labels=labels)
            self._surfaces = {
                left_out: bearing.execute(Request("convert", {}, {}), None, _core.ValueKind.mesh, run, 0.2)
            }
        return self._surfaces[left_out]
