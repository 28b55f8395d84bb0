"""The timeline's plots: which are shown, and having what they need loaded and computed."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from msa_gui.document.explanation import EXPLAINING_METHODS, explanation_stages
from msa_gui.document.results import Wanted
from msa_gui.document.sound_pictures import CHROMA, EAR, chroma_stages, ear_stages, odds_stages
from msa_gui.document.tasks import Priority
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.ui.context import Context, ShownPlots
from msa_gui.ui.matrices.plots import after_importing_pyqtgraph
from msa_gui.ui.timeline.explanation import ColumnRow, ExplanationHeading
from msa_gui.ui.timeline.plot_row import PlotRow
from msa_gui.ui.timeline.sound_plots import OddsRow, PictureRow, SpectrogramRow

SOUND_VIEWS = {"waveform": "Waveform", "spectrogram": "Spectrogram", "chroma": "Chroma", "ear": "Ear model"}
ODDS_ROW, EXPLANATION_ROW = "Boundary odds", "What explains this beat?"


class TimelinePlots(QObject):
    """Holds the rows, which the timeline lays out. Those of a `figure` draw what the window's asked for."""

    def __init__(self, parent: QWidget, context: Context, *, figure: bool) -> None:
        super().__init__(parent)
        self._context = context
        self.spectrogram = SpectrogramRow(context, SOUND_VIEWS["spectrogram"], figure=figure)
        self.pictures = {
            "spectrogram": self.spectrogram,
            "chroma": PictureRow(context, SOUND_VIEWS["chroma"], CHROMA, figure=figure),
            "ear": PictureRow(context, SOUND_VIEWS["ear"], EAR, figure=figure),
        }
        self.odds = OddsRow(context, figure=figure)
        self.heading = ExplanationHeading(context, figure=figure)
        self.columns = {each: ColumnRow(context, each, figure=figure) for each in EXPLAINING_METHODS}
        self._has_requested = self._is_loading = False
        self._blind = context.document.lanes.blind
        if not figure:
            context.document.lanes.changed.connect(self._follow_blind_mode)
            context.plots_changed.connect(self._request)
            context.tasks.changed.connect(self._load)
            context.document.song_changed.connect(self._load)

    @property
    def _chosen(self) -> ShownPlots:
        """Blind mode leaves the sound, and hides what was found about its form."""
        plots = self._context.plots
        return plots._replace(odds=False, explanation=False) if self._context.document.lanes.blind else plots

    @property
    def shown(self) -> list[PlotRow]:
        plots = self._chosen
        rows: list[PlotRow] = [row for name, row in self.pictures.items() if name == plots.sound]
        return rows + [self.odds] * plots.odds + [*self.columns.values()] * plots.explanation

    @property
    def unwanted_rows(self) -> set[str]:
        """The titles of the timeline's rows that the user has not chosen."""
        plots = self._chosen
        chosen = {title: name == plots.sound for name, title in SOUND_VIEWS.items()}
        chosen[SOUND_VIEWS["waveform"]] |= plots.keeps_waveform
        chosen |= {ODDS_ROW: plots.odds, EXPLANATION_ROW: plots.explanation}
        return {title for title, is_chosen in chosen.items() if not is_chosen}

    def _stages(self, plan: PiecePlan) -> Wanted:
        plots, features = self._chosen, self._context.document.exploration.features
        wanted = chroma_stages(plan) if plots.sound == "chroma" else {}
        wanted |= ear_stages(plan) if plots.sound == "ear" else {}
        wanted |= odds_stages(plan) if plots.odds else {}
        if plots.explanation:
            wanted |= explanation_stages(plan, features, plots.explained_time, plots.is_exact)
        return wanted

    def _follow_blind_mode(self) -> None:
        if self._blind != self._context.document.lanes.blind:
            self._blind = not self._blind
            self._context.plots_changed.emit()

    def _request(self) -> None:
        if self.shown or self._has_requested:
            self._has_requested = bool(self.shown)
            self._context.document.exploration.request("timeline", self._stages if self.shown else None)
            self._load()

    def _load(self) -> None:
        """Not before a song's sections are there, which a plot remembered from the last run would delay."""
        context = self._context
        is_opening = context.tasks.running(Priority.OPEN, Priority.SECTIONS) and not context.document.analysis
        is_wanted = any(row.scene is None for row in self.shown)
        if is_wanted and context.document.song and not (is_opening or self._is_loading):
            self._is_loading = True
            after_importing_pyqtgraph(context.tasks, self._build_scenes)

    def _build_scenes(self) -> None:
        self._is_loading = False
        for row in self.shown:
            row.build_scene()
