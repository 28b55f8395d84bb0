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


def add_exports(file_menu: QMenu, commands: Commands, context: Context, exports: Exports) -> None:
    document, lanes, menu = context.document, context.document.lanes, file_menu.addMenu("&Export")
    add = partial(commands.add, menu, when=lambda: document.song)
    with_sections = partial(add, when=lambda: document.sections)
    export = with_sections(
        "export", "&Sections…", exports.sections, "Ctrl+E",
        icon_name="export", tip="Write the sections for Audacity, a DAW, a spreadsheet and more.",
    )  # fmt: skip
    commands.on_refresh(lambda: export.setIconText("Export my sections" if lanes.main == MINE else "Export"))
    with_sections("chart", "The &chart…", partial(exports.chart, to_printer=False), "Ctrl+Shift+P")
    _fill_data_set_menu(menu.addMenu("For a &data set"), commands, context, exports)
    menu.addSeparator()
    add(
        "practice track", "A &practice track…", exports.practice_track,
        tip="Write an audio file as you hear it: speed, pitch, count-in and clicks.",
    )  # fmt: skip
    add(
        "export audio", "The selection as &audio…", exports.selection_audio, "Ctrl+Shift+E",
        when=lambda: lanes.selection,
    )  # fmt: skip
    with_sections("export all audio", "&Every section as audio…", lambda: exports.all_audio(lanes.main))
    pieces = menu.addMenu("The p&ieces")
    commands.on_refresh(lambda: pieces.menuAction().setVisible(bool(document.pieces)))
    commands.add(pieces, "pieces cue", "As &CUE tracks…", partial(exports.lane_as, PIECES, "cue"))
    commands.add(pieces, "pieces chapters", "As c&hapters…", partial(exports.lane_as, PIECES, "chapters"))
    commands.add(pieces, "pieces audio", "As &audio files…", partial(exports.all_audio, PIECES))
    menu.addSeparator()
    _fill_figure_menu(menu.addMenu("A &figure"), commands, context, exports)
    add("arrays", "All &matrices and features…", exports.arrays, tip="As NumPy arrays, in one .npz file.")
    commands.add(
        file_menu, "print", "&Print the chart…", partial(exports.chart, to_printer=True), "Ctrl+P",
        when=lambda: document.sections, tip="The form and chords on one page, for a music stand or a class.",
    )  # fmt: skip


def _fill_data_set_menu(menu: QMenu, commands: Commands, context: Context, exports: Exports) -> None:
    commands.add(
        menu, "add to jams", "&Add my sections to a JAMS file…", exports.add_to_jams,
        when=lambda: context.document.lanes.main == MINE, tip="The file keeps its other annotations.",
    )  # fmt: skip
    commands.add(menu, "annotator", "Annotator's &name…", exports.change_annotator)
    commands.add_toggle(
        menu, BY_TYPE, "One &label for each type", lambda _: None, saved_default=False,
        tip="Exports say Verse for both Verse 1 and Verse 2, so that any program scores them as one type.",
    )  # fmt: skip


def _fill_figure_menu(menu: QMenu, commands: Commands, context: Context, exports: Exports) -> None:
    add = partial(commands.add, menu, when=lambda: context.document.song)
    add("figure timeline", "Timeline…", partial(exports.figure, TIMELINE))
    add("figure lanes", "Chosen lanes of the timeline…", exports.lanes_figure)
    for name, title in CARD_TITLES.items():
        ready = partial(context.document.results.get, matrix_of(name))
        add(f"figure {name}", f"{title}…", partial(exports.figure, name), when=ready)
    add("figure step", "The step in view…", partial(exports.figure, STEP), when=lambda: context.step)
