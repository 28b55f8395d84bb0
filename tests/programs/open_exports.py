"""Opens exports in the programs that they are for, and compares what those then hold. It is not part of CI.

    python -m tests.programs.open_exports FOLDER [PROGRAM...]

FOLDER gets a screenshot of each window, to look at. It needs these of Debian 12's packages:
ardour audacity imagemagick mpv openbox sonic-visualiser xdotool xvfb.
"""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from msa_gui.annotations.model import Annotation, Beats, Segment
from msa_gui.annotations.text.labels import ZERO_WIDTH
from msa_gui.cli.main import main as msa
from msa_gui.formats import FORMATS
from tests.annotation_files import write_annotation
from tests.programs import trials
from tests.programs.desktop import virtual_desktop

TRIALS = [
    ("sonic-visualiser", "svl", trials.sonic_visualiser),
    ("sonic-visualiser", "sv-csv", trials.sonic_visualiser),
    ("audacity", "audacity", trials.audacity),
    ("ardour", "midi", trials.ardour),
    ("mpv", "srt", trials.mpv_subtitles),
    ("mpv", "vtt", trials.mpv_subtitles),
    ("mpv", "cue", trials.mpv_cue),
]
FIRST_BEATS = {44100: 0.25, 48000: 0.08}  # one leaves room for a quick beat before it, and one does not
NAMES = ("'tis B'", "-break-", "Brücke, <i>2</i> & a\\b")


@dataclass
class Song:
    path: Path
    rate: int
    sections: tuple[Segment, ...]
    beats: Beats


def make_song(folder, rate):
    """A tone whose level changes with each section, over an unsteady pulse with a pickup and an odd bar."""
    places = np.array([4, *[1, 2, 3, 4] * 4, 1, 2, 3, *[1, 2, 3, 4] * 14])
    gaps = np.random.default_rng(rate).uniform(0.47, 0.53, len(places) - 1)
    beats = Beats(FIRST_BEATS[rate] + np.cumsum([0, *gaps]), places)
    edges = [0, *beats.downbeats[[4, 12]].tolist(), 40]
    time = np.arange(40 * rate) / rate
    levels = np.array([0.2, 0.8, 0.4])[np.searchsorted(edges, time, "right") - 1]
    soundfile.write(folder / "tone.wav", levels * np.sin(2 * np.pi * 220 * time), rate)
    sections = tuple(map(Segment, edges, edges[1:], NAMES))
    write_annotation(Annotation(sections, 40, beats=beats), folder / "tone.jams")
    return Song(folder / "tone.wav", rate, sections, beats)


def try_export(format_name, trial, rate, picture):
    """The largest error of a start, in seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        song, export = make_song(folder, rate), folder / "exports" / f"sections{FORMATS[format_name].suffix}"
        export.parent.mkdir()
        assert msa(["convert", str(folder / "tone.jams"), "--format", format_name, "-o", str(export)]) == 0
        with virtual_desktop(folder / "home", picture) as desktop:
            found = trial(desktop, song, export, picture)
    assert tuple(name.replace(ZERO_WIDTH, "") for _, name in found) == NAMES, f"it holds {found}"
    worst = max(abs(start - section.start) for (start, _), section in zip(found, song.sections, strict=True))
    assert worst < (1 / 75 if format_name == "cue" else 0.002), f"a section is {worst:.3f} s out"
    return worst


def main(pictures, *programs):
    Path(pictures).mkdir(parents=True, exist_ok=True)
    failures = 0
    for program, format_name, trial in TRIALS:
        for rate in FIRST_BEATS if not programs or program in programs else ():
            version = subprocess.check_output(["dpkg-query", "-Wf", "${Version}", program], text=True)
            try:
                worst = try_export(
                    format_name, trial, rate, Path(pictures, f"{format_name}-{rate}.png").resolve()
                )
                outcome = f"right to {1000 * worst:.1f} ms"
            except (AssertionError, TimeoutError) as error:
                outcome, failures = f"FAILED: {error}", failures + 1
            print(f"{program} {version}, {format_name} at {rate} Hz: {outcome}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
