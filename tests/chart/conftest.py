import os

from msa_gui.ui.launch import has_display

if not has_display():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
