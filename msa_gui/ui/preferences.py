"""What the app remembers between runs."""

import hashlib
import os
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QByteArray, QSettings

from msa_gui.files.folders import config_folder

Value = TypeVar("Value", bool, int, str, QByteArray)
_MAX_RECENT = 10


def _folder_key(name: str, folder: Path) -> str:
    return f"folders/{hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]}/{name}"


class Preferences:
    """Typed access to settings.ini."""

    def __init__(self) -> None:
        self._settings = QSettings(str(config_folder() / "settings.ini"), QSettings.Format.IniFormat)

    def get(self, key: str, default: Value) -> Value:
        value = self._settings.value(key, default, type(default))
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: object) -> None:
        self._settings.setValue(key, value)

    def for_folder(self, name: str, folder: Path) -> Path | None:
        value = bytes(self.get(_folder_key(name, folder), QByteArray()).data())
        return Path(os.fsdecode(value)) if value else None

    def set_for_folder(self, name: str, folder: Path, value: Path | None) -> None:
        self.set(_folder_key(name, folder), QByteArray(os.fsencode(value or "")))

    def flush(self) -> None:
        self._settings.sync()

    @property
    def recent(self) -> list[Path]:
        # As bytes, because a file's name need not be valid text.
        names = bytes(self.get("recent", QByteArray()).data()).split(b"\0")
        return [Path(os.fsdecode(name)) for name in names if name]

    @recent.setter
    def recent(self, paths: list[Path]) -> None:
        names = map(os.fsencode, list(dict.fromkeys(paths))[:_MAX_RECENT])
        self.set("recent", QByteArray(b"\0".join(names)))
