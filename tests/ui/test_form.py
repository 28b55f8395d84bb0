from dataclasses import replace

from msa_gui.pipeline import song_file, steps


def names(app):
    app.settle()
    return {each.suggestion for each in app.sections}


def test_one_click_gives_the_other_reading_of_a_doubtful_form(empty_app, demo_path, monkeypatch):
    real = steps.fused
    monkeypatch.setattr(steps, "fused", lambda *a, **k: replace(real(*a, **k), other_form="aaba"))
    monkeypatch.setattr(song_file, "DiskCache", lambda: None)
    app = empty_app.open(demo_path)
    line = app.workspace.form_line
    assert line.doubt.isVisible() and line.other.text() == "Try AABA" and "Chorus" in names(app)
    line.other.click()
    assert "Chorus" not in names(app) and line.kind.text().strip() == "AABA" and not line.doubt.isVisible()
    app.act("undo")
    assert "Chorus" in names(app) and line.doubt.isVisible()


def test_the_menu_lists_every_kind_and_the_choice_stays_with_its_song(app, short_path):
    line = app.workspace.form_line
    assert line.kind.text().strip() == "Verse and chorus" and not line.doubt.isVisible()
    assert len(line.kind.menu().actions()) == 5
    app.act("form instrumental")
    assert names(app) == {""}
    app.open(short_path)
    assert app.document.parameters.form is None
