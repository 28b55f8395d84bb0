"""The script behind both programs of the PyInstaller build. The name it was started by chooses."""

import multiprocessing
import sys
from pathlib import Path

from msa_gui.cli import main as command
from msa_gui.ui import launch

if __name__ == "__main__":
    multiprocessing.freeze_support()
    sys.exit(command.main() if Path(sys.executable).stem == "msa" else launch.main())
