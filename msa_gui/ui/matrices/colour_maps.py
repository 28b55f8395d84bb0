"""Colour maps. The opening view needs only viridis, which is bundled so as not to import pyqtgraph."""

from functools import cache

import numpy as np

from msa_gui.ui.theme import DATA

SEQUENTIAL, DIVERGING = "viridis", "CET-D1"
_VIRIDIS = DATA / "viridis.hex"  # Smith, van der Walt and Firing (2015), CC0: 256 colours as RRGGBB


@cache
def colour_table(name: str, contrast: float = 0.0) -> np.ndarray:
    """(256, 3) uint8 RGB of one of pyqtgraph's maps. `contrast`, from -1 to 1, sets its gamma."""
    if name == SEQUENTIAL:
        colours = np.frombuffer(bytes.fromhex(_VIRIDIS.read_text(encoding="ascii")), np.uint8).reshape(256, 3)
    else:
        import pyqtgraph

        colours = pyqtgraph.colormap.get(name).getLookupTable(nPts=256, alpha=False)
    gamma = 1 if name == DIVERGING else 3**contrast  # zero must stay in the middle
    return colours[(255 * np.linspace(0, 1, 256) ** gamma).round().astype(int)]
