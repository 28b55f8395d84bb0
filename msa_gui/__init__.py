"""See, hear, correct and export the form of a song.

The names below are the public interface, described in docs/python.md. The submodules are internal.
"""

from msa_gui.annotations.model import Beats, Hierarchy, Segment
from msa_gui.errors import MsaError
from msa_gui.pipeline.analysis import Analysis, analyze
from msa_gui.version import VERSION as __version__

__all__ = ["Analysis", "Beats", "Hierarchy", "MsaError", "Segment", "__version__", "analyze"]
