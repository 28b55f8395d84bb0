import gc
import sys
import weakref

from msa_gui.ui.collector import Collector


class Loop:
    def __init__(self):
        self.itself = self


def test_cycles_are_collected_except_while_a_library_loads(qapp, monkeypatch):
    collector = Collector(qapp)
    try:
        for loading in (False, True):
            if loading:
                monkeypatch.setitem(sys.modules, "a_new_library", sys)
            loops = [weakref.ref(Loop()) for _ in range(2 * gc.get_threshold()[0])]
            collector.collect()
            assert all(bool(loop()) == loading for loop in loops)
    finally:
        collector.stop()
        gc.unfreeze()
        gc.enable()
