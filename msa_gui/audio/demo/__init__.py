"""A short synthesised pop song whose form and beats are known exactly."""

from msa_gui.audio.demo.arrangement import BEATS, FORM, TEMPO, demo_file, synthesize

__all__ = ["BEATS", "FORM", "TEMPO", "demo_file", "synthesize"]
