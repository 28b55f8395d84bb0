"""Opens a MusicXML lead sheet in MuseScore, and compares what that then holds. It is not part of CI.

    python -m tests.programs.open_lead_sheet FOLDER

FOLDER gets MuseScore's pages, to look at. It needs Debian 12's musescore3.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from msa_gui.formats import render
from tests.formats.test_lead_sheets import notes_of, texts
from tests.lead_sheets import CHORUS, VERSE, song_of

RARE = "I: C7sus4 | Cm(maj7) | C7#9 | Cadd9 | Cdim7 | C7b5 | Caug7 | F#m7b5/C"
SONGS = {
    "four": song_of(RARE, f"V: {VERSE} | G .", f"C in F: {CHORUS}", pickup="G", title="<b>Größe</b> & co"),
    "six": song_of(f"V: {VERSE}", "C: F | G . . . . Am", metre=6, title="Six"),
}


def contents(score):
    marks = [texts(score, path) for path in ("work-title", "rehearsal", "beats", "beat-type", "per-minute")]
    signatures = [each for each in texts(score, "fifths") if each != "0"]
    bars = [
        [notes_of(each) if each.tag == "harmony" else "/" for each in bar if each.tag in ("harmony", "note")]
        for bar in score.iter("measure")
    ]
    return marks, signatures, bars


def main(pictures):
    Path(pictures).mkdir(parents=True, exist_ok=True)
    for name, song in SONGS.items():
        with tempfile.TemporaryDirectory() as home:
            ours, theirs = Path(home, "ours.musicxml"), Path(home, "theirs.musicxml")
            ours.write_bytes(render(song, "musicxml"))
            variables = os.environ | {"HOME": home, "QT_QPA_PLATFORM": "offscreen"}
            for output in (theirs, Path(pictures, f"{name}.png")):
                done = subprocess.run(["mscore3", "-o", output, ours], env=variables, capture_output=True)
                assert not done.returncode and b"Error" not in done.stderr, done.stderr
            written, held = (contents(ElementTree.parse(each)) for each in (ours, theirs))
        assert held == written, f"{name}: it holds {held}, and not {written}"
        print(f"{name}: the same marks, signatures and chords in {len(held[2])} bars")


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
