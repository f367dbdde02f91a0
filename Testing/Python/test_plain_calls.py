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


@pytest.mark.parametrize("dtype", [*"?bBhHiIlLqQefdgDO", ">i2", "M8[s]", "U1"])
def test_every_type_and_layout_is_read_as_the_general_way_reads_it(dtype):
    labels = np.zeros((8, 10), int)
    labels[1, 2], labels[4, 4] = -1 if np.dtype(dtype).kind == "i" else 1, 3
    labels = labels.astype(dtype)
    arrays = [labels, labels.T, labels[:, ::2], labels[:1], labels[:0], labels[0], labels[None, None]]
    if dtype != "O":
        arrays.append(np.frombuffer(b"0" + labels.tobytes(), labels.dtype, offset=1).reshape(labels.shape))
    for array in arrays:
        assert outcome(dexelmorph.dilate, array, 2) == outcome(dexelmorph.dilate, array, 2, method="auto")


@pytest.mark.parametrize("odd", [True, 10**400, -1, 1 << 20, 2.0, "2", np.int8(2), None])
def test_odd_arguments_are_judged_by_the_general_way(odd):
    mask = np.eye(5, dtype=bool)
    for given in {"radius": odd}, {"radius": 1, "threads": odd}, {"radius": 1, "spacing": (odd, odd)}:
        general = outcome(dexelmorph.dilate, mask, **given, method="auto")
        plain = outcome(dexelmorph.dilate, mask, **given)
        assert plain == general or (odd == -1 and plain[0] is general[0] is ValueError)
