"""The rows that show the sound as a picture, and the boundary odds as a curve."""

from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent

from msa_gui.document.results import Result
from msa_gui.document.sound_pictures import ODDS, SoundPicture, spectrogram_picture
from msa_gui.document.tasks import Priority, Task
from msa_gui.ui.context import Context
from msa_gui.ui.theme import translucent
from msa_gui.ui.timeline.plot_row import PlotRow

if TYPE_CHECKING:
    from msa_gui.ui.timeline.plot_scene import PlotScene

_LABEL_SPACING = 9  # pixels
_MAX_COLUMNS = 2400
# The notes that an axis names, from the most to the fewest. They are matched without their octave.
_NOTE_SETS = ("C C♯ D D♯ E F F♯ G G♯ A A♯ B", "C D E F G A B", "C D E F♯ G♯ A♯", "C E A", "C A", "C")


def note_ticks(notes: dict[str, float], row_height: float) -> list[tuple[float, str]]:
    """As many of a picture's `notes` as have room, or else each C, where a row is this many pixels high."""
    for names in _NOTE_SETS:
        ticks = [(at, note) for note, at in notes.items() if note.rstrip("0123456789") in names.split()]
        gaps = (above[0] - below[0] for below, above in pairwise(ticks))
        if min(gaps, default=_LABEL_SPACING) * row_height >= _LABEL_SPACING:
            break
    return ticks


class PictureRow(PlotRow):
    """Pitch by time, of the piece that the matrices show."""

    heights = (44, 150)

    def __init__(self, context: Context, name: str, result: Result[SoundPicture], *, figure: bool) -> None:
        super().__init__(context, name, figure=figure)
        self.result = result
        self.title.is_upright = False

    def follow_view(self) -> None:
        self.redraw()  # the picture is resampled to the pixels in view

    def pictures(self) -> list[SoundPicture]:
        """Each is drawn over those before it."""
        return list(filter(None, [self.document.results.get(self.result)]))

    def plot(self, scene: "PlotScene") -> bool:
        if not (pictures := self.pictures()):
            return False
        view, rows = self.viewport, len(pictures[0].picture.shades)
        ratio = 2 if self.figure else self.devicePixelRatioF()
        self.begin(scene, 0, rows)
        for picture in (each.picture for each in pictures):
            start, end = max(picture.edges[0], view.start), min(picture.edges[-1], view.end)
            if (width := round((end - start) / view.span * self.width() * ratio)) > 0:
                height = min(round(self.height() * ratio), rows)
                scene.add_image(picture.view(start, 0, end - start, width, height), start, end - start)
        scene.label_axis(note_ticks(pictures[0].notes, self.height() / rows))
        scene.add_colour_bar(8 - self.title.width(), pictures[0].legend)
        return True


class SpectrogramRow(PictureRow):
    """A worker computes the span in view. Meanwhile one picture of the whole recording stands in."""

    def __init__(self, context: Context, name: str, *, figure: bool) -> None:
        super().__init__(context, name, Result("spectrogram"), figure=figure)
        self._whole: SoundPicture | None = None
        self._detail: SoundPicture | None = None
        self._asked: tuple[float, float, int] | None = None  # start, span and columns
        self._task: Task[SoundPicture] | None = None
        self._timer = QTimer(self, interval=100, singleShot=True)  # not at every step of a zoom
        self._timer.timeout.connect(self._compute)
        self.document.song_changed.connect(self._forget)

    @property
    def _wanted(self) -> tuple[float, float, int]:
        columns = round(self.width() * (2 if self.figure else self.devicePixelRatioF()))
        return self.viewport.start, self.viewport.span, min(max(columns, 1), _MAX_COLUMNS)

    @property
    def is_sharp(self) -> bool:
        """Whether it has been computed for the span in view."""
        return self._asked == self._wanted and self._task is None

    def placeholder(self) -> str:
        return "Computing…"

    def pictures(self) -> list[SoundPicture]:
        if self.figure and self.document.song:
            return [spectrogram_picture(self.document.song.mono, *self._wanted)]
        if self._asked != self._wanted and not self._timer.isActive():
            self._timer.start()
        return list(filter(None, (self._whole, self._detail)))

    def _compute(self) -> None:
        song, wanted = self.document.song, self._wanted
        if not (song and self.isVisible()) or (self._task and not self._whole):
            return
        self._cancel()
        self._asked = wanted if self._whole else (0, song.duration, wanted[2])
        self._task = Task(Priority.IDLE, partial(spectrogram_picture, song.mono, *self._asked), self._take)
        self.context.tasks.start(self._task)

    def _take(self, picture: SoundPicture) -> None:
        self._whole, self._detail = (self._whole, picture) if self._whole else (picture, None)
        self._task = None
        self.redraw()

    def _cancel(self) -> None:
        if task := self._task:
            self._task = self._asked = None
            self.context.tasks.cancel(task)

    def _forget(self) -> None:
        self._cancel()
        self._whole = self._detail = self._asked = None

    def hideEvent(self, event: QHideEvent) -> None:
        self._cancel()
        self.redraw()


class OddsRow(PlotRow):
    """The default method's probabilities that a section, and a phrase, begins."""

    result, shows_loop = ODDS, False

    def __init__(self, context: Context, *, figure: bool) -> None:
        super().__init__(context, "Boundary", figure=figure)
        self.title.detail = "odds"
        self.title.setToolTip(
            "How likely the default method finds it that a section (filled) or a phrase (grey) begins"
        )

    def plot(self, scene: "PlotScene") -> bool:
        if (odds := self.document.results.get(ODDS)) is None:
            return False
        accent, grey = self.palette().highlight().color(), self.palette().placeholderText().color()
        self.begin(scene, 0, 1.04)
        scene.add_curve(odds.times, odds.probabilities[:, 1], translucent(grey, 0.6), None)
        scene.add_curve(odds.times, odds.probabilities[:, 0], accent, translucent(accent, 0.45))
        scene.label_axis([(0, "0"), (1, "1")])
        return True
