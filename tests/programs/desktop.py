"""A virtual screen on which another program is worked by keys and mouse."""

import contextlib
import os
import subprocess
import time
from pathlib import Path

_TIMEOUT = 60  # seconds


def wait_for(condition, what):
    deadline = time.monotonic() + _TIMEOUT
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.3)
    return found


class Desktop:
    """The programs get `home` as the user's folder, and the screen's size is fixed, as clicks rely on it."""

    def __init__(self, home, display, stuck_picture):
        self.home, self.stuck_picture = home, stuck_picture
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(home),
            "DISPLAY": display,
            "LANG": "C.UTF-8",
        }

    def run(self, *command, check=True, errors=subprocess.DEVNULL):
        words = [str(each) for each in command]
        return subprocess.run(
            words,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            check=check,
        ).stdout

    @contextlib.contextmanager
    def started(self, *command, folder=None):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=self.environment, cwd=folder, **quiet) as process:
            try:
                yield
            except TimeoutError:
                if command[0] != "openbox":  # by then the program that was stuck has gone
                    self.photograph(self.stuck_picture)
                raise
            finally:
                process.kill()

    def configure(self, name, text):
        (self.home / name).parent.mkdir(parents=True, exist_ok=True)
        (self.home / name).write_text(text)

    def window(self, title):
        """Wait for a window whose title matches, and give it the keyboard focus."""
        search = ("xdotool", "search", "--onlyvisible", "--name", title)
        wait_for(lambda: self.run(*search, check=False), f"the window {title!r}")
        time.sleep(2)  # a progress box may have had the same title
        self.run(*search, "windowactivate", "--sync", "%1")

    def press(self, *keys):
        for key in keys:
            self.run("xdotool", "key", key)
            time.sleep(0.7)

    def enter(self, text):
        self.run("xdotool", "type", "--delay", "60", text)
        time.sleep(1)
        self.press("Return")

    def click(self, x, y):
        """At a place in the window that has the keyboard focus."""
        self.run("xdotool", "getactivewindow", "mousemove", "--window", "%1", x, y)
        self.run("xdotool", "click", "1")
        time.sleep(1.5)

    def photograph(self, path):
        time.sleep(1.5)
        self.run("import", "-window", "root", path)

    def written(self, name):
        path = self.home / name
        wait_for(lambda: path.exists() and path.stat().st_size, path)
        time.sleep(1)
        return path.read_text()


@contextlib.contextmanager
def virtual_desktop(home, stuck_picture):
    Path(home).mkdir(parents=True)
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            desktop = Desktop(home, f":{server.stdout.readline().strip()}", stuck_picture)
            with desktop.started("openbox"):
                yield desktop
        finally:
            server.terminate()
