"""Each trial opens an export in one program, and returns the starts and names that the program then holds."""

import json
import re
import shutil
import subprocess
from bisect import bisect_right
from pathlib import Path
from xml.etree import ElementTree

from tests.programs.desktop import wait_for

_ARDOUR_TICKS = 1920
_ARDOUR_SETTINGS = """<Ardour><Config>
<Option name="hide-dummy-backend" value="0"/><Option name="discover-plugins-on-start" value="0"/>
</Config><Extra><AudioMIDISetup><EngineStates>
<State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device="" output-device=""
 sample-rate="{rate}" buffer-size="4096" n-periods="0" input-latency="0" output-latency="0"
 input-channels="0" output-channels="0" lm-input="" lm-output="" active="1" use-buffered-io="0"
 midi-option="No MIDI I/O" lru="1"><MIDIDevices/></State>
</EngineStates></AudioMIDISetup></Extra></Ardour>"""


def sonic_visualiser(desktop, song, export, picture):
    version = desktop.run("dpkg-query", "-Wf", "${Version}", "sonic-visualiser").split("-")[0]
    settings = f"[Preferences]\nnetwork-permission-{version}=false\n"
    desktop.configure(".config/sonic-visualiser/Sonic Visualiser.conf", settings)
    with desktop.started("sonic-visualiser", "--no-audio", "--no-osc", "--no-splash", song.path):
        desktop.window(song.path.name)
        desktop.press("ctrl+l")
        desktop.window("Select file")
        desktop.enter(Path(shutil.copy(export, desktop.home)).name)
        if export.suffix == ".csv":
            desktop.window("Select Data Format")
            desktop.press("Return")
        desktop.window(song.path.name)
        desktop.click(782, 87)  # the new layer's tab
        desktop.press("f")
        desktop.photograph(picture)
        desktop.press("ctrl+y")
        desktop.window("to export to")
        desktop.enter("back.svl")
        points = ElementTree.fromstring(desktop.written("back.svl")).iter("point")
    # It draws a frame where the song has that frame, whatever rate the layer states.
    return [(int(point.get("frame")) / song.rate, point.get("label")) for point in points]


def audacity(desktop, song, export, picture):
    settings = "[Update]\nDefaultUpdatesChecking=0\nUpdateNoticeShown=1\n"
    settings += "[Version]\nMajor=3\nMinor=2\nMicro=4\n[GUI]\nShowSplashScreen=0\n"
    settings += (
        f"[Directories]\nTempDir={desktop.home / 'unsaved'}\n"  # or it offers to recover the last trial
    )
    desktop.configure(".audacity-data/audacity.cfg", settings)
    with desktop.started("audacity", song.path):
        desktop.window(f"^{song.path.stem}$")
        desktop.press("alt+f", "i", "l")
        desktop.window("containing labels")
        desktop.enter(export)
        desktop.window(f"^{song.path.stem}$")
        desktop.photograph(picture)
        desktop.press("alt+f", "e", "l")
        desktop.window("Export Labels")
        desktop.enter("back")
        rows = [line.split("\t") for line in desktop.written("back.txt").splitlines()]
    return [(float(start), label) for start, _, label in rows]


def ardour(desktop, song, export, picture):
    session = desktop.home / "session"
    desktop.run("ardour7-new_session", "-s", song.rate, session, "session")
    desktop.configure(".config/ardour7/.a7", "")
    desktop.configure(".config/ardour7/config", _ARDOUR_SETTINGS.format(rate=song.rate))
    desktop.configure(".config/ardour7/instant.xml", "<instant><no-memory-warning/></instant>")
    saved = session / "session.ardour"
    with desktop.started("ardour", "--no-announcements", "--no-splash", "-d", session, folder=export.parent):
        desktop.window("session - Ardour")
        desktop.press("ctrl+i")
        desktop.window("Add Existing Media")
        # The working folder, its one file, Use MIDI Tempo Map, Import MIDI markers, and Import.
        for place in [(52, 171), (260, 128), (430, 431), (430, 463), (925, 527)]:
            desktop.click(*place)
        wait_for(lambda: list(session.rglob("*.mid")), "the import")
        desktop.window("Add Existing Media")
        desktop.press("alt+F4")
        desktop.window("session - Ardour")
        desktop.photograph(picture)
        desktop.press("ctrl+s")
        wait_for(lambda: "<Tempos>" in saved.read_text() and export.stem in saved.read_text(), "the session")
    root = ElementTree.parse(saved).getroot()
    markers = [(int(cue.get("position")[1:]) / _ARDOUR_TICKS, cue.get("text")) for cue in root.iter("Cue")]
    seconds = _ardour_clock(root.find("TempoMap"))
    lines = [seconds(quarters) for quarters in _ardour_bar_lines(root, len(song.beats.times) + 8)]
    worst = max(min(abs(line - time) for line in lines) for time in song.beats.downbeats[1:])
    assert worst < 0.002, f"a bar line is {worst:.3f} s from its downbeat"
    return [(seconds(quarters), text) for quarters, text in markers]


def _quarters(point):
    whole, ticks = map(int, point.get("quarters").split(":"))
    return whole + ticks / _ARDOUR_TICKS


def _ardour_clock(tempo_map):
    tempos, second = list(tempo_map.iter("Tempo")), int(tempo_map.get("superclocks-per-second"))

    def seconds(quarters):
        tempo = tempos[bisect_right(tempos, quarters, key=_quarters) - 1]
        return int(tempo.get("sclock")) / second + (quarters - _quarters(tempo)) * 60 / float(
            tempo.get("npm")
        )

    return seconds


def _ardour_bar_lines(root, last):
    meters, quarters = list(root.find("TempoMap").iter("Meter")), 0
    while quarters < last:
        yield quarters
        meter = meters[bisect_right(meters, quarters, key=_quarters) - 1]
        quarters += int(meter.get("divisions-per-bar")) * 4 / int(meter.get("note-value"))


def mpv_subtitles(desktop, song, export, picture):
    """What mpv shows half a second into each section, and when it says that this began."""
    found = []
    for section in song.sections:
        shown = desktop.run(
            *("mpv", "--no-config", "--vo=null", "--ao=null", "--frames=1", f"--sub-file={export}"),
            *(f"--start={section.start + 0.5}", "--term-status-msg=SHOWN ${=sub-start} ${sub-text}"),
            *("--msg-level=statusline=status", f"av://lavfi:color=d={section.end}:r=4"),
            errors=subprocess.STDOUT,
        )
        start, text = re.findall(r"SHOWN (\S+) (.*)", shown)[-1]
        found.append((float(start), text))
    return found


def mpv_cue(desktop, song, export, picture):
    """mpv looks for the song beside the sheet alone, whatever folder the sheet names."""
    shutil.copy(song.path, export.parent)
    message = "--term-playing-msg=CHAPTERS ${=chapter-list}"
    shown = desktop.run("mpv", "--no-config", "--ao=null", "--length=0.1", message, export)
    return [(each["time"], each["title"]) for each in json.loads(re.search("CHAPTERS (.*)", shown)[1])]
