"""See, hear, correct and export the form of a song.

The names below are the public interface, described in docs/python.md. The submodules are internal.
"""

from typing import TYPE_CHECKING, Any

from msa_gui.errors import MsaError
from msa_gui.version import VERSION as __version__

if TYPE_CHECKING:
    from msa_gui.annotations.model import Beats, Hierarchy, Segment
    from msa_gui.document.opening import analyze
    from msa_gui.library.arranging import Fit, Loops, fit, loop
    from msa_gui.pipeline.analysis import Analysis

__all__ = [
    "Analysis", "Beats", "Fit", "Hierarchy", "Loops", "MsaError", "Segment", "__version__", "analyze", "fit",
    "loop",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """On first use, so that the programs can set NumPy's threads before it loads."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name in ("Fit", "Loops", "fit", "loop"):
        from msa_gui.library import arranging

        return getattr(arranging, name)
    from msa_gui.annotations import model
    from msa_gui.document import opening

    return getattr(model if hasattr(model, name) else opening, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
