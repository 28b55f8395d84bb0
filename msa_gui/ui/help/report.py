"""What a bug report needs to say about this installation."""

import platform
import sys
from pathlib import Path

from PySide6.QtCore import QSysInfo
from PySide6.QtGui import QGuiApplication

from msa_gui.ui.error_handler import log_path
from msa_gui.ui.help.licences import notices
from msa_gui.ui.words import APP_NAME
from msa_gui.version import VERSION

_LOG_LINES = 200


def bug_report() -> str:
    """The versions and the end of the log, with ~ for the home folder, which may tell the user's name."""
    try:
        log = log_path().read_text(encoding="utf-8", errors="replace").splitlines()[-_LOG_LINES:]
    except FileNotFoundError:
        log = []
    except OSError as error:
        log = [f"It cannot be read: {error}"]
    lines = [
        f"{APP_NAME} {VERSION}" + ", bundled" * hasattr(sys, "frozen"),
        f"{QSysInfo.prettyProductName()}, {platform.machine()}, {QGuiApplication.platformName()}",
        ", ".join(f"{each.name} {each.version}" for each in notices() if each.version),
        f"\nLog ({log_path()}):",
        *(log or ["No errors."]),
    ]
    report, home = "\n".join(lines), Path.home()
    return report.replace(str(home), "~") if home.name else report
