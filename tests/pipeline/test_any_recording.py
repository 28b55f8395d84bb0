import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from scipy.signal import fftconvolve

import msa_gui
from msa_gui.audio import demo
from msa_gui.pipeline.methods import METHODS
from msa_gui.scoring.scores import headline_scores
from tests.audio_files import KINDS, cut_off, write_kind, write_with_nans

RATE = 22050
SPEECH = (
    "Good evening. Tonight we look at why the harbour was moved, who paid for the new road, and what the "
    "fishermen made of it all. Nobody had asked them. By the following spring, half of the boats were gone, "
    "and the council, which had promised so much, met only twice. Our reporter went back to find out more. "
    "She began at the old customs house, where a retired pilot keeps the logbooks in a cupboard under "
    "the stairs."
)


@pytest.fixture
def half(demo_song):
    """Samples and rate of the demo's intro, verse, chorus and verse. Encoding takes longer than analysing."""
    return demo_song.samples[: 56 * demo_song.rate], demo_song.rate


def assert_is_the_form_of_half(segments):
    end = segments[-1].end
    assert end == pytest.approx(56, abs=0.1)  # some codecs pad or drop a frame
    _, boundaries, pairwise = headline_scores((*demo.FORM[:3], replace(demo.FORM[3], end=end)), segments)
    assert boundaries >= 0.9 and pairwise >= 0.9


@pytest.mark.parametrize("kind", KINDS)
def test_any_ordinary_file_gives_the_sections_of_the_clean_one(kind, half, tmp_path):
    path = write_kind(kind, *half, tmp_path)
    analysis = msa_gui.analyze(path, cache=False)
    path.unlink()
    assert_is_the_form_of_half(analysis.segments())
    assert analysis.warnings == ()


def test_nan_samples_give_the_form_and_a_warning(half, tmp_path):
    analysis = msa_gui.analyze(write_with_nans(*half, tmp_path))
    assert_is_the_form_of_half(analysis.segments())
    assert "NaN" in analysis.warnings[0]


@pytest.mark.parametrize("kind", ["wav", "flac", "ogg"])
def test_a_cut_off_file_gives_what_can_be_read_and_a_warning_each_time(kind, half, tmp_path):
    path = cut_off(write_kind(kind, *half, tmp_path))
    for analysis in (msa_gui.analyze(path), msa_gui.analyze(path)):
        assert 27.5 < analysis.duration < 40
        assert "cut off" in analysis.warnings[0] or "damaged" in analysis.warnings[0]
        assert analysis.segments()[-1].end == analysis.duration


def formless_sound(kind, path, song):
    times = np.arange(25 * RATE) / RATE
    if kind.startswith("speech"):
        if not shutil.which("espeak-ng"):
            pytest.skip("needs espeak-ng")
        backwards = " ".join(reversed(SPEECH.split())) * (kind == "speech in a hall")
        subprocess.run(["espeak-ng", "-w", path, f"{SPEECH} {backwards}"], check=True)
        if kind == "speech in a hall":
            echo = np.random.default_rng(0).normal(size=RATE) * np.logspace(0, -3, RATE) / 40
            echo[0] = 1
            soundfile.write(path, 0.2 * fftconvolve(soundfile.read(path)[0], echo), RATE)
        return
    sounds = {
        "silence": 0 * times,
        "drone": 0.2 * np.sin(2 * np.pi * 110 * times) + 0.1 * np.sin(2 * np.pi * 165.2 * times),
        "noise": 0.1 * np.random.default_rng(0).normal(size=len(times)),
        "a fifth of a second": song.mono[30 * RATE :][: RATE // 5],
        "three samples": np.array([0.1, -0.2, 0.1]),
    }
    soundfile.write(path, sounds[kind], RATE)


@pytest.mark.parametrize(
    "kind",
    ["silence", "drone", "noise", "speech", "speech in a hall", "a fifth of a second", "three samples"],
)
def test_sound_without_form_is_one_section_with_a_reason_by_every_method(kind, demo_song, tmp_path):
    formless_sound(kind, tmp_path / "sound.wav", demo_song)
    for method in METHODS:
        analysis = msa_gui.analyze(tmp_path / "sound.wav", method=method)
        assert {len(level) for level in analysis.hierarchy.levels.values()} == {1}
        assert len(analysis.warnings) == 1


def test_leading_and_trailing_silence_is_marked(demo_song, tmp_path):
    soundfile.write(tmp_path / "padded.wav", np.pad(demo_song.mono, 5 * RATE), RATE)
    first, *music, last = msa_gui.analyze(tmp_path / "padded.wav").segments()
    assert (first.label, last.label) == ("silence", "silence")
    assert first.end == pytest.approx(5, abs=0.2)
    assert [each.label for each in music] == [each.label for each in demo.FORM]


def test_a_click_after_the_music_does_not_make_the_silence_a_section(demo_song, tmp_path):
    sound = np.pad(demo_song.mono, (0, 6 * RATE))
    sound[-300:] = 0.3
    soundfile.write(tmp_path / "click.wav", sound, RATE)
    assert msa_gui.analyze(tmp_path / "click.wav").segments()[-1].label == "silence"


@pytest.mark.parametrize("seconds", [5, 31.3, 200])
def test_a_gap_inside_the_music_is_silence_and_leaves_the_form_alone(seconds, demo_song, tmp_path):
    before, after = np.split(demo_song.mono, [72 * RATE])
    soundfile.write(tmp_path / "gap.wav", np.r_[before + 0.01, np.zeros(round(seconds * RATE)), after], RATE)
    analysis = msa_gui.analyze(tmp_path / "gap.wav")
    assert [each.label for each in analysis.segments()] == [*"ABCBC", "silence", *"DCE"]
    assert analysis.segments()[2].suggestion == "Chorus"
    for level in analysis.hierarchy.levels.values():
        [gap] = [each for each in level if each.label == "silence"]
        assert (gap.start, gap.duration) == pytest.approx((72, seconds), abs=0.2)
        assert level[-1].end == analysis.duration and min(each.duration for each in level) >= 3


def test_a_long_set_is_pooled_says_so_and_keeps_its_sections(demo_song, tmp_path):
    soundfile.write(tmp_path / "set.wav", np.tile(demo_song.mono, 16), RATE)  # half an hour
    analysis = msa_gui.analyze(tmp_path / "set.wav", cache=False)
    (tmp_path / "set.wav").unlink()
    assert "in groups of 4" in analysis.warnings[0]
    form = [replace(s, start=s.start + 112 * n, end=s.end + 112 * n) for n in range(16) for s in demo.FORM]
    _, boundaries, pairwise = headline_scores(tuple(form), analysis.segments())
    assert boundaries >= 0.8 and pairwise >= 0.8
