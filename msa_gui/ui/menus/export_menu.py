"""The part of the File menu that prints and exports."""

from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.document.lane import MINE, PIECES
from msa_gui.document.matrices import matrix_of
from msa_gui.ui.context import Context
from msa_gui.ui.figures import STEP, TIMELINE
from msa_gui.ui.files.exports import BY_TYPE, Exports
from msa_gui.ui.matrices.cards import CARD_TITLES
from msa_gui.ui.menus.commands import Commands


def add_exports(menu: QMenu, commands: Commands, context: Context, exports: Exports) -> None:
    document, lanes = context.document, context.document.lanes
    add = partial(commands.add, menu)
    with_sections = partial(add, when=lambda: document.sections)
    chart, tip = exports.chart, "The form on one page, for a music stand or a class."
    with_sections("print", "&Print the chart…", partial(chart, to_printer=True), "Ctrl+P", tip=tip)
    with_sections("chart", "Export the c&hart as PDF…", partial(chart, to_printer=False), "Ctrl+Shift+P")
    menu.addSeparator()
    export = with_sections(
        "export", "&Export sections…", exports.sections, "Ctrl+E",
        icon_name="export", tip="Write the sections for Audacity, a DAW, a spreadsheet and more.",
    )  # fmt: skip
    commands.on_refresh(lambda: export.setIconText("Export my sections" if lanes.main == MINE else "Export"))
    data_set = menu.addMenu("E&xport for a data set")
    commands.add(
        data_set, "add to jams", "&Add my sections to a JAMS file…", exports.add_to_jams,
        when=lambda: lanes.main == MINE, tip="The file keeps its other annotations.",
    )  # fmt: skip
    commands.add(data_set, "annotator", "Annotator's &name…", exports.change_annotator)
    commands.add_toggle(
        data_set, BY_TYPE, "One &label for each type", lambda _: None, saved_default=False,
        tip="Exports say Verse for both Verse 1 and Verse 2, so that any program scores them as one type.",
    )  # fmt: skip
    add(
        "export audio", "Export the selection as a&udio…", exports.selection_audio, "Ctrl+Shift+E",
        when=lambda: document.lanes.selection,
    )  # fmt: skip
    with_sections(
        "export all audio", "Export e&very section as audio…", lambda: exports.all_audio(lanes.main)
    )
    add(
        "practice track", "&Write a practice track…",
        lambda: exports.practice_track(clicks=commands.actions["beat clicks"].isChecked()),
        when=lambda: document.song, tip="The sound as you hear it: speed, pitch, count-in and clicks.",
    )  # fmt: skip
    pieces = menu.addMenu("Export the pie&ces")
    commands.on_refresh(lambda: pieces.menuAction().setVisible(bool(document.pieces)))
    commands.add(pieces, "pieces cue", "As &CUE tracks…", partial(exports.lane_as, PIECES, "cue"))
    commands.add(pieces, "pieces chapters", "As c&hapters…", partial(exports.lane_as, PIECES, "chapters"))
    commands.add(pieces, "pieces audio", "As &audio files…", partial(exports.all_audio, PIECES))
    figures = menu.addMenu("Save a &figure")
    add_figure = partial(commands.add, figures, when=lambda: document.song)
    add_figure("figure timeline", "Timeline…", partial(exports.figure, TIMELINE))
    add_figure("figure lanes", "Chosen lanes of the timeline…", exports.lanes_figure)
    for name, title in CARD_TITLES.items():
        ready = partial(document.results.get, matrix_of(name))
        add_figure(f"figure {name}", f"{title}…", partial(exports.figure, name), when=ready)
    add_figure("figure step", "The step in view…", partial(exports.figure, STEP), when=lambda: context.step)
    tip = "As NumPy arrays, in one .npz file."
    add("arrays", "Save all &matrices and features…", exports.arrays, when=lambda: document.song, tip=tip)
