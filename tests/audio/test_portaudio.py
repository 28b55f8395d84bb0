"""What reaches the output through the real library."""

import numpy as np
import pytest

from tests.audio_files import write_kind
from tests.portaudio import needs_portaudio, occurrences, record

pytestmark = needs_portaudio

FADE = 176
OPENING = """
import pathlib, sys
from msa_gui.audio.decode import decode
from msa_gui.audio.playback.player import Player
from tests.fake_sound import wait_until
from tests.portaudio import stop_after
player = Player()
player.load(decode(pathlib.Path(sys.argv[1])))
"""


@pytest.fixture
def play(music, tmp_path):
    path = write_kind("wav-float", *music, tmp_path)
    return lambda *lines: record("\n".join([OPENING, *lines, "player.close()"]), tmp_path, path)


def test_a_section_and_then_two_passages_arrive_sample_for_sample(play, music):
    played, printed = play(
        "print(player.devices(), player.unavailable_reason())",
        "player.play(0.5, 1)",
        "wait_until(lambda: not player.playing)",
        "print(player.position)",
        "player.play_passages([(2, 2.5), (1, 1.5)])",
        "wait_until(lambda: not player.playing)",
        "print(player.position, player.poll())",
    )
    assert printed.splitlines() == ["['default'] None", "1.0", "1.5 None"]
    halves = music[0].reshape(6, 22050, 2)
    [section], [first], [second] = (occurrences(halves[n], played, margin=FADE) for n in (1, 4, 2))
    assert not played[:section].any() and not played[section + 22050 : first].any()
    assert second == first + 22050 and not played[second + 22050 :].any()
    assert np.abs(played[section]).max() < 1e-3


def test_a_loop_is_gapless_and_a_stream_that_dies_is_reported(play, music):
    played, printed = play(
        "stop_after(2.2)",
        "player.looping = True",
        "player.play(1, 1.5)",
        "wait_until(player.poll)",
        "print(player.playing)",
    )
    assert np.diff(occurrences(music[0][44100:66150], played, margin=FADE)).tolist() == [22050] * 3
    assert printed == "False\n"


def test_a_device_whose_name_is_not_utf_8_is_listed_and_plays(play, music):
    played, printed = play(
        "settings = pathlib.Path.home() / '.asoundrc'",
        r"""settings.write_bytes(settings.read_bytes().replace(b'!default', b'"caf\xe9"'))""",
        "settings.write_bytes(settings.read_bytes() + b'pcm.default { type null }')",
        "print(ascii(player.devices()))",
        "player.select_device(player.devices()[1])",
        "player.play(0.5, 1)",
        "wait_until(lambda: not player.playing)",
    )
    assert printed == "['default', 'caf\\ufffd']\n" and occurrences(music[0][22050:44100], played)
