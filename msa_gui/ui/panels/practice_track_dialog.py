"""The dialog that asks what a practice track is to hold."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from msa_gui.annotations.arrangement import arranged_beats
from msa_gui.annotations.model import Beats
from msa_gui.annotations.text.labels import one_line, safe_file_stem, shortened
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name
from msa_gui.arranging.reports import summary
from msa_gui.audio.encoding import SOUND_FORMATS
from msa_gui.audio.excerpts import Progress
from msa_gui.audio.playback.clicks import ClickTrack
from msa_gui.audio.playback.count_in import CountIn, count_in
from msa_gui.audio.playback.pace import MAX_PERCENT, MAX_SEMITONES, MIN_PERCENT, SPEED_STEP, Pace
from msa_gui.audio.practice_track import write_as_heard
from msa_gui.audio.song import Song
from msa_gui.audio.splice import Splice
from msa_gui.document.document import Document
from msa_gui.ui.controls import combo_box, quiet_label

_LONGEST_NAME = 30  # characters of a section's name, in the list


class TrackSource(NamedTuple):
    """Something that a practice track can hold. Times are in seconds of `song`."""

    label: str
    song: Song
    start: float
    end: float
    beats: Beats | None
    name: str = ""  # for the file, after the song's
    speed: float = 1.0  # at which it has the length that was asked for


def track_sources(document: Document) -> list[TrackSource]:
    song, selection, beats = document.song, document.lanes.selection, document.beats
    if song is None:
        return []
    sources = [TrackSource("The whole song", song, 0, song.duration, beats)]
    if selection:
        section, name = selection.segment, display_name(selection.segment)
        times = f"{clock_text(round(section.start))} to {clock_text(round(section.end))}"
        label = ", ".join(filter(None, [shortened(one_line(name), _LONGEST_NAME), times]))
        sources.append(TrackSource(f"The selection: {label}", song, section.start, section.end, beats, name))
    if document.work.arrangement:
        splice = Splice(song, document.work.arrangement)
        edit, sound, label = splice.arrangement, splice.song, summary(document.work.arrangement, None)
        beats = beats and arranged_beats(edit, beats)
        sources.append(
            TrackSource(f"The arrangement: {label}", sound, 0, sound.duration, beats, "edit", edit.speed)
        )
    return sources


class TrackChoice(NamedTuple):
    """What the dialog starts from, and returns."""

    source: TrackSource
    pace: Pace
    counts_in: bool
    clicks: bool
    suffix: str

    @property
    def count_in(self) -> CountIn | None:
        return count_in(self.source.beats, self.source.start) if self.counts_in else None

    @property
    def heard_pace(self) -> Pace:
        return self.pace if self.source.speed == 1 else self.pace.at(self.pace.percent * self.source.speed)

    @property
    def seconds(self) -> float:
        counted = self.count_in
        return (
            self.source.end - (counted.beats[0] if counted else self.source.start)
        ) / self.heard_pace.speed

    @property
    def file_ending(self) -> str:
        """What tells it from the song, and from other tracks of it, in a file's name."""
        percent, semitones = self.pace.percent, self.pace.semitones
        parts = [
            safe_file_stem(self.source.name) if self.source.name else "practice",
            f"{percent}%" if percent != 100 else "",
            f"pitch {semitones:+}" if semitones else "",
        ]
        return " - " + ", ".join(filter(None, parts))

    def write(self, path: Path, tags: Mapping[str, str], progress: Progress) -> None:
        """The user has agreed to replace any file at `path`. Raises WriteError."""
        source, clicks = self.source, None
        if self.clicks and source.beats:
            clicks = ClickTrack(source.beats.times, source.beats.downbeats, np.empty(0), source.song.rate)
        write_as_heard(
            source.song, source.start, source.end, path, pace=self.heard_pace,
            clicks=clicks, count_in=self.count_in, tags=tags, progress=progress, asked=True,
        )  # fmt: skip


class _SemitoneBox(QSpinBox):
    def textFromValue(self, value: int) -> str:
        return f"{value:+}" if value else "0"


class PracticeTrackDialog(QDialog):
    """Read `choice` once it is accepted."""

    def __init__(self, parent: QWidget, sources: Sequence[TrackSource], preset: TrackChoice) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export audio")
        self.setMinimumWidth(400)
        self._sources = sources
        self.source = combo_box(each.label for each in sources)
        self.source.setCurrentText(preset.source.label)
        self.speed = QSpinBox(minimum=MIN_PERCENT, maximum=MAX_PERCENT, singleStep=SPEED_STEP, suffix="%")
        self.speed.setValue(round(preset.pace.percent))
        self.pitch = _SemitoneBox(minimum=-MAX_SEMITONES, maximum=MAX_SEMITONES, suffix=" semitones")
        self.pitch.setValue(preset.pace.semitones)
        self.counts_in, self.clicks = QCheckBox("Count &in one bar"), QCheckBox("Clicks on &beats")
        self.counts_in.setChecked(preset.counts_in)
        self.clicks.setChecked(preset.clicks)
        self.format = combo_box()
        for suffix, title in SOUND_FORMATS.items():
            self.format.addItem(title, suffix)
        self.format.setCurrentIndex(max(self.format.findData(preset.suffix), 0))
        self.remark = quiet_label()

        form = QFormLayout(self)
        form.addRow("&What", self.source)
        form.addRow("&Speed", self.speed)
        form.addRow("&Pitch", self.pitch)
        form.addRow("", self.counts_in)
        form.addRow("", self.clicks)
        form.addRow("&Format", self.format)
        form.addRow("", self.remark)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        export = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
        export.setDefault(True)  # takes effect only once the button is in the dialog
        for changed in (self.source.currentIndexChanged, self.speed.valueChanged, self.counts_in.toggled):
            changed.connect(self._refresh)
        self._refresh()

    @property
    def choice(self) -> TrackChoice:
        source, pace = self._sources[self.source.currentIndex()], Pace(self.speed.value(), self.pitch.value())
        clicks = self.clicks.isEnabled() and self.clicks.isChecked()
        return TrackChoice(source, pace, self.counts_in.isChecked(), clicks, self.format.currentData())

    def _refresh(self) -> None:
        choice = self.choice
        has_pulse = bool(choice.source.beats and choice.source.beats.has_pulse)
        self.clicks.setEnabled(has_pulse)
        caveat = "" if has_pulse else " There are no beats to click on."
        self.remark.setText(f"It will last {clock_text(round(choice.seconds))}.{caveat}")
