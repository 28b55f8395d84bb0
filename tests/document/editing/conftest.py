import pytest

from msa_gui.document import matrices
from msa_gui.document.opening import open_song
from msa_gui.pipeline.parameters import Parameters
from tests.document.editing.session import Session


@pytest.fixture
def new_session(cached_analyses, monkeypatch):
    """Edits need no matrices, so the cheapest one stands for the four."""
    monkeypatch.setattr(matrices, "MATRIX_METHODS", ("ridge",))
    sessions = []

    def new_session(document):
        document.exploration.show_features(("mfcc",))
        sessions.append(Session(document))
        return sessions[-1].settle()

    yield new_session
    for session in sessions:
        session.close()


@pytest.fixture
def song(new_session, demo_path):
    """The demo: A B C B C D C E, from 0, 8, 24, 40, 56, 72, 88 and 104 s, in bars of 2 s."""
    return new_session(open_song(demo_path, Parameters()))
