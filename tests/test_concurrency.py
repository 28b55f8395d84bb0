import contextlib
import gc
import threading
import weakref

import numpy as np
import pytest

from msa_gui import concurrency
from msa_gui.concurrency import Cancelled, abandonable, cancellable, parallel_map


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    monkeypatch.setattr(concurrency, "thread_count", lambda: 2)


def test_results_keep_their_order():
    assert parallel_map(str, range(50)) == [str(each) for each in range(50)]


@pytest.mark.parametrize("error", [Cancelled, ValueError])
def test_failed_work_frees_its_data_without_the_collector(error):
    def fail(item):
        raise error

    data = np.zeros(3)
    watched = weakref.ref(data)
    gc.disable()
    try:
        with contextlib.suppress(error):
            parallel_map(lambda item: parallel_map(fail, [item, item]), [data, data])
        del data
        assert watched() is None
    finally:
        gc.enable()


def test_a_cancel_does_not_wait_for_abandonable_work():
    stop, release = threading.Event(), threading.Event()
    with cancellable(stop):
        assert abandonable(lambda: 7) == 7
        with pytest.raises(ZeroDivisionError):
            abandonable(lambda: 1 / 0)
        with pytest.raises(Cancelled):
            abandonable(lambda: (stop.set(), release.wait()))
    release.set()
