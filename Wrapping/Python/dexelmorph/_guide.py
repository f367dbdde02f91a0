"""Block-out and surgical guides."""

import json
import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arguments import refuse, vector
from ._dexels import read_voxels
from ._mesh import Mesh, from_native, is_mesh, pitch, require_no_voxel_options, to_native
from ._options import Lengths, Selection, Threshold
from ._run import Progress, Run


class Guide(NamedTuple):
    """A surgical guide, and what was measured on it: smallest_clearance, thinnest_wall, warnings and so on."""

    mesh: Mesh
    report: dict[str, Any]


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
    plan: Mapping[str, Any] | str | os.PathLike[str],
    spacing: Lengths | None = None,
    *,
    labels: Selection | None = None,
    threshold: Threshold | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Guide:
    """A surgical guide that seats on the anatomy. This is not a certified medical device.

    anatomy: A closed mesh, an open scan, or an image whose `labels` together are the anatomy.
    plan: The plan as a dictionary, or the path of its JSON file.
    spacing: For a bare array, that of its voxels. The pitch of the rays is in the plan.
    """
    with Run(threads, progress) as run:
        native_plan = _plan(plan)
        if is_mesh(anatomy):
            require_no_voxel_options({"labels": labels, "threshold": threshold})
            refuse({"spacing": spacing}, ("spacing",), "of a guide's rays belongs in its plan")
            result = _core.make_guide(to_native(anatomy), native_plan, run.step(1))
        else:
            options = {"labels": labels, "threshold": threshold}
            chosen = read_voxels(anatomy, spacing, options, run.step(0.05)).chosen(options, run)
            result = _core.make_guide(chosen, native_plan, run.step(1))
        return Guide(from_native(result.mesh), json.loads(result.report))


def _plan(plan: Any) -> _core.GuidePlan:
    if isinstance(plan, Mapping):
        return _core.GuidePlan.parse(json.dumps(dict(plan), default=_to_json), "")
    if isinstance(plan, (str, os.PathLike)):
        return _core.GuidePlan.read(os.fspath(plan))
    raise TypeError(f"plan must be a dictionary or a path, not {type(plan).__name__}")


def _to_json(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"a plan cannot hold a {type(value).__name__}")
