"""The short way for plain arrays gives what the general one does."""

import warnings

import numpy as np
import pytest

import dexelmorph


def outcome(operation, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = operation(*arguments, **options)
        except (TypeError, ValueError) as error:
            return type(error), str(error)
    return result.dtype, result.tolist(), [(str(note.message), note.filename) for note in caught]


@pytest.mark.parametrize("operation", [dexelmorph.dilate, dexelmorph.erode, dexelmorph.opening, dexelmorph.closing])
@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "u8", "f4"])
@pytest.mark.parametrize("shape", [(9, 14), (6, 9, 14)])
def test_results_notes_and_errors_are_those_of_the_general_way(operation, dtype, shape):
    labels = np.random.default_rng(1).integers(0, 4, [2, 3, 4][-len(shape) :]).astype(dtype)
    for axis, length in enumerate(shape):
        labels = labels.take(np.arange(length) * labels.shape[axis] // length, axis)
    uneven = (2, 0.5, 1.0)[-len(shape) :]
    for radius, spacing in [(1, None), (1.5, 0.5), (2, uneven), (-1, None), (1, 0), (1, (1,) * 4), (1, ("a", 1))]:
        # Any option at all takes the general way.
        general = outcome(operation, labels, radius, spacing, method="auto")
        plain = outcome(operation, labels, radius, spacing)
        assert plain == general or (spacing == 0 and plain[0] is general[0] is ValueError)
