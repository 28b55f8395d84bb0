"""PortAudio's output devices. The library is loaded on first use, since it may be missing."""

import contextlib
import sys
from collections.abc import Iterable
from typing import Any

from msa_gui.errors import PlaybackError

_MME_LENGTH = 31  # characters of a device's name
_ALSA_DEFAULT = "default"  # which ALSA looks up anew each time that it is opened


def portaudio() -> Any:
    """The sounddevice module."""
    try:
        import sounddevice
    except (OSError, ImportError) as error:
        cause = "PortAudio is not installed (libportaudio2 on Debian and Ubuntu)"
        raise PlaybackError(f"No sound can be played, because {cause}.") from error
    except Exception as error:  # its own error class is out of reach when the import fails
        raise PlaybackError("No sound can be played, because PortAudio could not start.") from error
    if sys.platform != "win32" and hasattr(sounddevice, "_ffi_string"):
        # It takes names for UTF-8, so one that is not would stop the list, and its device from opening.
        sounddevice._ffi_string = lambda text: sounddevice._ffi.string(text).decode(errors="replace").encode()
    return sounddevice


def output_devices() -> dict[str, dict[str, Any]]:
    """By name, the default first. One that several host APIs offer comes from the default's."""
    library = portaudio()
    try:
        outputs = [device for device in library.query_devices() if device["max_output_channels"] > 0]
        default = next((device for device in outputs if device["index"] == library.default.device[1]), None)
    except library.PortAudioError:
        return {}
    if default is not None:
        outputs.sort(key=lambda device: (device is not default, device["hostapi"] != default["hostapi"]))
    by_name: dict[str, dict[str, Any]] = {}
    for device in outputs:
        by_name.setdefault(_full_name(device["name"], [each["name"] for each in outputs]), device)
    return by_name


def _full_name(name: str, names: Iterable[str]) -> str:
    """Windows MME truncates device names. A name is completed only if that is unambiguous."""
    longer = {n for n in names if len(n) > _MME_LENGTH and n[:_MME_LENGTH].rstrip() == name.rstrip()}
    return longer.pop() if len(longer) == 1 else name


def find_device(name: str | None) -> dict[str, Any]:
    """The device of that name or, if it is not there, the default."""
    devices = output_devices()
    if not devices:
        raise PlaybackError("No sound can be played, because no output device was found.")
    return devices.get(_full_name(name or "", devices)) or next(iter(devices.values()))


def may_be_stale(name: str | None) -> bool:
    """Whether `name` means the default, and the system may have chosen another since the last `rescan`."""
    devices = output_devices()
    return _full_name(name or "", devices) not in devices and next(iter(devices), None) != _ALSA_DEFAULT


def rescan() -> None:
    """PortAudio lists devices only as it starts. Restarting it invalidates every open stream."""
    library = portaudio()
    for step in (library._terminate, library._initialize):
        with contextlib.suppress(library.PortAudioError):  # it shows as no devices, until the next rescan
            step()
