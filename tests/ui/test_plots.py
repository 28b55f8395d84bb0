import subprocess
import sys
from dataclasses import replace

import numpy as np
import pyqtgraph
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from msa_gui.ui.matrices.plots import colour_table


@pytest.mark.parametrize("name", ["viridis", "CET-D1"])
def test_the_colours_are_pyqtgraphs(qapp, name):
    theirs = pyqtgraph.colormap.get(name).map(np.linspace(0, 1, 256), mode="byte")[:, :3]
    assert np.allclose(colour_table(name), theirs, atol=1)


def test_a_matrix_of_one_piece_is_blank_and_inert_beyond_it(app):
    plot = app.workspace.matrices.grid.cards["sdm"].plot
    whole = plot.picture
    plot.show_picture(replace(whole, edges=20 + whole.edges * 30 / whole.edges[-1]))
    image, blank = plot.grab().toImage(), plot.palette().base().color()
    described = []
    plot.described.connect(described.append)
    for time, row_time, inside in ((10, 30, False), (30, 60, False), (25, 45, True)):
        point = QPoint(plot.x_of(time), plot.x_of(row_time))
        assert (image.pixelColor(point) != blank) == inside
        app.move(plot, point, Qt.MouseButton.NoButton)
        assert bool(described[-1]) == inside
        QTest.mouseClick(plot, Qt.MouseButton.LeftButton, pos=point)
        assert (app.transport.position > 0) == inside


def test_the_window_opens_without_the_slow_libraries():
    script = "import sys, msa_gui.ui.application; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"av", "librosa", "llvmlite", "mir_eval", "numba", "pyqtgraph", "scipy"} & set(loaded)
