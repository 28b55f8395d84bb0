"""MIDI markers on a tempo map."""

from msa_gui.annotations.formats.midi.writer import write

__all__ = ["write"]
