"""Runs the real window through one scenario and prints its timings as JSON, for speed.py.

python -m tests.benchmarks.window_probe SCENARIO SONG... Clock times are `time.time()`.
"""

# ruff: noqa: E402
import json
import os
import sys
import threading
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from msa_gui.ui.launch import prepare

# Before NumPy and Qt, as in msa-gui.
tasks, first = prepare(Path(sys.argv[2]) if sys.argv[1] == "launch" else None)

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QWidget

from msa_gui.audio.playback.output import Output
from msa_gui.ui.application import start
from tests.ui.event_loop import run_until

found = {}


def pause(seconds):
    end = time.time() + seconds
    run_until(lambda: time.time() > end)


def with_repaint(change, values):
    """The seconds that each change takes to be on screen, and those that this thread works for it."""
    spans = []
    for value in values:
        began, worked = time.perf_counter(), time.thread_time()
        change(value)
        application.processEvents()
        application.processEvents()
        spans.append((time.perf_counter() - began, time.thread_time() - worked))
        pause(0.02)
    return spans


class Watch(QObject):
    """Notes the waveform's first paint, starts playback, and listens for freezes and gaps from then on."""

    def __init__(self):
        super().__init__()
        self.ticks, self.gaps, self.blocks = [], 0, 0
        self._timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(lambda: self.ticks.append(time.perf_counter()))
        window.workspace.timeline.waveform.installEventFilter(self)
        fill = Output._fill

        def counting(output, samples, frames, timing, status):
            self.gaps += bool(status.output_underflow and self.blocks)
            self.blocks += 1
            fill(output, samples, frames, timing, status)

        Output._fill = counting

    def eventFilter(self, widget, event):
        if event.type() == QEvent.Type.Paint and document.song:
            widget.removeEventFilter(self)
            QTimer.singleShot(0, self._play)
        return False

    def _play(self):
        window.context.transport.toggle()
        found["waveform"] = time.time()
        self.ticks.append(time.perf_counter())
        self._timer.start()


def launch(_):
    watch = Watch()
    window.opener.open_song(first)
    run_until(lambda: "waveform" in found and not window.context.tasks.shown)
    application.processEvents()
    found["matrices"] = time.time()
    pause(0.1)
    found["freeze"] = max(later - earlier for earlier, later in pairwise(watch.ticks))
    found["slider"], found["slider analyses"] = slider_steps()
    middle = document.song.duration / 2
    found["zoom"] = with_repaint(lambda by: document.viewport.zoom(by, middle), [0.7] * 20 + [1 / 0.7] * 20)
    found["gaps"] = watch.gaps if watch.blocks else None


def slider_steps():
    analysed = []
    document.results.wanted_changed.connect(lambda: analysed.append(True))
    return with_repaint(window.workspace.granularity.slider.setValue, [*range(2, 11)] * 3), len(analysed)


def views(song):
    """For each view: the longest freeze while it first opens, and the slider's steps in it."""

    def measure(name, show):
        ticks, timer = [time.perf_counter()], QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.start()
        show()
        pause(0.2)
        run_until(lambda: not window.context.tasks.running())
        pause(0.1)
        timer.stop()
        found[name] = max(later - earlier for earlier, later in pairwise(ticks)), slider_steps()[0]

    tabs = window.workspace.matrices
    window.opener.open(Path(song))
    run_until(lambda: document.analysis and not window.context.tasks.running())
    window.context.transport.toggle()
    measure("an enlarged matrix", tabs.grid.cards["ridge"].enlarge.click)
    tabs.grid.cards["ridge"].enlarge.click()
    for method in ("laplacian", "ridge", "fused"):
        measure(f"{method}, first step", partial(tabs.show_steps, method))
        for button in filter(QWidget.isVisible, tabs.steps.buttons):
            measure(f"{method} {button.text()}", button.click)


def interrupt(how, song, delay):
    window.opener.open(Path(song))
    pause(float(delay))
    found["stage"] = window.status.stage.text() if window.context.tasks.shown else None
    found["asked"] = time.time()
    if how == "quit":
        window.close()
    else:
        window.status.cancel_button.click()
        run_until(lambda: not any(thread.name == "msa-task" for thread in threading.enumerate()))
        found["stopped"] = time.time()


def many(*songs):
    import psutil

    process = psutil.Process()
    for count in range(1, 31):
        song = Path(songs[count % len(songs)])
        window.opener.open(song)
        run_until(lambda song=song: document.song and document.song.path == song)
        if count % 3 == 1:
            pause(0.3)
            window.context.tasks.interrupt()
        run_until(lambda: not window.context.tasks.shown)
        if count % len(songs) == 0:
            pause(2)
            found[count] = process.memory_info().rss, process.num_threads()


if __name__ == "__main__":
    application, window = start(tasks)
    document = window.document
    {"launch": launch, "views": views, "interrupt": interrupt, "many": many}[sys.argv[1]](*sys.argv[2:])
    print(json.dumps(found), flush=True)
    os._exit(0)  # as msa-gui does
