"""Bad arguments, progress, Ctrl-C and threads."""

import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import dexelmorph as dm
from support import blobs, cuboid

CUBE = np.ones((4, 5, 6), np.uint8)
VERTICES, FACES = BOX = cuboid((0, 0, 0), (4, 4, 4))


@pytest.mark.parametrize(
    ("error", "cause", "call"),
    [
        (ValueError, "radius", lambda: dm.dilate(CUBE, -1)),
        (ValueError, "radius", lambda: dm.dilate(CUBE, float("nan"))),
        (ValueError, "radius", lambda: dm.dilate(CUBE, float("inf"))),
        (ValueError, "radius", lambda: dm.dilate(CUBE, 10**400)),
        (ValueError, "radius must be 3", lambda: dm.dilate(CUBE, (1, 2))),
        (TypeError, "radius", lambda: dm.dilate(CUBE, "5")),
        (TypeError, "radius", lambda: dm.dilate(CUBE)),
        (TypeError, "either", lambda: dm.dilate(CUBE, 1, margins={"L": 1})),
        (ValueError, "direction=", lambda: dm.dilate(CUBE, margins={"L": 1})),
        (ValueError, "sides", lambda: dm.dilate(dm.Image(CUBE), margins={"X": 1})),
        (ValueError, "direction", lambda: dm.Image(CUBE, direction="LRS")),
        (ValueError, "spacing", lambda: dm.dilate(CUBE, 1, (1, 0, 1))),
        (ValueError, "spacing", lambda: dm.dilate(CUBE, 1, (1, 1))),
        (ValueError, "offset|from", lambda: dm.shell(CUBE, 2, 1)),
        (TypeError, "no option 'lables'", lambda: dm.dilate(CUBE, 1, lables=1)),
        (ValueError, "labels is empty", lambda: dm.dilate(CUBE, 1, labels=[])),
        (ValueError, "background", lambda: dm.dilate(CUBE, 1, labels=0)),
        (TypeError, "label", lambda: dm.dilate(CUBE, 1, labels=1.5)),
        (TypeError, "binary", lambda: dm.dilate(CUBE, 1, binary="no")),
        (ValueError, "border", lambda: dm.erode(CUBE, 1, border="zero")),
        (ValueError, "threads", lambda: dm.erode(CUBE, 1, threads=-1)),
        (TypeError, "progress", lambda: dm.erode(CUBE, 1, progress=True)),
        (ValueError, "mask has the shape", lambda: dm.erode(CUBE, 1, mask=CUBE.T)),
        (ValueError, "threshold=", lambda: dm.dilate(CUBE * 0.5, 1)),
        (ValueError, "threshold=", lambda: dm.dilate(CUBE * np.inf, 1)),
        (ValueError, "threshold", lambda: dm.dilate(CUBE, 1, threshold=(2, 1))),
        (ValueError, "2 or 3 axes", lambda: dm.dilate(CUBE[None], 1)),
        (TypeError, "complex", lambda: dm.dilate(CUBE * 1j, 1)),
        (TypeError, "str", lambda: dm.dilate("mask.nrrd", 1)),
        (TypeError, "NoneType", lambda: dm.dilate(None, 1)),
        (ValueError, "300", lambda: dm.union(CUBE * 0, CUBE * np.uint16(300))),
        ((ValueError, MemoryError), None, lambda: dm.dilate(CUBE, 1e9, pad=True)),
        (ValueError, "Dexels", lambda: dm.Dexels(CUBE).dilate(1, threshold=1)),
        (TypeError, "two images or two meshes", lambda: dm.union(CUBE, BOX)),
        (ValueError, "faces", lambda: dm.dilate((VERTICES, FACES + 2**32), 1)),
        (ValueError, "faces", lambda: dm.dilate((VERTICES, FACES - 1), 1)),
        (TypeError, "faces", lambda: dm.dilate((VERTICES, FACES * 1.0), 1)),
        (ValueError, "vertices", lambda: dm.dilate((VERTICES[:, :2], FACES), 1)),
        (ValueError, "finite", lambda: dm.dilate((VERTICES * np.nan, FACES), 1)),
        (ValueError, "spacing|pitch", lambda: dm.dilate(BOX, 1, 1e-6)),
        (ValueError, "for images", lambda: dm.dilate(BOX, 1, mask=CUBE)),
        (ValueError, "(?i)nothing|empty", lambda: dm.erode(BOX, 9, 0.5)),
        (TypeError, "Mesh is needed", lambda: dm.thicken(CUBE, 1)),
        (TypeError, "bare array", lambda: dm.apply_to_surface(CUBE, "dilate", 1, 0.5)),
        (ValueError, "direction", lambda: dm.blockout(BOX, (0, 0, 0))),
        (ValueError, "clearence", lambda: dm.guide(BOX, {"version": 1, "clearence": 1})),
        (ValueError, r"missing\.json", lambda: dm.guide(BOX, "missing.json")),
    ],
)
def test_bad_argument_is_named(error, cause, call):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.parametrize("source", [blobs((60, 70, 80), seed=6), BOX], ids=["image", "mesh"])
def test_progress_rises_to_one_on_the_calling_thread(source):
    seen = []
    dm.closing(source, 0.5, 0.1, progress=lambda fraction: seen.append((fraction, threading.get_ident())))
    fractions, threads = zip(*seen, strict=True)
    assert list(fractions) == sorted(fractions)
    assert fractions[0] < 0.5 < len(set(fractions)) / 4
    assert fractions[-1] == 1
    assert set(threads) == {threading.get_ident()}


def test_exception_from_progress_cancels_and_the_next_call_works():
    def cancel(fraction):
        if 0.2 < fraction < 1:
            raise LookupError("enough")

    image = blobs((60, 70, 80), seed=6)
    expected = dm.dilate(image, 5)
    with pytest.raises(LookupError, match="enough"):
        dm.dilate(image, 5, progress=cancel)
    assert np.array_equal(dm.dilate(image, 5), expected)


def test_ctrl_c_from_another_thread_stops_a_call_midway():
    """The sender can only run if the GIL is released. A signal that was noticed only once the native call had ended
    would find its last fraction already reported."""
    noise = dm.Dexels(np.random.default_rng(0).integers(0, 2, (200, 400, 400), np.uint8))
    fractions, started = [], threading.Event()

    def progress(fraction):
        fractions.append(fraction)
        started.set()

    def send():
        started.wait(60)
        time.sleep(0.02)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    sender = threading.Thread(target=send)
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        noise.closing(30, method="power-diagram", threads=1, progress=progress)
    sender.join()
    signal.signal(signal.SIGINT, previous)
    assert fractions[-1] < 0.5


def test_signals_are_handled_during_a_call_without_progress():
    """Python folds all the signals that arrive during a native call into one, unless that call looks for them."""
    noise = dm.Dexels(np.random.default_rng(0).integers(0, 2, (200, 400, 400), np.uint8))
    handled = []

    def stop_at_the_third(*_):
        handled.append(None)
        if len(handled) == 3:
            raise TimeoutError

    previous = signal.signal(signal.SIGALRM, stop_at_the_third)
    signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
    try:
        with pytest.raises(TimeoutError):
            noise.closing(30, method="power-diagram", threads=1)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def test_calls_on_several_threads_share_an_input():
    dexels = dm.Dexels(blobs((40, 50, 60), seed=7))
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda radius: dexels.closing(radius).to_image(), range(12)))
    for radius, result in enumerate(results):
        assert np.array_equal(result, dexels.closing(radius, threads=1).to_image())
