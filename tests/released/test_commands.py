"""Every released command and flag still means what it meant."""

import json
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

import msa_gui
from tests.released.record import (
    CORRECTED_DEFAULTS,
    RELEASES,
    as_text,
    corrected,
    flags_of,
    parameters_of,
    recorded,
    run,
)

# Where two releases differ, the later one corrected the earlier.
PRINTED = {command: text for release in RELEASES for command, text in recorded(release)["printed"].items()}
ENDINGS = {"lab": "lab", "txt": "audacity", "csv": "csv", "jams": "jams", "svl": "svl", "mid": "midi"}
ENDINGS |= {"cue": "cue", "srt": "srt", "vtt": "vtt", "beats": "beats", "json": "lab", "other": "lab"}


def output_of(command):
    status, printed = run(command)
    assert status == 0
    return printed


def cells_of(text):
    return [line.split("\t") for line in text.splitlines()]


def rows_of(lab):
    return [(round(float(start)), round(float(end)), label) for start, end, label in cells_of(lab)]


def test_every_flag_and_choice_is_still_offered(release):
    for program, released in recorded(release)["flags"].items():
        offered = flags_of(program)
        assert released.keys() <= offered.keys(), program
        for flag, choices in released.items():
            assert set(choices) <= set(offered[flag]), f"{program} {flag}"


def test_parameter_flags_keep_their_defaults_and_meanings():
    released = {flags: values for each in RELEASES for flags, values in recorded(each)["parameters"].items()}
    for flags, values in released.items():
        now, expected = parameters_of(flags), corrected(values, flags)
        if values["tau"] and "--tau" not in flags:  # it was a constant, and now follows the song
            assert 0 < now["tau"] < 1
            expected["tau"] = now["tau"]
        assert expected.items() <= now.items(), flags
        former = " ".join(
            f"--{name.replace('_', '-')} {values[name] or 'auto'}" for name in (*CORRECTED_DEFAULTS, "tau")
        )
        assert values.items() <= parameters_of(f"{flags} {former}").items(), flags
    assert parameters_of("--no-harmonic --gabor --metre auto --tau auto") == parameters_of("")


@pytest.mark.parametrize("command", PRINTED)
def test_a_command_prints_what_it_printed(command, request, released_parameters):
    if command.startswith("msa-gui"):
        request.getfixturevalue("no_display")
    printed, released = output_of(command), PRINTED[command]
    if command.endswith("--json"):  # the last digits of a score depend on the machine
        printed, released = (
            json.loads(each, parse_float=lambda text: round(float(text), 9)) for each in (printed, released)
        )
    assert printed == released


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_ending_chooses_the_format(ending, released_parameters):
    assert output_of(f"msa convert a532f75.msa --output out.{ending}") == ""
    released = PRINTED[f"msa convert a532f75.msa --format {ENDINGS[ending]}"]
    assert as_text(Path(f"out.{ending}").read_bytes()) == released


def test_analyze_prints_or_writes_the_level_asked_for():
    printed = output_of("msa analyze song.wav")
    assert rows_of(printed) == [(0, 8, "A"), (8, 16, "B"), (16, 24, "A"), (24, 32, "B")]
    assert output_of("msa analyze song.wav --level auto") == printed
    assert output_of("msa analyze song.wav -o out.lab") == "" and Path("out.lab").read_text() == printed
    assert {label for *_, label in rows_of(output_of("msa analyze song.wav --level 3"))} == set("ABC")
    assert rows_of(output_of("msa analyze song.wav --level pieces")) == [(0, 32, "Piece 1")]


def test_analyze_writes_names_only_when_asked(demo_path):
    assert "Chorus" not in output_of(f"msa analyze '{demo_path}'")
    assert "Chorus" in output_of(f"msa analyze '{demo_path}' --names")


def test_the_flags_for_beats_and_bars():
    def beats(flags):
        rows = cells_of(output_of(f"msa analyze song.wav --format beats {flags}"))
        return [(float(time), int(position)) for time, position in rows]

    found = beats("")
    assert [position for _, position in found[:5]] == [1, 2, 3, 4, 1]
    assert [position for _, position in beats("--downbeat-shift 1")[:5]] == [4, 1, 2, 3, 4]
    assert max(position for _, position in beats("--metre 3")) == 3
    slow = beats("--tempo-factor 0.5")
    assert {round(later - time, 1) for (time, _), (later, _) in pairwise(slow)} == {1.0}
    assert beats("--beats waltz.beats")[:4] == [(0.4, 1), (1.0, 2), (1.6, 3), (2.2, 1)]


def test_the_cache_is_written_unless_refused(private_folders):
    def cached():
        return [path for path in (private_folders / "cache").rglob("*") if path.is_file()]

    output_of("msa analyze one/clip.wav --no-cache")
    assert not cached()
    output_of("msa analyze one/clip.wav --jobs 2")
    assert cached()


def test_several_songs_are_printed_under_their_names():
    printed = output_of("msa analyze one two/clip.wav").replace("\\", "/")
    assert printed == "# one/clip.wav\n0.000000\t2.000000\tA\n# two/clip.wav\n0.000000\t3.000000\tA\n"


def chart(arguments):
    """The width in points and the text of a chart."""
    output_of(f"msa chart {arguments} -o chart.svg")
    root = ElementTree.parse("chart.svg").getroot()
    text = " ".join(each.text or "" for each in root.iterfind(".//{*}text"))
    return round(float(root.get("viewBox").split()[2])), " ".join(text.split())


@pytest.mark.parametrize(
    ("project", "title", "name"),
    [
        *((each, "song", "Größe & <hook>") for each in RELEASES),
        *((f"format-{n}", "Größe", "Hook") for n in "12"),
    ],
)
def test_a_released_project_is_charted(qapp, project, title, name):
    _, text = chart(f"{project}.msa")
    assert text.startswith(title) and name in text


def test_the_flags_of_chart(qapp):
    width, text = chart("a532f75.msa --title Minuet --artist Anon --paper A4")
    assert width == 595 and text.startswith("Minuet Anon") and "a (2)" in text
    width, text = chart("a532f75.msa --no-phrases --paper letter")
    assert width == 612 and "<hook>" in text and "a (2)" not in text
    assert "<hook>" not in chart("a532f75.msa --level 2")[1]
    for name, signature in (("chart.pdf", b"%PDF"), ("chart.png", b"\x89PNG")):
        output_of(f"msa chart one/clip.wav --output {name}")
        assert Path(name).read_bytes().startswith(signature)


def test_the_window_prints_a_songs_sections_without_a_display(no_display):
    assert output_of("msa-gui song.wav") == output_of("msa analyze song.wav")


def test_the_version():
    assert output_of("msa --version") == f"msa {msa_gui.__version__}\n"
    assert output_of("msa-gui --version") == "msa-gui VERSION\n"


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("msa analyze missing.wav", 1),
        ("msa analyze one/clip.wav missing.wav", 1),
        ("msa convert missing.lab", 1),
        ("msa convert a532f75.msa --pieces", 1),
        ("msa evaluate references/a.lab missing.lab", 1),
        ("msa", 2),
        ("msa analyze song.wav --method other", 2),
        ("msa analyze song.wav --level 5 --max-level 4", 2),
        ("msa analyze song.wav -o a.lab --out-dir labels", 2),
        ("msa analyze one two -o a.lab", 2),
        ("msa chart song.wav", 2),
        ("msa evaluate references estimates/a.lab", 2),
        ("msa-gui song.wav --demo", 2),
    ],
)
def test_exit_statuses(command, status, capsys):
    assert run(command)[0] == status
    assert capsys.readouterr().err
