import numpy as np
import pytest

from msa_gui.annotations.bars import bars_between


def test_a_bar_starts_here_and_the_sections_follow_if_asked(song):
    song.editor.take_level()
    song.bars.start_bar(48.5)
    assert song.settle().document.beats.downbeats[23:28] == pytest.approx(
        [46, 48, 48.5, 50.5, 52.5], abs=0.03
    )
    assert song.starts[4:] == [56, 72, 88, 104] and "4 of your boundaries" in song.notice("snap")
    song.accept("snap")
    assert song.starts == [0, 8, 24, 40, 56.5, 72.5, 88.5, 104.5]

    song.bars.start_bar(21)  # an earlier correction stops at the later one
    assert song.settle().document.beats.downbeats[23:28] == pytest.approx(
        [45, 47, 48.5, 50.5, 52.5], abs=0.03
    )
    assert song.notice("snap")
    song.document.undo()
    assert not song.settle().notice("snap")


def test_a_passage_has_its_own_metre_and_tempo(song):
    song.editor.take_level()
    song.bars.set_metre(song.sections[2], 2)
    song.bars.scale_tempo(song.sections[5], 0.5)  # before the analysis has caught up
    beats = song.settle().document.beats
    lengths = [bars_between(beats, each.start, each.end) for each in song.sections[1:7]]
    assert np.array(lengths, float) == pytest.approx([8, 16, 8, 8, 4, 8])
    assert not song.notice("snap")
