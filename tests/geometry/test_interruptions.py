"""A `PowerDiagram` under Ctrl-C, and copied while another thread updates it."""

import copy
import itertools
import pickle
import signal
import sys
import threading

import numpy as np
import pytest

import discunion as du
from discunion.geometry import power_diagram
from tests.geometry.helpers import assert_same
from tests.geometry.oracles.validator import validate


def disc_of(key):
    return key % 7 * 1.5, key % 5 * 1.5, 1 + key % 3 / 4


def filled(n):
    diagram = du.PowerDiagram()
    for key in range(n):
        diagram.add(*disc_of(key))
    return diagram


def assert_whole(diagram):
    """Every key has its own disc, and the engine has those discs and no other."""
    discs = [disc_of(key) for key in diagram.keys()]  # noqa: SIM118
    assert np.asarray(diagram.discs).tolist() == list(map(list, discs))
    assert len(diagram) == len(discs)
    assert_same(diagram.characteristics, du.characteristics(discs))


def interrupted(action, moment):
    """Whether Ctrl-C at this call or return in the diagram's own code came before the end."""
    moments = itertools.count()

    def profile(frame, event, argument):
        if frame.f_code.co_filename != power_diagram.__file__:
            return
        # Python itself looks for no signal between the end of a `with` block and its `__exit__`.
        if event != "c_call" and next(moments) == moment:
            raise KeyboardInterrupt

    previous = sys.getprofile()
    sys.setprofile(profile)
    try:
        action()
    except KeyboardInterrupt:
        return True
    finally:
        sys.setprofile(previous)
    return False


@pytest.mark.parametrize(("method", "n"), [("add", 5), ("add", 16), ("remove", 5)])
def test_an_update_is_whole_or_absent_wherever_it_is_interrupted(method, n):
    """With 16 discs, the next one makes the diagram grow."""
    sizes = set()
    for moment in itertools.count():
        diagram, arguments = filled(n), disc_of(n) if method == "add" else [2]
        if not interrupted(lambda: getattr(diagram, method)(*arguments), moment):  # noqa: B023
            break
        sizes.add(len(diagram))
        key = max(diagram.keys()) + 1
        assert diagram.add(*disc_of(key)) == key
        assert_whole(diagram)
    validate(diagram)
    assert len(sizes) == 2


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform == "win32", reason="it needs a timer's signal")
def test_real_signals_leave_it_whole_and_unlocked():
    rng, previous = np.random.default_rng(1), signal.getsignal(signal.SIGALRM)
    diagram = filled(200)
    diagram.remove(0)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for _ in range(500):
            oldest, *_, newest = diagram.keys()
            try:
                signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-5, 1e-4))
                for step in range(10**5):
                    diagram.add(*disc_of(newest + 1 + step))
                    diagram.remove(oldest + step)
            except KeyboardInterrupt:
                assert_whole(diagram)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    other = threading.Thread(target=len, args=[diagram], daemon=True)
    other.start()
    other.join(60)
    assert not other.is_alive()
    validate(diagram)


@pytest.mark.parametrize("duplicate", [copy.copy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_copy_taken_while_another_thread_updates_is_of_one_moment(duplicate):
    diagram, done = filled(50), threading.Event()

    def update():
        for key in itertools.count(50):
            diagram.add(*disc_of(key))
            diagram.remove(key - 50)
            if done.is_set():
                return

    thread = threading.Thread(target=update)
    thread.start()
    try:
        copies = [duplicate(diagram) for _ in range(30)]
    finally:
        done.set()
        thread.join()
    for other in copies:
        key = max(other.keys()) + 1
        assert other.add(*disc_of(key)) == key
        assert_whole(other)
