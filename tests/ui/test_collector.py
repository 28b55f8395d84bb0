import gc
import sys
import weakref

import shiboken6
from PySide6.QtWidgets import QLabel

from msa_gui.document.signals import PlainSignal
from msa_gui.ui.collector import Collector


class Loop:
    def __init__(self):
        self.itself = self


def test_cycles_are_collected_also_after_a_library_has_loaded(qapp, monkeypatch):
    gc.disable()
    collector = Collector(qapp)
    try:
        loops = [weakref.ref(Loop()) for _ in range(2 * gc.get_threshold()[0])]
        monkeypatch.setitem(sys.modules, "a_new_library", sys)
        assert all(loop() for loop in loops)
        collector.collect()
        assert not any(loop() for loop in loops)
    finally:
        collector.stop()
        gc.enable()


def test_a_destroyed_widget_is_disconnected_from_the_documents_signals(qapp):
    signal, widget = PlainSignal(), QLabel()
    signal.connect(widget.setText)
    signal.emit("shown")
    assert widget.text() == "shown"
    shiboken6.delete(widget)
    signal.emit("would raise")
