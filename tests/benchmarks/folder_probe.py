"""Works a folder in the real window and prints the timings as JSON, for folder.py."""

import json
import os
import sys
import time
from pathlib import Path

from tests.benchmarks.window_probe import pause, tasks  # first, as it prepares the process

# isort: split
import psutil
from PySide6.QtCore import QEvent, QObject

from msa_gui.ui.application import start
from tests.ui.event_loop import run_until


class Painted(QObject):
    """Notes the first paint of a widget for which `condition` holds."""

    def __init__(self, widget, condition):
        super().__init__()
        self._condition, self.seen = condition, False
        widget.installEventFilter(self)

    def eventFilter(self, widget, event):
        self.seen = self.seen or (event.type() == QEvent.Type.Paint and bool(self._condition()))
        return False


def is_idle():
    return window.folders.current and not (window.context.tasks.shown or window.folders.current.busy)


def time_move(move, song):
    """From the key to that song's sections on screen and its sound started."""
    run_until(is_idle)
    lane = Painted(
        window.workspace.timeline.main_lane, lambda: document.song.path == song and document.analysis
    )
    began = time.perf_counter()
    move()
    run_until(lambda: lane.seen)
    window.context.transport.toggle()
    seconds = time.perf_counter() - began
    window.context.transport.toggle()
    return seconds


def moving(path):
    window.opener.open(path)
    run_until(is_idle)
    folder, found = window.folders.current, {"next": {}, "jump": {}}
    songs = folder.songs.songs
    for song in songs[1:]:
        found["next"][song.name] = time_move(window.commands.actions["next song"].trigger, song)
    for turn in range(1, len(songs) + 1):
        row = (len(songs) - 1 + 3 * turn) % len(songs)
        found["jump"][songs[row].name] = time_move(lambda row=row: folder.go_to(row), songs[row])
    return found


def filling(path):
    pause(0.5)
    began = time.perf_counter()
    window.opener.open(path)
    run_until(lambda: window.lazy_panels.songs)
    rows = Painted(window.lazy_panels.songs.list.viewport(), lambda: True)
    window.lazy_panels.songs.list.viewport().update()
    run_until(lambda: rows.seen)
    found, folder = {"listed": time.perf_counter() - began, "memory": []}, window.folders.current
    total = len(folder.songs.songs)
    for count in (total // 10, total // 2, total):
        run_until(lambda count=count: total - len(folder.songs.stale) >= count)
        folder.pause(True)
        pause(2)
        found["memory"].append((count, psutil.Process().memory_info().rss))
        folder.pause(False)
    return found


if __name__ == "__main__":
    application, window = start(tasks)
    document = window.document
    print(json.dumps({"moving": moving, "filling": filling}[sys.argv[1]](Path(sys.argv[2]))), flush=True)
    os._exit(0)  # as msa-gui does
