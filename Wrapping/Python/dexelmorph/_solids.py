"""A mesh held as dexels, with rays in three directions."""

from dataclasses import dataclass, replace
from typing import Any, Self

from . import _core
from ._mesh import from_native, to_native
from ._request import Request
from ._run import Run


@dataclass(frozen=True)
class _Recipe:
    """How a solid was made: a request on a mesh, or on the solids of one or two other recipes."""

    request: Request
    first: "_Recipe | _core.Mesh"
    second: "_Recipe | _core.Mesh | None" = None

    def __reduce__(self) -> tuple[Any, ...]:
        inputs = [from_native(one) if isinstance(one, _core.Mesh) else one for one in (self.first, self.second)]
        return _restore_recipe, (self.request, *inputs)

    def follow(self, run: Run) -> _core.Solid:
        inputs = [one.follow(run) if isinstance(one, _Recipe) else one for one in (self.first, self.second)]
        return _execute(self.request, inputs[0], inputs[1], run)


@dataclass(frozen=True)
class Solid:
    """A solid keeps the exact surfaces that it was made from, so it is pickled as the steps that make it again."""

    native: _core.Solid
    recipe: _Recipe

    @classmethod
    def of_mesh(cls, mesh: Any, spacing: Any, run: Run) -> Self:
        recipe = _Recipe(Request("convert").with_pitch(spacing), to_native(mesh))
        return cls(recipe.follow(run), recipe)

    def apply(self, request: Request, other: Any, run: Run) -> Self:
        """Returns the result of a request. `other` is B of a boolean, as a Solid or a mesh, or else None."""
        mesh = None if other is None or isinstance(other, Solid) else to_native(other)
        native = _execute(request, self.native, other.native if isinstance(other, Solid) else mesh, run)
        # A function for progress could not be pickled, and changes no result.
        recipe = _Recipe(request.with_options(progress=None), self.recipe, getattr(other, "recipe", mesh))
        return replace(self, native=native, recipe=recipe)

    def convert(self, kind: _core.ValueKind, run: Run, until: float) -> Any:
        """Returns the solid as a value of another kind."""
        return run.execute(_core.Step("convert"), self.native, None, _core.Wanted(kind), until)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_solid, (self.recipe,)


def _execute(request: Request, first: Any, second: Any, run: Run) -> _core.Solid:
    solid: _core.Solid = run.execute(request.step(), first, second, _core.Wanted(_core.ValueKind.solid))
    return solid


def _restore_recipe(request: Request, *inputs: Any) -> _Recipe:
    first, second = [one if one is None or isinstance(one, _Recipe) else to_native(one) for one in inputs]
    assert first is not None
    return _Recipe(request, first, second)


def _restore_solid(recipe: _Recipe) -> Solid:
    # The run is never finished, since its notes were given when the solid was first made.
    return Solid(recipe.follow(Run()), recipe)
