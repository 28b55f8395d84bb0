import json

import numpy as np
import pytest

from msa_gui.annotations.model import Annotation, Beats
from msa_gui.errors import AnnotationError
from msa_gui.formats import read_beats, render
from tests.annotation_files import write_annotation

TIMES = [0.25 + 0.5 * beat for beat in range(16)]
PLACES = [(beat + 2) % 3 + 1 for beat in range(16)]
BARS = [(beat + 2) // 3 + 1 for beat in range(16)]


def beat_file(tmp_path, text):
    path = tmp_path / "beats.txt"
    path.write_text(text)
    return path


def lines(pattern):
    return "".join(
        pattern.format(
            t=time,
            comma=f"{time:.3f}".replace(".", ","),
            p=place,
            p0=place - 1,
            bar=bar,
            n=n,
            i=n - 1,
            first=place == 1,
            bar_once=bar if place == 1 else "",
            kind=384 if place == 1 else 48 * (place - 1),
            f=int(time * 100),
        )
        for n, (time, place, bar) in enumerate(zip(TIMES, PLACES, BARS, strict=True), 1)
    )


def jams(namespace, values):
    data = [{"time": time, "duration": 0, "value": value} for time, value in zip(TIMES, values, strict=True)]
    return json.dumps({"annotations": [{"namespace": namespace, "data": data}]})


WITH_PLACES = {
    "time and place": lines("{t}\t{p}\n"),
    "harmonix": lines("{t}\t{p}\t{bar}\n"),
    "bar before place": lines("{t} {bar} {p}\n"),
    "counted from zero": lines("{t},{p0}\n"),
    "places as decimals": lines("{t} {p}.0\n"),
    "audacity": lines("{t}\t{t}\t{p}\n"),
    "sonic visualiser": lines('{t},"{bar}.{p}"\n'),
    "header": "Bar;Beat;Time\n" + lines("{bar};{p};{comma}\n"),
    "reversed": "\n".join(reversed(lines("{t}\t{p}\n").splitlines())),
    "bar numbers and flags": "time,measure,is_first_in_measure\n" + lines("{t},{bar},{first}\n"),
    "bar numbers alone": lines("{t}\t{bar}\n"),
    "bar numbers on the downbeats": lines("{t}\t{t}\t{bar_once}\n"),
    "flags as numbers": "time,downbeat\n" + lines("{t},{first:d}\n"),
    "running count named beat": "beat,time,bar\n" + lines("{n},{t},{bar}\n"),
    "row index": ",beats,metre\n" + lines("{i},{t},{p}\n"),
    "row numbers": lines("{n} {t} {p}\n"),
    "rwc": lines("{f}\t{f}\t{kind}\n"),
    "allin1": json.dumps({"beats": TIMES, "beat_positions": PLACES, "segments": []}),
    "downbeats apart": json.dumps({"beats": TIMES, "downbeats": TIMES[1::3]}),
    "jams": jams("beat", PLACES),
    "jams positions": jams("beat_position", [{"position": place} for place in PLACES]),
    "svl": '<sv><model id="1" dataset="0" sampleRate="100"/><dataset id="0">'
    + lines('<point frame="{f}" label="{bar}.{p}"/>')
    + "</dataset></sv>",
}
WITHOUT_PLACES = {
    "times": lines("{t}\n"),
    "decimal commas": lines("{comma}\n"),
    "twice over": lines("{t}\n") * 2,
    "running count": lines("{t},{n}\n"),
    "confidence": lines("{t} 0.9\n"),
    "the metre": lines("{t},3\n"),
    "row index": lines("{i},{t}\n"),
    "words": lines("{t},New Point\n"),
    "audacity": lines("{t}\t{t}\t\n"),
    "jams": jams("beat", [None] * 16),
}


@pytest.mark.parametrize("layout", WITH_PLACES)
def test_beats_with_places(tmp_path, layout):
    beats = read_beats(beat_file(tmp_path, WITH_PLACES[layout]))
    assert (beats.times.tolist(), beats.positions.tolist()) == (TIMES, PLACES)


@pytest.mark.parametrize("layout", WITHOUT_PLACES)
def test_no_bars_are_invented(tmp_path, layout):
    beats = read_beats(beat_file(tmp_path, WITHOUT_PLACES[layout]))
    assert (beats.times.tolist(), beats.positions.tolist()) == (TIMES, [0] * 16)


def test_a_first_beat_a_little_early_is_kept_and_a_count_in_is_not(tmp_path):
    beats = read_beats(beat_file(tmp_path, "-0.519\t4\n-0.019\t1\n0.481\t2\n0.981\t3\n"))
    assert (beats.times.tolist(), beats.positions.tolist()) == ([0, 0.481, 0.981], [1, 2, 3])


def test_public_beat_files(shared):
    text, from_jams = (
        read_beats(shared / "inputs" / name) for name in ("harmonix-beats.txt", "harmonix.jams")
    )
    assert len(text.times) == 261
    np.testing.assert_allclose(text.times, from_jams.times, atol=1e-3)
    np.testing.assert_array_equal(text.positions, from_jams.positions)
    for path in sorted((shared / "corpus" / "rendered").glob("*.beats"))[:8]:
        beats = read_beats(path)
        np.testing.assert_array_equal(np.column_stack([beats.times, beats.positions]), np.loadtxt(path))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1.5\n", "fewer than two beats"),
        ("time,beat\n", "fewer than two beats"),
        ("0\t20\tA\n20\t40\tB\n40\t60\tA", "about 20 s apart"),
        ("0.5\t1\n1.0\t2\n1.5\tx\n2.0\t4\n", "line 3: 'x' is not a place in the bar"),
        ("0.5\n1.0\nsoon\n", "line 3: the start 'soon' is not a time"),
        (jams("segment_open", PLACES), "no beat annotation"),
    ],
)
def test_what_is_no_beat_file(tmp_path, text, message):
    with pytest.raises(AnnotationError, match=message):
        read_beats(beat_file(tmp_path, text))


@pytest.mark.parametrize("ending", [".beats", ".jams"])
@pytest.mark.parametrize("places", [PLACES, [0] * 16, [0, 0, 0, *PLACES[3:]]])
def test_round_trip(tmp_path, ending, places):
    path = tmp_path / f"song{ending}"
    write_annotation(Annotation((), 9, beats=Beats(np.array(TIMES), np.array(places))), path)
    beats = read_beats(path)
    assert (beats.times.tolist(), beats.positions.tolist()) == (TIMES, places)


def test_a_fixed_grid_is_not_passed_off_as_beats():
    annotation = Annotation((), 9, beats=Beats(np.array(TIMES), np.array(PLACES), has_pulse=False))
    with pytest.raises(AnnotationError, match="no beats"):
        render(annotation, "beats")
    assert b'"beat"' not in render(annotation, "jams")
