"""How a seam is drawn, wherever it is. Its shape says how good it is, as well as its colour."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from msa_gui.annotations.arrangement import Jump
from msa_gui.arranging.costs import Quality
from msa_gui.arranging.reports import jump_text
from msa_gui.document.seams import Seams
from msa_gui.ui.theme import ERROR, NEUTRAL

REACH = 8  # pixels from its centre within which a click is on a mark
COLOURS = {"good": QColor("#1fa463"), "fair": QColor("#e69f00"), "poor": ERROR, None: NEUTRAL}
_REMARKS = {"good": "should not be heard", "fair": "worth a listen", "poor": "will probably be heard"}


def draw_mark(
    painter: QPainter, centre: QPointF, quality: Quality | None, outline: QColor, *, selected: bool
) -> None:
    """A circle for a good seam, a diamond for a fair one, and a triangle for a poor one."""
    size = 6.5 if selected else 5.0
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(outline, 2 if selected else 1))
    painter.setBrush(COLOURS[quality])
    corners = {"fair": ((0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)), "poor": ((0, -1.2), (1.2, 1), (-1.2, 1))}
    if quality in corners:
        painter.drawPolygon([centre + QPointF(x, y) * size for x, y in corners[quality]])
    else:
        painter.drawEllipse(QRectF(centre.x() - size, centre.y() - size, 2 * size, 2 * size))
    painter.restore()


def seam_text(seams: Seams, jump: Jump) -> str:
    quality = seams.quality(jump)
    return f"Seam {jump_text(jump)}" + (f": {quality}, {_REMARKS[quality]}" if quality else "")
