"""Works the window from inside a bundle, and leaves pictures in the current folder.

usage: msa --run-script window.py SONG [--play]
It plays the song and then, without --play, visits every step and chooses every command of the menus.
"""

import os
import re
import sys
import time
import traceback
from pathlib import Path

from msa_gui.ui.launch import prepare

tasks, _ = prepare(None)

# ruff: noqa: E402 - `prepare` comes before NumPy, as in the app
import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QAbstractButton, QFileDialog, QLineEdit, QPushButton

from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.application import start

PLAYED = Path.home() / "played.raw"  # see speaker.sh
PATIENCE = 300  # seconds
LEFT_OUT = ("quit", "demo", "afresh")  # they would close the song

application, window = start(tasks)
actions, document, matrices = window.commands.actions, window.document, window.workspace.matrices
problems, doing, answered = [], "start", []
sys.excepthook = lambda *error: problems.append(f"{doing}: {''.join(traceback.format_exception(*error))}")


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"{doing} does not end"
        pause(20)


def settle():
    for _ in range(2):  # one task may begin as another ends
        pause(20)
        until(lambda: not tasks.running())
    problems.extend(f"{doing}: {each} failed" for each in document.results.failed)
    for topic, notice in list(document.notices.shown.items()):
        if notice.is_error:
            problems.append(f"{doing}: {notice.text}")
        document.notices.dismiss(topic)


def shoot(name, widget=window):
    widget.grab().save(f"pictures/{re.sub(r'[^-a-zA-Z0-9]+', '-', name)}.png", "PNG", 80)


def answer():
    """Accept each dialog once, as it stands. Cancel one that stays, or that asks for a file to read."""
    dialog = application.activeModalWidget()
    if not dialog or tasks.shown:
        return
    answered.append(dialog)
    if (turns := answered.count(dialog)) > 1:  # its button may first have to open another
        return dialog.reject() if turns > 4 else None
    shoot(f"dialog {doing} {len(set(answered))}", dialog)
    if isinstance(dialog, QFileDialog):
        name = dialog.findChild(QLineEdit, "fileNameEdit")
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            name.setText(str(Path(f"files/{doing}{Path(name.text()).suffix}").absolute()))
        elif dialog.fileMode() == QFileDialog.FileMode.Directory and not doing.startswith("open"):
            name.setText(str(Path("files").absolute()))
        else:
            return dialog.reject()
        return QTimer.singleShot(0, dialog, dialog.accept)
    for button in filter(QPushButton.isDefault, dialog.findChildren(QPushButton)):
        return QTimer.singleShot(0, button, button.click)


def choose(name):
    global doing
    doing = name
    answered.clear()
    actions[name].trigger()
    settle()


def play():
    for change in ("normal pace", "slower"):
        choose(change)
        before = PLAYED.stat().st_size
        choose("play")
        until(lambda before=before: problems or PLAYED.stat().st_size > before + 1_000_000)
        choose("play")
        if not np.abs(np.fromfile(PLAYED, np.float32, offset=before)).max(initial=0) > 0.01:
            problems.append(f"{change}: nothing was heard")


def visit_steps():
    global doing
    for method in METHODS:
        matrices.show_steps(method)
        until(lambda: matrices.steps)
        for button in filter(QAbstractButton.isVisible, matrices.steps.buttons):
            doing = f"step {method} {button.text()}"
            button.click()
            settle()
            shoot(doing)


def choose_everything():
    for name, action in actions.items():
        document.lanes.select(document.lanes.main, 1 if len(document.sections) > 1 else None)
        if name in LEFT_OUT or not action.isEnabled():
            continue
        group = action.actionGroup()
        before = group.checkedAction() if group else action if action.isCheckable() else None
        choose(name)
        if name.startswith(("sound", "odds", "explain", "chords", "compare", "theme", "guide", "changes")):
            shoot(name, window if name not in ("guide", "changes") else application.activeWindow() or window)
        if before:
            before.trigger()
        while actions["undo"].isEnabled():
            actions["undo"].trigger()
        settle()


def main():
    for folder in ("pictures", "files"):
        Path(folder).mkdir()
    timer = QTimer(window, interval=150)
    timer.timeout.connect(answer)
    timer.start()
    window.showNormal()
    window.resize(1280, 720)
    window.opener.open(Path(sys.argv[1]))
    settle()
    shoot("opened")
    play()
    if "--play" not in sys.argv:
        visit_steps()
        choose_everything()


try:
    main()
except Exception:
    sys.excepthook(*sys.exc_info())
print(*problems, sep="\n", end="", file=sys.stderr, flush=True)
os._exit(bool(problems))
